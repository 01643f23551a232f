const { isDeepStrictEqual } = require('node:util')
const { readView } = require('./auditor')
const { fallBehind, restore, wipe } = require('./faults/database')
const { forgetKey, relist } = require('./faults/keys')
const { holdsNoLock, isSql } = require('./faults/traps')
const { isCopyBelieved } = require('./limits')
const { askAgain, comeToRest, inspect, step } = require('./rest')

/** The holds that may have come after a request, which no chain then knows of. */
const WAITS = ['InsufficientFunds', 'ReceiverNotReady']

/** Long enough for an index to be rebuilt and believed. */
async function giveItTime(world) {
  for (let steps = 0; steps < 3; steps++) await step(world, 4)
}

/** The pass under way goes on, and writes what it knew of the old database into the new one. */
async function loseInMidPass(world, deployment, how) {
  const { process } = deployment
  async function spring({ run }) {
    await process.actors.settlement.holdUp(() => how(world, deployment))
    return run()
  }
  process.actors.settlement.trap({
    matches: (call) => isSql(call) && holdsNoLock(call),
    skip: world.random.int(1, 4),
    spring,
  })
  await process.settle()
}

/** Loses the database, often in the worst company: a list that lacks a key, or a node that is behind. */
async function lose(world, deployment, faults) {
  const { random } = world
  const forgotten = await forgetKey(world, deployment)
  if (forgotten) {
    faults.noting('forgottenKey')(`${forgotten}, at rest`)
    await giveItTime(world)
    await relist(world, deployment, undefined)
    return { how: wipe }
  }
  const how = deployment.copy && random.chance(0.4) ? restore : wipe
  const behind = random.chance(world.forced.length > 0 ? 0.9 : 0.3)
  const [inMidPass, restarted] = [random.chance(0.3), random.chance(behind ? 0.8 : 0.3)]
  await (inMidPass ? loseInMidPass(world, deployment, how) : how(world, deployment))
  if (restarted) await deployment.stop()
  const node = behind ? fallBehind(world, deployment) : 'on a good node'
  const story = [deployment.name, 'at rest', inMidPass && 'in mid-pass', restarted && 'then restarted', node]
  faults.noting(how.name)(story.filter(Boolean).join(', '))
  const misled = how === restore && behind && isCopyBelieved(world, deployment)
  if (behind) await giveItTime(world)
  deployment.sellerNode = world.seller
  return { how, misled }
}

/** Takes the database from a service that has nothing left to do. It must come back as it was, and send nothing. */
async function rebuild(world, before, faults) {
  const [main] = world.deployments
  const sent = world.submissions.length
  const nonces = () => ['seller', 'host'].map((side) => world[side].nonce(world.signerOn(side))).join()
  const noncesBefore = nonces()
  const { how, misled } = await lose(world, main, faults)
  await comeToRest(world)
  await askAgain(world, [main], (id) => before.some((row) => row.id === id && WAITS.includes(row.holdReason)))

  const violations = []
  if (world.submissions.length > sent) {
    violations.push(...(await inspect(world)).violations)
    // A copy may hold a request to try a failed refund again.
    const mayRetry = how === restore && before.some(({ holdReason }) => holdReason === 'RefundFailed')
    const shutOut = misled && nonces() === noncesBefore
    if (!mayRetry && !shutOut)
      violations.push({ kind: 'reindex', message: 'a transaction was sent during the re-index' })
  }
  const after = await readView(main.site.url)
  const changed = before.find((row, i) => !isDeepStrictEqual(row, after[i]))
  if (changed || after.length !== before.length) {
    const again = after.find(({ id }) => id === changed?.id)
    violations.push({ kind: 'reindex', message: `${JSON.stringify(changed)} came back as ${JSON.stringify(again)}` })
  }
  return violations
}

module.exports = { rebuild }

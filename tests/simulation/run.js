const { silentLog } = require('../../lib/support/log')
const { blockage } = require('./blockage')
const { createBuyers } = require('./buyers')
const { createFaults } = require('./faults')
const { changeKeys } = require('./faults/keys')
const { forcedRefundsAreFinal } = require('./limits')
const { createRandom } = require('./random')
const { rebuild } = require('./rebuild')
const { askAgain, awaitPayout, comeToRest, inspect, isStarting, step } = require('./rest')
const { createWorld } = require('./world')

const PAYMENTS = 62
const BLOCKED_SHARE = 0.22
const REINDEXED_SHARE = 0.2

/** Purchases among faults, under one of the run's sets of keys. */
async function storm(world, buyers, faults) {
  const { random, setup } = world
  // A database that is new, or has been away, must first see a block that is newer than itself.
  if (random.chance(0.8)) for (const slots of [1, 8]) await step(world, slots)
  const steps = setup.terms === 1 ? random.int(11, 17) : random.int(6, 8)
  // The buyers stop early, so that most of their receipts and refunds are also sent among faults.
  const selling = Math.round(steps * 0.7)
  const most = Math.ceil((2 * PAYMENTS) / setup.terms / selling)
  for (let at = 0; at < steps; at++) {
    for (let left = at < selling ? random.int(0, most) : 0; left > 0; left--) buyers.pay()
    await world.revive()
    await faults.inject(random.int(0, 7))
    await world.revive()
    // A process that is catching up waits for blocks, and they must not take so many steps that nothing is ever sent.
    world.tick(random.pick(isStarting(world) ? [1, 4, 8] : [1, 1, 2, 3]))
    await world.work(0.9)
    for (const deployment of world.deployments)
      if (random.chance(deployment.copy ? 0.1 : 0.4)) await deployment.backUp()
  }
}

/** The faults have ended. Returns whether the host's node is still pruned. */
async function calm(world) {
  for (const chain of [world.seller, world.host]) chain.setFinalityLag(0)
  const stillPruned = world.prunedBelow > 0 && world.random.chance(0.5)
  if (!stillPruned) world.host.prune({ below: 0 })
  await comeToRest(world)
  await askAgain(world, world.deployments)
  await awaitPayout(world)
  return stillPruned
}

async function play(world, faults) {
  const { random, setup } = world
  const buyers = createBuyers(world)
  await world.deploy('main', '0.01')
  for (let term = 1; term <= setup.terms; term++) {
    if (term > 1) await changeKeys(world, faults.noting('keyChange'), random.int(2, 12))
    await storm(world, buyers, faults)
    await faults.stop()
    if (term < setup.terms) for (let left = random.int(0, 3); left > 0; left--) await step(world, 4)
  }
  const stillPruned = await calm(world)

  const violations = []
  if (!stillPruned && random.chance(BLOCKED_SHARE)) {
    violations.push(...(await blockage(world, buyers, faults.noting('blockage'))))
    await comeToRest(world)
    await awaitPayout(world)
  }
  const { orders, outcomes, seen, views, ...report } = await inspect(world, { stillPruned })
  violations.push(...report.violations)

  // A forced refund and a change of keys are what a new database can most easily overlook.
  const tempting = world.forced.length > 0 || setup.terms > 1
  const possible = !stillPruned && violations.length === 0 && forcedRefundsAreFinal(world)
  const reindexed = possible && random.chance(tempting ? 0.7 : REINDEXED_SHARE)
  if (reindexed) violations.push(...(await rebuild(world, views[0], faults)))
  return { orders, outcomes, seen, violations, reindexed }
}

/** One run: purchases and faults, then calm, then the audit. All of it follows from the seed. */
async function simulate(stage, seed, log = silentLog) {
  const world = await createWorld({ stage, random: createRandom(seed), log })
  const faults = createFaults(world)
  const run = { seed, setup: world.setup, schedule: faults.schedule, orders: 0, outcomes: {}, seen: {} }
  try {
    return { ...run, ...(await play(world, faults)) }
  } catch (error) {
    return { ...run, violations: [{ kind: 'error', message: error.stack }] }
  } finally {
    for (const deployment of world.deployments) await deployment.stop()
  }
}

module.exports = { simulate }

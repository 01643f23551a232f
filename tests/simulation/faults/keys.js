const { calls } = require('../../../lib/sandbox')
const { attempt } = require('../attempt')
const { forgettableKeys, mayLoseDatabase } = require('../limits')
const { wipe } = require('./database')

const DAY_MS = 24 * 60 * 60_000
const ROLES = { seller: 'payer', host: 'registrar' }

/** Changes both keys as the manual says, with the service down for some `days`. A payer that is the treasury stays. */
async function changeKeys(world, fired, days = 0) {
  const { random, setup, keys } = world
  const next = world.spareKeys[keys.length - 1]
  if (!next || world.deployments.some(({ forgotten }) => forgotten)) return
  for (const deployment of world.deployments) {
    await deployment.stop()
    // The real start refuses a database that was indexed without a key which has since signed.
    deployment.copy = undefined
  }
  // One database that saw all the old keys' transactions waits them out by itself. Otherwise the operator must.
  const atOnce = days === 0 && !setup.twinFactor && !world.lostData
  if (!atOnce) world.skip({ blocks: world.mortality, ms: days * DAY_MS })
  const old = keys.at(-1)
  keys.push(setup.float ? { ...next, payer: old.payer } : next)
  world.authorize()

  const retired = !atOnce && random.chance(0.7)
  for (const [side, role] of Object.entries(ROLES)) {
    const { account } = old[role]
    if (atOnce) world.oldKeysLiveUntil[side] = world[side].height + world.mortality[side]
    if (retired && account !== world.signerOn(side)) world.retiredAt[side][account] = world[side].height
  }
  fired(atOnce ? 'at once' : `after ${days ? `${days} days` : 'a mortality period'}${retired ? ', retired' : ''}`)
}

/** Starts a deployment on an empty database, with one earlier payer unlisted. Returns what to say of it, if it can. */
async function forgetKey(world, deployment) {
  const { random, keys } = world
  const keysOfThen = random.pick(forgettableKeys(world))
  if (!keysOfThen) return undefined
  const roles = random.pick([['payer'], ['payer', 'registrar']])
  await relist(
    world,
    deployment,
    roles.map((role) => keysOfThen[role].account),
  )
  return `${deployment.name} lacks the ${roles.join(' and ')} of set ${keys.indexOf(keysOfThen) + 1} of ${keys.length}`
}

/** Another list of earlier keys needs a new database. Nobody has vouched for that list yet. */
async function relist(world, deployment, forgotten) {
  await deployment.stop()
  await wipe(world, deployment)
  Object.assign(deployment, { forgotten, copy: undefined, keysCheckedTo: undefined })
  deployment.process.problems = []
}

/** Keys are changed, left out of the settings, and stolen. */
function keyFaults(world, later) {
  const { random } = world

  async function forgottenKey(fired) {
    const deployment = random.pick(world.deployments)
    if (world.keys.length === 1 || deployment.forgotten || !mayLoseDatabase(world)) return
    const what = await forgetKey(world, deployment)
    if (what) fired(`${what}, for ${later(() => relist(world, deployment, undefined))} steps`)
  }

  /** The thief signs in every step from now to the end, and each time claims that some payment is settled. */
  function stolenKey(fired) {
    const side = random.pick(['seller', 'host'])
    const account = random.pick(Object.keys(world.retiredAt[side]))
    if (!account || world.thefts[side]) return
    world.thefts[side] = () => {
      const outcome = random.pick(['delivered', side === 'host' ? 'rejected' : 'refunded'])
      const id = world.latestPaymentId()
      const item = calls.batchAll([calls.remark(`squid/1 ${id} ${outcome}`)])
      if (id) attempt(() => world[side].submit(account, calls.batch([item])))
    }
    fired(`the ${ROLES[side]} that was retired at block ${world.retiredAt[side][account]}`)
  }

  return {
    keyChange: [0.5, (fired) => changeKeys(world, fired)],
    forgottenKey: [4, forgottenKey],
    stolenKey: [8, stolenKey],
  }
}

module.exports = { changeKeys, forgetKey, keyFaults, relist }

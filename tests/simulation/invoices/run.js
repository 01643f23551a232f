const { calls } = require('../../../lib/sandbox')
const { silentLog } = require('../../../lib/support/log')
const { BUYERS, UNIT } = require('../accounts')
const { addressesAt } = require('../auditor/invoices/facts')
const { createBuyers } = require('../buyers')
const { createFaults } = require('../faults')
const { createRandom } = require('../random')
const { askAgain, awaitPayout, comeToRest, inspect, isStarting } = require('../rest')
const { createWorld } = require('../world')
const { epilogue } = require('./epilogues')
const { createStoreKeeper, invoiceFaults } = require('./faults')
const { claimIfRefused } = require('./identity')
const { createPeople } = require('./people')
const { awaitVerdict, calmStep } = require('./rest')
const { drawSetup } = require('./setup')
const { createShop } = require('./shop')
const { tally } = require('./tally')

/** A new database must first see a block that is newer than itself, and a new store its own claim. */
const FIRST_STEPS = [1, 8]

/** Meanwhile a stranger may pay the address that the first invoice will get. */
async function open({ world, shop }) {
  const { random, seller, clock } = world
  const opensAt = clock.now() + 6000 * FIRST_STEPS.reduce((sum, slots) => sum + slots)
  const [first] = addressesAt(world.signerOn('seller'), opensAt, 1)
  if (random.chance(0.2)) seller.submit(BUYERS[0], calls.transfer(first, 30n * UNIT))
  for (const slots of FIRST_STEPS) await calmStep(world, shop, slots)
}

/** Invoices among faults, and orders too where there is a host. */
async function storm({ world, shop, people, keeper, faults, stage }) {
  const { random, setup } = world
  const buyers = setup.host && createBuyers(world)
  const steps = random.int(7, 10)
  const sell = async (most) => {
    for (let left = random.int(0, most); left > 0; left--) await people.sell()
  }
  for (let at = 0; at < steps; at++) {
    const selling = at < steps * 0.6
    shop.note('step')
    await claimIfRefused(stage.store)
    people.ambush()
    if (selling) await sell(3)
    await world.revive()
    await faults.inject(random.int(0, 6))
    await world.revive()
    if (selling) await sell(2)
    if (selling && buyers) for (let left = random.int(0, 3); left > 0; left--) buyers.pay()
    await people.act()
    shop.note('step')
    world.tick(random.pick(isStarting(world) ? [1, 4, 8] : [1, 1, 2, 3]))
    await world.work(0.9)
    if (random.chance(0.4)) await shop.list()
    if (random.chance(0.2)) await shop.hear()
    if (random.chance(keeper.hasCopy() ? 0.15 : 0.5)) await keeper.backUp()
    for (const deployment of world.deployments)
      if (random.chance(deployment.copy ? 0.05 : 0.2)) await deployment.backUp()
  }
  await faults.stop()
  await people.act(Infinity)
}

async function play(run) {
  const { world, shop } = run
  const { setup } = world
  await open(run)
  await storm(run)
  for (const side of world.sides) world[side].setFinalityLag(0)
  if (world.starknet) world.starknet.l1Lag = 0
  if (setup.host) {
    world.host.prune({ below: 0 })
    await comeToRest(world)
    await askAgain(world, world.deployments)
    await awaitPayout(world)
  }
  let report = await awaitVerdict(world, shop)
  if (report.violations.length === 0 && !setup.host) report = await epilogue(run, report)
  const { orders, violations } = await inspect(world)
  return { ...tally(report, world, shop.journal), orders, violations: [...report.violations, ...violations] }
}

/** One run: invoices and faults, then calm, then the audit of the invoices and of the treasury. All follows from the seed. */
async function simulate(stage, seed, log = silentLog) {
  const random = createRandom(`invoices ${seed}`)
  const world = await createWorld({ stage, random, log, setup: drawSetup(random) })
  const shop = createShop(world, stage)
  const keeper = createStoreKeeper(world, shop, stage)
  const people = createPeople(world, shop)
  const faults = createFaults(world, invoiceFaults({ shop, people, keeper, stage }))
  const result = { seed, setup: { ...world.setup, invoices: true }, schedule: faults.schedule }
  try {
    await stage.store.wipe()
    await shop.subscribe()
    await world.deploy('main', '0.01')
    stage.web.restart(world)
    return {
      ...result,
      ...(await play({ world, shop, people, keeper, faults, stage, web: stage.web })),
    }
  } catch (error) {
    return { ...result, violations: [{ kind: 'error', message: error.stack }] }
  } finally {
    for (const deployment of world.deployments) await deployment.stop()
  }
}

module.exports = { simulate }

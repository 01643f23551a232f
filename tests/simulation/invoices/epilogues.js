// What a run may go on to once it is at rest. Each returns the auditor's last report.
const { isDeepStrictEqual } = require('node:util')
const { createChain } = require('../../../lib/chain/chain')
const { createMover, findAddresses } = require('../../../lib/invoices/recover')
const { calls } = require('../../../lib/sandbox')
const { BUYERS, COLD, FUNDS, OPERATOR, UNIT } = require('../accounts')
const { USDT } = require('../assets')
const { drain } = require('../faults/chains')
const { wipe } = require('../faults/database')
const { mayLoseDatabase } = require('../limits')
const { clockAtRest } = require('./clocks')
const { SWEEPS } = require('./faults')
const { restoreWithNewKey } = require('./identity')
const { awaitVerdict, calmStep, inspectInvoices } = require('./rest')

const MOST_RECOVERY_STEPS = 12

const setReceivers = (seller, status) => BUYERS.slice(5).forEach((id) => seller.setAssetAccountStatus(USDT, id, status))

/** Each begins a trouble, and returns what ends it. */
const BLOCKAGES = {
  'the chain filters sweeps'({ seller }) {
    seller.filterCalls(SWEEPS)
    return () => seller.filterCalls([])
  },
  'the payer is short of money'(world) {
    drain(world, 'seller', world.seller.existentialDeposit + (world.random.pick([0n, 1n]) * UNIT) / 100n)
    return () => {}
  },
  'USDT is frozen'({ seller }) {
    seller.setAssetStatus(USDT, 'Frozen')
    return () => seller.setAssetStatus(USDT, 'Live')
  },
  'half of the buyers are blocked in USDT'({ seller }) {
    setReceivers(seller, 'Blocked')
    return () => setReceivers(seller, 'Liquid')
  },
}

/** One kind of transfer is impossible for a long while. What needs it must be held for a true reason, and burn few fees. */
async function blockage({ world, shop, people, faults }) {
  const { random, setup } = world
  const name = random.pick(Object.keys(BLOCKAGES).filter((each) => setup.assets || !each.includes('USDT')))
  faults.noting('blockage')(name)
  for (let left = 3; left > 0; left--) await people.sell()
  await people.act(Infinity)
  world.tick()
  const end = BLOCKAGES[name](world)
  for (let steps = 0; steps < 6; steps++) await calmStep(world, shop, 3)
  const report = await awaitVerdict(world, shop, { refill: false })
  end()
  return report.violations.length > 0 ? report : awaitVerdict(world, shop)
}

/** A payment shows while it is not final, and is gone again after a fork. */
async function unfinalPayment({ world, shop, people, faults }) {
  const { seller } = world
  const invoice = await shop.create({ amount: '20', currency: 'USD', minutes: 60, tolerance: '0' })
  seller.stallFinality()
  if (invoice) people.payInFull(invoice)
  await calmStep(world, shop, 1)
  const shown = await inspectInvoices(world, shop)
  seller.fork({ requeue: false })
  faults.noting('fork')('at rest, of a payment that has been shown')
  seller.stallFinality(false)
  return shown.violations.length > 0 ? shown : awaitVerdict(world, shop)
}

/** Likewise on Starknet, before L1 has it. */
async function unfinalTransfer({ world, shop, people, faults }, before) {
  const { starknet, setup } = world
  if (setup.starknet?.settings.finality !== 'l1') return before
  const invoice = await shop.create({ amount: '20', currency: 'USD', minutes: 60, tolerance: '0' })
  starknet.stalled.l1 = true
  if (invoice?.offers.length > 0) people.payOnStarknet(invoice)
  await calmStep(world, shop, 1)
  const shown = await inspectInvoices(world, shop)
  starknet.takeBack(1)
  faults.noting('starknetReorg')('at rest, of a transfer that has been shown')
  starknet.stalled.l1 = false
  return shown.violations.length > 0 ? shown : awaitVerdict(world, shop)
}

/** The index is lost. The shop must notice nothing, and nothing may be sent. */
async function reindex({ world, shop, faults }, before) {
  if (!mayLoseDatabase(world)) return before
  const heard = () => shop.journal.filter(({ kind }) => kind === 'heard').length
  const [sent, events] = [world.submissions.length, heard()]
  await wipe(world, world.deployments[0])
  faults.noting('wipe')('main, at rest')
  const after = await awaitVerdict(world, shop)
  // One that was still open may have expired meanwhile.
  const ended = [...before.view].filter(([, { status }]) => status !== 'New')
  const isOpen =
    ended.length < before.view.size && [...after.view].some(([id, now]) => now.status !== before.view.get(id).status)
  // A sleeping invoice learns of a new key when it is next judged. The auditor has found both of its reasons true.
  const lasting = (shown) =>
    world.keys.length > 1
      ? { ...shown, holds: [], returns: shown.returns.map((each) => ({ ...each, hold: '' })) }
      : shown
  const changed = ended.some(([id, shown]) => !isDeepStrictEqual(lasting(shown), lasting(after.view.get(id))))
  if (changed || (!isOpen && (world.submissions.length > sent || heard() > events))) {
    after.violations.push({
      kind: 'reindex',
      message: 'an invoice changed, or something was sent, during the re-index',
    })
  }
  return after
}

/** The store goes back to before most of what the chain records. */
async function oldBackup({ world, shop, keeper, faults }, before) {
  if (!keeper.hasCopy()) return before
  await keeper.whileStopped('restore')
  faults.noting('storeRestore')('at rest')
  return awaitVerdict(world, shop)
}

/** An old backup is restored over all that has been decided since. */
async function mergedBackup({ world, shop, keeper, faults }, before) {
  if (!keeper.canMerge()) return before
  await keeper.whileStopped('merge')
  faults.noting('mergingRestore')('at rest')
  return awaitVerdict(world, shop)
}

/** The operator runs `recover --move` with each payer key, while the processor runs. */
async function recover({ world, shop, web, faults }, before) {
  const { seller, setup, clock } = world
  const chain = createChain({ call: (method, params) => seller.request(method, params) })
  const assetIds = world.shop().tokens.flatMap(({ assetId }) => assetId ?? [])
  const terms = { chain, assetIds, to: setup.payout ? COLD : world.treasury, store: web.serving.store }
  const period = {
    from: Math.min(seller.block(1).timestamp, ...shop.made.map(({ terms }) => terms.createdAt)),
    before: Math.max(clock.now(), ...shop.made.map(({ terms }) => terms.createdAt + 1)),
    perSecond: setup.invoices.perSecond,
  }
  faults.noting('recover')(`with ${shop.made.length - before.view.size} invoices lost`)
  for (const signer of new Set(world.keys.map(({ payer }) => payer))) {
    // As the command tells the operator to, when an earlier key is empty.
    if (signer.account !== world.signerOn('seller') && seller.balance(signer.account) < 10n * UNIT) {
      seller.submit(OPERATOR, calls.transfer(signer.account, FUNDS))
      await calmStep(world, shop, 2)
    }
    const found = await findAddresses(chain, { key: signer.account, ...period }, { assetIds })
    const mover = createMover({ ...terms, signer, found })
    for (let steps = 0; steps < MOST_RECOVERY_STEPS && !(await mover.step()); steps++) await calmStep(world, shop, 1)
  }
  return awaitVerdict(world, shop, { recovered: true })
}

const EPILOGUES = [
  [5, async (_run, before) => before],
  [1.5, blockage],
  [1, unfinalPayment],
  [1.5, unfinalTransfer],
  [1.5, reindex],
  [2, oldBackup],
  [4, restoreWithNewKey],
  [3, mergedBackup],
  [1, clockAtRest],
]

async function epilogue(run, before) {
  const { random, keys } = run.world
  const report = await random.weighted(EPILOGUES)(run, before)
  const isHeld = [...report.view.values()].some(({ uncounted }) => uncounted.some(({ reason }) => reason === 'Earlier'))
  const isCalledFor = report.view.size < run.shop.made.length || keys.length > 1 || isHeld
  return report.violations.length === 0 && random.chance(isCalledFor ? 0.5 : 0.05) ? recover(run, report) : report
}

module.exports = { epilogue }

// Faults of a store's identity: a second store under its key, and a restore under a key that the settings do not explain.
const { isDue, hasKey } = require('../../../lib/invoices/identity/claim')
const { Refusal } = require('../../../lib/invoices/errors')
const { createInvoiceStore } = require('../../../lib/invoices/store')
const { readClaim, takeOver } = require('../../../lib/invoices/store/identity')
const { priceOf } = require('../../../lib/invoices/terms')
const { withStoresPayers } = require('../../../lib/service/payers')
const { testRates } = require('../../support/invoices')
const { BUYERS } = require('../accounts')
const { createDeployment } = require('../deployment')
const { wipe } = require('../faults/database')
const { changeKeys } = require('../faults/keys')
const { mayLoseDatabase } = require('../limits')
const { awaitVerdict, calmStep } = require('./rest')

const TEN_DOT = { amount: '10', currency: 'DOT', minutes: 60, tolerance: '0' }

/** The operator runs `claim`, if the store says that it does not have its key. */
async function claimIfRefused({ db }) {
  const claim = await readClaim(db)
  if (claim && !hasKey(claim) && !isDue(claim)) await takeOver(db)
}

/** The address of a new invoice, unless the store refuses. */
async function addressFrom(store) {
  try {
    const price = await priceOf(TEN_DOT, { ...(await store.till()), starknet: undefined }, testRates)
    return (await store.create({ price, metadata: {}, checkout: {} })).address
  } catch (error) {
    if (!(error instanceof Refusal)) throw error
  }
}

/**
 * The same settings run in another folder for a few steps, and both shops are asked for invoices at the same moments.
 * The operator may claim the key there, while the first shop has only its API. Nobody pays the second's invoices.
 */
const secondStore =
  ({ world, shop, people, stage }) =>
  async (fired) => {
    const { random, clock, setup } = world
    const { site, store: place } = stage.elsewhere
    await Promise.all([site.wipe(), place.wipe()])
    const second = createDeployment({ name: 'second', site, priceFactor: '0.01', world })
    const { perSecond } = setup.invoices
    const store = createInvoiceStore({ db: place.db, perSecond, clock, sleep: async (ms) => world.wait(ms) })
    const claims = random.chance(0.4)
    if (claims) await takeOver(place.db)
    const isUnaware = claims && random.chance(0.5)
    for (const slots of [1, 4, 4, 1]) {
      shop.note('step')
      await Promise.all([world.revive(), second.revive()])
      world.tick(slots)
      if (!isUnaware) await world.work()
      for (const step of second.process.steps) await step()
      const address = await addressFrom(store)
      if (!address) continue
      shop.note('madeElsewhere', { address })
      await people.sell()
    }
    await second.stop()
    fired(claims ? `which claims the key${isUnaware ? ', unseen' : ''}` : 'which is left empty')
  }

/** What a deployment on a new index would start with, if its settings listed no earlier payer. */
async function startUnlisted(world, deployment, store) {
  const payer = world.signerOn('seller')
  const earlier = world.keys.map((keys) => keys.payer.account).filter((key) => key !== payer)
  await deployment.stop()
  await wipe(world, deployment)
  const settings = world.settingsOf({ ...deployment, forgotten: earlier })
  const { seller } = await withStoresPayers(settings, { db: deployment.site.db, store, payer })
  deployment.forgotten = earlier.filter((key) => !seller.previousPayers.includes(key))
}

/** An epilogue. A refund is sent after a backup, which is restored with a new key and no list of the earlier ones. */
async function restoreWithNewKey({ world, shop, people, keeper, faults, stage }, before) {
  const { random, setup, deployments } = world
  if (setup.float || world.keys.length > 1 || !mayLoseDatabase(world)) return before
  const invoice = await shop.create({ ...TEN_DOT, paymentMethods: ['DOT-CHAIN'] })
  if (!invoice) return before
  people.payInFull(invoice)
  await shop.nameRefundAddress(invoice, BUYERS[0])
  const sold = await awaitVerdict(world, shop)
  if (sold.violations.length > 0) return sold
  await shop.approve(invoice, await shop.askForRefund(invoice, 60))
  await keeper.backUp()
  const refunded = await awaitVerdict(world, shop)
  if (refunded.violations.length > 0) return refunded

  await changeKeys(world, () => {}, 1)
  const startAll = async () => {
    for (const deployment of deployments) await startUnlisted(world, deployment, stage.store)
  }
  const isLate = random.chance(0.5)
  if (isLate) {
    await keeper.whileStopped('lose')
    await startAll()
  }
  await keeper.whileStopped('restore')
  if (isLate) for (const slots of [1, 8, 4, 4]) await calmStep(world, shop, slots)
  // Or, if the index is there already, `reindex`.
  await startAll()
  faults.noting('restoreWithNewKey')(isLate ? 'after the index has begun' : 'before the first start')
  return awaitVerdict(world, shop)
}

module.exports = { claimIfRefused, restoreWithNewKey, secondStore }

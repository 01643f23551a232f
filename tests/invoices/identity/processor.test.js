const { cryptoWaitReady } = require('@polkadot/util-crypto')
const { readHeartbeat } = require('../../../lib/db/heartbeat')
const { approved, withRefund } = require('../../../lib/invoices/actions')
const { COMMAND } = require('../../../lib/invoices/decisions/log')
const { LEASE_MS } = require('../../../lib/invoices/identity/claim')
const { readClaim } = require('../../../lib/invoices/store/identity')
const { priceOf } = require('../../../lib/invoices/terms')
const { tillForSelling } = require('../../../lib/invoices/till')
const { backUp } = require('../../../lib/invoices/store/backup/backup')
const { restore } = require('../../../lib/invoices/store/backup/restore')
const { searchRange } = require('../../../lib/invoices/recover/search')
const { devAccount } = require('../../../lib/sandbox')
const { reconciled } = require('../../orders/reports/support')
const { operatorOf } = require('../../support/operator')
const { newFile } = require('../backup/stores')
const { jumpingClock } = require('../../support/clock')
const { freshStore, invoiceShopTest, testRates } = require('../../support/invoices')
const { accountNamed, UNIT, USDC, USDT } = require('../../support/shop')
const { until } = require('../../support/wait')

const BUYER = accountNamed('buyer')
const assets = [USDT, USDC]
const closers = []

/** A jump of its clock is not taken for a wrong clock. */
const unclaimed = () => ({ claimed: false, stallMs: 10 * LEASE_MS, network: { clock: jumpingClock() } })

beforeAll(cryptoWaitReady)
afterAll(() => Promise.all(closers.map((close) => close())))

async function emptyStore({ network }) {
  const { store, close } = await freshStore({ clock: network.clock })
  closers.push(close)
  return store
}

/** As the API does it. */
async function sell(store) {
  const till = await tillForSelling(store, { previousPayers: [] })
  const price = await priceOf({ amount: '10', currency: 'USD', minutes: 60, tolerance: '0' }, till, testRates)
  return store.create({ price, metadata: {}, checkout: {} })
}

const says = ({ db }, code, text) =>
  until(
    async () => (await readHeartbeat(db)).problems.some((each) => each.code === code && each.message.includes(text)),
    { what: `${code}: ${text}` },
  )
const command = (shop, deployment, name) => operatorOf({ ...shop, ...deployment }).call(name, [], { yes: true })
const nonceOf = ({ seller, accounts }) => seller.nonce(accounts.payer.id)

invoiceShopTest(
  'a second store under the same key gives out no address until it is told to, and then none of the first’s',
  unclaimed(),
  async (shop) => {
    const { clock } = shop.network
    await shop.invoice()
    const store = await emptyStore(shop)
    const second = await shop.twin({ store })
    await says(second, 'StoreNotClaimed', 'seller-squid restore')
    await expect(sell(store)).rejects.toThrow(/is empty[^]*seller-squid claim/)
    expect(nonceOf(shop)).toBe(1)

    // The first has only its API left, and so cannot see the claim.
    await shop.stop()
    await command(shop, second, 'claim')
    await until(() => sell(store))
    const made = await Promise.all([store, shop.store].flatMap((each) => Array.from({ length: 8 }, () => sell(each))))
    expect(new Set(made.map(({ address }) => address)).size).toBe(16)
    // `recover` knows where to look.
    const range = { key: made[0].payer, from: made[0].terms.createdAt, before: clock.now() + 1, perSecond: 1 }
    const tried = await searchRange(range, { mayHave: () => true })
    expect(tried.map(({ address }) => address)).toContain(made[0].address)

    clock.jump(LEASE_MS + 2000)
    expect((await until(() => sell(store))).path[2]).toBe(0)
    await expect(sell(shop.store)).rejects.toThrow('cannot tell')

    await shop.start()
    await says(shop, 'StoreNotClaimed', 'Another invoice store has claimed')
    await expect(sell(shop.store)).rejects.toThrow('Another invoice store has claimed')
    expect(nonceOf(shop)).toBe(2)
  },
)

invoiceShopTest('a new store does not take its own claim for another’s while that is not final', {}, async (shop) => {
  const { seller } = shop
  await shop.stop()
  seller.stallFinality()
  const [store, next] = [await emptyStore(shop), seller.height - 1]
  const { db } = await shop.twin({ store })
  await until(async () => (await db.query('TABLE store_claim')).length > 0)
  seller.node.finalize(next)
  await until(async () => (await readClaim(store.db)).height === next)
  expect((await readClaim(store.db)).standing).toBe('new')
})

invoiceShopTest('an empty store is refused by a sweep alone, even one before its start block', {}, async (shop) => {
  const invoice = await shop.invoice()
  shop.pay(invoice)
  await shop.swept(invoice)
  await shop.stop()
  for (const startBlock of [0, shop.seller.height]) {
    const second = await shop.twin({ store: await emptyStore(shop), seller: { assets, startBlock } })
    await says(second, 'StoreNotClaimed', 'is empty')
    await second.stop()
  }
  expect(nonceOf(shop)).toBe(1)
})

invoiceShopTest(
  'a seller of names turns invoices on with no step, once it can send, and its twin and its books agree',
  { host: {}, keys: { payerSuri: '//Alice//treasury' } },
  async (shop) => {
    const { id } = devAccount('//Alice//treasury')
    await shop.ended(shop.buy().opId)
    const [store, balance] = [await emptyStore(shop), shop.seller.balance(id)]
    await shop.restart({ store, paused: true })
    await says(shop, 'StoreNotClaimed', 'must not be paused')
    await expect(sell(store)).rejects.toThrow('needs money for a fee')

    await Promise.all([shop.restart({ store }), shop.twin({ store }).then((twin) => twin.operational())])
    await until(() => sell(store))
    await shop.outlast()
    expect([shop.seller.nonce(id), shop.seller.balance(id) < balance]).toEqual([2, true])
    expect(await reconciled(shop, { store })).toMatchObject({ ok: true })
  },
)

invoiceShopTest('a shop goes on making invoices while its index is behind', unclaimed(), async (shop) => {
  await shop.invoice()
  await shop.stop()
  shop.network.clock.jump(2 * LEASE_MS)
  await expect(sell(shop.store)).rejects.toThrow('cannot tell')
  // An index that does not get anywhere.
  const behind = await shop.twin({ seller: { assets, startBlock: 1_000_000 } })
  await until(() => sell(shop.store))
  expect(await behind.problems()).toContain('CatchingUp')
})

describe('a backup whose refund has since been sent, restored with a new key and no list of earlier ones', () => {
  const REF = '00000000000000a1'

  async function refundAfterBackup(shop) {
    const invoice = await shop.invoice({ amount: '5', currency: 'DOT' })
    shop.pay(invoice)
    await shop.swept(invoice)
    await shop.nameRefundAddress(invoice, BUYER)
    await shop.stop()
    const [file, now] = [newFile(), Date.now()]
    const approve = (store) => store.change(invoice.id, (each) => approved(each, [REF], now), COMMAND)
    await shop.store.change(invoice.id, (each) => withRefund(each, { planck: 2n * UNIT }, { ref: REF, now }), COMMAND)
    await approve(shop.store)
    await backUp(shop.store.db, file)
    await shop.start()
    await shop.invoiceReaches(invoice, ({ outflows }) => outflows.some(({ ref }) => ref === REF))
    await shop.stop()

    const next = devAccount('//Alice//next')
    shop.seller.setBalance(next.id, 100n * UNIT)
    const store = await emptyStore(shop)
    return {
      store,
      start: () => shop.twin({ store, keys: { payerSuri: next.suri } }),
      // A refund that a backup has as unsent waits for the operator, who cannot see that it has gone.
      restore: () => restore(store.db, file).then(() => approve(store)),
      refunds: () => shop.refundsTo(BUYER, [shop.accounts.payer.id, next.id]),
      recorded: () => until(async () => (await store.get(invoice.id)).outflows.some(({ ref }) => ref === REF)),
    }
  }

  invoiceShopTest('does not pay it again', {}, async (shop) => {
    const { store, start, restore, refunds, recorded } = await refundAfterBackup(shop)
    await restore()
    await start()
    await recorded()
    expect(refunds()).toEqual([2n * UNIT])
    // Its claim does not wait for the earlier key to fall silent.
    await until(async () => (await readClaim(store.db)).standing === 'held')
  })

  invoiceShopTest('sends nothing on an index that lacks the key, and says how to go on', {}, async (shop) => {
    const { start, restore, refunds, recorded } = await refundAfterBackup(shop)
    const next = await start()
    await next.operational()
    await restore()
    await says(next, 'StoreKeysDiffer', 'seller-squid reindex')
    await next.restart()
    await next.outlast()
    expect([await next.problems(), refunds()]).toEqual([['StoreKeysDiffer'], [2n * UNIT]])

    await expect(command(shop, next, 'reindex')).rejects.toThrow('A processor is using the index')
    await next.stop()
    await command(shop, next, 'reindex')
    await next.start()
    await recorded()
    expect(refunds()).toEqual([2n * UNIT])
  })
})

invoiceShopTest(
  'a twin takes up a new key that has already claimed, and a retired key is refused',
  {},
  async (shop) => {
    const { seller, accounts } = shop
    const twin = await shop.twin()
    await twin.operational()
    await Promise.all([shop.stop(), twin.stop()])
    const next = devAccount('//Alice//next')
    seller.setBalance(next.id, 100n * UNIT)
    const retired = { previousPayers: [accounts.payer.id], retiredAt: { [accounts.payer.id]: seller.height } }
    await shop.start({ keys: { payerSuri: next.suri }, seller: { assets, ...retired } })
    await until(async () => (await sell(shop.store)).payer === next.id && seller.nonce(next.id) === 1)
    await twin.start({ keys: { payerSuri: next.suri } })
    await twin.operational()

    await says(await shop.twin(), 'StoreKeysDiffer', 'was retired at block')
    expect((await sell(shop.store)).payer).toBe(next.id)
  },
)

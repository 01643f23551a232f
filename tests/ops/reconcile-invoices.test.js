const { readDeployment } = require('../../lib/db/deployment')
const { readIndexedHead } = require('../../lib/db/indexed-head')
const { startIndexer } = require('../../lib/indexer')
const { reportLines } = require('../../lib/ops/reconcile/report')
const { requestRefund } = require('../../lib/orders/refund-request')
const { calls } = require('../../lib/sandbox')
const { formatAccount } = require('../../lib/support/account')
const { silentLog: log } = require('../../lib/support/log')
const { addressOf, item, refundItem } = require('../indexer/addresses')
const { rpcOf } = require('../indexer/rig')
const { MERCHANT_KEY, openInvoiceShop } = require('../support/invoices')
const { USDT } = require('../support/shop')
const { until } = require('../support/wait')
const { donate, operatorOf, paymentWhere, reconciled } = require('../orders/reports/support')

const DOT = 10n ** 10n
const DOLLAR = 10n ** 6n
let shop, sold, short, lost

const check = (options) => reconciled(shop, { store: shop.store, ...options })
const shown = ({ address }) => formatAccount(address, 0)
const kinds = ({ invoices }) =>
  invoices.findings.listed.map(({ address, kind, amount }) => [address, kind, BigInt(amount)])

async function indexed() {
  const { height } = shop.seller.produceBlock()
  shop.seller.produceBlocks(3)
  await until(async () => (await readIndexedHead(shop.db)).height >= height)
}

beforeAll(async () => {
  shop = await openInvoiceShop()
  const { alice, bob, charlie, payer } = shop.accounts
  ;[sold, short] = [await shop.invoice(), await shop.invoice()]
  await shop.nameRefundAddress(sold, charlie.id)
  shop.pay(sold, { amount: 4n * DOT })
  shop.pay(short, { asset: USDT, amount: 3n * DOLLAR })
  donate(shop, alice, 7n * DOT)
  await requestRefund(shop.db, (await paymentWhere(shop, 'true')).id)
  await paymentWhere(shop, "p.state = 'Refunded'")
  await shop.invoiceReaches(sold, ({ outflows }) => outflows.length === 2)

  lost = { address: addressOf(0, payer.id) }
  shop.seller.submit(bob.id, calls.transfer(lost.address, 2n * DOT))
  await indexed()
  const recovered = item(0, 2n * DOT, { key: payer.id, reason: 'recovered', to: shop.accounts.treasury.id })
  shop.seller.submit(payer.id, calls.forceBatch([recovered, refundItem(sold.address, DOT, charlie.id)]))
  await shop.invoiceReaches(sold, ({ outflows }) => outflows.length === 3)
  shop.seller.stopProducing()
})
afterAll(() => shop.close())

test('with no host, sweeps explain the treasury, and every unit at an address is accounted for', async () => {
  const report = await check()
  expect(report).toMatchObject({ ok: true, hasHost: false, totals: { chains: { received: { count: 1 } } } })
  expect(report.balances[0]).toMatchObject({ swept: String((45n * DOT) / 10n), unexplained: '0' })
  expect(report.invoices).toMatchObject({ count: 2, unchecked: 0, unproved: 0, surpluses: { count: 0 } })
  const [dot, usdt] = report.invoices.totals.map(({ amounts }) => amounts)
  expect(dot).toMatchObject({ received: '40000000000', sentToShop: '25000000000', sentToBuyer: '15000000000' })
  expect(dot.refunded).toBe(String(DOT))
  expect(usdt).toMatchObject({ received: '3000000', waiting: '3000000' })
})

test('the command finds the store by its settings, and says nothing of a host', async () => {
  const settings = { HOST_CHAIN: 'off', MERCHANT_KEYS: MERCHANT_KEY, INVOICES_DB: shop.storeUrl }
  const { code, stdout: text } = await operatorOf(shop, settings).run('reconcile')
  expect(code).toBe(0)
  expect(text).toContain("From invoices' addresses: 4.5 DOT.")
  expect(text).toMatch(new RegExp(`the invoice store lacks.*\n  ${shown(lost)}: 2 DOT in block \\d+, recovered\n`))
  expect(text).not.toMatch(/host/i)
})

test('without the store, as when invoices are off, sweeps still explain the treasury', async () => {
  expect(await check({ store: undefined })).toMatchObject({ ok: true, invoices: null })
})

describe('once the processor no longer judges', () => {
  beforeAll(() => shop.stop())

  test('a store that has another payment than the chain is named by address alone', async () => {
    const { payments } = await shop.store.get(short.id)
    const withPayments = (list) => shop.store.change(short.id, (invoice) => ({ ...invoice, payments: list }))
    await withPayments([{ ...payments[0], amount: { planck: DOT } }])
    const report = await check().finally(() => withPayments(payments))
    expect(report.ok).toBe(false)
    expect(kinds(report)).toEqual([
      [shown(short), 'MissingFromStore', 3n * DOLLAR],
      [shown(short), 'OnlyInStore', DOT],
      [shown(short), 'Shortfall', DOT],
    ])
    for (const { id } of [sold, short]) expect(JSON.stringify([report, reportLines(report)])).not.toContain(id)
  })

  test('a store that has lost a record is found, as is the money that it takes to be still there', async () => {
    const { outflows } = await shop.store.get(sold.id)
    const withOutflows = (list) => shop.store.change(sold.id, (invoice) => ({ ...invoice, outflows: list }))
    await withOutflows(outflows.filter(({ reason }) => reason !== 'excess'))
    expect(kinds(await check().finally(() => withOutflows(outflows)))).toEqual([
      [shown(sold), 'MissingFromStore', (15n * DOT) / 10n],
      [shown(sold), 'Shortfall', (15n * DOT) / 10n],
    ])
  })

  test('a changed row in the index is found', async () => {
    const add = (planck) =>
      shop.db.query('UPDATE address_deposit SET planck = planck + $1 WHERE asset_id = 1984', [planck])
    await add(1)
    const report = await check().finally(() => add(-1))
    expect(kinds(report)).toEqual([
      [shown(short), 'MissingFromIndex', 3n * DOLLAR],
      [shown(short), 'OnlyInIndex', 3n * DOLLAR + 1n],
    ])
    expect(reportLines(report)).toContain('To mend the database, re-index into an empty one.')
  })

  /** Indexes what is in the pool, and judges nothing. */
  async function indexOnly() {
    const { db, settings, seller, store } = shop
    const deployment = await readDeployment(db)
    const { payers } = deployment.basis
    const indexer = startIndexer({
      db,
      settings,
      deployment,
      payers,
      log,
      rpc: rpcOf(seller),
      watchList: store.watchList,
    })
    await indexed().finally(indexer.stop)
  }

  test('a payment that waits to be judged is no fault, and nor is locked money', async () => {
    shop.pay(short, { amount: DOT })
    shop.seller.submit(shop.accounts.bob.id, calls.vestedTransfer(sold.address, 10n * DOT))
    await indexOnly()
    const report = await check()
    expect(report).toMatchObject({ ok: true, invoices: { findings: { listed: [] } } })
    expect(report.invoices.surpluses.listed).toMatchObject([{ address: shown(sold), amount: String(10n * DOT) }])
    expect(report.invoices.totals[0].amounts.waiting).toBe(String(DOT))
  })

  test("a repeated refund, and money that an asset's issuer took, are faults", async () => {
    const { alice, charlie, payer } = shop.accounts
    shop.seller.submit(payer.id, calls.forceBatch([refundItem(sold.address, 4n * DOT, charlie.id)]))
    shop.seller.submit(alice.id, calls.burn(USDT.assetId, short.address, DOLLAR))
    await indexOnly()
    const report = await check()
    expect(report.ok).toBe(false)
    expect(kinds(report)).toHaveLength(3)
    expect(kinds(report)).toEqual(
      expect.arrayContaining([
        [shown(sold), 'RefundedTwice', 4n * DOT],
        [shown(sold), 'RefundedTooMuch', DOT],
        [shown(short), 'Shortfall', DOLLAR],
      ]),
    )
  })
})

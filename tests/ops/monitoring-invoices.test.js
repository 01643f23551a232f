const { createMerchantGate } = require('../../lib/api/greenfield')
const { writeHeartbeat } = require('../../lib/db/heartbeat')
const { accountsOf } = require('../../lib/invoices/books')
const { judge } = require('../../lib/invoices/judge')
const { createRefusedSales } = require('../../lib/invoices/refused-sales')
const { createRates } = require('../../lib/invoices/rates')
const { writeTill } = require('../../lib/invoices/store/till')
const { priceOf } = require('../../lib/invoices/terms')
const { startWebServer } = require('../../lib/ops')
const { takeInvoiceCensus } = require('../../lib/invoices/reports/figures')
const { silentLog: log } = require('../../lib/support/log')
const { freePort } = require('../../lib/support/ports')
const { freshDatabase } = require('../support/database')
const { freshStore, invoiceSettings, MERCHANT_KEY, testRates } = require('../support/invoices')
const { until } = require('../support/wait')

const account = (byte) => `0x${byte.repeat(32)}`
const TILL = {
  payer: account('11'),
  ownAccounts: [],
  genesisHash: account('22'),
  ss58Prefix: 0,
  tokens: [
    { name: 'DOT', decimals: 10, minimum: 1n },
    { name: 'USDT', assetId: 1984, decimals: 6, minimum: 1n },
  ],
  height: 1,
}
const usdt = (dollars) => ({ planck: BigInt(dollars * 1e6), assetId: 1984 })

test('the census accounts for every unit, whether it waits, has gone, or failed to go', async () => {
  const { store, close } = await freshStore()
  await writeTill(store.db, TILL)
  const price = await priceOf({ amount: '10', currency: 'USD', minutes: 60, tolerance: '0' }, TILL, testRates)

  async function stage(payments, outflows = [], { finalTo = 9 } = {}) {
    const { id } = await store.create({ price, metadata: {}, checkout: {} })
    const at = (i) => ({ id: `5-${i}`, height: 5, time: Date.now() })
    const history = {
      deposits: payments.map((amount, i) => ({ ...at(i), amount })),
      outflows: outflows.map(([reason, amount, failure], i) => ({ ...at(i), reason, amount, failure })),
    }
    return store.change(id, (invoice) => judge(invoice, history, { height: finalTo, top: 9, time: Date.now() }))
  }

  await stage([])
  await stage([usdt(3)])
  await stage([usdt(10)], [], { finalTo: 4 })
  await stage([usdt(10)], [['sale', usdt(10), 'Frozen']])
  await stage(
    [usdt(11)],
    [
      ['sale', usdt(10)],
      ['excess', usdt(1)],
    ],
  )
  // The refund is as large as the excess, and comes from the payer, so the excess is still there.
  const overpaid = await stage(
    [usdt(12)],
    [
      ['sale', usdt(10)],
      ['refund', usdt(2)],
    ],
  )
  await stage([{ planck: 2n ** 70n + 1n }, { planck: 7n, assetId: 5 }], [['sale', { planck: 25n * 10n ** 9n }]])

  const { byStatus, money } = await takeInvoiceCensus(store).finally(close)
  expect(accountsOf(overpaid)).toMatchObject([{ owedToBuyer: 2_000_000n }])
  expect(byStatus).toEqual({ New: 2, Processing: 1, Settled: 4, Expired: 0, Invalid: 0 })
  expect(money.USDT).toEqual({
    waiting: '3000000',
    dueToShop: '10000000',
    owedToBuyer: '2000000',
    sentToShop: '20000000',
    sentToBuyer: '1000000',
    refunded: '2000000',
  })
  expect(money.DOT).toMatchObject({ sentToShop: '25000000000', owedToBuyer: String(2n ** 70n + 1n - 25n * 10n ** 9n) })
  expect(money['asset 5']).toMatchObject({ owedToBuyer: '7' })
})

describe('the web server of a seller with no host chain', () => {
  let db, store, close, web
  const refused = createRefusedSales(log, Date)
  const get = (path) => fetch(web.url + path, { headers: { authorization: `Bearer ${MERCHANT_KEY}` } })
  const problemsBecome = (pattern) =>
    until(async () => pattern.test((await (await get('/ready')).json()).problems.map(({ message }) => message).join()))
  const beat = (readHeight) => writeHeartbeat(db, { at: Date.now(), problems: [], seller: { readHeight } })

  beforeAll(async () => {
    ;[{ db }, { store, close }] = await Promise.all([freshDatabase(), freshStore()])
    const invoices = invoiceSettings({ rates: { fixed: [], spread: '0', url: `http://127.0.0.1:${await freePort()}` } })
    const rates = createRates({ settings: invoices.rates, tokens: async () => ['DOT', 'USDT'], clock: Date, log })
    const gate = createMerchantGate({ keys: invoices.merchantKeys })
    const settings = { seller: { name: 'sandbox' }, invoices, webPort: 0, listenHost: '127.0.0.1' }
    web = await startWebServer({ settings, db, log, invoices: { settings: invoices, store, rates, gate, refused } })
  })
  afterAll(() => web.stop())

  test('notices a processor that uses no store, or another', async () => {
    await beat(1)
    await problemsBecome(/^The processor is not using this invoice store/)
    await writeTill(store.db, TILL)
    await problemsBecome(/^$/)
    await beat(500)
    await problemsBecome(/^The processor is not using this invoice store/)
  })

  test('shows a token that is withdrawn because the price service is down', async () => {
    const lines = (await (await get('/metrics')).text()).split('\n')
    expect(lines.filter((line) => /^seller_squid_invoice_(rate|token)/.test(line))).toEqual([
      'seller_squid_invoice_rate{token="USDT",currency="USD"} 1',
      'seller_squid_invoice_token_withdrawn{token="DOT",currency="USD"} 1',
      'seller_squid_invoice_token_withdrawn{token="USDT",currency="USD"} 0',
    ])
  })

  test('shows the sales that were refused, to a merchant key alone', async () => {
    refused.note('No rate.', { amount: '5', currency: 'CZK', orderId: 'order-17' })
    const { invoices } = await (await get('/status')).json()
    expect(invoices.refused).toMatchObject({ count: 1, latest: [{ reason: 'No rate.', orderId: 'order-17' }] })
    expect(await (await fetch(`${web.url}/status`)).text()).not.toContain('order-17')
  })

  test('without its store, is alive and not ready, and claims no figures', async () => {
    await close()
    await problemsBecome(/^The invoice store cannot be read/)
    expect([(await get('/health')).status, (await get('/ready')).status]).toEqual([200, 503])
    expect((await (await get('/status')).json()).invoices).toBeNull()
  })
})

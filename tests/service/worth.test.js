// The processor's own rates and limits, from its settings to the chain.
const { marked } = require('../../lib/invoices/actions')
const { formatAccount } = require('../../lib/support/account')
const { operatorOf } = require('../support/operator')
const { openInvoiceShop } = require('../support/invoices')
const { accountNamed, CENT, USDT } = require('../support/shop')

const DOLLAR = 100n * CENT
let shop, operator

beforeAll(async () => {
  // The shop's invoices are made at 4 USD a DOT.
  shop = await openInvoiceShop({
    invoices: { rates: { fixed: [{ base: 'DOT', quote: 'USD', rate: '2' }], spread: '0' } },
  })
  operator = operatorOf(shop)
})
afterAll(() => shop.close())

const expired = async () => shop.invoiceReaches(await shop.invoice({ minutes: 0.001 }), { status: 'Expired' })

test.concurrent('a late payment in DOT that has halved is owed, until the shop accepts it', async () => {
  const invoice = await expired()
  const planck = shop.pay(invoice)
  const held = await shop.invoiceReaches(invoice, ({ holds }) => holds.length > 0)
  expect(held).toMatchObject({ additionalStatus: 'PaidPartial', holds: [{ reason: 'NoRefundAddress' }] })
  expect(await operator.call('orders', [invoice.id])).toMatch(/had fallen by over 1%\. Mark the invoice Settled/)
  await shop.store.change(invoice.id, (each) => marked(each, 'Settled'))
  await shop.swept(invoice)
  expect(shop.sentFrom(invoice, shop.accounts.treasury.id)).toEqual([planck])
})

test.concurrent('a late payment in dollars pays the invoice', async () => {
  const invoice = await expired()
  shop.pay(invoice, { asset: USDT })
  expect(await shop.swept(invoice)).toMatchObject({ status: 'Expired', additionalStatus: 'PaidLate' })
})

test.concurrent('whoever marks an invoice and names an address gets nothing, and `refund` pays the buyer', async () => {
  const [invoice, thief, buyer] = [await shop.invoice(), accountNamed('thief'), accountNamed('the real buyer')]
  await shop.store.change(invoice.id, (each) => marked(each, 'Invalid'))
  await shop.nameRefundAddress(invoice, thief)
  shop.pay(invoice, { asset: USDT, amount: 10n * DOLLAR })
  await shop.invoiceReaches(invoice, ({ holds }) => holds[0]?.because === 'Marked')
  const asked = await operator.answering('no\n', 'refund', invoice.id)
  expect(asked.stderr).toMatch(/return of 10 USDT\.[^]*The refund address has paid nothing/)

  await operator.call('refund', [invoice.id], { to: formatAccount(buyer, 0), yes: true })
  await shop.invoiceReaches(invoice, ({ outflows }) => outflows.length > 0)
  expect([shop.sentFrom(invoice, thief, USDT), shop.sentFrom(invoice, buyer, USDT)]).toEqual([[], [10n * DOLLAR]])
})

test.concurrent('an excess above 100 USD waits, and `refund` sends it', async () => {
  const [invoice, buyer] = [await shop.invoice(), accountNamed('generous')]
  await shop.nameRefundAddress(invoice, buyer)
  shop.pay(invoice, { asset: USDT, amount: 111n * DOLLAR })
  await shop.swept(invoice)
  await shop.invoiceReaches(invoice, ({ holds }) => holds[0]?.because === 'AboveLimit')
  await operator.call('refund', [invoice.id], { yes: true })
  await shop.invoiceReaches(invoice, ({ outflows }) => outflows.length === 2)
  expect(shop.sentFrom(invoice, buyer, USDT)).toEqual([101n * DOLLAR])
})

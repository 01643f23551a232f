// Others' code and the docs' example, against the API with a real processor and the real sender of webhooks.
const { join } = require('node:path')
const { InvoicesService: invoices, OpenAPI, WebhooksService: webhooks } = require('btcpay-greenfield-node-client')
const { approved } = require('../../../lib/invoices/actions')
const { accountsOf } = require('../../../lib/invoices/books')
const { startInvoiceWebhooks } = require('../../../lib/invoices/webhooks')
const { calls } = require('../../../lib/sandbox')
const { parseAccount } = require('../../../lib/support/account')
const { systemClock: clock } = require('../../../lib/support/clock')
const { silentLog } = require('../../../lib/support/log')
const { createShell, ROOT } = require('../../support/cli')
const { openInvoiceShop } = require('../../support/invoices')
const { until } = require('../../support/wait')
const { INVOICES, KEY, serve } = require('./support')

const storeId = 'shop'
const shell = createShell()
let shop, api, sender

beforeAll(async () => {
  shop = await openInvoiceShop()
  api = await serve({ store: shop.store, rates: shop.rates, clock })
  sender = startInvoiceWebhooks({ store: shop.store, clock, log: silentLog })
  Object.assign(OpenAPI, { BASE: api.url, TOKEN: KEY })
})
afterAll(async () => {
  await Promise.all([shell.stopAll(), sender?.stop()])
  await api?.close().finally(() => shop.close())
})

/** Sends what the API says is due in DOT, to where it says. */
async function payInDot(id) {
  const [{ destination, due, additionalData }] = await api.ok('GET', `${INVOICES}/${id}/payment-methods`)
  const planck = BigInt(Math.round(due * 10 ** additionalData.decimals))
  shop.seller.submit(shop.accounts.bob.id, calls.transfer(parseAccount(destination), planck))
}

describe('btcpay-greenfield-node-client', () => {
  const create = (requestBody) => invoices.invoicesCreateInvoice({ storeId, requestBody })

  test('makes, reads, lists, updates and marks invoices', async () => {
    const made = await create({ amount: '10', currency: 'USD', checkout: { expirationMinutes: 5 } })
    const one = { storeId, invoiceId: made.id }
    expect(made).toMatchObject({ amount: '10', status: 'New', expirationTime: made.createdTime + 300 })
    expect(await invoices.invoicesGetInvoice(one)).toEqual(made)
    expect(await invoices.invoicesGetInvoices({ storeId })).toContainEqual(made)
    expect(await invoices.invoicesGetInvoicePaymentMethods(one)).toMatchObject([
      { paymentMethod: 'DOT-CHAIN', due: '2.5', networkFee: '0' },
      { paymentMethod: 'USDT-CHAIN', due: '10' },
      { paymentMethod: 'USDC-CHAIN', due: '10' },
    ])
    const requestBody = { metadata: { orderId: '5' } }
    expect(await invoices.invoicesUpdateInvoice({ ...one, requestBody })).toMatchObject(requestBody)
    const marked = await invoices.invoicesMarkInvoiceStatus({ ...one, requestBody: { status: 'Invalid' } })
    expect(marked).toMatchObject({ status: 'Invalid', additionalStatus: 'Marked' })
    await expect(create({ amount: '-1', currency: 'USD' })).rejects.toMatchObject({ status: 422 })
  })

  test('manages a webhook, and has a delivery sent again', async () => {
    // Nothing is served there, so each delivery is answered with a 404.
    const settings = { url: `${api.url}/elsewhere`, automaticRedelivery: false }
    const { secret, ...made } = await webhooks.postWebhooksService({ storeId, requestBody: settings })
    const one = { storeId, webhookId: made.id }
    expect(secret).toMatch(/^\w{20,}$/)
    expect(await webhooks.webhokksGetWebhooks({ storeId })).toContainEqual(made)
    const authorizedEvents = { everything: false, specificEvents: ['InvoiceSettled'] }
    await webhooks.putWebhooksService({ ...one, requestBody: { ...settings, authorizedEvents } })
    expect(await webhooks.webhokksGetWebhook(one)).toEqual({ ...made, authorizedEvents })

    const { id: invoiceId } = await create({ amount: '10', currency: 'USD' })
    await invoices.invoicesMarkInvoiceStatus({ storeId, invoiceId, requestBody: { status: 'Settled' } })
    const first = await until(async () => (await webhooks.getWebhooksService(one))[0])
    expect(first).toMatchObject({ status: 'HttpError', httpCode: 404 })
    const deliveryId = await webhooks.postWebhooksService1({ ...one, deliveryId: first.id })
    await until(() => webhooks.getWebhooksService1({ ...one, deliveryId }))
    expect(await webhooks.getWebhooksService2({ ...one, deliveryId })).toMatchObject({
      type: 'InvoiceSettled',
      invoiceId,
      manuallyMarked: true,
      isRedelivery: true,
      originalDeliveryId: first.id,
    })

    await webhooks.deleteWebhooksService({ ...one, requestBody: {} })
    await expect(webhooks.webhokksGetWebhook(one)).rejects.toMatchObject({ status: 404 })
  })
})

describe('docs/examples/shop.js', () => {
  let example, url

  beforeAll(async () => {
    const env = { SELLER_URL: api.url, MERCHANT_KEY: KEY, PORT: '0' }
    example = shell.startProgram(process.execPath, [join(ROOT, 'docs/examples/shop.js')], { env })
    url = (await example.says(/Open (\S+)\/buy\n/))[1]
  })

  test('sends the buyer to an invoice, and says once that the order is paid', async () => {
    const link = (await fetch(`${url}/buy`, { redirect: 'manual' })).headers.get('location')
    const id = link.replace(`${api.url}/i/`, '')
    const { id: webhookId } = (await api.ok('GET', '/stores/shop/webhooks')).find((each) => each.url.startsWith(url))
    const deliveries = `/stores/shop/webhooks/${webhookId}/deliveries`
    const delivered = (count) =>
      until(async () => {
        const all = (await api.ok('GET', deliveries)).filter(({ status }) => status === 'HttpSuccess')
        return all.length === count && all.reverse()
      })
    await delivered(1)
    expect(example.output.stdout).not.toContain('is paid')

    await payInDot(id)
    const events = await Promise.all(
      (await delivered(5)).map((each) => api.ok('GET', `${deliveries}/${each.id}/request`)),
    )
    expect(events.map(({ type }) => type.replace('Invoice', '')).join()).toBe(
      'Created,ReceivedPayment,Processing,PaymentSettled,Settled',
    )
    await example.says(/is paid\n/)
    expect(example.output.stdout.match(/Order .*/g)).toEqual([`Order ${events[0].metadata.orderId} is paid`])
  })

  test('refuses an event that we did not sign', async () => {
    const forged = { method: 'POST', headers: { 'btcpay-sig': `sha256=${'0'.repeat(64)}` }, body: '{"invoiceId":"x"}' }
    expect((await fetch(`${url}/events`, forged)).status).toBe(401)
  })
})

test('a refund that the shop asks for waits for the operator, and then reaches the buyer', async () => {
  const invoice = await api.ok('POST', INVOICES, { amount: '10', metadata: { orderId: '17' } })
  const [buyer, payer] = [shop.accounts.bob.id, shop.accounts.payer.id]
  await payInDot(invoice.id)
  await shop.swept(invoice)
  await shop.nameRefundAddress(invoice, buyer)
  const asked = { name: 'Refund of order 17; ', amount: '4', currency: 'USD' }
  const refund = await api.ok('POST', '/stores/shop/pull-payments', asked)
  await shop.invoiceReaches(invoice, ({ holds }) => holds.some(({ reason }) => reason === 'AwaitingApproval'))
  expect(shop.refundsTo(buyer, [payer])).toEqual([])

  await shop.store.change(invoice.id, (now) => approved(now, [refund.id], clock.now()))
  await shop.invoiceReaches(invoice, (now) => accountsOf(now)[0].refunded > 0n)
  expect(shop.refundsTo(buyer, [payer])).toEqual([10n ** 10n])
  const more = await api.call('POST', '/stores/shop/pull-payments', { ...asked, amount: '6.01' })
  expect(more.body).toEqual([{ path: 'amount', message: 'At most 6 USD is left to refund.' }])
})

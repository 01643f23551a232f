const { OpenAPI, WebhooksService: client } = require('btcpay-greenfield-node-client')
const { startInvoiceWebhooks, webhookFigures } = require('../../../lib/invoices/webhooks')
const { silentLog } = require('../../../lib/support/log')
const { isSigned, startReceiver, withStatus } = require('../../invoices/webhooks/support')
const { until } = require('../../support/wait')
const { INVOICES, KEY, openApi } = require('./support')

const WEBHOOKS = '/stores/shop/webhooks'
const NOBODYS = 'ab'.repeat(12)

let api, receiver, sender

const register = (fields) => api.ok('POST', WEBHOOKS, { url: receiver.url, ...fields })
const drained = () => until(async () => (await webhookFigures(api.store.db)).pending === 0)

beforeAll(async () => {
  ;[api, receiver] = await Promise.all([openApi(), startReceiver()])
  sender = startInvoiceWebhooks({ store: api.store, clock: api.clock, log: silentLog, limits: { restMs: 20 } })
})
afterAll(async () => {
  await Promise.all([sender.stop(), receiver.stop()])
  await api.close()
})
beforeEach(async () => {
  Object.assign(receiver, { answer: withStatus(200), heard: [], requests: [] })
  await api.store.db.query('DELETE FROM invoices.webhook')
})

test('the Node client, unchanged, manages a webhook and its deliveries', async () => {
  Object.assign(OpenAPI, { BASE: api.url, TOKEN: KEY })
  const storeId = 'shop'
  const { secret, ...made } = await client.postWebhooksService({ storeId, requestBody: { url: receiver.url } })
  const at = { storeId, webhookId: made.id }
  expect(made).toEqual({
    id: made.id,
    url: receiver.url,
    enabled: true,
    automaticRedelivery: true,
    authorizedEvents: { everything: true, specificEvents: [] },
  })
  expect([await client.webhokksGetWebhooks(at), await client.webhokksGetWebhook(at)]).toEqual([[made], made])

  await api.create()
  await drained()
  const [delivery] = await client.getWebhooksService(at)
  expect(delivery).toMatchObject({ id: receiver.heard[0].deliveryId, status: 'HttpSuccess', httpCode: 200 })
  const of = { ...at, deliveryId: delivery.id }
  expect([await client.getWebhooksService1(of), await client.getWebhooksService2(of)]).toEqual([
    delivery,
    receiver.heard[0],
  ])

  const changed = { ...made, automaticRedelivery: false }
  expect(await client.putWebhooksService({ ...at, requestBody: changed })).toEqual(changed)
  const again = await client.postWebhooksService1(of)
  await drained()
  expect(receiver.heard[1]).toMatchObject({ deliveryId: again, originalDeliveryId: delivery.id, isRedelivery: true })
  expect(receiver.requests.map((request) => isSigned(request, secret))).toEqual([true, true])
  expect(await client.getWebhooksService({ ...at, count: '1' })).toMatchObject([{ id: again }])

  await client.deleteWebhooksService({ ...at, requestBody: changed })
  expect(await client.webhokksGetWebhooks(at)).toEqual([])
})

test('a null secret, as PHP sends it, keeps the old one, and a new one signs the next event', async () => {
  const authorizedEvents = { everything: false, specificEvents: ['InvoiceInvalid'] }
  const { id } = await register({ secret: 'first', authorizedEvents })
  for (const secret of [null, 'second']) {
    await api.ok('PUT', `${WEBHOOKS}/${id}`, { url: receiver.url, secret, authorizedEvents })
    await api.ok('POST', `${INVOICES}/${(await api.create()).id}/status`, { status: 'Invalid' })
    await drained()
  }
  expect(receiver.heard.map(({ type }) => type)).toEqual(['InvoiceInvalid', 'InvoiceInvalid'])
  expect([isSigned(receiver.requests[0], 'first'), isSigned(receiver.requests[1], 'second')]).toEqual([true, true])
})

test('an event shows a payment as the invoice’s own route does', async () => {
  await register({ authorizedEvents: { everything: false, specificEvents: ['InvoicePaymentSettled'] } })
  const { id } = await api.create()
  await api.pay(id, 1_500_000n, 'USDT')
  await drained()
  const [, { paymentMethodId, payments }] = await api.ok('GET', `${INVOICES}/${id}/payment-methods`)
  expect(receiver.heard).toMatchObject([{ paymentMethodId, payment: payments[0] }])
})

test('a delivery says whether the endpoint refused it or was not reached, and a corrected URL gets it', async () => {
  receiver.answer = (response, { webhookId }) =>
    webhookId === refusing.id ? withStatus(500)(response) : response.destroy()
  const [refusing, broken] = [await register(), await register()]
  await api.create()
  const last = ({ id }) => until(async () => (await api.ok('GET', `${WEBHOOKS}/${id}/deliveries`))[0])
  expect(await last(refusing)).toMatchObject({ status: 'HttpError', httpCode: 500, errorMessage: 'HTTP 500' })
  expect(await last(broken)).toMatchObject({ status: 'Failed', httpCode: null, errorMessage: expect.any(String) })

  const right = await startReceiver()
  const url = right.url.replace('//', '//shop:p%40ss@')
  await api.ok('PUT', `${WEBHOOKS}/${broken.id}`, { url })
  await until(() => right.taken.length === 1).finally(right.stop)
  expect(right.requests[0].headers.authorization).toBe(`Basic ${btoa('shop:p@ss')}`)
})

test.each([
  ['no URL', { url: undefined }, 'url'],
  ['a URL with no scheme', { url: 'shop/paid' }, 'url'],
  ['a URL that is not http', { url: 'ftp://127.0.0.1/paid' }, 'url'],
  ['a URL with no host', { url: 'http://:80' }, 'url'],
  ['a URL with a line break', { url: 'http://127.0.0.1/\r\nx' }, 'url'],
  ['a long URL', { url: `http://127.0.0.1/${'x'.repeat(2048)}` }, 'url'],
  ['a long secret', { secret: 'x'.repeat(257) }, 'secret'],
  ['text for a flag', { enabled: 'no' }, 'enabled'],
  [
    'too many events',
    { authorizedEvents: { specificEvents: Array(101).fill('x') } },
    'authorizedEvents.specificEvents',
  ],
])('%s is refused, and changes nothing', async (_name, fields, path) => {
  const { id } = await register()
  const before = await api.ok('GET', WEBHOOKS)
  for (const route of [
    ['POST', WEBHOOKS],
    ['PUT', `${WEBHOOKS}/${id}`],
  ]) {
    expect(await api.call(...route, { url: receiver.url, ...fields })).toMatchObject({ status: 422, body: [{ path }] })
  }
  expect(await api.ok('GET', WEBHOOKS)).toEqual(before)
})

test('what does not exist, or is another webhook’s, is not found', async () => {
  const [own, other] = [await register(), await register({ enabled: false })]
  await api.create()
  await drained()
  const codeOf = async (method, path, body) => (await api.call(method, `${WEBHOOKS}/${path}`, body)).body.code
  for (const id of [NOBODYS, '%00']) {
    const codes = [codeOf('GET', id), codeOf('DELETE', id), codeOf('PUT', id, own), codeOf('GET', `${id}/deliveries`)]
    expect(await Promise.all(codes)).toEqual(Array(4).fill('webhook-not-found'))
  }
  for (const id of [receiver.heard[0].deliveryId, '%00']) {
    const path = `${other.id}/deliveries/${id}`
    const codes = [codeOf('GET', path), codeOf('GET', `${path}/request`), codeOf('POST', `${path}/redeliver`)]
    expect(await Promise.all(codes)).toEqual(Array(3).fill('webhookdelivery-not-found'))
  }
  expect((await api.call('GET', `${WEBHOOKS}/${own.id}/deliveries?count=-1`)).status).toBe(422)
  expect((await api.call('GET', WEBHOOKS, undefined, { authorization: '' })).status).toBe(401)
})

test('there are at most a hundred webhooks, however many are asked for at once', async () => {
  const answers = await Promise.all(
    Array.from({ length: 103 }, () => api.call('POST', WEBHOOKS, { url: receiver.url })),
  )
  expect(answers.filter(({ status }) => status !== 200)).toMatchObject(Array(3).fill({ status: 400 }))
})

const { writeTill } = require('../../../lib/invoices/store/till')
const { checkAnswer, description } = require('./description')
const { INVOICES, KEY, openApi, TILL } = require('./support')

const NO_KEY = { authorization: '' }
const OPERATIONS = Object.entries(description.paths).flatMap(([template, verbs]) =>
  Object.entries(verbs).map(([verb, { security }]) => {
    return { method: verb.toUpperCase(), path: template.replace(/{\w+}/g, 'unknown'), open: security?.length === 0 }
  }),
)

let api, invoice
beforeAll(async () => (api = await openApi({ ready: false })))
afterAll(() => api.close())

describe('the API, from its first start', () => {
  test('says that it is not ready until a processor has caught up', async () => {
    expect(await api.ok('GET', '/health', undefined, NO_KEY)).toEqual({ synchronized: false })
    expect(await api.ok('GET', '/server/info')).toMatchObject({ fullySynched: false, syncStatus: [] })
    expect(await api.call('POST', INVOICES, { amount: 5 })).toMatchObject({ status: 503, body: { code: 'not-ready' } })
    await writeTill(api.store.db, TILL)
    expect(await api.ok('GET', '/health', undefined, NO_KEY)).toEqual({ synchronized: true })
    invoice = await api.create()
  })

  test('tells the WooCommerce plugin what it checks when its settings are saved', async () => {
    const { apiKey, permissions } = await api.ok('GET', '/api-keys/current')
    expect(apiKey).toBe(KEY)
    expect(permissions.sort()).toEqual([
      'btcpay.store.cancreateinvoice:shop',
      'btcpay.store.cancreatenonapprovedpullpayments:shop',
      'btcpay.store.canmodifyinvoices:shop',
      'btcpay.store.canviewinvoices:shop',
      'btcpay.store.canviewstoresettings:shop',
      'btcpay.store.webhooks.canmodifywebhooks:shop',
    ])
    expect(await api.ok('GET', '/server/info')).toMatchObject({
      version: expect.stringMatching(/^2\.\d+\.\d+$/),
      fullySynched: true,
      supportedPaymentMethods: ['DOT-CHAIN', 'USDT-CHAIN'],
    })
    const store = await api.ok('GET', '/stores/shop')
    expect(store).toMatchObject({ id: 'shop', name: 'Tea & Cake', invoiceExpiration: 3600 })
    expect(await api.ok('GET', '/stores')).toEqual([store])
    expect(await api.ok('GET', '/stores/shop/payment-methods')).toEqual([
      { paymentMethodId: 'DOT-CHAIN', enabled: true },
      { paymentMethodId: 'USDT-CHAIN', enabled: true },
    ])
  })

  test('says that another route is not supported, and that there is no other store', async () => {
    const unsupported = { code: 'not-supported', message: expect.stringContaining('not supported') }
    for (const route of [`DELETE ${INVOICES}/${invoice.id}`, 'GET /users/me', 'POST /stores', 'PUT /stores/shop']) {
      expect(await api.call(...route.split(' '))).toMatchObject({ status: 404, body: unsupported })
    }
    const other = await api.call('POST', '/stores/other/invoices', { amount: 5 })
    expect(other).toMatchObject({ status: 404, body: { code: 'store-not-found' } })
    expect(await api.call('GET', `${INVOICES}/%E0%`)).toMatchObject({ status: 422 })
  })

  test('serves every route that it describes, and only two of them without a key', async () => {
    for (const { method, path, open } of OPERATIONS) {
      expect([path, (await api.call(method, path, undefined, NO_KEY)).status]).toEqual([path, open ? 200 : 401])
      expect([path, (await api.call(method, path)).body.code]).not.toEqual([path, 'not-supported'])
    }
    expect(OPERATIONS.filter(({ open }) => open).map(({ path }) => path)).toEqual(['/health', '/openapi.json'])
  })

  // To bring the file up to date, save what a running seller serves at /api/v1/openapi.json, and format it.
  test('serves the description that docs/openapi.json has', async () => {
    expect(await api.ok('GET', '/openapi.json', undefined, NO_KEY)).toEqual(description)
  })

  test('would be caught if an answer left that description', () => {
    const answer = (status, body) => () =>
      checkAnswer({ method: 'POST', path: INVOICES, status, text: JSON.stringify(body) })
    expect(answer(200, invoice)).not.toThrow()
    expect(answer(200, { ...invoice, amount: 21 })).toThrow('amount must be string')
    expect(answer(200, { ...invoice, address: '' })).toThrow('additional properties')
    expect(answer(201, invoice)).toThrow('not described')
  })

  test('answers a flood of wrong keys with 429, and the right key as before', async () => {
    const guess = () => api.call('GET', '/stores', undefined, { authorization: 'token a-guess-at-the-key' })
    for (let i = 0; i < 10; i++) expect(await guess()).toMatchObject({ status: 401, body: { code: 'unauthenticated' } })
    const { status, headers } = await guess()
    expect([status, headers.get('retry-after')]).toEqual([429, expect.stringMatching(/^\d+$/)])
    const right = await api.call('GET', `${INVOICES}/${invoice.id}`)
    expect([right.status, right.headers.get('cache-control')]).toEqual([200, 'no-store'])
  })

  test('gives 503 while the store is down, and logs no key and no id', async () => {
    // Postgres quotes a value that it cannot read.
    const get = jest.spyOn(api.store, 'get').mockImplementationOnce((id) => api.store.select('seq = $1', [id]))
    const path = `${INVOICES}/${invoice.id}`
    expect((await api.call('GET', path)).status).toBe(503)
    get.mockRestore()

    await api.dropStore()
    const requests = [
      ['GET', '/health'],
      ['GET', INVOICES],
      ['GET', path],
      ['POST', INVOICES, { amount: 5 }],
      ['POST', `${path}/status`, { status: 'Settled' }],
    ]
    for (const request of requests) {
      expect(await api.call(...request)).toMatchObject({ status: 503, body: { code: 'service-unavailable' } })
    }
    const lines = api.logged.map((line) => JSON.parse(line))
    const lostSales = lines.filter(({ msg }) => msg.includes('was refused'))
    const levels = lines.filter((line) => !lostSales.includes(line)).map(({ level }) => level)
    expect(levels).toEqual(['warn', ...requests.map(() => 'debug')])
    expect(lostSales.at(-1)).toMatchObject({ level: 'warn', reason: 'The invoice store could not be used.' })
    for (const secret of [invoice.id, KEY, 'a-guess-at-the-key']) expect(api.logged.join('')).not.toContain(secret)
  })
})

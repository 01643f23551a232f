const { request } = require('node:http')
const { json } = require('node:stream/consumers')
const { formatAccount } = require('../../../lib/support/account')
const { INVOICES, KEY, openApi } = require('./support')

const DOT = 10n ** 10n
let api
beforeAll(async () => (api = await openApi()))
afterAll(() => api.close())

const nested = (depth) => (depth === 0 ? 'end' : { in: nested(depth - 1) })

describe('making an invoice', () => {
  test('takes the request of the WooCommerce plugin, with its nulls and its spelling of payment methods', async () => {
    const metadata = { taxIncluded: '0', posData: '{"WooCommerce":{"Order ID":17}}', orderId: '17' }
    const redirectURL = 'https://shop.example/order-received/17/?key=wc_order_a'
    const unset = { speedPolicy: null, expirationMinutes: null, paymentTolerance: null, redirectAutomatically: null }
    const checkout = { ...unset, paymentMethods: ['DOT_CHAIN', 'USDT_CHAIN'], redirectURL }
    const invoice = await api.create({ metadata, checkout })
    expect(invoice).toMatchObject({
      amount: '21.00',
      currency: 'USD',
      status: 'New',
      additionalStatus: 'None',
      paidAmount: '0',
      metadata,
      checkoutLink: `${api.url}/i/${invoice.id}`,
      expirationTime: invoice.createdTime + 3600,
      availableStatusesForManualMarking: ['Settled', 'Invalid'],
      checkout: { paymentMethods: ['DOT-CHAIN', 'USDT-CHAIN'], expirationMinutes: 60, redirectURL },
    })
    expect(Math.abs(invoice.createdTime - api.clock.now() / 1000)).toBeLessThan(600)
    expect(await api.ok('GET', `${INVOICES}/${invoice.id}`)).toEqual(invoice)
    expect(await api.ok('GET', `/invoices/${invoice.id}`)).toEqual(invoice)
  })

  test('keeps the options of a request, whatever the case of their names', async () => {
    const options = { expirationMinutes: 15, paymentTolerance: 1.5, monitoringMinutes: 30, redirectAutomatically: true }
    const given = { PaymentMethods: ['usdt'], redirectUrl: 'http://shop.example/{OrderId}', speedPolicy: 'highspeed' }
    const invoice = await api.ok('POST', INVOICES, { Amount: 3, Checkout: { ...options, ...given } })
    expect(invoice).toMatchObject({ amount: '3', currency: 'USD', monitoringExpiration: invoice.createdTime + 45 * 60 })
    expect(invoice.checkout).toMatchObject({
      ...options,
      paymentMethods: ['USDT-CHAIN'],
      redirectURL: given.redirectUrl,
      speedPolicy: 'HighSpeed',
    })
  })

  test.each([
    ['123456789012345.12', '123456789012345.12'],
    ['999999999999999.99', '999999999999999.99'],
    ['1.25E+3', '1250'],
    ['125e-2', '1.25'],
    ['5.0e-2', '0.05'],
    ['"007.50"', '7.50'],
    ['19.990000000000002', '19.99'],
    ['"19.990000000000002"', '19.99'],
    ['1.9989999999999998e1', '19.99'],
  ])('reads the amount %s as %s', async (sent, amount) => {
    const body = `{"metadata":{"note":"\\"1e3\\\\","count":2},"amount":${sent}}`
    expect(await api.ok('POST', INVOICES, body)).toMatchObject({ amount, metadata: { note: '"1e3\\', count: 2 } })
  })

  test('with a month to pay, takes DOT only if it is named', async () => {
    const offered = async (checkout) =>
      (await api.create({ checkout: { expirationMinutes: 43_200, ...checkout } })).checkout.paymentMethods
    expect([await offered(), await offered({ paymentMethods: ['DOT'] })]).toEqual([['USDT-CHAIN'], ['DOT-CHAIN']])
  })

  test('gives back metadata as it came, up to its limits', async () => {
    const odd = JSON.parse('{"__proto__":{"a":1},"planck":"x","text":"<b>\'; -- \\\\u0000 😀","none":null}')
    for (const metadata of [odd, nested(16), { text: 'x'.repeat(32 * 1024 - 11) }]) {
      const { id } = await api.create({ metadata })
      const stored = (await api.ok('GET', `${INVOICES}/${id}`)).metadata
      expect(Object.entries(stored).sort()).toEqual(Object.entries(metadata).sort())
    }
  })

  const withField = (fields) => ({ amount: '5', currency: 'USD', ...fields })
  const withOption = (checkout) => withField({ checkout })
  test.each([
    ['no amount', { currency: 'USD' }, 'amount'],
    ['a negative amount', withField({ amount: -5 }), 'amount'],
    ['an amount of zero', withField({ amount: '0.00' }), 'amount'],
    ['an amount with a comma', withField({ amount: '1,50' }), 'amount'],
    ['an amount that is a list', withField({ amount: [5] }), 'amount'],
    ['an amount that rounds to nothing', { amount: '0.0000004', currency: 'USDT' }, 'amount'],
    ['an amount of 16 digits', withField({ amount: 1e15 }), 'amount'],
    ['a huge exponent', '{"amount":1e999999999}', 'amount'],
    ['a currency that is no code', withField({ currency: 'U$D' }), 'currency'],
    ['metadata that is text', withField({ metadata: 'order 5' }), 'metadata'],
    ['metadata a byte too large', withField({ metadata: { text: 'x'.repeat(32 * 1024 - 10) } }), 'metadata'],
    ['metadata a level too deep', withField({ metadata: nested(17) }), 'metadata'],
    ['metadata 40,000 deep', `{"amount":5,"metadata":{"a":${'['.repeat(4e4)}${']'.repeat(4e4)}}}`, 'metadata'],
    ['a zero byte in metadata', withField({ metadata: { list: ['a\0b'] } }), 'metadata'],
    ['a zero byte in a name', withField({ metadata: { 'a\0b': 1 } }), 'metadata'],
    ['half a surrogate pair', withField({ metadata: { name: 'cut \ud83d' } }), 'metadata'],
    ['a number in metadata that would change', '{"amount":5,"metadata":{"orderId":9007199254740993}}', 'metadata'],
    ['a zero byte in an option', withOption({ defaultLanguage: 'e\0' }), 'checkout'],
    ['a javascript: redirect', withOption({ redirectURL: 'javascript:alert(1)//http://' }), 'checkout.redirectURL'],
    ['a redirect with no scheme', withOption({ redirectURL: '//shop.example' }), 'checkout.redirectURL'],
    ['a redirect with a line break', withOption({ redirectURL: 'http://a.example/\nx' }), 'checkout.redirectURL'],
    ['an unknown payment method', withOption({ paymentMethods: ['DOT', 'BTC-CHAIN'] }), 'checkout.paymentMethods[1]'],
    ['a tolerance above 100', withOption({ paymentTolerance: 100.5 }), 'checkout.paymentTolerance'],
    ['no time to pay', withOption({ expirationMinutes: 0 }), 'checkout.expirationMinutes'],
    ['more than a year to pay', withOption({ expirationMinutes: 525_601 }), 'checkout.expirationMinutes'],
    ['broken JSON', '{"amount":', ''],
    ['bytes that are not UTF-8', Buffer.from('{"amount":5,"metadata":{"a":"\xe9"}}', 'latin1'), ''],
    [
      'deep values under a name that comes again',
      Buffer.from(`{"a":${'['.repeat(40_000)}${']'.repeat(40_000)},"a":1,"amount":5}`),
      '',
    ],
    ['a body that is no object', 'null', ''],
  ])('refuses %s, and stores nothing', async (_name, body, path) => {
    const before = await api.count()
    expect(await api.call('POST', INVOICES, body)).toMatchObject({ status: 422, body: [{ path }] })
    expect(await api.count()).toBe(before)
  })

  test.each([
    ['a currency with no rate', withField({ currency: 'XYZ' }), {}, 400, /rate in XYZ/],
    ['less than any token can send', { amount: '0.001', currency: 'USDT' }, {}, 400, /below the least/],
    ['a body above 100 KiB', withField({ padding: 'x'.repeat(102_400) }), {}, 413, /102400 bytes/],
    ['a wrong key', withField(), { authorization: 'token wrong' }, 401, /MERCHANT_KEYS/],
    ['no key', withField(), { authorization: '' }, 401, /Authorization: token KEY/],
  ])('refuses %s, and stores nothing', async (_name, body, headers, status, message) => {
    const before = await api.count()
    const answer = await api.call('POST', INVOICES, body, headers)
    expect(answer).toMatchObject({ status, body: { message: expect.stringMatching(message) } })
    expect(await api.count()).toBe(before)
  })

  test('makes one invoice of retries that race, and refuses their key for another request', async () => {
    const [before, headers] = [await api.count(), { 'idempotency-key': 'order 18' }]
    const bodies = ['{"amount":"5","currency":"USD"}', '{ "currency": "USD", "amount": "5" }']
    const made = await Promise.all([...bodies, ...bodies].map((body) => api.ok('POST', INVOICES, body, headers)))
    expect(new Set(made.map(({ id }) => id)).size).toBe(1)
    const refused = { status: 422, body: [{ path: 'Idempotency-Key' }] }
    expect(await api.call('POST', INVOICES, { amount: '6', currency: 'USD' }, headers)).toMatchObject(refused)
    expect(await api.call('POST', INVOICES, bodies[0], { 'idempotency-key': 'k'.repeat(256) })).toMatchObject(refused)
    expect(await api.count()).toBe(before + 1)
  })

  test('makes none while the store names a payer key that has been retired', async () => {
    const changed = await api.twin({
      seller: { previousPayers: [], retiredAt: { [(await api.store.till()).payer]: 5 } },
    })
    const answer = await changed.call('POST', INVOICES, { amount: '5' })
    await changed.close()
    expect(answer).toMatchObject({ status: 503, body: { code: 'not-ready' } })
  })

  test('while paused, makes none, but answers a retry and reads', async () => {
    const retry = ['POST', INVOICES, { amount: '5' }, { 'idempotency-key': 'before the pause' }]
    const { id } = await api.ok(...retry)
    const [before, paused] = [await api.count(), await api.twin({ paused: true })]
    expect(await paused.call('POST', INVOICES, { amount: '5' })).toMatchObject({
      status: 503,
      body: { code: 'paused' },
    })
    expect(await paused.ok(...retry)).toMatchObject({ id })
    expect(await paused.ok('GET', `${INVOICES}/${id}`)).toMatchObject({ id })
    expect(await api.count()).toBe(before)
    await paused.close()
  })
})

describe('checkoutLink', () => {
  /** `fetch` lets nobody set the Host header. */
  const createWith = (url, headers) =>
    new Promise((resolve, reject) => {
      const options = { method: 'POST', headers: { authorization: `token ${KEY}`, ...headers } }
      const answered = (response) => resolve(json(response))
      request(`${url}/api/v1${INVOICES}`, options, answered).on('error', reject).end('{"amount":5}')
    })

  test('is under PUBLIC_URL whatever the Host, and the API is under its path too', async () => {
    const proxied = await api.twin({ publicUrl: 'https://shop.example/pay' })
    for (const url of [proxied.url, `${proxied.url}/pay`]) {
      const { id, checkoutLink } = await createWith(url, { host: 'other.example' })
      expect(checkoutLink).toBe(`https://shop.example/pay/i/${id}`)
    }
    await proxied.close()
  })

  test('follows a proxy’s headers for that answer alone', async () => {
    const { id, checkoutLink } = await createWith(api.url, { host: 'Pay.example:443', 'x-forwarded-proto': 'https' })
    expect(checkoutLink).toBe(`https://pay.example/i/${id}`)
    expect((await api.ok('GET', `${INVOICES}/${id}`)).checkoutLink).toBe(`${api.url}/i/${id}`)
  })

  test.each(['a.example/path', 'user@a.example', 'a.example:99999', '"><b>'])('is not made of %s', async (host) => {
    const before = await api.count()
    expect(await createWith(api.url, { host })).toMatchObject({ code: 'invalid-host' })
    expect(await api.count()).toBe(before)
  })
})

describe('an invoice that exists', () => {
  test('shows payments in two tokens by their worth, and an overpayment as a negative due', async () => {
    const { id } = await api.create()
    const read = () => api.ok('GET', `${INVOICES}/${id}/payment-methods`)
    const { address, payments } = await api.pay(id, 2n * DOT)
    const destination = formatAccount(address, 0)
    const payment = { value: '2', status: 'Settled', destination, receivedDate: Math.floor(payments[0].time / 1000) }
    const methods = await read()
    expect(methods).toMatchObject([
      { paymentMethodId: 'DOT-CHAIN', destination, rate: '4.2', amount: '5', due: '3', payments: [payment] },
      { paymentMethodId: 'USDT-CHAIN', destination, amount: '21', due: '12.6', totalPaid: '8.4', payments: [] },
    ])
    expect(methods[0].payments[0].id.split('-')[0]).toBe(payments[0].extrinsicHash)

    await api.pay(id, 16_800_000n, 'USDT', { final: false })
    const paid = await read()
    expect(paid).toMatchObject([
      { due: '-1', totalPaid: '6', paymentMethodPaid: '2' },
      { due: '-4.2', totalPaid: '25.2', paymentMethodPaid: '16.8', payments: [{ status: 'Processing' }] },
    ])
    expect(await api.ok('GET', `${INVOICES}/${id}?includePaymentMethods=True`)).toMatchObject({
      status: 'Processing',
      additionalStatus: 'PaidOver',
      paidAmount: '25.2',
      paymentMethods: paid,
    })
  })

  test('has its metadata replaced, and nothing else', async () => {
    const invoice = await api.create({ metadata: { orderId: 'old', note: 'a' } })
    const path = `${INVOICES}/${invoice.id}`
    const updated = { ...invoice, metadata: { orderId: 'new' } }
    expect(await api.ok('PUT', path, { metadata: { orderId: 'new' }, amount: '1' })).toEqual(updated)
    expect(await api.ok('PUT', path, { metadata: null })).toEqual(updated)
    expect(await api.call('PUT', path, { metadata: { a: '\0' } })).toMatchObject({ status: 422 })
    expect(await api.ok('GET', `${INVOICES}?orderId=new&orderId=old`)).toEqual([updated])
    expect((await api.ok('PUT', path, { metadata: [] })).metadata).toEqual({})
  })

  test('can be marked, but not Invalid once the money is the shop’s', async () => {
    const [unpaid, paid] = [await api.create(), await api.create()]
    const mark = ({ id }, status) => api.call('POST', `${INVOICES}/${id}/status`, { status })
    const refused = { status: 422, body: [{ path: 'status' }] }
    expect((await mark(unpaid, 'Invalid')).body).toMatchObject({ status: 'Invalid', additionalStatus: 'Marked' })
    expect(await mark(unpaid, 'Invalid')).toMatchObject(refused)
    expect(await mark(unpaid, 'Expired')).toMatchObject(refused)
    expect((await mark(unpaid, 'Settled')).body).toMatchObject({ status: 'Settled', additionalStatus: 'Marked' })
    await api.pay(paid.id, 5n * DOT)
    expect(await mark(paid, 'Invalid')).toMatchObject(refused)
    expect(await api.store.get(paid.id)).toMatchObject({ status: 'Settled', additionalStatus: 'None' })
  })

  test.each(['A'.repeat(27), '%00', "'%20OR%201=1"])('is not found by the id %s', async (id) => {
    const missing = { status: 404, body: { code: 'invoice-not-found' } }
    const path = `${INVOICES}/${id}`
    expect(await api.call('GET', path)).toMatchObject(missing)
    expect(await api.call('PUT', path, { metadata: {} })).toMatchObject(missing)
    expect(await api.call('GET', `${path}/payment-methods`)).toMatchObject(missing)
    expect(await api.call('POST', `${path}/status`, { status: 'Settled' })).toMatchObject(missing)
    expect(await api.call('POST', `${path}/refund`, { refundVariant: 'RateThen' })).toMatchObject(missing)
  })
})

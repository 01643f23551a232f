const { marked, withRefund } = require('../../lib/invoices/actions')
const { NOBODY } = require('../../lib/support/account')
const { createLog } = require('../../lib/support/log')
const { BUYER, dot, PAYER, TREASURY, usdc, usdt } = require('../invoices/staged')
const { MERCHANT_KEY } = require('../support/invoices')
const { serveInvoices } = require('./site')
const { openStagedShop, shown } = require('./staged-shop')

const OTHER = `0x${'0f'.repeat(32)}`
const UNKNOWN_ID = '3yZe7d3yZe7d3yZe7d3yZe7d3yZ'
let shop

beforeAll(async () => {
  shop = await openStagedShop({ invoices: { storeName: '</script><b>Tea & Co' } })
})
afterAll(() => shop?.close())

const get = (path, options) => fetch(shop.url + path, { redirect: 'manual', ...options })
const dataOf = async ({ id }) => (await get(`/i/${id}/status`)).json()
const allOf = async ({ id }) => (await (await get(`/i/${id}`)).text()) + (await (await get(`/i/${id}/status`)).text())

async function name({ id }, address, body = JSON.stringify({ address })) {
  const answer = await get(`/i/${id}/refund-address`, { method: 'POST', body })
  return [answer.status, await answer.json()]
}

async function withSite(parts, options, body) {
  const web = await serveInvoices({ ...shop, ...parts }, options)
  await body(web.url).finally(web.stop)
}

describe('the buyer’s routes', () => {
  test('no answer may be cached, indexed, framed or named in a Referer, and an unknown id gets 404', async () => {
    const { id } = await shop.invoice()
    for (const [path, status] of [
      [id, 200],
      [`${id}/status`, 200],
      [`${id}/return`, 303],
      [UNKNOWN_ID, 404],
      [`${UNKNOWN_ID}/status`, 404],
      [`${UNKNOWN_ID}/return`, 404],
      ["x'%00", 404],
    ]) {
      const answer = await get(`/i/${path}`)
      expect([path, answer.status]).toEqual([path, status])
      expect(Object.fromEntries(answer.headers)).toMatchObject({
        'cache-control': 'no-store',
        'referrer-policy': 'no-referrer',
        'x-robots-tag': 'noindex, nofollow',
        'content-security-policy': expect.stringContaining("frame-ancestors 'none'"),
      })
    }
    expect(await name({ id: UNKNOWN_ID }, BUYER)).toEqual([404, expect.objectContaining({ code: 'invoice-not-found' })])
  })

  test('metadata reaches neither the page nor its data, and the order id only the shop’s own URL', async () => {
    const metadata = { orderId: 'private-7/$&?#', buyerName: 'private-name', itemDesc: 'private-item' }
    const checkout = { redirectUrl: 'https://shop.example/{OrderId}?i={InvoiceId}', rest: { terms: ['private-term'] } }
    const invoice = await shop.invoice({ metadata, checkout })
    expect(await allOf(invoice)).not.toMatch(/private|<b>/)
    const { back } = await dataOf(invoice)
    expect((await get(back.url)).headers.get('location')).toBe(
      `https://shop.example/private-7%2F%24%26%3F%23?i=${invoice.id}`,
    )
  })

  test.each(['javascript:alert(1)', 'data:text/html,x', '//shop.example', '{OrderId}', ' JavaScript:1//{OrderId}'])(
    'a stored redirect to %s is no way back',
    async (redirectUrl) => {
      const invoice = await shop.invoice({ checkout: { redirectUrl }, metadata: { orderId: 'javascript:alert(1)' } })
      expect((await dataOf(invoice)).back).toBeUndefined()
      expect((await get(`/i/${invoice.id}/return`)).headers.get('location')).toBe(`/i/${invoice.id}`)
    },
  )

  test('what is due rounds up, and a first payment in a token is never less than its minimum', async () => {
    const invoice = await shop.invoice()
    await shop.block(invoice, [{ amount: usdt(9.995) }])
    expect((await dataOf(invoice)).payTo).toMatchObject({
      due: '0.01',
      methods: [
        { token: 'DOT', amount: '0.01', raised: true },
        { token: 'USDT', amount: '0.005', raised: false },
      ],
    })
  })

  test('an invoice that should not be paid has no address in its page or its data', async () => {
    const [open, paid, expired, cancelled] = await Promise.all([1, 2, 3, 4].map(() => shop.invoice()))
    await shop.block(paid, [{ amount: usdt(10) }])
    await shop.block(expired, [], expired.terms.expiresAt + 1)
    await shop.store.change(cancelled.id, (invoice) => marked(invoice, 'Invalid'))
    const shows = async (invoice) => {
      const all = await allOf(invoice)
      return all.includes(shown(invoice.address)) || all.includes(invoice.address.slice(2))
    }
    expect(await Promise.all([open, paid, expired, cancelled].map(shows))).toEqual([true, false, false, false])

    await withSite({}, { clock: { now: () => open.terms.expiresAt } }, async (url) => {
      const { status, payTo } = await (await fetch(`${url}/i/${open.id}/status`)).json()
      expect([status, payTo]).toEqual(['New', undefined])
    })
    try {
      await shop.changeTill({ tokens: (await shop.store.till()).tokens.slice(0, 1) })
      expect((await dataOf(open)).payTo.methods.map(({ token }) => token)).toEqual(['DOT'])
      await shop.changeTill({ payer: OTHER })
      expect(await shows(open)).toBe(false)
    } finally {
      await shop.changeTill()
    }
  })

  test('the refund address is set once, and never to an account that nobody or the seller holds', async () => {
    const [invoice, another] = [await shop.invoice(), await shop.invoice()]
    const refused = (text) => [422, [{ path: 'address', message: expect.stringContaining(text) }]]
    for (const address of [
      '',
      'nonsense',
      `0x${'ab'.repeat(20)}`,
      `0x${'04'.repeat(32)}`,
      `${shown(BUYER).slice(0, -1)}1`,
    ]) {
      expect(await name(invoice, address)).toEqual(refused('not a Polkadot address'))
    }
    for (const address of [undefined, 7, [BUYER]]) expect(await name(invoice, address)).toEqual(refused('must be text'))
    for (const address of [invoice.address, another.address, TREASURY, PAYER, NOBODY]) {
      expect(await name(invoice, shown(address))).toEqual(refused('from your own wallet'))
    }
    expect(await name(invoice, BUYER, '{')).toEqual([422, [{ path: '', message: expect.stringContaining('JSON') }]])
    expect((await shop.store.get(invoice.id)).refundAddress).toBeUndefined()

    const answers = await Promise.all([BUYER, OTHER].map((address) => name(invoice, ` ${shown(address)}\n`)))
    const { refundAddress } = await shop.store.get(invoice.id)
    expect(answers.sort(([a], [b]) => a - b)).toEqual([
      [200, expect.objectContaining({ refundAddress: shown(refundAddress) })],
      refused('has been set'),
    ])
    expect((await name(invoice, shown(refundAddress)))[0]).toBe(200)
  })

  test('the buyer is told what is owed and why it waits, what was sent back, and what went along', async () => {
    const invoice = await shop.invoice()
    await shop.block(invoice, [{ amount: usdt(10.001) }, { amount: dot(1) }, { amount: usdc(3) }])
    await shop.block(invoice, [
      { reason: 'sale', amount: usdt(10.001), to: TREASURY },
      { reason: 'excess', amount: dot(1), to: BUYER },
      { reason: 'unasked', amount: usdc(3), to: BUYER, failure: 'Assets.Frozen' },
    ])
    const ref = '00000000000000a1'
    await shop.store.change(invoice.id, (each) => ({
      ...withRefund(each, usdt(2), { ref, now: Date.now() }),
      holds: [
        { reason: 'AssetFrozen', party: 'buyer', assetId: 1337 },
        { reason: 'AwaitingApproval', party: 'buyer', assetId: 1984, ref },
      ],
    }))
    expect((await dataOf(invoice)).returns).toMatchObject([
      { state: 'sent', amount: '1', token: 'DOT' },
      { state: 'wentAlong', amount: '0.001', token: 'USDT' },
      { state: 'owed', amount: '3000000', token: 'asset 1337', hold: 'AssetFrozen' },
      { state: 'owed', amount: '2', token: 'USDT', hold: 'AwaitingApproval' },
    ])
  })

  test('a store that fails is logged without the id, even if its error quotes it', async () => {
    const { id } = await shop.invoice()
    const lines = []
    const log = createLog({ level: 'trace', pretty: false, output: { write: (line) => lines.push(line) } })
    const store = { ...shop.store, get: (id) => shop.store.db.query('SELECT $1::text::int', [id]) }
    await withSite({ store }, { log }, async (url) => {
      for (const path of ['', '/status', '/return']) expect((await fetch(`${url}/i/${id}${path}`)).status).toBe(503)
    })
    expect(lines).toEqual(Array(3).fill(expect.stringContaining('invalid input syntax')))
    expect(lines.join()).not.toContain(id)
  })

  test('under a path, the pages are served with the prefix and without', async () => {
    const { id } = await shop.invoice({ checkout: { redirectUrl: 'http://shop.example/{OrderId}' } })
    await withSite({}, { publicUrl: 'https://example.com/pay' }, async (url) => {
      for (const prefix of ['', '/pay']) {
        expect((await (await fetch(`${url}${prefix}/i/${id}/status`)).json()).back.url).toBe(`/pay/i/${id}/return`)
        const [script] = /\/pay\/assets\/desk-[^"]+/.exec(await (await fetch(`${url}${prefix}/desk`)).text())
        expect((await fetch(url + script)).status).toBe(200)
      }
    })
  })

  test('the page’s first load is under 30 kB', async () => {
    const html = await (await get(`/i/${(await shop.invoice()).id}`)).text()
    const options = { method: 'HEAD', headers: { 'Accept-Encoding': 'br' } }
    const answers = await Promise.all(html.match(/\/assets\/[^"]+/g).map((path) => get(path, options)))
    const sizes = answers.map(({ headers }) => Number(headers.get('content-length')))
    expect(Math.min(...sizes)).toBeGreaterThan(0)
    expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(30_000)
  })
})

describe('the desk’s routes', () => {
  const ask = (path) => get(`/desk/api/${path}`, { headers: { Authorization: `token ${MERCHANT_KEY}` } })
  const read = async (path) => (await ask(path)).json()

  test('none answers without a merchant key, or to one in the URL, and wrong keys are slowed', async () => {
    const { id } = await shop.invoice()
    const days = 'from=2026-01-01&to=2026-01-02'
    const paths = ['shop?', 'invoices?', `invoices/${id}?`, 'webhooks?', `takings?${days}`, `invoices.csv?${days}`]
    const wrong = []
    for (const path of paths) {
      expect([path, (await ask(path)).status]).toEqual([path, 200])
      expect([path, (await get(`/desk/api/${path}&key=${MERCHANT_KEY}`)).status]).toEqual([path, 401])
      for (const key of ['guess', MERCHANT_KEY.slice(1)]) {
        wrong.push((await get(`/desk/api/${path}`, { headers: { Authorization: `token ${key}` } })).status)
      }
    }
    expect(wrong).toEqual([...Array(10).fill(401), 429, 429])
  })

  test.each([
    ['invoices?text=%00', 'text'],
    ['invoices?skip=-1', 'skip'],
    ['invoices?filter[a]=1', 'filter'],
    ['takings?from=2026-02-30&to=2026-03-01', 'from'],
    ['takings?from=2026-03-02&to=2026-03-01', 'from'],
    ['invoices.csv?from=2026-03-01', 'to'],
  ])('%s is refused for its %s', async (path, field) => {
    const answer = await ask(path)
    expect([answer.status, await answer.json()]).toMatchObject([422, [{ path: field }]])
  })

  test('a long list comes in pages that leave nothing out', async () => {
    const made = []
    while (made.length < 26) made.unshift((await shop.invoice({ metadata: { orderId: 'many' } })).id)
    const first = await read('invoices?text=many')
    const second = await read(`invoices?text=many&skip=${first.next}`)
    expect([[...first.invoices, ...second.invoices].map(({ id }) => id), second.next]).toEqual([made, undefined])
  })

  test('takings are by UTC day and token, less refunds, and leave out what failed or was the buyer’s', async () => {
    const [first, second] = [await shop.invoice(), await shop.invoice()]
    const sale = (amount, more) => ({ reason: 'sale', amount, to: TREASURY, ...more })
    const midnight = Date.UTC(2020, 4, 2)
    await shop.block(first, [sale(usdt(10)), sale(dot(9), { failure: 'Token.Frozen' })], midnight - 1)
    await shop.block(second, [sale(usdt(4)), sale(dot(1.5)), { reason: 'excess', amount: dot(7), to: BUYER }], midnight)
    await shop.block(first, [{ reason: 'refund', amount: usdt(6.5), to: BUYER }], midnight + 86_399_999)
    await shop.block(first, [sale(usdt(1))], midnight + 86_400_000)

    expect(await read('takings?from=2020-05-01&to=2020-05-02')).toEqual({
      days: [
        { day: '2020-05-02', token: 'DOT', taken: '1.5', refunded: '0', net: '1.5' },
        { day: '2020-05-02', token: 'USDT', taken: '4', refunded: '6.5', net: '-2.5' },
        { day: '2020-05-01', token: 'USDT', taken: '10', refunded: '0', net: '10' },
      ],
      totals: [
        { token: 'DOT', taken: '1.5', refunded: '0', net: '1.5' },
        { token: 'USDT', taken: '14', refunded: '6.5', net: '7.5' },
      ],
    })
    const csv = await (await ask('invoices.csv?from=2020-05-02&to=2020-05-02')).text()
    expect(csv).not.toMatch(/,[A-Za-z\d]{26,28},/)
    expect(csv.match(/(?<=,)(sweep|refund),\w+,[\d.]+,\w+/g)).toEqual([
      'sweep,sale,4,USDT',
      'sweep,sale,1.5,DOT',
      'refund,excess,7,DOT',
      'refund,refund,6.5,USDT',
    ])
  })
})

test('with no host there is no checkout, order page or GraphQL, and the status is the same whatever is invoiced', async () => {
  for (const path of ['/order?id=1', '/orders']) expect((await get(path)).status).toBe(404)
  expect((await get('/graphql', { method: 'POST' })).status).toBe(404)
  expect((await get('/')).headers.get('location')).toBe('/overview')
  await shop.block(await shop.invoice(), [{ amount: usdt(11) }])
  expect(await (await get('/overview.json')).json()).toEqual({
    problems: [expect.objectContaining({ code: 'ProcessorDown' })],
    token: null,
    chains: { seller: null },
  })
})

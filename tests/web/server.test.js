const { once } = require('node:events')
const { get, request } = require('node:http')
const { brotliDecompressSync, gunzipSync } = require('node:zlib')
const { createClient } = require('graphql-ws')
const WebSocket = require('ws')
const { Account } = require('../../lib/model')
const { freshDatabase } = require('../support/database')
const { testSettings } = require('../support/settings')
const { until } = require('../support/wait')
const { serveApi, servePages } = require('./site')

const SECRET_NODE = 'ws://127.0.0.1:1/operators-key'
let seller, api, web

beforeAll(async () => {
  const { db } = await freshDatabase()
  seller = { db, settings: testSettings({ seller: { rpcUrls: [SECRET_NODE] }, host: { rpcUrls: [SECRET_NODE] } }) }
  api = await serveApi(seller)
  web = await servePages(seller, api.url, { browserRpcUrl: 'ws://127.0.0.1:2/a;b?</script>' })
})

afterAll(async () => {
  await web?.stop()
  await api?.stop()
})

const text = async (path) => (await fetch(web.url + path)).text()

function post(origin, query) {
  const headers = { 'Content-Type': 'application/json' }
  return fetch(`${origin}/graphql`, { method: 'POST', headers, body: JSON.stringify({ query }) })
}

async function download(path, encoding) {
  const [response] = await once(get(web.url + path, { headers: { 'Accept-Encoding': encoding } }), 'response')
  return { headers: response.headers, body: Buffer.concat(await response.toArray()) }
}

test('the policy allows nothing but the site itself, and the node on the checkout alone', async () => {
  const policyOf = async (path) => (await fetch(web.url + path)).headers.get('content-security-policy')
  const policy = (connect) =>
    `default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src ${connect}; ` +
    `base-uri 'none'; form-action 'self'; frame-ancestors 'none'`
  expect(await policyOf('/')).toBe(policy(`'self' ws://127.0.0.1:2`))
  for (const path of ['/order?id=1', '/orders', '/overview']) expect(await policyOf(path)).toBe(policy(`'self'`))
})

test('a page holds the browsers’ node as data, and neither a dev account nor the operator’s node', async () => {
  const html = await text('/')
  const [, site] = /id="site">(.*?)<\/script>/.exec(html)
  expect(JSON.parse(site)).toEqual({ rpcUrl: 'ws://127.0.0.1:2/a;b?</script>', base: '' })
  expect(html + (await text('/overview.json'))).not.toContain('operators-key')
})

test('the first load is compressed, cacheable and under 100 kB', async () => {
  const paths = (await text('/')).match(/\/assets\/[^"]+/g)
  let bytes = 0
  for (const path of paths) {
    const [plain, gzip, brotli] = await Promise.all(
      ['identity', 'gzip', 'gzip, br'].map((each) => download(path, each)),
    )
    expect([gunzipSync(gzip.body), brotliDecompressSync(brotli.body)].every((body) => body.equals(plain.body))).toBe(
      true,
    )
    expect(brotli.headers).toMatchObject({ 'content-encoding': 'br', vary: 'Accept-Encoding' })
    expect(brotli.headers['cache-control']).toContain('immutable')
    bytes += brotli.body.length
  }
  expect(paths.length).toBeGreaterThan(2)
  expect(bytes).toBeLessThan(100_000)
})

test.each([
  ['/assets/manifest.json', 404],
  ['/assets/..%2Findex.js', 404],
  ['/assets/%zz', 400],
  ['/orders/', 404],
  ['/overview.json?range=constructor', 400],
  ['/overview.json?range=day&range=hour', 400],
])('%s is answered with %i', async (path, status) => {
  expect((await fetch(web.url + path)).status).toBe(status)
})

test('under a path, the bare path leads to the checkout, and only that path is taken for the prefix', async () => {
  const shop = await servePages(seller, api.url, { publicUrl: 'https://example.com/a&b(1)' })
  const ask = (path) => fetch(shop.url + path, { redirect: 'manual' })
  try {
    expect((await ask('/a&b(1)?x=1')).headers.get('location')).toBe('/a&b(1)/')
    expect(await (await ask('/a&b(1)/orders?q=x')).text()).toContain('href="/a&amp;b(1)/assets/')
    expect((await ask('/a&b(1)orders')).status).toBe(404)
  } finally {
    await shop.stop()
  }
})

test('a shop that has never run has an overview that says so', async () => {
  const overview = JSON.parse(await text('/overview.json?range=day'))
  expect(overview).toMatchObject({ problems: [{ code: 'ProcessorDown' }], held: { count: 0, amount: '0' } })
  expect(overview.sales.buckets.map(({ orders }) => orders)).toEqual(Array(24).fill(0))
})

test('queries and subscriptions pass through to the API, under its limits', async () => {
  expect(await (await post(web.url, '{ accounts { id } }')).json()).toEqual({ data: { accounts: [] } })
  expect((await post(web.url, ' '.repeat(100_000))).status).toBe(413)

  const client = createClient({ url: `${web.url.replace('http', 'ws')}/graphql`, webSocketImpl: WebSocket })
  const seen = []
  const ignore = () => undefined
  const sink = { next: ({ data }) => seen.push(data.accounts), error: ignore, complete: ignore }
  client.subscribe({ query: 'subscription { accounts { id } }' }, sink)
  await until(() => seen.length === 1)
  await seller.db.manager.insert(Account, { id: 'newcomer' })
  await until(() => seen.length === 2)
  await client.dispose()
  expect(seen).toEqual([[], [{ id: 'newcomer' }]])
})

test('a client’s credentials pass through to the API', async () => {
  const headers = {
    'Content-Type': 'application/json',
    'Client-Id': `0x${'11'.repeat(32)}`,
    Authorization: 'Bearer 0x00',
  }
  const body = JSON.stringify({ query: 'mutation { deletePendingOrderById(id: "a.sub") }' })
  const ask = async (url) => (await (await fetch(url, { method: 'POST', headers, body })).json()).errors[0].message
  const anonymous = (await (await post(web.url, JSON.parse(body).query)).json()).errors[0].message
  expect(await ask(`${web.url}/graphql`)).toBe(await ask(api.url))
  expect(await ask(api.url)).not.toBe(anonymous)
})

test('a request that offers an upgrade to HTTP/2 is answered as any other, on both ports', async () => {
  async function offering(url, body) {
    const headers = { Connection: 'Upgrade, HTTP2-Settings', Upgrade: 'h2c', 'Content-Type': 'application/json' }
    const [response] = await once(request(url, { method: body ? 'POST' : 'GET', headers }).end(body), 'response')
    return JSON.parse(Buffer.concat(await response.toArray()))
  }
  expect(await offering(`${web.url}/health`)).toEqual({ alive: true })
  const body = JSON.stringify({ query: `{ __typename } #${'x'.repeat(60_000)}` })
  for (const url of [api.url, `${web.url}/graphql`]) {
    expect(await offering(url, body)).toEqual({ data: { __typename: 'Query' } })
  }
})

test.each([
  ['the API', () => api.url],
  ['the web server', () => `${web.url}/graphql`],
])('%s keeps an idle connection for longer than a proxy’s minute or two', async (_, url) => {
  const headers = { 'Content-Type': 'application/json', Connection: 'keep-alive' }
  const [response] = await once(request(url(), { method: 'POST', headers }).end('{"query":"{__typename}"}'), 'response')
  const [, seconds] = /timeout=(\d+)/.exec(response.resume().headers['keep-alive'])
  expect(Number(seconds)).toBeGreaterThan(120)
})

test('an API that is down is reported as unavailable, over HTTP and WebSocket', async () => {
  const orphan = await servePages(seller, 'http://127.0.0.1:1/graphql')
  try {
    const { errors } = await (await post(orphan.url, '{ accounts { id } }')).json()
    expect(errors[0].extensions.code).toBe('SERVICE_UNAVAILABLE')
    const [error] = await once(new WebSocket(`${orphan.url.replace('http', 'ws')}/graphql`), 'error')
    expect(error.message).toContain('502')
  } finally {
    await orphan.stop()
  }
})

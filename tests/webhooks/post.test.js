const { once } = require('node:events')
const { createServer } = require('node:http')
const { text } = require('node:stream/consumers')
const { postJson, redirectTarget, whyNotTaken } = require('../../lib/webhooks/post')

let server, origin, requests
beforeAll(async () => {
  server = createServer(async (request, response) => {
    const { url, method, headers } = request
    requests.push({ url, method, headers, body: await text(request) })
    const [, status, location] = /^\/(\d+)(.*)/.exec(url) ?? []
    if (url === '/loop') response.writeHead(308, { location: url })
    else if (status) response.writeHead(Number(status), { location })
    response.end()
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  origin = `http://shop:pass@127.0.0.1:${server.address().port}`
})
afterAll(() => server.close().closeAllConnections())
beforeEach(() => void (requests = []))

const post = (path) =>
  postJson({
    url: origin + path,
    headers: { signature: 'signed' },
    body: '{}',
    timeoutMs: 20_000,
    stopping: new AbortController().signal,
  })

test('a webhook that has moved on its own host gets the same request there', async () => {
  expect(await post('/308/307/hook/')).toEqual({ status: 200 })
  expect(requests[0].headers).toMatchObject({ signature: 'signed', authorization: `Basic ${btoa('shop:pass')}` })
  expect(requests).toEqual(['/308/307/hook/', '/307/hook/', '/hook/'].map((url) => ({ ...requests[0], url })))
})

test('redirects in a circle end', async () => {
  expect([await post('/loop'), requests.length]).toEqual([{ status: 308 }, 6])
})

test.each([301, 302, 303])('a %i, which would drop the body, is not followed', async (status) => {
  expect([await post(`/${status}/hook`), requests.length]).toEqual([{ status }, 1])
})

test.each([
  ['http://shop.example/hook', 'https://shop.example/hook', 'https://shop.example/hook'],
  ['https://shop.example/hook', 'https://who:ever@SHOP.example:443/hook/', 'https://who:ever@shop.example/hook/'],
  ['https://shop.example/hook', 'http://shop.example/hook', undefined],
  ['https://shop.example/hook', '//www.shop.example/hook', undefined],
  ['https://shop.example/hook', 'https://shop.example:8443/hook', undefined],
  ['http://shop.example/hook', 'ftp://shop.example/hook', undefined],
  ['http://shop.example/hook', 'http://[', undefined],
])('from %s, a redirect to %s leads to %s', (from, location, to) => {
  expect(redirectTarget(new URL(from), location)?.href).toBe(to)
})

test('a receiver that never answers, or never ends its answer, holds up no event', async () => {
  const slow = createServer((request, response) => request.url === '/endless' && response.write('taken'))
  await once(slow.listen(0, '127.0.0.1'), 'listening')
  const send = async (path, timeoutMs) => {
    const url = `http://127.0.0.1:${slow.address().port}${path}`
    const stopping = new AbortController().signal
    return whyNotTaken(await postJson({ url, headers: {}, body: '{}', timeoutMs, stopping }), 'the URL')
  }
  try {
    expect([await send('/silent', 100), await send('/endless', 600_000)]).toEqual(['no answer in 0.1 s', undefined])
  } finally {
    slow.close().closeAllConnections()
  }
})

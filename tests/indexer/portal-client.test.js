const { randomBytes } = require('node:crypto')
const { setMaxListeners } = require('node:events')
const { createServer } = require('node:http')
const { connectPortal } = require('../../lib/indexer/sdk/portal-client')
const { startPortal } = require('../../lib/sandbox')
const { closeServer, listenLocally } = require('../../lib/sandbox/http')
const { until } = require('../support/wait')

const REQUEST = { events: [{ name: ['System.Remarked'] }], fields: { event: { args: true } } }
const stops = []
afterEach(() => Promise.all(stops.splice(0).map((stop) => stop())))

const blockAt = (number, args) => ({
  header: { number, hash: `0x${number}`, parentHash: `0x${number - 1}`, specVersion: 1 },
  extrinsics: [],
  calls: [],
  events: [{ index: 0, name: 'System.Remarked', args }],
})
const lineAt = (number, args) => `${JSON.stringify(blockAt(number, args))}\n`

async function serve(options, block = blockAt) {
  const portal = await startPortal({ height: () => 1_000_000, block }, options)
  stops.push(portal.stop)
  return portal
}

async function listen(handle) {
  const server = createServer(handle)
  stops.push(() => closeServer(server))
  return { url: `http://127.0.0.1:${await listenLocally(server)}` }
}

const connect = ({ url }, limits, key) => connectPortal(url, key, new AbortController().signal, limits)

/** The heights that came, and then the failure's message if there was one. */
async function outcomeOf(client, from = 1, to = 9) {
  const outcome = []
  try {
    for await (const blocks of client.read(REQUEST, from, to)) outcome.push(...blocks.map((it) => it.header.number))
  } catch (error) {
    outcome.push(error.message)
  }
  return outcome
}

test('two connections together keep to the rate limit', async () => {
  const times = []
  const portal = await serve({ onRequest: () => times.push(performance.now()) })
  const clients = [0, 1].map(() => connect(portal, { requests: 3, perMs: 200 }))
  const start = performance.now()
  await Promise.all(Array.from({ length: 7 }, (_, i) => clients[i % 2].height()))
  expect(times[3] - start).toBeGreaterThan(195)
  expect(times[6] - start).toBeGreaterThan(395)
})

test("by default, a burst stays within the public Portal's limit", async () => {
  const portal = await serve()
  const stopping = new AbortController()
  setMaxListeners(0, stopping.signal)
  const client = connectPortal(portal.url, undefined, stopping.signal)
  const asked = Array.from({ length: 30 }, () => client.height())
  const settled = Promise.allSettled(asked)
  await Promise.all(asked.slice(0, 15))
  // It comes after any that were not held back, and the Portal still has room for it.
  expect((await fetch(`${portal.url}/head`)).status).toBe(200)
  stopping.abort()
  await settled
  expect(portal.throttled).toBe(0)
})

test('a stream that stalls is given up, after the blocks that came whole', async () => {
  const portal = Object.assign(await serve(), { faults: [{ afterLines: 2, then: 'stall' }] })
  expect(await outcomeOf(connect(portal, { lineTimeoutMs: 1000 }))).toEqual([1, 2, 'no answer in 1 s'])
})

test('a stream that drips bytes and never ends a line is given up', async () => {
  const portal = await listen((_request, response) => {
    const timer = setInterval(() => response.write(' '), 5)
    response.on('close', () => clearInterval(timer))
  })
  expect(await outcomeOf(connect(portal, { lineTimeoutMs: 100 }))).toEqual(['no answer in 0.1 s'])
})

test('a head that does not come is given up', async () => {
  await expect(connect(await listen(() => {}), { headTimeoutMs: 50 }).height()).rejects.toThrow('no answer in 0.05 s')
})

test.each([
  ['begins after the block that was asked for', lineAt(2) + lineAt(9), ['left out block 1']],
  ['goes on after a broken line', `${lineAt(1)}{"header":\n${lineAt(9)}`, [1, 'sent an unreadable answer']],
  ['has no newline after its last line', lineAt(1) + lineAt(9).trim(), [1, 9]],
])('no block is passed over when a stream %s', async (_name, body, outcome) => {
  expect(await outcomeOf(connect(await listen((_request, response) => response.end(body))))).toEqual(outcome)
})

test('a long line keeps the characters that lie across its chunks', async () => {
  const text = '€'.repeat(200_000)
  const portal = await serve({}, (number) => blockAt(number, text))
  const texts = []
  for await (const blocks of connect(portal).read(REQUEST, 1, 2)) texts.push(...blocks.map((it) => it.events[0].args))
  expect(texts.map((it) => it === text)).toEqual([true, true])
})

test('a long stream is read no faster than it is stored, and closed when it is left', async () => {
  // 50 GB in all, of bytes that do not compress well.
  const args = randomBytes(25_000).toString('hex')
  let produced = 0
  let socket, before
  const portal = await serve({ onRequest: (request) => (socket = request.socket) }, (number) => {
    produced++
    return blockAt(number, args)
  })
  for await (const blocks of connect(portal).read(REQUEST, 0, 1_000_000)) {
    expect(blocks.length).toBeLessThan(50)
    await until(
      () => {
        const isStill = produced === before
        before = produced
        return isStill || produced > 2000
      },
      { interval: 300, what: 'the Portal to be held up' },
    )
    break
  }
  expect(produced).toBeLessThan(2000)
  await until(() => socket.destroyed)
})

test('a URL keeps its query, and its user and password become a header', async () => {
  let seen
  const portal = await serve({ onRequest: (request) => (seen = request) })
  await connect({ url: `${portal.url.replace('//', '//shop:p%40ss@')}/?plan=a` }).height()
  expect(seen.url).toBe('/datasets/sandbox/finalized-head?plan=a')
  expect(seen.headers.authorization).toBe(`Basic ${btoa('shop:p@ss')}`)
})

describe("the sandbox's Portal", () => {
  const post = ({ url }, query) =>
    fetch(`${url}/stream`, { method: 'POST', body: JSON.stringify({ type: 'substrate', ...query }) })

  test('sends only the fields that are named, null for no value, and the ends of each chunk', async () => {
    const portal = await serve({ blocksPerChunk: 5 }, (n) => ({ ...blockAt(n), ...(n !== 2 && { events: [] }) }))
    const fields = { block: { number: true }, event: { extrinsicIndex: true } }
    const response = await post(portal, { fromBlock: 1, toBlock: 7, fields, events: [{}] })
    expect(Object.fromEntries(response.headers)).toMatchObject({
      'content-type': 'application/jsonl',
      'content-encoding': 'gzip',
      'x-sqd-finalized-head-number': '1000000',
    })
    expect((await response.text()).split('\n')).toEqual([
      '{"header":{"number":1}}',
      '{"header":{"number":2},"events":[{"extrinsicIndex":null}]}',
      ...[4, 5, 7].map((number) => `{"header":{"number":${number}}}`),
      '',
    ])
  })

  test.each([
    ['an unknown field', { fields: { block: { height: true } } }, 400],
    ['an unknown request', { gearMessagesQueued: [] }, 400],
    ['a range that ends before it begins', { fromBlock: 2, toBlock: 1 }, 400],
    ['101 item requests', { events: Array(101).fill({}) }, 400],
    ['another parent', { fromBlock: 2, parentBlockHash: '0xff' }, 409],
    ['a block beyond its head', { fromBlock: 1_000_001 }, 204],
  ])('has no stream for %s', async (_name, query, status) => {
    expect((await post(await serve(), query)).status).toBe(status)
  })

  test('refuses the 21st request in 10 s', async () => {
    const { url } = await serve()
    const responses = await Promise.all(Array.from({ length: 21 }, () => fetch(`${url}/head`)))
    const refused = responses.filter(({ ok }) => !ok)
    expect(refused.map(({ status, headers }) => [status, headers.has('retry-after')])).toEqual([[429, true]])
  })
})

const { until } = require('../support/wait')
const { BLOCK, NEVER, couldNotAsk, withTwoNodes } = require('./pool-fixture')
const { startProvider } = require('./provider')

// A "second" is shortened to this, at both ends.
const WINDOW_MS = 60

let a, b, log, connectOver, provider
withTwoNodes((fixture) => ({ a, b, log, connectOver } = fixture))

beforeEach(async () => {
  a.on.echo = b.on.echo = (value) => value
  provider = await startProvider([a.host], { limit: 10, windowMs: WINDOW_MS })
})
afterEach(() => provider.stop())

const connect = (scheme, options, nodes = [provider]) =>
  connectOver(scheme, nodes, { rateWindowMs: WINDOW_MS, pollMs: 2 * WINDOW_MS, maxBackoffMs: 2000, ...options })
const numbers = (count) => Array.from({ length: count }, (_, i) => i)
const echoAll = (rpc, values, options) =>
  Promise.all(values.map((i) => rpc.call('echo', i % 5 ? [i, BLOCK] : [i], options)))

/** The most calls that the provider took in any one window. */
const busiestWindow = ({ taken }) =>
  Math.max(...taken.map((from) => taken.filter((at) => at >= from && at < from + WINDOW_MS).length))

test.each([
  ['http', 'status'],
  ['http', 'error'],
  ['http', 'anonymous'],
  ['ws', 'error'],
  ['ws', 'anonymous'],
])('over %s, a limit told by %s fails no call, and is soon kept to', async (scheme, refusal) => {
  provider.refusal = refusal
  const rpc = connect(scheme)
  expect(await echoAll(rpc, numbers(30))).toEqual(numbers(30))
  const [taken, refused] = [provider.taken.length, provider.refused.length]
  expect(await echoAll(rpc, numbers(60))).toEqual(numbers(60))
  expect(provider.refused.length - refused).toBeLessThan((provider.taken.length - taken) / 4)
  expect(log.warnings).toEqual([expect.stringContaining('limits the rate')])
})

test('the pace rises again when the limit is lifted', async () => {
  const rpc = connect('ws')
  await echoAll(rpc, numbers(30))
  provider.limit = Infinity
  await until(async () => (await echoAll(rpc, numbers(60))) && busiestWindow(provider) > 30, { interval: 0 })
  expect(provider.refused.length).toBeGreaterThan(0)
})

test('nothing is sent until Retry-After has passed', async () => {
  const rpc = connect('http', { pollMs: NEVER })
  await rpc.survey()
  Object.assign(provider, { limit: 0, refusal: 'status', retryAfter: '1', taken: [] })
  const answer = rpc.call('who')
  await until(() => provider.refused.length > 0)
  provider.limit = Infinity
  expect(await answer).toBe('a')
  expect(provider.taken[0] - provider.refused[0]).toBeGreaterThan(990)
})

test('a Retry-After of an hour is an outage, and no call waits for it', async () => {
  Object.assign(provider, { limit: 0, refusal: 'status', retryAfter: new Date(Date.now() + NEVER).toUTCString() })
  await couldNotAsk(connect('http').call('who'), /HTTP 429/)
  expect(provider.refused).toHaveLength(2)
})

test.each([
  ['ws', 5],
  ['http', 5],
  ['http', 1],
])('over %s, a rate of %d counts polls and each call in a batch', async (scheme, rate) => {
  provider.limit = Infinity
  const start = performance.now()
  const rateWindowMs = 50 * rate
  const rpc = connect(scheme, { rate, rateWindowMs })
  rpc.onNewHead(() => {})
  await echoAll(rpc, numbers(3 * rate))
  provider.taken.forEach((at, i) => expect(at - start).toBeGreaterThanOrEqual(Math.floor(i / rate) * rateWindowMs))
})

test('a call is not kept behind a queue of background calls, nor the queue behind a stream of calls', async () => {
  provider.limit = Infinity
  const rpc = connect('ws', { rate: 10, pollMs: NEVER })
  await rpc.survey()
  const order = []
  a.on.echo = (value) => order.push(value)
  const many = (name, options) => numbers(20).map(() => rpc.call('echo', [name, BLOCK], options))
  await Promise.all([...many('background', { background: true }), ...many('foreground')])
  for (const name of ['background', 'foreground']) {
    expect(order.slice(0, 20).filter((each) => each === name).length).toBeGreaterThanOrEqual(8)
  }
})

test('a call does not wait for the rate for ever', async () => {
  const rpc = connect('ws', { rate: 1, rateWindowMs: NEVER, queueTimeoutMs: 50 })
  await couldNotAsk(rpc.call('who'), /waiting 50 ms for its rate/)
})

test('while the first URL wants a pause, calls go to the second', async () => {
  const rpc = connect('http', { rateWindowMs: NEVER, pollMs: NEVER }, [provider, b])
  await rpc.survey()
  provider.limit = 0
  expect([await rpc.call('who'), await rpc.call('who')]).toEqual(['b', 'b'])
})

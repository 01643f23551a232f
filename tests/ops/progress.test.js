const { openDatabase } = require('../../lib/db')
const { startWebServer } = require('../../lib/ops')
const { startProcessor } = require('../../lib/service/processor')
const { createWatchdog } = require('../../lib/service/watchdog')
const { createLog, silentLog } = require('../../lib/support/log')
const { failOver } = require('../support/failover')
const { startPostgresProxy } = require('../support/postgres-proxy')
const { openShop } = require('../support/shop')
const { until } = require('../support/wait')

describe('a processor in trouble', () => {
  let shop, proxy, web, running, logged
  const log = createLog({ pretty: false, output: { write: (line) => (logged += line) } })
  const get = (path, server = web) => fetch(server.url + path)
  const answers = (server) => Promise.all(['/live', '/health'].map(async (path) => (await get(path, server)).status))
  const problems = async () => (await (await get('/status')).json()).problems

  async function start(deadlines) {
    logged = ''
    const db = await openDatabase({ url: proxy.url }, { log, deadlines })
    const processor = await startProcessor({ settings: shop.settings, keys: shop.keys, db, log, noProgressMs: 1500 })
    running = { processor, stop: () => processor.stop().finally(() => db.isInitialized && db.destroy()) }
    await shop.operational()
  }

  /** What an operator sees while `table` cannot be written, and that it ends afterwards. */
  async function expectNoProgress(table, cause) {
    await start()
    await shop.db.transaction(async (tx) => {
      await tx.query(`LOCK TABLE ${table}`)
      await until(async () => {
        expect(await problems()).toContainEqual({ code: 'NoProgress', message: expect.stringMatching(cause) })
        expect(await answers()).toEqual([200, 503])
        expect((await get('/ready')).status).toBe(503)
        expect(await (await get('/metrics')).text()).toContain('seller_squid_problem{code="NoProgress"} 1')
        return true
      })
      expect(logged).toMatch(cause)
    })
    await until(async () => (await problems()).length === 0 && String(await answers()) === '200,200')
  }

  beforeAll(async () => {
    shop = await openShop()
    await shop.operational()
    await shop.stop()
    proxy = await startPostgresProxy(shop.url)
    web = await startWebServer({ settings: shop.settings, db: shop.db, log: silentLog })
  })
  afterEach(() => running?.stop())
  afterAll(async () => {
    await web.stop()
    await shop.close()
    await proxy.stop()
  })

  test('one that was stopped on purpose fails no liveness probe', async () => {
    await until(async () => (await problems())[0]?.code === 'ProcessorDown')
    expect(await answers()).toEqual([200, 200])
  })

  test('a settlement pass that does not end shows in the log, /health, /status and the metrics', () =>
    expectNoProgress('settlement.record_cursor', /Settlement has not finished a pass/))

  test('so does an index that stands still while the chain advances', () =>
    expectNoProgress('squid_processor.hot_block', /the index has stood still/))

  test('one that cannot even store its heartbeat still fails the /health of its own process', async () => {
    await start()
    const ownProblems = () => running.processor.problems()
    const own = await startWebServer({ settings: shop.settings, db: shop.db, log: silentLog, ownProblems })
    await shop.db
      .transaction(async (tx) => {
        await tx.query('LOCK TABLE settlement.heartbeat')
        await until(async () => String(await answers(own)) === '200,503')
      })
      .finally(own.stop)
  })

  test('it sells after a connection goes silent in the insert of a payment', async () => {
    await start({ silenceMs: 500, closeMs: 50 })
    const silenced = proxy.silenceAt(/INSERT INTO "payment"/)
    const { opId } = shop.buy()
    await silenced
    expect((await shop.ended(opId)).payment.state).toBe('Completed')
    expect(logged).toContain('Postgres did not answer')
  })

  test('it sells after a failover', async () => {
    await start()
    const promote = await failOver(shop.url)
    await until(() => logged.includes('read-only'))
    await promote()
    const { opId } = shop.buy()
    expect((await shop.ended(opId)).payment.state).toBe('Completed')
  })
})

describe('the watchdog', () => {
  /** The seconds, of the first 600, at which it finds the index stuck. `at` gives the finalized and the read height. */
  function alarms(at) {
    let second = 0
    const watchdog = createWatchdog(120_000, silentLog, () => second * 1000)
    const raised = []
    for (; second < 600; second++) {
      const [finalizedHeight, readHeight] = at(second) ?? []
      watchdog.passed({ seller: finalizedHeight && { finalizedHeight, readHeight } })
      if (watchdog.indexProblems().length > 0) raised.push(second)
    }
    return raised
  }

  test.each([
    ['a chain that stalls a little ahead of the index', (t) => [100 + Math.min(t, 10), 100]],
    ['a chain that resumes after a stall', (t) => (t < 300 ? [101, 100] : [t, t < 310 ? 100 : t])],
    ['nodes that are gone for a while', (t) => (t > 10 && t < 300 ? undefined : [101 + t, t < 310 ? 100 : 100 + t])],
    ['a long catching up', (t) => [1e6 + t, Math.floor(t / 100)]],
    ['a start block that lies ahead', (t) => [1 + t, 1e6]],
  ])('does not blame the processor for %s', (_, at) => expect(alarms(at)).toEqual([]))

  test('blames it from two minutes after the index stopped until it moves', () => {
    const raised = alarms((t) => [1 + t, t < 300 ? 0 : t])
    expect([raised[0], raised.at(-1), raised.length]).toEqual([122, 299, 178])
  })

  /** What it tells each pass, which asks while it writes its heartbeat, and so before it has ended. */
  function toldEvery(seconds, at) {
    let second = 0
    const watchdog = createWatchdog(120_000, silentLog, () => second * 1000)
    return Array.from({ length: 6 }, (_, pass) => {
      second = pass * seconds
      const isBlamed = watchdog.indexProblems().length > 0
      const [finalizedHeight, readHeight] = at(second)
      watchdog.passed({ seller: { finalizedHeight, readHeight } })
      return isBlamed
    })
  }

  test('a long rest between passes is not taken for a chain that has stalled', () =>
    expect(toldEvery(80, (t) => [1 + t, 0])).toEqual([false, false, false, false, true, true]))
})

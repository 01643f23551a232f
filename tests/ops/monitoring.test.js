const { createHmac } = require('node:crypto')
const { once } = require('node:events')
const { createServer } = require('node:http')
const { WebSocket, WebSocketServer } = require('ws')
const { writeHeartbeat } = require('../../lib/db/heartbeat')
const { startWebServer } = require('../../lib/ops')
const { watchOutages } = require('../../lib/ops/monitor/outages')
const { createProducts } = require('../../lib/orders/products')
const { createLedger } = require('../../lib/orders/ledger')
const { queuePaymentEvents } = require('../../lib/orders/webhooks/payment-events')
const { formatAccount } = require('../../lib/support/account')
const { silentLog: log } = require('../../lib/support/log')
const { freshDatabase } = require('../support/database')
const { openShop, UNIT } = require('../support/shop')
const { until } = require('../support/wait')
const { donate, paymentWhere } = require('../orders/reports/support')

const SECRET = 'a secret of this test alone'

/** A webhook receiver that answers with `status`, and keeps every request. */
async function startReceiver() {
  const receiver = { status: 204, requests: [] }
  const server = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray()).toString()
    const { status } = receiver
    receiver.requests.push({ path: request.url, headers: request.headers, body, status, ...JSON.parse(body || '{}') })
    response.writeHead(status, { location: '/elsewhere' }).end()
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return Object.assign(receiver, {
    webhook: { url: `http://shop:p%40ss@127.0.0.1:${server.address().port}/hook`, secret: SECRET },
    taken: () => receiver.requests.filter(({ status, type }) => status === 204 && type.startsWith('payment.')),
    stop: () => server.close().closeAllConnections(),
  })
}

let shop, receiver, web
const get = (path, server = web) => fetch(server.url + path)
const status = async (server) => (await get('/status', server)).json()

beforeAll(async () => {
  receiver = await startReceiver()
  shop = await openShop({ network: { blockTime: 100 }, refunds: { autoMax: 20n * UNIT }, webhook: receiver.webhook })
  web = await startWebServer({ settings: shop.settings, db: shop.db, log })
  shop.buy({ opId: 'sold', item: 'watched-name.sub' })
  shop.buy({ opId: 'energy', action: 'NRG_GEN', item: String(100n * UNIT) })
  shop.buy({ opId: 'refunded', item: 'wrong-ending.com', amount: 3n * UNIT })
  shop.buy({ opId: 'held', item: 'wrong-ending.com', amount: 30n * UNIT })
  donate(shop, shop.accounts.dave, 5n * UNIT)
  for (const opId of ['sold', 'energy', 'refunded']) await shop.ended(opId)
  await shop.reaches('held', { holdReason: 'RefundTooLarge' })
  await shop.operational()
})
afterAll(async () => {
  await web.stop()
  await shop.close()
  receiver.stop()
})

describe('the web server', () => {
  test('/status and /metrics give the orders, the money that waits, the lag and the balances', async () => {
    const { payer, registrar } = shop.accounts
    const balance = String(shop.seller.balance(payer.id))
    const seen = await until(async () => {
      const now = await status()
      return now.operational && now.chains.seller.signer.balance === balance && now
    })
    expect(seen).toMatchObject({
      ready: true,
      chains: { host: { signer: { address: formatAccount(registrar.id, 28) } } },
      payments: {
        orders: { domain: { Completed: 1, Refunded: 1, Rejected: 1, Received: 0 }, energy: { Completed: 1 } },
        held: { RefundTooLarge: { count: 1, amount: String(30n * UNIT) }, HostStalled: { count: 0, amount: '0' } },
        unclaimed: { NoRemark: { count: 1, amount: String(5n * UNIT) } },
        oldestOpen: { opId: 'held', hold: 'RefundTooLarge' },
        oldestUnheld: null,
      },
    })
    const { finalizedHeight, readHeight, lagBlocks } = seen.chains.seller
    expect(lagBlocks).toBe(Math.max(0, finalizedHeight - readHeight))

    const metrics = await (await get('/metrics')).text()
    expect(metrics.split('\n')).toEqual(
      expect.arrayContaining([
        'seller_squid_orders{product="energy",state="Completed"} 1',
        'seller_squid_held_planck{reason="RefundTooLarge"} 300000000000',
        'seller_squid_unclaimed_payments{reason="NoRemark"} 1',
        'seller_squid_problem{code="HostStalled"} 0',
        `seller_squid_signer_balance_planck{chain="seller"} ${Number(balance)}`,
        'seller_squid_oldest_unheld_order_age_seconds 0',
      ]),
    )
    expect(Number(/^seller_squid_oldest_open_order_age_seconds (.*)$/m.exec(metrics)[1])).toBeGreaterThan(0)
  })

  test('a loop of requests shares its reads of the database', async () => {
    const counts = jest.spyOn(shop.db.logger, 'logQuery')
    const started = performance.now()
    await Promise.all(Array.from({ length: 100 }, (_, i) => get(i % 2 ? '/status' : '/metrics').then((r) => r.text())))
    const scans = counts.mock.calls.filter(([sql]) => sql.includes('closed_orders')).length
    counts.mockRestore()
    expect(scans).toBeLessThanOrEqual(1 + (performance.now() - started) / 1000)
  })

  test('with no processor, or no database, it is alive and not ready, and claims no figures', async () => {
    const { db, drop } = await freshDatabase()
    const server = await startWebServer({ settings: shop.settings, db, log })
    const codes = async () => (await status(server)).problems.map(({ code }) => code)
    const answers = () => Promise.all(['/health', '/ready'].map(async (path) => (await get(path, server)).status))
    try {
      expect([await answers(), await codes()]).toEqual([[200, 503], ['ProcessorDown']])
      await writeHeartbeat(db, { at: Date.now(), problems: [{ code: 'Paused', message: '' }] })
      await until(async () => String(await codes()) === 'Paused')
      expect(await answers()).toEqual([200, 200])

      await drop()
      await until(async () => !(await (await get('/metrics', server)).text()).includes('seller_squid_orders'))
      expect([await answers(), await codes()]).toEqual([[200, 503], ['DatabaseUnreachable']])
    } finally {
      await server.stop()
    }
  })

  test('other routes get requests and upgrades, and an open socket does not hold up the stop', async () => {
    const sockets = new WebSocketServer({ noServer: true })
    const routes = () => ({
      handle: (request, response, next) =>
        request.path === '/page' ? response.send('a page') : next(request.path === '/bug' && new Error('a secret')),
      upgrade(request, socket, head) {
        if (request.url === '/live') sockets.handleUpgrade(request, socket, head, () => {})
        return request.url === '/live'
      },
    })
    const server = await startWebServer({ settings: shop.settings, db: shop.db, log, routes })
    const connect = (path) => new WebSocket(server.url.replace('http', 'ws') + path)
    const texts = await Promise.all(['/page', '/bug', '/no'].map(async (path) => (await get(path, server)).text()))
    expect(texts).toEqual(['a page', 'Internal Server Error', 'Not Found'])
    await expect(once(connect('/no'), 'open')).rejects.toThrow('404')
    const live = connect('/live')
    await once(live, 'open')
    await Promise.all([server.stop(), once(live, 'close')])
  })

  test('a port that is taken names the setting', async () => {
    const settings = { ...shop.settings, webPort: Number(new URL(web.url).port) }
    await expect(startWebServer({ settings, db: shop.db, log })).rejects.toThrow('Change WEB_PORT')
  })
})

describe('webhooks', () => {
  const idsOf = (events) => events.map(({ id }) => id).sort()

  test('each outcome is posted once, signed over its id, time and body', async () => {
    await until(() => receiver.taken().length >= 4)
    const events = receiver.taken()
    expect(events.map(({ type, data }) => `${type} ${data.opId}`).sort()).toEqual([
      'payment.delivered energy',
      'payment.delivered sold',
      'payment.held held',
      'payment.refunded refunded',
    ])
    for (const { id, headers, body } of events) {
      const mac = createHmac('sha256', SECRET).update(`${id}.${headers['webhook-timestamp']}.${body}`)
      expect(headers).toMatchObject({
        'webhook-id': id,
        'webhook-signature': `v1,${mac.digest('base64')}`,
        authorization: `Basic ${btoa('shop:p@ss')}`,
      })
    }
    expect(events.find(({ type }) => type === 'payment.refunded').data).toMatchObject({
      amountPlanck: String(3n * UNIT),
      error: 'ErrorRegForbiddenTld',
      refundExtrinsicHash: (await shop.order('refunded')).refundTx.extrinsicHash,
    })
  })

  test('a re-index names the events as the first run did', async () => {
    const second = await startReceiver()
    const twin = await shop.twin({ webhook: second.webhook })
    await until(() => second.taken().length >= 4).finally(() => twin.stop().then(second.stop))
    expect(idsOf(second.taken())).toEqual(idsOf(receiver.taken()))
  })

  test('a change that is rolled back leaves no event', async () => {
    const observers = [queuePaymentEvents((row) => row, Date)]
    const ledger = createLedger({ db: shop.db, products: createProducts(shop.settings.terms), observers })
    const queued = (tx) => tx.query("SELECT FROM webhook.event WHERE id LIKE '%RefundTooSmall'")
    const change = shop.db.transaction(async (tx) => {
      const [before] = await ledger.load(tx, shop.seller.height, "p.op_id = 'held'")
      await ledger.write(tx, [{ before, after: { ...before, hold: 'RefundTooSmall' } }])
      throw new Error(`${(await queued(tx)).length} queued`)
    })
    await expect(change).rejects.toThrow('1 queued')
    expect(await queued(shop.db)).toEqual([])
  })

  test('a redirect that would drop the body is not followed, and the event is tried again, ever later, across a restart', async () => {
    receiver.status = 302
    shop.buy({ opId: 'retried' })
    const id = `delivered_${(await paymentWhere(shop, "op_id = 'retried'")).id}`
    const attempts = () => receiver.requests.filter((request) => request.id === id)
    const stored = async () => (await shop.db.query('SELECT * FROM webhook.event WHERE id = $1', [id]))[0]
    await until(async () => (await stored()).failures >= 2)
    await shop.stop()
    const { failures, due_at, last_error } = await stored()
    const failedAt = attempts()[failures - 1].headers['webhook-timestamp'] * 1000
    expect(due_at - failedAt).toBeGreaterThanOrEqual(1000 * 2 ** (failures - 1))
    expect(last_error).toContain('HTTP 302')
    await until(async () => (await status()).webhooks.failing >= 1)

    receiver.status = 204
    await shop.start()
    await until(async () => (await stored()).due_at === null)
    expect(attempts().at(-1)).toMatchObject({ status: 204, body: attempts()[0].body })
    expect(new Set(receiver.requests.map(({ path }) => path))).toEqual(new Set(['/hook']))
  })

  test('a start is no news; an outage is told once, across restarts, and so is its end', async () => {
    const { db } = await freshDatabase()
    let now = 1_000_000
    const clock = { now: () => now }
    let look = watchOutages(db, clock)
    /** Lets these problems last, and returns the events that they caused. */
    async function during(seconds, ...codes) {
      for (const step of [0, seconds * 1000]) {
        now += step
        await writeHeartbeat(db, { at: now, problems: codes.map((code) => ({ code, message: '' })) })
        await look()
      }
      const [rows] = await db.query('DELETE FROM webhook.event RETURNING body')
      return rows.map(({ body }) => JSON.parse(body).id)
    }

    expect([await during(5, 'ProcessorDown'), await during(50, 'CatchingUp'), await during(99)].flat()).toEqual([])
    const since = now
    expect(await during(40, 'HostUnreachable')).toEqual([])
    expect(await during(40, 'SellerUnreachable')).toEqual([`not-operational_${since}_SellerUnreachable`])
    expect(await during(5, 'PayerUnderfunded')).toEqual([`not-operational_${since}_PayerUnderfunded`])
    look = watchOutages(db, clock)
    expect([await during(2), await during(99, 'PayerUnderfunded')].flat()).toEqual([])
    expect([await during(5), await during(99)]).toEqual([[`operational_${since}`], []])
  })

  test('a pause reaches the receiver as not operational', async () => {
    await shop.restart({ paused: true })
    const isPause = ({ type, data }) => type === 'service.not_operational' && data.problems[0].code === 'Paused'
    expect((await until(() => receiver.requests.find(isPause))).id).toMatch(/^not-operational_\d+_Paused/)
  })
})

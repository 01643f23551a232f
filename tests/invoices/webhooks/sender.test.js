const { spawn } = require('node:child_process')
const { once } = require('node:events')
const { join } = require('node:path')
const { marked } = require('../../../lib/invoices/actions')
const { createInvoiceStore, openStoreDatabase } = require('../../../lib/invoices/store')
const webhooks = require('../../../lib/invoices/webhooks')
const { MOST_PAYMENTS_TOLD } = require('../../../lib/invoices/webhooks/events')
const { queueEvents } = require('../../../lib/invoices/webhooks/enqueue')
const { claim, prune, record } = require('../../../lib/invoices/webhooks/queue')
const { formatAccount } = require('../../../lib/support/account')
const { createLog } = require('../../../lib/support/log')
const { describeWith } = require('../../support/installed')
const { startPgBouncer } = require('../../support/pgbouncer')
const { until } = require('../../support/wait')
const { dot, judged, paid } = require('../staged')
const { isSigned, openStore, SALE, startReceiver, typesOf, withStatus } = require('./support')

const [MINUTE, DAY] = [60_000, 86_400_000]
const SECRET = 'sécret of the shop'

let shop, db, clock, start, logged, running
const log = createLog({ level: 'debug', pretty: false, output: { write: (line) => logged.push(line) } })

const started = (thing) => running.push(thing) && thing
const send = (limits, on = db) =>
  started(webhooks.startInvoiceWebhooks({ store: { db: on }, clock, log, limits: { restMs: 20, ...limits } }))

async function endpoint(answer, settings) {
  const receiver = started(await startReceiver(answer))
  const { id } = await webhooks.createWebhook(db, { url: receiver.url, secret: SECRET, ...settings }, clock.now())
  return Object.assign(receiver, { id })
}

async function sale() {
  const invoice = await shop.make()
  await shop.judge(invoice, 20, { ...paid(20, dot(5)), time: clock.time })
  return invoice
}

const deliveries = (filter) => webhooks.listDeliveries(db, { limit: 1000, ...filter })
const figures = () => webhooks.webhookFigures(db, clock.now())
const drained = () => until(async () => (await figures()).pending === 0)
const endLeases = () => db.query('UPDATE invoices.delivery SET leased_until = now() WHERE leased_until IS NOT NULL')
/** Waits until `count` lines have failed at the clock's present time. */
const failedNow = (count) =>
  until(
    async () => (await deliveries()).filter((each) => each.error && each.attemptedAt === clock.time).length === count,
  )

beforeAll(async () => {
  // With two connections, a sender that kept one while it waited would soon stop everything.
  shop = await openStore({ size: 2 })
  ;({ db, clock } = shop)
  await shop.make()
  start = clock.time
})
afterAll(() => db.destroy())
beforeEach(() => {
  ;[logged, running, clock.time] = [[], [], start]
})
afterEach(async () => {
  for (const each of running.reverse()) await each.stop()
  await db.query('DELETE FROM invoices.webhook')
})

test('thousands of tiny payments make few events, and the sale is told', async () => {
  await endpoint()
  const invoice = await shop.make({ buyerName: 'x'.repeat(32_000) })
  const dust = Array.from({ length: 9000 }, () => paid(20, { planck: 1n }))
  await shop.judge(invoice, 20, paid(20, dot(5)), ...dust)
  const queued = await db.query('SELECT type FROM invoices.delivery ORDER BY position')
  const told = (type) => (/Payment/.test(type) ? Array(MOST_PAYMENTS_TOLD).fill(type) : [type])
  expect(queued.map(({ type }) => type)).toEqual(SALE.flatMap(told))
})

test('a change with more events than one statement takes keeps each line in order', async () => {
  await endpoint()
  const ids = []
  while (ids.length < 70) ids.push((await shop.make()).id)
  await shop.store.changeAll(ids, (each) => judged(each, 19, paid(20, dot(5)), paid(21, dot(1))))
  const lines = await db.query(
    'SELECT DISTINCT array_agg(type ORDER BY position) AS types FROM invoices.delivery GROUP BY invoice_id',
  )
  expect(lines).toEqual([{ types: [SALE[0], SALE[1], SALE[1], SALE[2]] }])
})

test('a shop hears of a sale in Greenfield’s form, signed with its secret', async () => {
  const receiver = await endpoint()
  const invoice = await shop.make({ orderId: '7', buyerName: 'Zoë "Z" \\', over: 'text' })
  const payment = { ...paid(20, dot(5.5)), extrinsicHash: '0xabc' }
  await shop.judge(invoice, 19, payment)
  await shop.judge(invoice, 20, payment)
  send()
  await drained()

  expect(typesOf(receiver.heard, invoice)).toEqual(SALE)
  expect(receiver.requests.map((request) => isSigned(request, SECRET))).toEqual(SALE.map(() => true))
  const { deliveryId } = receiver.heard[1]
  expect(receiver.heard[1]).toEqual({
    deliveryId,
    webhookId: receiver.id,
    originalDeliveryId: deliveryId,
    isRedelivery: false,
    type: 'InvoiceReceivedPayment',
    timestamp: start / 1000,
    storeId: 'shop',
    invoiceId: invoice.id,
    metadata: invoice.metadata,
    afterExpiration: false,
    paymentMethodId: 'DOT-CHAIN',
    payment: {
      id: `0xabc-${payment.id}`,
      receivedDate: payment.time / 1000,
      value: '5.5',
      fee: '0',
      status: 'Processing',
      destination: formatAccount(invoice.address, 0),
    },
  })
  expect(receiver.heard[4]).toMatchObject({ manuallyMarked: false, overPaid: true })
})

test('with the endpoint down for an hour, and the sender killed in mid-request, every event arrives in order', async () => {
  const receiver = await endpoint()
  await receiver.stop()
  const first = send()
  const invoices = []
  while (clock.time < start + 60 * MINUTE) {
    if (invoices.length < 3) invoices.push(await sale())
    await failedNow(invoices.length)
    clock.time += 10 * MINUTE
  }
  await first.stop()
  expect(await figures()).toEqual({ pending: 15, failing: 1, givenUp: 0, oldestPendingAt: start })

  receiver.answer = (response, { type }) => type !== 'InvoiceProcessing' && response.end()
  await receiver.resume()
  clock.time += MINUTE
  const child = spawn(process.execPath, [join(__dirname, 'sender-process.js'), shop.url, clock.time], {
    stdio: ['pipe', 'inherit', 'inherit'],
  })
  const gone = once(child, 'exit')
  await until(() => receiver.heard.length === 9).finally(() => child.kill('SIGKILL'))
  expect(await gone).toEqual([null, 'SIGKILL'])

  receiver.answer = withStatus(200)
  send()
  // The lines that the dead process has leased wait, and no other does.
  const later = await sale()
  await until(() => typesOf(receiver.taken, later).length === SALE.length)
  expect(await figures()).toMatchObject({ pending: 9 })
  await endLeases()
  await drained()

  for (const invoice of invoices) {
    expect(typesOf(receiver.taken, invoice)).toEqual(SALE)
    const [cut, again] = receiver.heard.filter(
      (each) => each.invoiceId === invoice.id && each.type === 'InvoiceProcessing',
    )
    expect([cut.isRedelivery, again]).toEqual([false, { ...cut, isRedelivery: true }])
  }
})

describeWith('pgbouncer', 'behind PgBouncer', () => {
  test('twins send each event once, and in order', async () => {
    const bouncer = started(await startPgBouncer(shop.url, 'transaction'))
    const receiver = await endpoint((response) => setTimeout(() => response.end(), Math.random() * 10))
    for (let twins = 0; twins < 3; twins++) {
      const own = await openStoreDatabase({ url: bouncer.url })
      started({ stop: () => own.destroy() })
      send({ restMs: 5, atOnce: 2 }, own)
    }
    const invoices = await Promise.all(Array.from({ length: 12 }, sale))
    await drained()
    expect(invoices.map((invoice) => typesOf(receiver.heard, invoice))).toEqual(invoices.map(() => SALE))
  })
})

test('a sender that has lost its lease cannot end the attempt of the one that has it', async () => {
  await endpoint()
  await shop.make()
  const lease = () => claim(db, { now: start, leaseMs: MINUTE, atOnce: 8, inFlight: [] })
  const [lost] = await lease()
  expect(await lease()).toEqual([])
  await endLeases()
  expect(await lease()).toEqual([{ ...lost, attempts: 2 }])
  await record(db, lost, { at: start, error: 'late', retryAt: start })
  expect(await lease()).toEqual([])
})

test('an endpoint that never answers delays no other, no change to an invoice and no shutdown', async () => {
  const [silent, sound] = [await endpoint(() => {}), await endpoint()]
  const sender = send({ timeoutMs: 600_000, leaseMs: 700_000 })
  for (let count = 0; count < 10; count++) await sale()
  await until(() => sound.taken.length === 50 && silent.heard.length >= 8)
  expect(silent.heard).toHaveLength(8)

  await sender.stop()
  silent.answer = withStatus(200)
  send()
  await until(() => silent.taken.length === 50)
})

test('an event that the shop refuses holds up its own invoice alone, for three days while that is open', async () => {
  const [stuck, other] = [await shop.make(), await shop.make()]
  const refuses = ({ invoiceId, type }) => invoiceId === stuck.id && type === 'InvoiceProcessing'
  const receiver = await endpoint((response, event) => withStatus(refuses(event) ? 403 : 200)(response))
  await shop.judge(stuck, 19, paid(20, dot(5)), paid(19, dot(1)))
  await shop.judge(other, 20, paid(20, dot(5)))
  send()
  const pauses = []
  for (let attempts = 0; attempts < 12; attempts++) {
    await failedNow(1)
    const { dueAt } = (await deliveries()).find(({ error }) => error)
    pauses.push((dueAt - clock.time) / 1000)
    clock.time = attempts < 11 ? dueAt : start + 3 * DAY - 1
  }
  expect(pauses).toEqual([1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 600, 600])
  await failedNow(1)
  expect([typesOf(receiver.taken, stuck), typesOf(receiver.taken, other)]).toEqual([[SALE[1], SALE[1]], SALE.slice(1)])

  clock.time += 10 * MINUTE
  await drained()
  expect(typesOf(receiver.taken, stuck)).toEqual([SALE[1], SALE[1], SALE[3]])
  expect(await deliveries({ state: 'failed' })).toMatchObject([
    { type: 'InvoiceProcessing', httpCode: 403, attempts: 14 },
  ])
  expect(await figures()).toMatchObject({ givenUp: 1, failing: 0 })
  await until(() => logged.join().includes('given up'))
  for (const secret of [stuck.id, SECRET, 'private-path']) expect(logged.join()).not.toContain(secret)
})

test('a redirect to another server is not followed, an endless answer is cut, and silence times out', async () => {
  const elsewhere = started(await startReceiver())
  const once = { automaticRedelivery: false }
  const flood = (response) => response.on('drain', () => response.write(Buffer.alloc(1 << 16))).emit('drain')
  const [moved, endless] = [
    await endpoint(withStatus(307, { location: elsewhere.url }), once),
    await endpoint(flood, once),
  ]
  await shop.make()
  const sender = send()
  await drained()
  await sender.stop()
  expect(await deliveries({ webhookId: moved.id })).toMatchObject([
    { state: 'failed', error: expect.stringMatching(/307; this redirect/) },
  ])
  expect(await deliveries({ webhookId: endless.id })).toMatchObject([{ state: 'delivered', httpCode: 200 }])
  expect(elsewhere.heard).toEqual([])

  const silent = await endpoint(() => {}, once)
  await shop.make()
  send({ timeoutMs: 50 })
  await drained()
  expect(await deliveries({ webhookId: silent.id })).toMatchObject([{ httpCode: null, error: 'no answer in 0.05 s' }])
})

test('a store that fails at the start, and again once the shop has answered, costs no event and repeats none', async () => {
  let failures = 4
  const flaky = { query: (...query) => (failures-- > 0 ? Promise.reject(new Error('down')) : db.query(...query)) }
  const receiver = await endpoint((response) => {
    failures = 4
    response.end()
  })
  const invoice = await sale()
  send({}, flaky)
  await drained()
  expect(typesOf(receiver.heard, invoice)).toEqual(SALE)
})

test('an event that is sent again is marked, and one that is still waiting is hurried and not copied', async () => {
  const receiver = await endpoint(withStatus(500))
  const invoice = await sale()
  send()
  await failedNow(1)
  const { id } = (await deliveries()).find(({ type }) => type === 'InvoiceProcessing')
  receiver.answer = withStatus(200)
  expect(await webhooks.redeliver(db, id, clock.now())).toBe(id)
  await drained()
  expect(typesOf(receiver.taken, invoice)).toEqual(SALE)

  const again = await webhooks.redeliver(db, id, clock.now())
  await drained()
  const third = await webhooks.redeliver(db, again, clock.now())
  await drained()
  const copy = (deliveryId) => ({ ...receiver.taken[2], deliveryId, originalDeliveryId: id, isRedelivery: true })
  expect(receiver.taken.slice(5)).toEqual([copy(again), copy(third)])
  expect((await deliveries()).filter(({ superseded }) => !superseded)).toMatchObject([{ type: 'InvoiceSettled' }])
})

test('a webhook gets only the types that it asked for, and nothing while it is disabled', async () => {
  const authorizedEvents = { everything: false, specificEvents: ['InvoiceSettled', 'PayoutCreated'] }
  const [picky, witness] = [await endpoint(undefined, { authorizedEvents }), await endpoint()]
  const update = (enabled) =>
    webhooks.updateWebhook(db, picky.id, { url: picky.url, enabled, authorizedEvents }, clock.now())
  const before = await sale()
  await update(false)
  await sale()
  send()
  await until(() => witness.taken.length === 10)
  expect(picky.heard).toEqual([])
  await update(true)
  await drained()
  expect(picky.heard).toMatchObject([{ type: 'InvoiceSettled', invoiceId: before.id }])
  expect(isSigned(picky.requests[0], SECRET)).toBe(true)
})

test('a change that is rolled back leaves no event', async () => {
  const { id } = await shop.make()
  await endpoint()
  const fail = async (tx) =>
    Promise.reject(new Error(`${(await tx.query('SELECT FROM invoices.delivery')).length} queued`))
  const failing = createInvoiceStore({ db, perSecond: 1, observers: [fail] })
  await expect(failing.change(id, (invoice) => marked(invoice, 'Invalid'))).rejects.toThrow('1 queued')
  expect(await deliveries()).toEqual([])
})

test('a pass that finds nothing new costs no query', async () => {
  const payment = paid(20, dot(5))
  const before = await shop.judge(await shop.make(), 20, payment)
  const after = { ...judged(before, 90, payment), holds: [{ reason: 'TooSmall', party: 'shop' }], wakeAt: 99 }
  const tx = { query: jest.fn() }
  await queueEvents(tx, [{ before, after }], start)
  expect(tx.query).not.toHaveBeenCalled()
})

test('a webhook that is deleted while an invoice changes does not fail the change', async () => {
  const [{ id }, invoice] = [await endpoint(), await shop.make()]
  let change
  await db.transaction(async (tx) => {
    await tx.query('DELETE FROM invoices.webhook WHERE id = $1', [id])
    change = shop.judge(invoice, 20, paid(20, dot(5)))
    await until(
      async () => (await tx.query('SELECT FROM pg_locks WHERE pg_backend_pid() = ANY(pg_blocking_pids(pid))')).length,
    )
  })
  expect(await change).toMatchObject({ status: 'Settled' })
})

test('old deliveries, and the oldest of too many, are dropped, but for the news of a sale', async () => {
  const receiver = await endpoint()
  await sale()
  const sender = send()
  await drained()
  await sender.stop()
  clock.time += DAY
  const invoice = await sale()
  expect([await prune(db, start, 5), (await deliveries()).length]).toEqual([0, 10])
  expect([await prune(db, start + 1, 5), (await deliveries()).length]).toEqual([0, 5])
  await webhooks.updateWebhook(db, receiver.id, { url: receiver.url, enabled: false }, clock.now())
  send({ keepMost: 2 })
  await until(() => logged.join().includes('"unsent":2'))
  expect(typesOf((await deliveries()).reverse(), invoice)).toEqual(SALE.slice(2))
})

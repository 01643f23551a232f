const { marked } = require('../../../lib/invoices/actions')
const { DELIVERY_ENDINGS } = require('../../../lib/invoices/webhooks/tables')
const webhooks = require('../../../lib/invoices/webhooks')
const { claim, prune } = require('../../../lib/invoices/webhooks/queue')
const { silentLog } = require('../../../lib/support/log')
const { until } = require('../../support/wait')
const { judged, paid, usdt } = require('../staged')
const { openStore, SALE, startReceiver, typesOf, withStatus } = require('./support')

const [SECOND, MINUTE, DAY] = [1000, 60_000, 86_400_000]
const LATE_SALE = [SALE[0], 'InvoiceExpired', SALE[1], SALE[3], 'InvoicePaidAfterExpiration']
const asking = (...specificEvents) => ({ authorizedEvents: { everything: false, specificEvents } })
const WOOCOMMERCE = asking(...SALE.slice(1), 'InvoiceExpired', 'InvoiceInvalid')

let shop, db, clock, running
beforeAll(async () => ({ db, clock } = shop = await openStore()))
afterAll(() => db.destroy())
beforeEach(() => void (running = []))
afterEach(async () => {
  for (const each of running.reverse()) await each.stop()
  await db.query('DELETE FROM invoices.webhook')
})

const started = (thing) => running.push(thing) && thing
const send = (by = clock) =>
  started(webhooks.startInvoiceWebhooks({ store: { db }, clock: by, log: silentLog, limits: { restMs: 10 } }))
const takingOnly = (type) => (response, event) => withStatus(event.type === type ? 200 : 500)(response)

async function endpoint(answer, settings) {
  const receiver = started(await startReceiver(answer))
  await webhooks.createWebhook(db, { url: receiver.url, ...settings }, clock.now())
  return receiver
}

/** Lets time pass, and waits until the sender has done all that is then due. */
async function pass(ms) {
  clock.time += ms
  const due = `SELECT FROM invoices.delivery GROUP BY invoice_id, webhook_id HAVING max(due_at) <= $1`
  await until(async () => (await db.query(due, [new Date(clock.time)])).length === 0)
}

const pay = (invoice) => shop.judge(invoice, 20, { ...paid(20, usdt(20)), time: invoice.terms.createdAt })
async function payLate(invoice) {
  // Block N of `staged` is N minutes after its epoch, and an invoice lives an hour.
  const height = 10 + Math.ceil((invoice.terms.expiresAt - paid(10).time) / MINUTE) + 1
  await shop.judge(invoice, height)
  const payment = paid(height + 1, usdt(20))
  await shop.store.change(invoice.id, (before) => {
    const accepted = { ...before, decisions: { owner: 'shop' } }
    return judged(accepted, height + 1, payment)
  })
  return invoice
}
const withoutRepeats = (types) => types.filter((type, i) => type !== types[i - 1])

test('a shop that refuses all but InvoiceSettled hears of the sale within half a minute, and nothing out of order', async () => {
  const receiver = await endpoint(takingOnly('InvoiceSettled'))
  const invoice = await shop.make()
  send()
  // By now the first event has ten minutes between its attempts.
  for (let i = 0; i < 11; i++) await pass(10 * MINUTE)
  await pay(invoice)
  await pass(0)
  await pass(15 * SECOND)
  expect(typesOf(receiver.taken, invoice)).toEqual(['InvoiceSettled'])
  await pass(DAY)
  expect(withoutRepeats(typesOf(receiver.heard, invoice))).toEqual(SALE)
  expect(await webhooks.webhookFigures(db, clock.now() - DAY)).toMatchObject({ pending: 0, givenUp: 4 })
})

test('such a shop hears of a late sale once that is marked Settled', async () => {
  const receiver = await endpoint(takingOnly('InvoiceSettled'))
  const invoice = await payLate(await shop.make())
  send()
  await pass(MINUTE)
  await shop.store.change(invoice.id, (each) => marked(each, 'Settled'))
  await pass(15 * SECOND)
  expect(typesOf(receiver.taken, invoice)).toEqual(['InvoiceSettled'])
})

test('a store that has forgotten a sale tells of it under the same ids, and an event that recurs has a new one', async () => {
  await endpoint()
  const invoice = await shop.make()
  const payment = { ...paid(20, usdt(20)), time: invoice.terms.createdAt }
  const queued = async () =>
    (await db.query('SELECT id FROM invoices.delivery WHERE position > 1 ORDER BY position')).map(({ id }) => id)
  async function sellAnew() {
    await shop.store.change(invoice.id, () => invoice)
    await shop.judge(invoice, 20, payment)
    return queued()
  }
  const first = await sellAnew()
  await db.query('DELETE FROM invoices.delivery WHERE position > 1')
  expect(await sellAnew()).toEqual(first)
  expect(new Set(await sellAnew()).size).toBe(2 * (SALE.length - 1))
})

test('a refusal of a moment, just as the invoice ends, costs no event', async () => {
  const receiver = await endpoint(withStatus(500))
  const invoice = await pay(await shop.make())
  send()
  await pass(0)
  receiver.answer = withStatus(200)
  await pass(SECOND)
  expect(typesOf(receiver.taken, invoice)).toEqual(SALE)
})

test('a shop that is down for a week, in any way, then gets every event in order', async () => {
  const answers = [429, 502, 503, 504].map((status) => withStatus(status))
  const receivers = []
  for (const answer of [...answers, (response) => response.destroy()]) receivers.push(await endpoint(answer))
  const invoice = await pay(await shop.make())
  send()
  for (const ms of [0, MINUTE, 7 * DAY]) await pass(ms)
  for (const receiver of receivers) receiver.answer = withStatus(200)
  await pass(10 * MINUTE)
  expect(receivers.map(({ taken }) => typesOf(taken, invoice))).toEqual(receivers.map(() => SALE))
})

test('whichever event tells a webhook "paid" outlasts a month of refusals, and the pruning', async () => {
  const refusing = (settings) => endpoint(withStatus(500), settings)
  const receivers = [await refusing(), await refusing(WOOCOMMERCE), await refusing(asking('InvoicePaymentSettled'))]
  const [onTime, late] = [await pay(await shop.make()), await payLate(await shop.make())]
  send()
  for (const ms of [MINUTE, 40 * DAY]) await pass(ms)
  await prune(db, clock.time, 0)
  for (const receiver of receivers) receiver.answer = withStatus(200)
  await pass(10 * MINUTE)
  expect(receivers.map(({ taken }) => [...typesOf(taken, onTime), ...typesOf(taken, late)])).toEqual([
    ['InvoiceSettled', 'InvoicePaidAfterExpiration'],
    ['InvoiceSettled', 'InvoicePaymentSettled'],
    ['InvoicePaymentSettled', 'InvoicePaymentSettled'],
  ])
})

test('a handler that takes only the event of a late sale that it knows hears it within half a minute', async () => {
  const own = await endpoint(takingOnly('InvoicePaidAfterExpiration'))
  const plugin = await endpoint(takingOnly('InvoicePaymentSettled'), WOOCOMMERCE)
  const invoice = await payLate(await shop.make())
  send()
  await pass(15 * SECOND)
  expect([own, plugin].map(({ taken }) => typesOf(taken, invoice))).toEqual([[LATE_SALE[4]], [LATE_SALE[3]]])
  expect(withoutRepeats(typesOf(own.heard, invoice))).toEqual(LATE_SALE)
})

test('a WooCommerce that answers 500 for a while still gets what it needs for a late sale', async () => {
  const receivers = [await endpoint(undefined, WOOCOMMERCE), await endpoint()]
  await payLate(await shop.make())
  send()
  await pass(0)
  for (const receiver of receivers) receiver.answer = withStatus(500)
  const invoice = await payLate(await shop.make())
  await pass(MINUTE)
  for (const receiver of receivers) receiver.answer = withStatus(200)
  await pass(10 * MINUTE)
  expect(receivers.map(({ taken }) => typesOf(taken, invoice))).toEqual([LATE_SALE.slice(1, 4), LATE_SALE.slice(3)])
})

/** At the plugin's two forms of URL: with the events that it asks for, and made by hand with all. */
async function plugins(answer) {
  const paths = { '/wc-api/btcpaygf_default/': WOOCOMMERCE, '/?wc-api=btcpaygf_default': {} }
  const receivers = []
  for (const [path, settings] of Object.entries(paths)) {
    const receiver = started(await startReceiver(answer))
    await webhooks.createWebhook(db, { url: new URL(path, receiver.url).href, ...settings }, clock.now())
    receivers.push(receiver)
  }
  return receivers
}

test.each([
  ['a minute', MINUTE],
  ['a week', 7 * DAY],
])('a WooCommerce that has taken nothing yet, and answers 500 for %s, learns of a late sale', async (_, ms) => {
  const receivers = await plugins(withStatus(500))
  const invoice = await payLate(await shop.make())
  send()
  await pass(ms)
  for (const receiver of receivers) receiver.answer = withStatus(200)
  await pass(10 * MINUTE)
  expect(receivers.map(({ taken }) => typesOf(taken, invoice))).toEqual([LATE_SALE.slice(1, 4), LATE_SALE])
})

test('a WooCommerce that refuses all but InvoiceSettled hears it within half a minute, also when a late sale is marked', async () => {
  const receivers = await plugins(takingOnly('InvoiceSettled'))
  const [onTime, late] = [await pay(await shop.make()), await payLate(await shop.make())]
  send()
  await pass(15 * SECOND)
  expect(receivers.map(({ taken }) => typesOf(taken, onTime))).toEqual([['InvoiceSettled'], ['InvoiceSettled']])
  await shop.store.change(late.id, (before) => ({ ...before, status: 'Settled', additionalStatus: 'Marked' }))
  await pass(15 * SECOND)
  expect(typesOf(receivers[0].taken, late)).toEqual(['InvoiceSettled'])
})

test('events that an earlier release queued are told apart as new ones are', async () => {
  for (const settings of [{}, WOOCOMMERCE, asking('InvoicePaymentSettled')]) await endpoint(undefined, settings)
  await pay(await shop.make())
  await payLate(await shop.make())
  const read = () => db.query('SELECT id, ending FROM invoices.delivery ORDER BY id')
  const queued = await read()
  await db.query(`ALTER TABLE invoices.delivery DROP ending; ${DELIVERY_ENDINGS}`)
  expect(await read()).toEqual(queued)
})

test('a twin whose clock is an hour fast does not send what the other is sending', async () => {
  const receiver = await endpoint((response, { metadata }) => metadata.slow || response.end())
  const slow = await shop.make({ slow: true })
  send()
  await until(() => receiver.heard.length === 1)
  send({ now: () => clock.time + 60 * MINUTE })
  // Only the twin finds this one due.
  clock.time += 30 * MINUTE
  await shop.make()
  clock.time -= 30 * MINUTE
  await until(() => receiver.taken.length === 1)
  expect(await webhooks.listDeliveries(db, { invoiceId: slow.id })).toMatchObject([{ attempts: 1 }])
})

test.each(['before', 'after'])(
  'a claim from 50,000 waiting events is cheap, %s Postgres has counted them',
  async (when) => {
    await endpoint()
    await db.transaction(async (tx) => {
      // So that the plan does not depend on whether autovacuum has seen what the other tests left.
      await tx.query('TRUNCATE invoices.delivery')
      await tx.query(
        `INSERT INTO invoices.delivery (id, webhook_id, invoice_id, position, type, event, queued_at, due_at, attempts)
       SELECT n, (SELECT id FROM invoices.webhook), n / 5, n % 5, 'InvoiceCreated', '{}', $1, $1, 0
         FROM generate_series(0, 49999) n`,
        [new Date(clock.time)],
      )
      if (when === 'after') await tx.query('ANALYZE invoices.delivery')
      let plan
      const explaining = {
        async query(sql, parameters) {
          ;[
            {
              'QUERY PLAN': [{ Plan: plan }],
            },
          ] = await tx.query(`EXPLAIN (ANALYZE, BUFFERS, FORMAT JSON) ${sql}`, parameters)
          return [[], 0]
        },
      }
      await claim(explaining, { now: clock.time, leaseMs: MINUTE, atOnce: 8, inFlight: [] })
      expect(plan['Actual Rows']).toBe(8)
      // From this cost on, Postgres compiles a statement each time that it runs.
      expect(plan['Total Cost']).toBeLessThan(100_000)
      expect(plan['Shared Hit Blocks'] + plan['Shared Read Blocks']).toBeLessThan(500)
    })
  },
)

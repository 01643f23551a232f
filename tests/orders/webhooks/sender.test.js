const { enqueue, readBacklog, readDue } = require('../../../lib/orders/webhooks/queue')
const { startOrderWebhooks } = require('../../../lib/orders/webhooks/sender')
const { silentLog } = require('../../../lib/support/log')
const { startReceiver, withStatus } = require('../../invoices/webhooks/support')
const { freshDatabase } = require('../../support/database')
const { until } = require('../../support/wait')

const clock = { time: 1_000_000, now: () => clock.time }
const delivered = (id) => ({ id, type: 'payment.delivered', data: {} })

let db, receiver, sender
beforeAll(async () => ({ db } = await freshDatabase()))
afterEach(async () => {
  await sender.stop()
  await receiver.stop()
  await db.query('DELETE FROM webhook.event')
})

async function send(ids, answer) {
  await enqueue(db, ids.map(delivered), clock.time)
  receiver = await startReceiver(answer)
  const options = { db, clock, log: silentLog, limits: { restMs: 10 } }
  sender = startOrderWebhooks({ receiver: { url: receiver.url, secret: 'a secret' }, ...options })
}

test('an event that waits for its answer is not sent again, holds up no other, and is still due after a stop', async () => {
  const ids = Array.from({ length: 20 }, (_, i) => `event_${i}`)
  await send(ids, (response) => receiver.heard.length === 1 || response.end())
  await until(async () => (await readBacklog(db)).pending === 1)
  await sender.stop()
  expect(receiver.heard.map(({ id }) => id).sort()).toEqual(ids.sort())
  const due = await readDue(db, { now: clock.time, atOnce: 8, inFlight: [] })
  expect(due).toMatchObject([{ id: receiver.heard[0].id, attempts: 1 }])
  expect(await readDue(db, { now: clock.time, atOnce: 1, inFlight: [{ id: 'another' }] })).toEqual([])
})

test('the pause after a refusal doubles from a second to an hour', async () => {
  await send(['refused'], withStatus(500))
  const pauses = []
  while (pauses.length < 14) {
    const [{ due_at }] = await until(async () => {
      const rows = await db.query('SELECT due_at FROM webhook.event WHERE failures = $1', [pauses.length + 1])
      return rows.length > 0 && rows
    })
    pauses.push((due_at - clock.time) / 1000)
    clock.time = due_at.getTime()
  }
  expect(pauses).toEqual([1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 3600, 3600])
})

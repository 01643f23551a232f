const { join } = require('node:path')
const { createSellerClient } = require('../../lib/client')
const { until } = require('../support/wait')
const { makeDataFolder } = require('./data-folder')
const {
  jsonLines,
  readFixture,
  remarksIn,
  restorePostgres,
  restoreSqlite,
  restoreWorld,
  sentBy,
  settled,
} = require('./history')

const fixture = readFixture()
const exported = jsonLines(fixture.read('export.jsonl'))

/** How each payment must stand in the end, by the start of its name in stage.js. */
const ENDINGS = {
  Completed: /^(sold|delivered|accepted|stalled|not-final|pruned|registrar-short)-/,
  Refunded: /^(refunded|rejected|declined|forced|too-small|payer-short)-|^returned$/,
  Unclaimed: /^(no-remark|invalid-remark|duplicate)$/,
  'Rejected RefundTooLarge': /^too-large-/,
  'Rejected RefundFailed': /^emptied-/,
  'Received DeliveryUnproven': /^unproven-/,
}
const payments = Object.entries(fixture.payments).map(([name, payment]) => ({
  ...payment,
  name,
  ending: Object.keys(ENDINGS).find((ending) => ENDINGS[ending].test(name)),
}))
const byName = (value) => Object.fromEntries(payments.map((payment) => [payment.name, value(payment)]))
const repeated = (items) => items.filter((item, index) => items.indexOf(item) !== index)

/** Every table's rows, as JSON. */
async function readTables(db) {
  const tables = await db.query(
    `SELECT format('%I.%I', schemaname, tablename) AS name FROM pg_tables
      WHERE schemaname NOT IN ('pg_catalog', 'information_schema')`,
  )
  const read = async ({ name }) => [name, (await db.query(`SELECT to_jsonb(t) FROM ${name} t`)).map((r) => r.to_jsonb)]
  return Object.fromEntries(await Promise.all(tables.map(read)))
}

test('the fixture has every state, every hold and every kind of unclaimed payment', () => {
  const seen = (field, rows = exported) => [...new Set(rows.flatMap((row) => row[field] ?? []))].sort().join(' ')
  for (const product of ['domain', 'energy']) {
    const orders = exported.filter((row) => row.product === product)
    expect(seen('state', orders)).toBe('Accepted Completed Declined Delivered Received Refunded Rejected')
  }
  expect(seen('holdReason')).toBe(
    'DeliveryUnproven HistoryUnavailable HostStalled InsufficientFunds RefundFailed RefundTooLarge RefundTooSmall',
  )
  expect(seen('unclaimedReason')).toBe('DuplicateOpId InvalidRemark NoRemark')
})

describe.each([
  ['its embedded data folder and SQLite file, when the transactions in flight have landed', 'sqlite', false],
  ['its tables on an outside Postgres, when the transactions in flight were lost', 'postgres', true],
])('today’s code on what release 0.1.0 left: %s', (_, store, lost) => {
  let world, db, stored

  beforeAll(async () => {
    if (store === 'postgres') {
      const { url } = ({ db } = await restorePostgres(fixture))
      stored = await readTables(db)
      world = await restoreWorld(fixture, { env: { DB_URL: url, PENDING_ORDERS_DB: url } })
    } else {
      world = await restoreWorld(fixture)
      expect(makeDataFolder(join(world.cwd, 'data'), fixture.read('postgres.sql'))).toEqual({ major: '17' })
      restoreSqlite(fixture, join(world.cwd, 'data'))
    }
    await world.output(['migrate'])
  })
  afterAll(() => world?.stop())

  if (store === 'postgres') {
    test('migrating keeps every row of every table', async () => {
      const now = await readTables(db)
      expect(stored['public.payment']).toHaveLength(payments.length)
      for (const [table, rows] of Object.entries(stored)) {
        const kept = expect.arrayContaining(rows.map((row) => expect.objectContaining(row)))
        expect({ [table]: now[table] }).toEqual({ [table]: kept })
      }
    })
  }

  test('`export` gives every finalized payment as the release did', async () => {
    expect(jsonLines(await world.output(['export', '--json']))).toMatchObject(exported)
  })

  describe('and run', () => {
    let service

    beforeAll(async () => {
      world.resumeChains({ lost })
      service = await world.serve('run')
      await settled(service)
    })

    test('it has the reservations', async () => {
      const reservations = fixture.reservations[store]
      const client = createSellerClient({ url: service.graphql })
      expect(reservations).toHaveLength(2)
      expect(await client.reservations(reservations.map(({ id }) => id))).toMatchObject(reservations)
    })

    test('it finishes the open work, and keeps what waits for a person', async () => {
      const rows = jsonLines(await world.output(['export', '--json']))
      const standing = new Map(rows.map(({ id, state, holdReason }) => [id, [state, holdReason].join(' ').trim()]))
      expect(byName(({ id }) => standing.get(id))).toEqual(byName(({ ending }) => ending))
      expect(rows).toHaveLength(payments.length)
    })

    test('each buyer has the item or the money, once', () => {
      const { seller, host } = world
      const refunds = sentBy(seller, fixture.signers.seller)
        .flatMap(({ events }) => events)
        .filter(({ name }) => name === 'Balances.Transfer')
      const received = ({ account }) => [
        ...host.domainsOf(account),
        ...(host.energy(account) > 0n ? [String(host.energy(account))] : []),
        ...refunds.filter(({ args }) => args.to === account).map(({ args }) => `refund of ${args.amount}`),
      ]
      const due = ({ ending, item, amount }) => ({ Completed: [item], Refunded: [`refund of ${amount}`] })[ending] ?? []
      expect(byName(received)).toEqual(byName(due))
    })

    test.each(['seller', 'host'])('no payment is in two transactions on the %s chain', (side) => {
      const remarks = sentBy(world[side], fixture.signers[side]).flatMap(({ call }) => remarksIn(call))
      const ids = remarks.flatMap((remark) => /^squid\/1 (\S+)/.exec(remark)?.[1] ?? [])
      expect(ids).toEqual(expect.arrayContaining(payments.filter((p) => p.ending === 'Completed').map(({ id }) => id)))
      expect(repeated(ids)).toEqual([])
    })

    test('the queued webhooks arrive as they were written, and none arrives twice', async () => {
      const { taken } = world.receiver
      const ids = () => [...fixture.webhooks.taken, ...taken.map(({ event }) => event.id)]
      // The outage that the release announced has to end.
      await until(() => ids().some((id) => id.startsWith('operational_')))
      expect(fixture.webhooks.queued.length).toBeGreaterThan(5)
      expect(taken.map(({ body }) => body)).toEqual(expect.arrayContaining(fixture.webhooks.queued))
      const news = ({ id, ending }) => ({ Completed: `delivered_${id}`, Refunded: `refunded_${id}` })[ending] ?? []
      expect(ids()).toEqual(expect.arrayContaining(payments.flatMap(news)))
      expect(repeated(ids())).toEqual([])
    })
  })
})

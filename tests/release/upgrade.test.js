const { readFileSync, writeFileSync } = require('node:fs')
const { createHmac } = require('node:crypto')
const { join } = require('node:path')
const { gzipSync } = require('node:zlib')
const { createSellerClient } = require('../../lib/client')
const { formatAccount } = require('../../lib/support/account')
const { until } = require('../support/wait')
const { listDataFolder, makeCluster } = require('./data-folder')
const {
  jsonLines,
  readFixture,
  RELEASES,
  remarksIn,
  restoreSqlite,
  restoreWorld,
  sentBy,
  settled,
} = require('./history')
const { ENDINGS: INVOICE_ENDINGS, ENDINGS_FROM_BACKUP, readEndings, untilEnded } = require('./invoice-endings')

const fixtures = RELEASES.map(readFixture)
/** At half the rate of the stored invoices, a late payment that was judged again would not count. */
const TODAY = { env: { RATES: 'DOT/USD:2' } }

/** How each payment must stand in the end, by the start of its name in stage.js. */
const ENDINGS = {
  Completed: /^(sold|delivered|accepted|stalled|not-final|pruned|registrar-short)-/,
  Refunded: /^(refunded|rejected|declined|forced|too-small|payer-short)-|^returned$/,
  Unclaimed: /^(no-remark|invalid-remark|duplicate)$/,
  'Rejected RefundTooLarge': /^too-large-/,
  'Rejected RefundFailed': /^emptied-/,
  'Received DeliveryUnproven': /^unproven-/,
}
const paymentsOf = ({ payments }) =>
  Object.entries(payments).map(([name, payment]) => ({
    ...payment,
    name,
    ending: Object.keys(ENDINGS).find((ending) => ENDINGS[ending].test(name)),
  }))
const repeated = (items) => items.filter((item, index) => items.indexOf(item) !== index)

/** The columns that a migration changes or drops on purpose. */
const REPLACED = { 'invoices.version': ['version'], 'public.address_watch': ['synced_at'] }

/** Matches this value, with any keys that a migration has added at any depth. */
function withAdditions(value) {
  if (Array.isArray(value)) return value.map(withAdditions)
  if (value === null || typeof value !== 'object') return value
  return expect.objectContaining(
    Object.fromEntries(Object.entries(value).map(([key, each]) => [key, withAdditions(each)])),
  )
}

/** Every table's rows, as JSON, without those. */
async function readTables(db) {
  const tables = await db.query(
    `SELECT format('%I.%I', schemaname, tablename) AS name FROM pg_tables
      WHERE schemaname NOT IN ('pg_catalog', 'information_schema')`,
  )
  const read = async ({ name }) => [
    name,
    (await db.query(`SELECT to_jsonb(t) - $1::text[] AS row FROM ${name} t`, [REPLACED[name] ?? []])).map(
      ({ row }) => row,
    ),
  ]
  return Object.fromEntries(await Promise.all(tables.map(read)))
}

/** Lets the chains and the package go on, and has two open invoices paid. */
async function resume(world, { invoices }, options) {
  world.resumeChains(options)
  if (invoices) for (const name of ['unpaid', 'starknet-unpaid']) world.payInvoice(invoices[name])
  return world.serve('run')
}

/** Waits until the invoices have ended so, and the processor has gone on for long enough to send one of them again. */
async function expectEndings(world, service, fixture, endings) {
  await untilEnded(world, service, fixture, endings)
  const later = world.seller.height + 6
  await until(async () => (await service.api.json('GET', '/status')).chains.seller.readHeight >= later)
  expect(await readEndings(world, service, fixture)).toEqual(endings)
  // A second sweep of an empty address would fail, and show in no transfer.
  const remarks = sentBy(world.seller, fixture.signers.seller).flatMap(({ call }) => remarksIn(call))
  expect(repeated(remarks.filter((remark) => remark.startsWith('squid/1 invoice ')))).toEqual([])
}

test.each(fixtures)(
  '$version has orders in every state, with holds, and every kind of unclaimed payment',
  ({ version, read }) => {
    const exported = jsonLines(read('export.jsonl'))
    const seen = (field, rows = exported) => [...new Set(rows.flatMap((row) => row[field] ?? []))].sort().join(' ')
    for (const product of ['domain', 'energy']) {
      const orders = exported.filter((row) => row.product === product)
      expect(seen('state', orders)).toBe('Accepted Completed Declined Delivered Received Refunded Rejected')
    }
    // Since 0.2.0 a stalled host takes the place of this reason.
    const pruned = version === '0.1.0' ? ' HistoryUnavailable' : ''
    expect(seen('holdReason')).toBe(
      `DeliveryUnproven${pruned} HostStalled InsufficientFunds RefundFailed RefundTooLarge RefundTooSmall`,
    )
    expect(seen('unclaimedReason')).toBe('DuplicateOpId InvalidRemark NoRemark')
  },
)

test('0.2.0 has invoices in every state on both chains, with holds', () => {
  const invoices = Object.values(readFixture('0.2.0').invoices)
  const seen = (some, part) =>
    [...new Set(some.map(({ standing }) => standing.split(' ')).flatMap(part))].sort().join(' ')
  const [abroad, here] = [true, false].map((is) =>
    invoices.filter(({ starknetAmount }) => Boolean(starknetAmount) === is),
  )
  for (const some of [abroad, here]) {
    expect(seen(some, ([status]) => status)).toBe('Expired Invalid New Processing Settled')
    expect(seen(some, ([, additional]) => additional)).toBe('Marked None PaidLate PaidOver PaidPartial')
  }
  expect(seen(here, (words) => words.slice(2))).toBe(
    'AssetFrozen AwaitingApproval InsufficientFunds NoRefundAddress TooSmall',
  )
})

const PLACES = [
  ['its embedded data folder and SQLite file, when the transactions in flight have landed', 'sqlite', false],
  ['its tables on an outside Postgres, when the transactions in flight were lost', 'postgres', true],
]

describe.each(fixtures.flatMap((fixture) => PLACES.map((place) => [fixture.version, ...place, fixture])))(
  'today’s code on what release %s left: %s',
  (version, _, store, lost, fixture) => {
    const payments = paymentsOf(fixture)
    const byName = (value) => Object.fromEntries(payments.map((payment) => [payment.name, value(payment)]))
    let world, readAll, stored

    beforeAll(async () => {
      world = await restoreWorld(fixture, TODAY)
      if (store === 'postgres') {
        const databases = Object.values(await world.useOutsidePostgres()).filter(Boolean)
        readAll = async () => Object.assign(...(await Promise.all(databases.map(({ db }) => readTables(db)))))
        stored = await readAll()
        world.env.PENDING_ORDERS_DB = world.env.DB_URL
      } else {
        const dataDir = join(world.cwd, 'data')
        for (const name of ['postgres', ...(fixture.invoices ? ['invoices'] : [])]) {
          makeCluster(join(dataDir, name), world.read(`${name}.sql`), version)
        }
        restoreSqlite(fixture, dataDir)
        if (fixture.dataFolder) expect(listDataFolder(dataDir)).toEqual(fixture.dataFolder)
        else expect(readFileSync(join(dataDir, 'postgres/cluster/PG_VERSION'), 'utf8')).toBe('17\n')
      }
      await world.output(['migrate'])
    })
    afterAll(() => world?.stop())

    if (store === 'postgres') {
      test('migrating keeps every row of every table', async () => {
        const now = await readAll()
        expect(stored['public.payment']).toHaveLength(payments.length)
        for (const [table, rows] of Object.entries(stored)) {
          const kept = expect.arrayContaining(rows.map(withAdditions))
          expect({ [table]: now[table] }).toEqual({ [table]: kept })
        }
      })
    }

    test('`export` gives every finalized payment as the release did', async () => {
      expect(jsonLines(await world.output(['export', '--json']))).toMatchObject(jsonLines(fixture.read('export.jsonl')))
    })

    if (fixture.invoices) {
      test('`export --invoices` gives every transfer as the release did, but for the secret id', async () => {
        const exported = jsonLines(await world.output(['export', '--invoices', '--json']))
        const shortened = (row) => ({ ...row, invoiceId: row.invoiceId?.slice(0, 8) ?? null })
        expect(exported).toMatchObject(jsonLines(fixture.read('export-invoices.jsonl')).map(shortened))
      })
    }

    describe('and run', () => {
      let service

      beforeAll(async () => {
        service = await resume(world, fixture, { lost })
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
        const due = ({ ending, item, amount }) =>
          ({ Completed: [item], Refunded: [`refund of ${amount}`] })[ending] ?? []
        expect(byName(received)).toEqual(byName(due))
      })

      test.each(['seller', 'host'])('no payment is in two transactions on the %s chain', (side) => {
        const remarks = sentBy(world[side], fixture.signers[side]).flatMap(({ call }) => remarksIn(call))
        const ids = remarks.flatMap((remark) => /^squid\/1 (\d\S+)/.exec(remark)?.[1] ?? [])
        expect(ids).toEqual(
          expect.arrayContaining(payments.filter((p) => p.ending === 'Completed').map(({ id }) => id)),
        )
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

      if (!fixture.invoices) {
        // The contracts are checked on a shop, where these need a merchant key.
        test('a seller with no invoices still shows anybody its payer', async () => {
          const { chains } = await service.api.json('GET', '/status')
          expect(chains.seller.signer).toMatchObject({ address: expect.any(String), balance: expect.any(String) })
          const metrics = await (await service.api.request('GET', '/metrics')).text()
          expect(metrics).toContain('seller_squid_signer_balance_planck{chain="seller"}')
        })
        return
      }

      test('it finishes the invoices, and each sweep and refund goes once', () =>
        expectEndings(world, service, fixture, INVOICE_ENDINGS))

      test('the shop hears the queued events in order and signed, and no event twice', async () => {
        const { queued, secret, taken: before } = fixture.shopWebhook
        const { taken } = world.shopReceiver
        await until(async () => (await service.api.json('GET', '/status')).invoices.webhooks.pending === 0)
        const events = taken.map(({ event }) => event)
        expect(queued.length).toBeGreaterThan(5)
        for (const { id } of Object.values(fixture.invoices)) {
          const [old, heard] = [queued, events].map((all) => all.filter(({ invoiceId }) => invoiceId === id))
          expect(heard.slice(0, old.length)).toMatchObject(old)
        }
        const signed = ({ body }) => `sha256=${createHmac('sha256', secret).update(body).digest('hex')}`
        expect(taken.map(({ headers }) => headers['btcpay-sig'])).toEqual(taken.map(signed))

        const now = events.map(({ metadata, type }) => `${metadata.orderId} ${type}`)
        const settledToday = ['unpaid', 'processing', 'starknet-unpaid', 'starknet-processing']
        expect(now).toEqual(expect.arrayContaining(settledToday.map((name) => `${name} InvoiceSettled`)))
        expect(now.filter((event) => before.includes(event))).toEqual([])
        expect(repeated(now)).toEqual([])
      })

      test('a new invoice gets an address that none has had', async () => {
        const { id } = await service.api.json('POST', '/api/v1/stores/shop/invoices', { amount: '20', currency: 'USD' })
        const { payTo } = await service.api.json('GET', `/i/${id}/status`)
        expect(Object.values(fixture.invoices).map(({ address }) => formatAccount(address, 0))).not.toContain(
          payTo.address,
        )
      })
    })
  },
)

describe.each(fixtures.filter(({ invoices }) => invoices))('a backup of release $version', (fixture) => {
  let world
  afterAll(() => world?.stop())

  test('restored after a lost disk, it catches up with the chains and sends nothing twice', async () => {
    world = await restoreWorld(fixture, TODAY)
    await world.useOutsidePostgres({ empty: true })
    writeFileSync(join(world.cwd, 'backup.gz'), gzipSync(world.read('backup.jsonl')))
    await world.output(['migrate'])
    const [report] = jsonLines(await world.output(['restore', 'backup.gz', '--json']))
    expect(report).toMatchObject({ invoices: Object.keys(fixture.invoices).length, discarded: 0 })
    await expectEndings(world, await resume(world, fixture), fixture, ENDINGS_FROM_BACKUP)
  })
})

const { readdirSync, readFileSync, statSync, writeFileSync } = require('node:fs')
const { join } = require('node:path')
const { gunzipSync, gzipSync } = require('node:zlib')
const { SLOT_MS, slotAt } = require('../../../lib/invoices/addresses')
const { createInvoiceStore } = require('../../../lib/invoices/store')
const { MIGRATIONS } = require('../../../lib/invoices/store/migrations')
const { writeTill } = require('../../../lib/invoices/store/till')
const { createWebhook, listWebhooks } = require('../../../lib/invoices/webhooks/registry')
const { backUp } = require('../../../lib/invoices/store/backup/backup')
const { restore } = require('../../../lib/invoices/store/backup/restore')
const { freshDatabase } = require('../../support/database')
const { tempFolder } = require('../../support/folders')
const { invoiceShopTest } = require('../../support/invoices')
const { accountNamed } = require('../../support/shop')
const { until } = require('../../support/wait')
const { operatorOf } = require('../../support/operator')
const { clock, makeInvoice, newFile, openStore, quickly, TILL } = require('./stores')

const AWKWARD = { orderId: 'a\n"b"\\\u2028😀', nothing: null, big: 1e21 }

/** A store with a webhook, two invoices and their events, and its backup. */
async function backedUp() {
  const [store, file] = [await openStore(), newFile()]
  await createWebhook(store.db, { url: 'http://127.0.0.1:1/' }, clock.now())
  const invoices = [await makeInvoice(store, AWKWARD), await makeInvoice(store)]
  await backUp(store.db, file)
  return { store, file, invoices }
}

/** Every row of every table, but for the generation, the store's claim and home, and when an invoice was restored. */
async function contents({ db }) {
  const tables = await db.query(`SELECT tablename FROM pg_tables WHERE schemaname LIKE 'invoices%' ORDER BY 1`)
  const all = {}
  for (const { tablename } of tables.filter((each) => !['claim', 'home'].includes(each.tablename))) {
    all[tablename] = await db.query(
      `SELECT (to_jsonb(t) #- '{generation}' #- '{state,restored}')::text FROM invoices.${tablename} t ORDER BY 1`,
    )
  }
  return all
}

const generationOf = async ({ db }) => (await db.query('TABLE invoices.counter'))[0].generation

function edited(file, edit) {
  const lines = gunzipSync(readFileSync(file)).toString().trimEnd().split('\n')
  return gzipSync(`${edit(lines).join('\n')}\n`)
}

test('a lost store comes back whole, with a table and a sequence that a later migration adds', async () => {
  MIGRATIONS.push(`
    CREATE TABLE invoices.note (n bigint GENERATED ALWAYS AS IDENTITY, bytes bytea, raw json, kind text);
    CREATE TABLE invoices.kind (name text PRIMARY KEY);
    ALTER TABLE invoices.note ADD FOREIGN KEY (kind) REFERENCES invoices.kind`)
  try {
    const [{ store }, file, lost] = [await backedUp(), newFile(), await openStore(null)]
    await store.db.query(`
      INSERT INTO invoices.kind VALUES ('k');
      INSERT INTO invoices.note (bytes, raw, kind) SELECT '\\x00ff', 'null', 'k' FROM generate_series(1, 1200)`)
    expect(await backUp(store.db, file)).toMatchObject({ invoices: 2, version: MIGRATIONS.length })
    expect(await restore(lost.db, file, quickly)).toMatchObject({ invoices: 2, discarded: 0, open: 2, queuedEvents: 2 })
    expect(await contents(lost)).toEqual(await contents(store))
    expect(await generationOf(lost)).not.toBe(await generationOf(store))
    expect(await lost.db.query('SELECT FROM invoices.note WHERE raw IS NULL')).toEqual([])
    expect(await lost.db.query('INSERT INTO invoices.note DEFAULT VALUES RETURNING n')).toEqual([{ n: '1201' }])
  } finally {
    MIGRATIONS.pop()
  }
})

test('a backup of the store’s first version is migrated as it is restored', async () => {
  const [{ db }, file, store] = [await freshDatabase({ migrated: false }), newFile(), await openStore()]
  await db.query(`CREATE SCHEMA invoices; CREATE TABLE invoices.version AS SELECT 1 AS version; ${MIGRATIONS[0]}`)
  await writeTill(db, TILL)
  const source = await openStore()
  const invoice = await makeInvoice(source, AWKWARD)
  const [{ row }] = await source.db.query('SELECT to_json(i) AS row FROM invoices.invoice i')
  await db.query('INSERT INTO invoices.invoice SELECT * FROM json_populate_record(NULL::invoices.invoice, $1)', [row])
  await backUp(db, file)

  expect(await restore(store.db, file, quickly)).toMatchObject({ version: 1, invoices: 1 })
  expect(await store.get(invoice.id)).toEqual({ ...(await source.get(invoice.id)), restored: expect.anything() })
  expect(await store.db.query('TABLE invoices.version')).toEqual([{ version: MIGRATIONS.length }])
})

test('a backup is of one moment, though invoices are made while it is written', async () => {
  const [{ store }, file, copy] = [await backedUp(), newFile(), await openStore(null)]
  const before = await contents(store)
  const blocker = store.db.createQueryRunner()
  await blocker.query('BEGIN; LOCK invoices.cursor')
  const writing = backUp(store.db, file)
  await until(
    async () =>
      (await store.db.query(`SELECT FROM pg_locks WHERE NOT granted AND relation = 'invoices.cursor'::regclass`))
        .length,
  )
  await makeInvoice(store)
  await blocker.query('COMMIT').finally(() => blocker.release())
  await writing
  await restore(copy.db, file, quickly)
  expect(await contents(copy)).toEqual(before)
})

test('a backup that fails leaves no file, and none replaces a file or is made of an unused store', async () => {
  const { store, file } = await backedUp()
  const [folder, good] = [tempFolder(), readFileSync(file)]
  await expect(backUp(store.db, file)).rejects.toThrow(/replaces no file/)
  await expect(backUp(store.db, join(folder, 'missing', 'b'))).rejects.toThrow(/Cannot write/)
  await expect(backUp((await openStore(null)).db, join(folder, 'b'))).rejects.toThrow(/so it is empty/)

  const blocker = store.db.createQueryRunner()
  await blocker.query('BEGIN; LOCK invoices.delivery')
  const writing = backUp(store.db, join(folder, 'b')).catch((error) => error)
  const cancel = `SELECT pg_cancel_backend(pid) FROM pg_locks WHERE NOT granted AND relation = 'invoices.delivery'::regclass
    AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`
  await until(async () => readdirSync(folder).length > 0 && (await store.db.query(cancel)).length)
  expect((await writing).message).toMatch(/canceling statement/)
  await blocker.query('COMMIT').finally(() => blocker.release())
  expect([readdirSync(folder), readFileSync(file)]).toEqual([[], good])
})

describe('a file that is refused changes nothing', () => {
  let store, file, before
  beforeAll(async () => {
    ;({ store, file } = await backedUp())
    before = [await contents(store), await generationOf(store)]
  })
  const header = (fields) =>
    edited(file, ([first, ...rest]) => [JSON.stringify({ ...JSON.parse(first), ...fields }), ...rest])
  const flipped = (at) =>
    readFileSync(file).map((byte, i, { length }) => (i === (at + length) % length ? byte ^ 1 : byte))

  test.each([
    ['an empty file', () => '', /no backup/],
    ['a settings file', () => 'SELLER_CHAIN=polkadot\n', /no backup/],
    ['another program’s gzip', () => gzipSync('{"format":"other"}\n'), /no backup/],
    ['half a file', () => readFileSync(file).subarray(0, 900), /damaged/],
    ['a file without its last byte', () => readFileSync(file).subarray(0, -1), /damaged/],
    ['a flipped bit', () => flipped(700), /damaged/],
    ['a flipped bit in the checksum', () => flipped(-6), /damaged/],
    ['a file without its last line', () => edited(file, (lines) => lines.slice(0, -1)), /cut short/],
    [
      'a missing row',
      () =>
        edited(file, (lines) =>
          lines.toSpliced(
            lines.findLastIndex((line) => line.startsWith('[')),
            1,
          ),
        ),
      /damaged/,
    ],
    ['two backups in one file', () => Buffer.concat([readFileSync(file), readFileSync(file)]), /damaged/],
    ['a later version', () => header({ version: MIGRATIONS.length + 1 }), /Upgrade/],
    ['tables of another version', () => header({ version: 1 }), /not that of a store of version 1/],
    ['another chain', () => header({ genesisHash: '0x02' }), /another chain/],
  ])('%s', async (_name, bytes, message) => {
    const bad = newFile()
    writeFileSync(bad, bytes())
    await expect(restore(store.db, bad, { discard: true, ...quickly })).rejects.toThrow(message)
    expect([await contents(store), await generationOf(store)]).toEqual(before)
  })
})

test('a twin does not give out the address of an invoice that a restore has discarded in the same slot', async () => {
  const { store, file } = await backedUp()
  let now = (slotAt(clock.now()) + 1) * SLOT_MS
  const stopped = { clock: { now: () => now }, sleep: async (ms) => (now += ms) }
  const twin = createInvoiceStore({ db: store.db, perSecond: 50, ...stopped })
  const first = createInvoiceStore({ db: store.db, perSecond: 50, ...stopped })
  const discarded = await makeInvoice(first)

  let made
  async function sleep(ms) {
    made = makeInvoice(twin)
    await until(
      async () =>
        (await store.db.query(`SELECT FROM pg_locks WHERE NOT granted AND relation = 'invoices.counter'::regclass`))
          .length,
    )
    now += ms
  }
  await restore(store.db, file, { ...stopped, sleep, discard: true })
  expect((await (made ?? makeInvoice(twin))).address).not.toBe(discarded.address)
  expect(await store.get(discarded.id)).toBeUndefined()
})

test('a restore keeps the present payer key, repeats no event known to be sent, and can turn webhooks off', async () => {
  const { store, file, invoices } = await backedUp()
  const queued = async () =>
    (await store.db.query('SELECT invoice_id AS id FROM invoices.delivery WHERE due_at IS NOT NULL')).map(
      ({ id }) => id,
    )
  await writeTill(store.db, { ...TILL, payer: accountNamed('new payer') })
  await store.db.query('UPDATE invoices.delivery SET due_at = NULL WHERE invoice_id = $1', [invoices[0].id])

  expect(await restore(store.db, file, quickly)).toMatchObject({ queuedEvents: 1 })
  expect([(await store.till()).payer, await queued()]).toEqual([accountNamed('new payer'), [invoices[1].id]])
  await restore(store.db, file, { disableWebhooks: true, ...quickly })
  expect([await listWebhooks(store.db), await queued()]).toMatchObject([[{ enabled: false }], []])
})

invoiceShopTest(
  'under a running processor, a restored invoice is settled again and swept no second time',
  {},
  async (shop) => {
    const operator = operatorOf(shop)
    const [early, late] = [await shop.invoice(), await shop.invoice()]
    expect(await operator.run('backup', 'monday.gz')).toMatchObject({ code: 0, stderr: '' })
    const file = join(operator.cwd, 'monday.gz')
    expect([statSync(file).mode & 0o777, readdirSync(operator.cwd)]).toEqual([0o600, ['monday.gz']])
    const paid = shop.pay(early)
    const since = await shop.invoice()
    await shop.swept(early)

    await expect(operator.call('restore', [file])).rejects.toThrow(/lacks 1 of the store’s invoices/)
    expect(await shop.store.get(since.id)).toBeDefined()
    const { code, stdout } = await operator.run('restore', 'monday.gz', '--discard')
    expect([code, stdout]).toEqual([0, expect.stringMatching(/Discarded: 1[^]*may hear old events again/)])

    shop.pay(since)
    shop.pay(late)
    expect((await Promise.all([early, late].map(shop.swept))).map(({ status }) => status)).toEqual([
      'Settled',
      'Settled',
    ])
    await shop.outlast()
    const swept = [early, late, since].map((invoice) => shop.sentFrom(invoice, shop.accounts.treasury.id))
    expect(swept).toEqual([[paid], [paid], []])
  },
)

const { once } = require('node:events')
const { openReadPool } = require('../../lib/api/graphql/reader')
const { migrate, openDatabase } = require('../../lib/db')
const { inSnapshot } = require('../../lib/db/batches')
const { openPendingDatabase } = require('../../lib/api/graphql/pending/database')
const { freshDatabase } = require('../support/database')
const { failOver } = require('../support/failover')
const { describeWith } = require('../support/installed')
const { startPgBouncer } = require('../support/pgbouncer')
const { startPostgresProxy } = require('../support/postgres-proxy')
const { until } = require('../support/wait')

const SHORT = { silenceMs: 200, readOnlyMs: 50, closeMs: 50 }
const INSERT = 'INSERT INTO account (id) VALUES ($1)'

const cleanups = []
afterEach(async () => {
  for (const cleanup of cleanups.splice(0).reverse()) await cleanup()
})

/** A database, and ways to open each of the product's pools on it through a proxy and perhaps a pooler. */
async function stage(mode) {
  const { db: direct, url } = await freshDatabase()
  const pooler = mode && (await startPgBouncer(url, mode))
  if (pooler) cleanups.push(pooler.stop)
  const proxy = await startPostgresProxy(pooler?.url ?? url)
  cleanups.push(proxy.stop)
  const warnings = []
  const log = { warn: (...parts) => warnings.push(JSON.stringify(parts)) }
  const closing = (db) => (cleanups.push(() => db.isInitialized && db.destroy()), db)
  const open = (deadlines) =>
    openDatabase({ url: proxy.url }, { log, deadlines: { ...SHORT, ...deadlines } }).then(closing)
  return {
    direct,
    url,
    proxy,
    warnings,
    open,
    openApi: async (statementMs) => openReadPool(await open(), 1, { statementMs }).then(closing),
    async openPending(statementMs) {
      const pending = await openPendingDatabase(proxy.url, { log, deadlines: { statementMs } })
      cleanups.push(pending.close)
      return pending
    },
  }
}

const insert = (db, id) => db.transaction((tx) => tx.query(INSERT, [id]))
const spend = (pending, nonce) => pending.runAlone('key', 'INSERT INTO pending.spent_token VALUES (1, ?)', [nonce])
const running = async (db, text) =>
  (await db.query("SELECT FROM pg_stat_activity WHERE state = 'active' AND strpos(query, $1) > 0", [text])).length

function faults(mode) {
  test('a failover leaves no pool on a read-only connection', async () => {
    const { url, open, openApi, openPending } = await stage(mode)
    const [db, api, pending] = [await open(), await openApi(5000), await openPending(5000)]
    const apiSees = async () => (await api.query('SHOW transaction_read_only'))[0].transaction_read_only
    const refusal = (attempt) => attempt.then(String, ({ message }) => message)

    const promote = await failOver(url)
    await until(async () => /read-only/.test(await refusal(db.query(INSERT, ['early']))))
    await until(async () => /read-only/.test(await refusal(spend(pending, 'early'))))
    await until(async () => (await apiSees()) === 'on')
    // What a standby shows may be old, so a pool that writes does not even read there.
    await expect(db.query('SELECT 1')).rejects.toThrow(/read-only.*point DB_URL/)

    await promote()
    await until(() => insert(db, 'late'))
    await until(() => spend(pending, 'late'))
    await until(async () => (await apiSees()) === 'off')
  })

  test.each([
    ['its answer is lost', undefined],
    ['its last bytes are lost', (data) => data.subarray(0, -5)],
  ])('an insert goes silent as %s: it is warned of, and its locks do not block the retry', async (_, deliver) => {
    const { direct, proxy, warnings, open } = await stage(mode)
    const db = await open({ idleTransactionMs: 0 })
    const stuck = db.transaction(async (tx) => {
      await tx.query(INSERT, ['first'])
      proxy.silenceAt(/INSERT/, deliver)
      await tx.query(INSERT, ['second'])
    })
    await expect(stuck).rejects.toThrow('did not answer')
    expect(warnings).toEqual([expect.stringContaining('did not answer')])
    await until(() => insert(db, 'first'))
    expect(await direct.query('SELECT id FROM account')).toEqual([{ id: 'first' }])
  })

  test('a statement that is at work outlasts the deadline', async () => {
    const { warnings, open } = await stage(mode)
    await (await open()).transaction((tx) => tx.query('SELECT pg_sleep(0.7)'))
    expect(warnings).toEqual([])
  })

  test("the API's slow statement is stopped on the server", async () => {
    const { direct, openApi } = await stage(mode)
    const api = await until(() => openApi(300))
    await until(() => api.query(`SELECT pg_sleep(600), '${mode}'`).catch(({ code }) => code === '57014'))
    await until(async () => (await running(direct, `pg_sleep(600), '${mode}'`)) === 0)
    await until(() => api.query('SELECT 1'))
  })
}

describe('straight to Postgres', () => {
  faults()

  test("the API's and the pending orders' silent connections are replaced", async () => {
    const { proxy, openApi, openPending } = await stage()
    const [api, pending] = [await until(() => openApi(300)), await until(() => openPending(300))]
    proxy.silenceAt(/SELECT 7/)
    await expect(api.query('SELECT 7')).rejects.toThrow('did not answer')
    proxy.silenceAt(/INSERT/)
    await expect(spend(pending, 'once')).rejects.toThrow('did not answer')
    await until(() => api.query('SELECT 7'))
    await until(() => spend(pending, 'once'))
  })

  test('a session that could not be ended during an outage is ended after it', async () => {
    const { proxy, open } = await stage()
    const db = await until(() => open({ idleTransactionMs: 0, connectMs: 400 }))
    proxy.silenceAt(/INSERT/).then(() => (proxy.down = true))
    await expect(insert(db, 'first')).rejects.toThrow('did not answer')
    await expect(db.query('SELECT 1')).rejects.toThrow(/timeout.*firewall/)
    proxy.down = false
    await until(() => insert(db, 'first'))
  })

  test('the locks of a process that vanished are freed by the server', async () => {
    const { direct, proxy, open } = await stage()
    const runner = (await open({ idleTransactionMs: 1000 })).createQueryRunner()
    await runner.startTransaction()
    await runner.query(INSERT, ['first'])
    proxy.silenceAll()
    await insert(direct, 'first')
  })

  test('a snapshot waits for a slow reader, as an export does', async () => {
    const { direct, open } = await stage()
    const rows = await inSnapshot(await open({ idleTransactionMs: 500 }), async (tx) => {
      await direct.query('SELECT pg_sleep(0.7)')
      return tx.query('SELECT 7 AS n')
    })
    expect(rows).toEqual([{ n: 7 }])
  })

  test("a wait for a stranger's lock ends and names the stranger, but a migration waits for another", async () => {
    const { direct, open } = await stage()
    const db = await open()
    let migrating
    await direct.transaction(async (tx) => {
      const [{ pid }] = await tx.query('SELECT pg_backend_pid() AS pid')
      await tx.query("SELECT pg_advisory_xact_lock(hashtext('seller-squid migrations'))")
      await tx.query(INSERT, ['first'])
      migrating = migrate(db).catch(String)
      for (let i = 0; i < 2; i++) await expect(insert(db, 'first')).rejects.toThrow(`lock of Postgres process ${pid}`)
    })
    expect(await migrating).toEqual([])
  })

  test('a wait for a full pool ends', async () => {
    const { openApi } = await stage()
    const api = await until(() => openApi(300))
    await api.transaction(() => expect(api.query('SELECT 1')).rejects.toThrow('Every connection of the pool is busy'))
  })

  test('closing does not wait for a silent server, and leaves no socket', async () => {
    const { proxy, open } = await stage()
    const db = await open()
    const { stream } = (await db.createQueryRunner().connect()).connection
    proxy.silenceAll()
    await Promise.all([once(stream, 'close'), db.destroy()])
    expect(stream.destroyed).toBe(true)
  })
})

for (const mode of ['session', 'transaction'])
  describeWith('pgbouncer', `through PgBouncer in ${mode} mode`, () => faults(mode))

const { openDatabase } = require('../../lib/db')
const { freshDatabase } = require('../support/database')

const RESTORES_PER_VACUUM = 10

/** Has Postgres treat one statement as a standby would. Nothing of that stays on the connection. */
async function asReadOnly(query, sql, run, inTransaction) {
  if (sql === 'START TRANSACTION') return query('START TRANSACTION READ ONLY')
  if (inTransaction) return run()
  await query('START TRANSACTION READ ONLY')
  return run().finally(() => query('ROLLBACK').catch(() => {}))
}

/** The till's ages go by Postgres's clock, which must be the run's. */
const atTime = (sql, now) =>
  sql.includes('invoices.till') ? sql.replaceAll('clock_timestamp()', `to_timestamp(${now / 1000})`) : sql

/** Connections of their own, on which every statement goes through `around`. */
function tap(db) {
  const tapped = { db, around: undefined, clock: undefined }
  const createQueryRunner = db.createQueryRunner.bind(db)
  db.createQueryRunner = (mode) => {
    const runner = createQueryRunner(mode)
    const query = runner.query.bind(runner)
    runner.query = (asked, ...rest) => {
      const sql = tapped.clock ? atTime(asked, tapped.clock.now()) : asked
      const run = () => query(sql, ...rest)
      const inTransaction = runner.isTransactionActive
      const runReadOnly = () => asReadOnly(query, sql, run, inTransaction)
      return tapped.around({ what: asked.trim(), run, runReadOnly, inTransaction })
    }
    return runner
  }
  return tapped
}

/** Copies the tables of some schemas, and puts a copy back. `wipe` puts back what they hold now. */
async function createBackups(db, schemas) {
  let restores = 0

  async function tablesNow() {
    const tables = await db.query(
      `SELECT format('%I.%I', schemaname, tablename) AS name FROM pg_tables
        WHERE schemaname = ANY($1) AND tablename <> 'migrations'`,
      [schemas],
    )
    return tables.map(({ name }) => name)
  }

  /** The `rows` of each `table` that has any, in Postgres's own notation. */
  async function copy() {
    const selects = (await tablesNow()).map(
      (name) => `SELECT '${name}' AS table, array_agg(t)::text AS rows FROM ${name} t`,
    )
    return (await db.query(selects.join(' UNION ALL '))).filter(({ rows }) => rows)
  }

  /** All tables change in one statement, after which their foreign keys hold. Deleting is faster than truncating. */
  async function restore(copied) {
    const tables = await tablesNow()
    const together = (statements) => `WITH ${statements.map((each, i) => `t${i} AS (${each})`)} SELECT`
    const insertions = copied.map(
      ({ table }, i) => `INSERT INTO ${table} OVERRIDING SYSTEM VALUE SELECT * FROM unnest($${i + 1}::${table}[])`,
    )
    await db.transaction(async (tx) => {
      await tx.query(together(tables.map((name) => `DELETE FROM ${name}`)))
      await tx.query(
        together(insertions),
        copied.map(({ rows }) => rows),
      )
    })
    if (++restores % RESTORES_PER_VACUUM === 0) await db.query(`VACUUM (TRUNCATE false) ${tables}`)
  }

  const migrated = await copy()
  return { copy, restore, wipe: () => restore(migrated) }
}

/** A database with its API, for one deployment at a time. */
async function openSite(serve) {
  const { db, connection, drop } = await freshDatabase()
  const taps = { indexer: tap(await openDatabase(connection)), settlement: tap(await openDatabase(connection)) }
  const api = await serve(db)
  return {
    db,
    taps,
    url: api.url,
    ...(await createBackups(db, ['public', 'settlement', 'squid_processor'])),
    async close() {
      await api.stop()
      await drop()
      await Promise.all(Object.values(taps).map((each) => each.db.destroy()))
    },
  }
}

module.exports = { createBackups, openSite, tap }

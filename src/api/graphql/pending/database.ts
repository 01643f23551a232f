import type { Database } from 'better-sqlite3'
import { DataSource, MigrationExecutor, type QueryRunner } from 'typeorm'
import { openPool, type PoolOptions } from '../../../db/pool'
import { ConnectionError, fixFor } from '../../../db/pool/errors'
import { FatalError, messageOf } from '../../../support/errors'
import { createGroupCommit, type Run } from './group-commit'
import { migrations, SCHEMA, tablePrefix } from './migrations'

/** SQLite or Postgres, with their differences hidden. */
export interface PendingDatabase {
  /** What goes before a table's name. */
  prefix: string
  run: Run
  /** Like `run`, but never at the same time as another statement with this key, on any replica. */
  runAlone<Row>(key: string, sql: string, parameters: unknown[]): Promise<Row[]>
  close(): Promise<void>
}

const SETTING = 'PENDING_ORDERS_DB'
const TIMEOUT_MS = 5000
const LOCK = 'SELECT pg_advisory_xact_lock(hashtextextended($1, 0))'

/** Opens a SQLite file or a `postgres://` URL, and brings its tables up to date. */
export async function openPendingDatabase(location: string, options: PoolOptions = {}): Promise<PendingDatabase> {
  const isPostgres = /^postgres(ql)?:\/\//.test(location)
  try {
    return await (isPostgres ? openPostgres(location, options) : openSqlite(location))
  } catch (error) {
    const fix = isPostgres ? fixFor(error, SETTING) : `Set ${SETTING} to a SQLite file that this user can write.`
    const reason = error instanceof ConnectionError ? error.message : `${messageOf(error)}. ${fix}`
    throw new FatalError(`Cannot open the pending orders' database: ${reason}`)
  }
}

async function migrateOrClose(source: DataSource, migrate: () => Promise<unknown>): Promise<void> {
  try {
    await migrate()
  } catch (error) {
    await source.destroy()
    throw error
  }
}

async function openSqlite(database: string): Promise<PendingDatabase> {
  const source = new DataSource({
    type: 'better-sqlite3',
    database,
    enableWAL: true,
    timeout: TIMEOUT_MS,
    // Room for a prepared statement for each length of a list of names.
    statementCacheSize: 300,
    // A commit survives a crash of the process without waiting for the disk. Only a checkpoint waits, so make few.
    prepareDatabase: (db: Database) => void db.exec('PRAGMA synchronous = NORMAL; PRAGMA wal_autocheckpoint = 10000'),
    migrations,
  })
  await source.initialize()
  await migrateOrClose(source, () => source.runMigrations())
  const run = createGroupCommit(source.createQueryRunner())
  return {
    prefix: tablePrefix(source.options),
    run,
    // SQLite runs one writing statement at a time.
    runAlone: (_key, sql, parameters) => run(sql, parameters),
    close: () => source.destroy(),
  }
}

async function openPostgres(url: string, options: PoolOptions): Promise<PendingDatabase> {
  const deadlines = { connectMs: TIMEOUT_MS, statementMs: TIMEOUT_MS, ...options.deadlines }
  const source = await openPool({ url }, { ...options, deadlines, setting: SETTING }, { schema: SCHEMA, migrations })

  async function withRunner<T>(work: (runner: QueryRunner) => Promise<T>): Promise<T> {
    const runner = source.createQueryRunner()
    try {
      return await work(runner)
    } finally {
      await runner.release()
    }
  }

  function locked<T>(key: string, work: (runner: QueryRunner) => Promise<T>): Promise<T> {
    return withRunner((runner) =>
      runner.manager.transaction(async () => {
        await runner.query(LOCK, [`${SCHEMA} ${key}`])
        return work(runner)
      }),
    )
  }

  async function rows<Row>(runner: QueryRunner, sql: string, parameters: unknown[]): Promise<Row[]> {
    let position = 0
    const numbered = sql.replaceAll('?', () => `$${++position}`)
    return (await runner.query(numbered, parameters, true)).records
  }

  // Replicas start together, so they take turns to migrate.
  await migrateOrClose(source, () =>
    locked('migrations', async (runner) => {
      if (!(await runner.hasSchema(SCHEMA))) await runner.createSchema(SCHEMA)
      await new MigrationExecutor(source, runner).executePendingMigrations()
    }),
  )
  return {
    prefix: tablePrefix(source.options),
    run: (sql, parameters) => withRunner((runner) => rows(runner, sql, parameters)),
    runAlone: (key, sql, parameters) => locked(key, (runner) => rows(runner, sql, parameters)),
    close: () => source.destroy(),
  }
}

import * as pg from 'pg'
import { DataSource } from 'typeorm'
import type { PostgresConnectionOptions } from 'typeorm/driver/postgres/PostgresConnectionOptions'
import type { DbConnection } from '../../config/settings'
import { type Logger, silentLog } from '../../support/log'
import { GuardedClient, type PoolState } from './client'
import { DEADLINES, type Deadlines } from './deadlines'
import { ConnectionError, type Setting } from './errors'
import { noteIfFull } from './full'
import { createSessions } from './sessions'

export interface PoolOptions {
  /** Is told of each connection that is given up. */
  log?: Logger
  deadlines?: Partial<Deadlines>
  /** The most connections at once. */
  size?: number
  /** The setting that errors tell the operator to change. */
  setting?: Setting
}

type Mapping = Pick<PostgresConnectionOptions, 'entities' | 'migrations' | 'namingStrategy' | 'schema'>
type Connected = (error: Error | undefined, client: pg.PoolClient | undefined, release: () => void) => void

/** The pool that TypeORM makes for us. `guard` reaches it through TypeORM's `extra`. */
class GuardedPool extends pg.Pool {
  private readonly setting: Setting

  constructor({ guard, ...config }: pg.PoolConfig & { guard: PoolOptions }) {
    const deadlines = { ...DEADLINES, ...guard.deadlines }
    const sessions = createSessions(config, deadlines)
    const { setting = 'DB_URL' } = guard
    const state: PoolState = { deadlines, sessions, setting, log: guard.log ?? silentLog, writes: false }
    super({
      ...config,
      state,
      Client: GuardedClient,
      connectionTimeoutMillis: deadlines.connectMs,
      // eslint-disable-next-line @typescript-eslint/no-misused-promises -- the pool awaits it, whatever its types say
      onConnect: (client) => (client as GuardedClient).checkWritable(),
    } as pg.PoolConfig)
    this.setting = setting
    this.on('release', (_error, client) => {
      if (performance.now() > (client as unknown as GuardedClient).retireAt) void client.end()
    })
  }

  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- of the driver's overloads, TypeORM uses this one
  override connect(connected?: Connected): any {
    super.connect((error, client, release) => {
      if (error) noteIfFull(error, this.setting)
      connected?.(error && new ConnectionError(error, this.setting), client, release)
    })
  }
}

/**
 * The one way in which connections to Postgres are opened. Every wait has a deadline, a connection that is silent or
 * read-only is replaced, and all of it works through a pooler. Close it with `destroy()`.
 */
export function openPool(connection: DbConnection, guard: PoolOptions, mapping: Mapping = {}): Promise<DataSource> {
  return new DataSource({
    type: 'postgres',
    driver: { Pool: GuardedPool },
    ...connection,
    ...mapping,
    applicationName: 'seller-squid',
    poolSize: guard.size,
    installExtensions: false,
    poolErrorHandler: () => undefined,
    extra: { guard, keepAlive: true, keepAliveInitialDelayMillis: 10_000 },
  }).initialize()
}

/** Opens more connections to the database of `db`, for short statements in plain SQL. Neither pool can starve the other. */
export function openSidePool(db: DataSource, size: number, statementMs: number): Promise<DataSource> {
  const { url, host, port, database, username, password, ssl, extra } = db.options as PostgresConnectionOptions
  const guard: PoolOptions = extra.guard
  const deadlines = { ...guard.deadlines, connectMs: statementMs, statementMs }
  return openPool({ url, host, port, database, username, password, ssl } as DbConnection, { ...guard, size, deadlines })
}

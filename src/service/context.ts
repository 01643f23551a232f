import { join } from 'node:path'
import type { DataSource } from 'typeorm'
import type { Config } from '../config'
import type { DbConnection, HostedSettings, Storage } from '../config/settings'
import type { Programs } from '../db/embedded/programs'
import type { Problem } from '../db/heartbeat'
import type { InvoiceStore } from '../invoices/store'
import { FatalError, messageOf, UsageError } from '../support/errors'
import type { Logger } from '../support/log'
import type { Shutdown } from '../support/shutdown'
import type { StoreAccess } from './store'

/** What a command is given. */
export interface Context {
  config: Config
  log: Logger
  /** Runs when the command ends, however it ends. */
  shutdown: Shutdown
  /** Aborted by Ctrl-C and its like. */
  signal: AbortSignal
  /** Writes a line of the result to standard output, as it is. */
  print(line?: string): void
  settings(): HostedSettings
  /** The configured database, else the embedded one, which is joined if it is running and started if not. */
  connection(): Promise<DbConnection>
  /** Which installation of Postgres the embedded server runs. Undefined when the database is not embedded. */
  embeddedPrograms(): Promise<Programs | undefined>
  /** That database, open. Unless told otherwise, it is an error if it is not migrated. */
  database(options?: { migrated: boolean }): Promise<DataSource>
  /** The invoice store, open and up to date. It is a `UsageError` when invoices are off. Unless told to `make` one, it must exist. */
  invoices(options?: { make: boolean; leaveOld?: boolean }): Promise<InvoiceStore>
  /** The same store for a service, which does not wait for it and outlasts its failures. Each has its own connections. */
  connectInvoices(): Promise<InvoiceStore>
  /** The processor, once this command has started one. */
  processor?: { problems(): Problem[] }
}

interface Located {
  connection: DbConnection
  programs?: Programs
}

export function createContext(parts: Pick<Context, 'config' | 'log' | 'shutdown' | 'signal'>): Context {
  const { config, shutdown } = parts
  let locating: Promise<Located> | undefined
  let opening: Promise<DataSource> | undefined
  let reachingStore: Promise<StoreAccess> | undefined
  let openingStore: Promise<InvoiceStore> | undefined

  const located = (): Promise<Located> => (locating ??= locate(config.storage(), shutdown))
  const storeAccess = (): Promise<StoreAccess> => (reachingStore ??= reachStore(parts))
  const connection = async (): Promise<DbConnection> => (await located()).connection

  return {
    ...parts,
    print: (line = '') => void process.stdout.write(`${line}\n`),
    settings: () => config.settings() as HostedSettings,
    connection,
    embeddedPrograms: async () => (await located()).programs,
    async database({ migrated } = { migrated: true }) {
      const db = await (opening ??= connection().then((where) => open(where, parts)))
      const { pendingMigrations } = await import('../db/migrate.js')
      if (migrated && (await pendingMigrations(db)).length > 0) {
        throw new FatalError('The database is not migrated. Run `seller-squid migrate`, or check DB_URL and DATA_DIR.')
      }
      return db
    },
    invoices: ({ make, leaveOld } = { make: false }) =>
      (openingStore ??= storeAccess().then((access) => access.open(make, { leaveOld }))),
    connectInvoices: async () => (await storeAccess()).connect(),
  }
}

async function locate({ db, dataDir, postgresBin }: Storage, shutdown: Shutdown): Promise<Located> {
  if (db) return { connection: db }
  const { url, programs } = await startPostgres(join(dataDir, 'postgres'), shutdown, postgresBin)
  return { connection: { url }, programs }
}

/** The release is registered before the start ends, so that a Ctrl-C meanwhile still waits for the server to go. */
export async function startPostgres(
  dir: string | undefined,
  shutdown: Shutdown,
  bin?: string,
): Promise<{ url: string; programs?: Programs }> {
  const { startEmbeddedPostgres } = await import('../db/embedded/index.js')
  const starting = startEmbeddedPostgres({ dir, bin })
  shutdown.add(async () => (await starting.catch(() => undefined))?.stop())
  const { url, programs, isAlive } = await starting
  // No retry brings it back, but a restart does. The error ends the command as any stray one would.
  const watch = setInterval(() => {
    if (!isAlive()) throw new FatalError('Embedded Postgres has stopped. Start seller-squid again; nothing is lost.')
  }, 1000)
  shutdown.add(() => clearInterval(watch))
  return { url, programs }
}

async function open(
  connection: DbConnection,
  { log, shutdown }: Pick<Context, 'log' | 'shutdown'>,
): Promise<DataSource> {
  const { openDatabase } = await import('../db/open.js')
  const db = await openDatabase(connection, { log }).catch((error: unknown) => {
    throw new FatalError(`Cannot open the database: ${messageOf(error)}`)
  })
  shutdown.add(() => db.destroy())
  return db
}

async function reachStore({
  config,
  log,
  shutdown,
}: Pick<Context, 'config' | 'log' | 'shutdown'>): Promise<StoreAccess> {
  const settings = config.invoices()
  if (!settings) throw new UsageError('Invoices are off. Set MERCHANT_KEYS to turn them on.')
  const { createStoreAccess } = await import('./store.js')
  return createStoreAccess({ settings, storage: config.storage(), log, shutdown })
}

// The way to the invoice store. A command opens it once; a service must outlast its failures, since orders go on.
import { existsSync, realpathSync } from 'node:fs'
import { join } from 'node:path'
import { type DataSource, TypeORMError } from 'typeorm'
import type { DbConnection, InvoiceSettings, Storage } from '../config/settings'
import { type EmbeddedPostgres, startEmbeddedPostgres } from '../db/embedded'
import { folderAt } from '../db/embedded/folder'
import { notOurs } from '../db/embedded/ownership'
import { createInvoiceStore, type InvoiceStore, type OpenOptions, openStoreDatabase } from '../invoices/store'
import { backUpBeforeMigration } from '../invoices/store/backup/automatic'
import { noteHome } from '../invoices/store/identity'
import { NoStore, OldStore } from '../invoices/store/missing'
import { systemClock } from '../support/clock'
import { FatalError, messageOf } from '../support/errors'
import type { Logger } from '../support/log'
import type { Shutdown } from '../support/shutdown'
import { renewed } from './renewed'

export interface StoreAccess {
  /** Rejects with a `FatalError` if the store does not open. Where there is none, it makes one only if told to. */
  open(make: boolean, options?: Pick<OpenOptions, 'leaveOld'>): Promise<InvoiceStore>
  /** A store with connections of its own, which opens when it is used. Until then each use throws a `TypeORMError`. */
  connect(): InvoiceStore
}

interface Options {
  settings: InvoiceSettings
  storage: Storage
  log: Logger
  shutdown: Shutdown
}

/** The folder of the embedded store. Throws unless it holds one. */
export function existingFolder({ dataDir }: Storage): string {
  const dir = join(dataDir, 'invoices')
  if (existsSync(folderAt(dir).cluster)) return dir
  throw notOurs(dir) ?? new NoStore(dataDir)
}

/** Shorter than the index's, since a pass of settlement waits for a store that is silent. */
const DEADLINES = { connectMs: 5000, silenceMs: 5000 }
export function createStoreAccess({ settings, storage, log, shutdown }: Options): StoreAccess {
  const { perSecond } = settings
  const dir = join(storage.dataDir, 'invoices')
  const embedded = renewed<EmbeddedPostgres>({
    make: () => startEmbeddedPostgres({ dir, bin: storage.postgresBin }),
    isGood: (server) => server.isAlive(),
    release(server) {
      if (!server.isAlive()) log.warn('The embedded Postgres of the invoice store has stopped')
      return server.stop()
    },
  })
  shutdown.add(embedded.close)
  const locate = async (): Promise<DbConnection> => settings.db ?? (await embedded.get()).connection

  const beforeMigration = (db: DataSource): Promise<void> =>
    backUpBeforeMigration({ db, dir: settings.backupDir, clock: systemClock, log })

  async function openAt(connection: DbConnection, options: OpenOptions): Promise<DataSource> {
    const db = await openStoreDatabase(connection, { log, beforeMigration, ...options })
    try {
      await noteHome(db, settings.db ? undefined : realpathSync(dir))
      return db
    } catch (error) {
      await db.destroy()
      throw error
    }
  }

  async function open(make: boolean, options?: OpenOptions): Promise<InvoiceStore> {
    if (!make && !settings.db) existingFolder(storage)
    const db = await openAt(await locate(), { mustExist: !make, ...options }).catch((error: unknown) => {
      if (error instanceof NoStore || error instanceof OldStore) throw error
      throw new FatalError(`Cannot open the invoice store: ${messageOf(error)}`)
    })
    shutdown.add(() => db.destroy())
    return createInvoiceStore({ db, perSecond })
  }

  function connect(): InvoiceStore {
    const pool = renewed<{ connection: DbConnection; db: DataSource }>({
      async make() {
        const connection = await locate()
        return { connection, db: await openAt(connection, { deadlines: DEADLINES }) }
      },
      // An embedded server that was started again has another port.
      isGood: async ({ connection }) => connection === (await locate()),
      release: ({ db }) => db.destroy(),
    })
    shutdown.add(pool.close)

    const opened = (): Promise<DataSource> =>
      pool.get().then(
        ({ db }) => db,
        (error: unknown) => Promise.reject(new TypeORMError(`Cannot open the invoice store: ${messageOf(error)}`)),
      )
    opened().catch((error) => log.warn({ error: messageOf(error) }, 'Invoices must wait for their store. Will retry'))

    const onceOpen =
      (method: 'query' | 'transaction') =>
      async (...args: unknown[]): Promise<unknown> => {
        const db = await opened()
        return Reflect.apply(db[method], db, args)
      }
    // These two are all that the users of a store call.
    const db = { query: onceOpen('query'), transaction: onceOpen('transaction') } as DataSource
    return createInvoiceStore({ db, perSecond })
  }

  return { open, connect }
}

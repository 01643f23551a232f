import { randomInt } from 'node:crypto'
import { setTimeout } from 'node:timers/promises'
import type { DataSource, EntityManager } from 'typeorm'
import type { DbConnection } from '../../config/settings'
import { openPool, type PoolOptions } from '../../db/pool'
import type { WatchList } from '../../indexer/addresses/history'
import { type Clock, systemClock } from '../../support/clock'
import { type Decider, logChanges } from '../decisions/log'
import { Refusal } from '../errors'
import type { Invoice, Till } from '../invoice'
import { queueEvents } from '../webhooks/enqueue'
import { createMaker, type Draft, type Idempotency, madeBefore, NOT_READY } from './create'
import { migrateStore, MIGRATIONS, storeVersion } from './migrations'
import { NoStore, OldStore } from './missing'
import type { InvoiceObserver } from './observers'
import { CHANGING_COLUMNS, changingColumns, fromRow, type InvoiceRow, toJson } from './rows'
import { readTill } from './till'
import { createWatchList } from './watch-list'

export type { Draft }

type Update = (invoice: Invoice) => Invoice

/** Invoices cannot be rebuilt from a chain, so they have a database of their own, which twins share. */
export interface InvoiceStore {
  db: DataSource
  watchList: WatchList
  /** Throws a `Refusal` until a processor has used the store. */
  till(): Promise<Till>
  /** May wait a slot or more for an address. Throws a `Refusal`. */
  create(draft: Draft): Promise<Invoice>
  /** The invoice that an idempotency key has made, if any. Throws a `Refusal` if that was for another request. */
  madeBefore(idempotency: Idempotency): Promise<Invoice | undefined>
  get(id: string): Promise<Invoice | undefined>
  /** `clause` is the SQL that follows WHERE, over the columns in `tables.ts`. */
  select(clause: string, params?: unknown[]): Promise<Invoice[]>
  /**
   * Stores what `update` makes of an invoice, which is locked meanwhile, and logs what `by` has decided with that.
   * Undefined when there is none with that id.
   */
  change(id: string, update: Update, by: Decider): Promise<Invoice | undefined>
  /** The same for several, in one transaction. The processor gives no `by`. An invoice that `update` returns as it came is not written. */
  changeAll(ids: string[], update: Update, by?: Decider): Promise<Invoice[]>
  /** `changeAll`, in a READ COMMITTED transaction of the caller's. */
  changeIn(tx: EntityManager, ids: string[], update: Update, by?: Decider): Promise<Invoice[]>
}

export interface StoreOptions {
  db: DataSource
  /** How many addresses each second has. */
  perSecond: number
  clock?: Clock
  /** Waits by that clock. */
  sleep?: (ms: number) => Promise<unknown>
  /** A whole number below `limit`, for the last digits of an amount on Starknet. */
  random?: (limit: number) => number
  /** Run after the queueing of webhook events, which every writer does. */
  observers?: InvoiceObserver[]
}

const ID = /^[1-9A-HJ-NP-Za-km-z]{20,28}$/

const UPDATE = `
  UPDATE invoices.invoice i SET ${CHANGING_COLUMNS.map((column) => `${column} = next.${column}`)}
    FROM json_populate_recordset(NULL::invoices.invoice, $1) next WHERE i.id = ANY($2) AND i.id = next.id`

export interface OpenOptions extends PoolOptions {
  /** Awaited before a store of an earlier version is changed. */
  beforeMigration?: (db: DataSource) => Promise<void>
  /** Throws `NoStore`, where the database has none, instead of making one. */
  mustExist?: boolean
  /** Throws `OldStore`, where it is of an earlier version, instead of migrating it. */
  leaveOld?: boolean
}

/** Connects to the store's database, and brings its tables up to date. Close it with `destroy()`. */
export async function openStoreDatabase(
  connection: DbConnection,
  { beforeMigration, mustExist, leaveOld, ...options }: OpenOptions = {},
): Promise<DataSource> {
  const db = await openPool(connection, { ...options, setting: 'INVOICES_DB' })
  try {
    const version = await storeVersion(db)
    if (mustExist && version === 0) throw new NoStore('that database')
    if (leaveOld && version > 0 && version < MIGRATIONS.length) throw new OldStore(MIGRATIONS.length - version)
    await migrateStore(db, beforeMigration)
    return db
  } catch (error) {
    await db.destroy()
    throw error
  }
}

export function createInvoiceStore(options: StoreOptions): InvoiceStore {
  const { db, perSecond, clock = systemClock, sleep = setTimeout, random = randomInt, observers = [] } = options

  const observe: InvoiceObserver = async (...change) => {
    for (const observer of [queueEvents, ...observers]) await observer(...change)
  }

  const selectOn = async (on: Pick<DataSource, 'query'>, clause: string, params: unknown[] = []): Promise<Invoice[]> =>
    (await on.query<InvoiceRow[]>(`SELECT * FROM invoices.invoice WHERE ${clause}`, params)).map(fromRow)

  async function changeIn(tx: EntityManager, ids: string[], update: Update, by?: Decider): Promise<Invoice[]> {
    // Locked in one order, so that twins wait for each other and do not deadlock.
    const locked = await selectOn(tx, 'id = ANY($1) ORDER BY id FOR NO KEY UPDATE', [ids])
    const pairs = locked.map((before) => ({ before, after: update(before) }))
    const changes = pairs.filter(({ before, after }) => before !== after)
    if (changes.length > 0) {
      await tx.query(UPDATE, [toJson(changes.map(({ after }) => changingColumns(after))), ids])
      await logChanges(tx, changes, by)
      await observe(tx, changes, clock.now())
    }
    return pairs.map(({ after }) => after)
  }

  const changeAll = async (ids: string[], update: Update, by?: Decider): Promise<Invoice[]> =>
    ids.length > 0 ? db.transaction('READ COMMITTED', (tx) => changeIn(tx, ids, update, by)) : []

  return {
    db,
    watchList: createWatchList(db),
    async till() {
      const till = await readTill(db)
      if (!till) throw new Refusal('NotReady', NOT_READY)
      return till
    },
    create: createMaker({ db, clock, sleep, random, perSecond, observe }),
    madeBefore: (idempotency) => madeBefore(db, idempotency),
    get: async (id) => (ID.test(id) ? (await selectOn(db, 'id = $1', [id]))[0] : undefined),
    select: (clause, params) => selectOn(db, clause, params),
    change: async (id, update, by) => (ID.test(id) ? (await changeAll([id], update, by))[0] : undefined),
    changeAll,
    changeIn,
  }
}

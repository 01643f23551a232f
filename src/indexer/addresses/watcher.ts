// Keeps the watched addresses up with their list, and notes the blocks that were indexed without it.
import { randomUUID } from 'node:crypto'
import type { DataSource, EntityManager } from 'typeorm'
import type { AccountId } from '../../support/account'
import { messageOf } from '../../support/errors'
import type { Logger } from '../../support/log'
import { AddressSet } from './address-set'
import { createListReader, type Page } from './list-reader'
import type { Watched, WatchList } from './history'

export interface Watcher {
  addresses: AddressSet
  /** Loads what is stored. Call it before each run of the indexer. */
  load(): Promise<void>
  /**
   * Reads what is new on the list. Call it once blocks up to `height` are known to exist, and before they are filtered:
   * an address that the list then lacks was given out after them. It never rejects, and waits only so long for the list.
   */
  refresh(height?: number): Promise<void>
  /** Call it in the transaction that stores blocks, with the hash of the last. True if blocks wait to be read again. */
  onStored(tx: EntityManager, hash: string): Promise<boolean>
}

interface Options {
  db: DataSource
  list: WatchList | undefined
  startBlock: number
  /** How long a page of the list is waited for. */
  waitMs: number
  onRereadDue(): void
  signal: AbortSignal
  log: Logger
}

interface Stored {
  size: number
  cursor: string | null
  syncedHeight: number
  topHeight: number
  /** Whether the list has been read to its end since the last block that was indexed without it. */
  inSync: boolean
}

/** The list's height can move on by this much between the making of an address and its commit. */
const LISTED_WITHIN_BLOCKS = 32

const STORED = `
  SELECT size, cursor, synced_height AS "syncedHeight", top.height AS "topHeight", synced_hash IS NOT DISTINCT FROM top.hash AS "inSync"
    FROM address_watch, (SELECT height, hash FROM squid_processor.status
                         UNION ALL SELECT height, hash FROM squid_processor.hot_block ORDER BY height DESC LIMIT 1) top`

const TOP_HASH = `coalesce((SELECT hash FROM squid_processor.hot_block ORDER BY height DESC LIMIT 1),
                           (SELECT hash FROM squid_processor.status))`

/** Adds those that are not there yet. Each waits for the blocks up to its `reread_to`, if it has one. */
const ADD = `
  WITH added AS (
    INSERT INTO watched_address (address, after_height, reread_to)
    SELECT * FROM unnest($1::text[], $2::int[], $3::int[]) ON CONFLICT DO NOTHING RETURNING *
  ), due AS (
    INSERT INTO address_reread AS r (last_height, next_height)
    SELECT reread_to, min(after_height) + 1 FROM added WHERE reread_to IS NOT NULL GROUP BY reread_to
    ON CONFLICT (last_height) DO UPDATE SET next_height = least(r.next_height, excluded.next_height), version = r.version + 1,
                                            read_from = NULL, part_first = NULL, part_next = NULL
  )
  SELECT count(*)::int AS added, count(reread_to)::int AS waiting FROM added`

export function createWatcher({ db, list, startBlock, waitMs, onRereadDue, signal, log }: Options): Watcher {
  const addresses = new AddressSet()
  const reader = list && createListReader(list, waitMs, signal)
  let cursor: string | undefined
  /** The list's own height when it was last read to its end. */
  let syncedHeight: number | undefined
  let inSync = true
  /** The highest block that has been filtered. It may not be stored yet. */
  let filteredTo = -1
  let isFailing = false
  /** How many addresses the database is known to have had. */
  let storedSize = 0

  /** A standby can have the newest block and lack the newest addresses. Only `load` then finds the true cursor. */
  function assertNoneLost(size: number): void {
    if (size < storedSize) throw new Error('the database has gone back in time, and lacks addresses that it had')
  }

  /** Returns how many of the page's addresses must wait for blocks to be read again. */
  async function store(tx: EntityManager, { watched, isLast, ...page }: Page): Promise<number> {
    // First the lock, then a look at what its last holder left.
    await tx.query('SELECT FROM address_watch FOR UPDATE')
    const [stored] = await tx.query<[Stored]>(STORED)
    assertNoneLost(stored.size)
    const hasGap = !inSync || !stored.inSync
    const rereadTo = ({ afterHeight }: Watched): number | null => {
      const passed = hasGap || afterHeight < (syncedHeight ?? -1) - LISTED_WITHIN_BLOCKS
      const last = Math.max(startBlock - 1, passed ? Math.max(filteredTo, stored.topHeight) : -1)
      return last > afterHeight ? last : null
    }
    const [{ added, waiting }] = await tx.query<[{ added: number; waiting: number }]>(ADD, [
      watched.map(({ address }) => address),
      watched.map(({ afterHeight }) => afterHeight),
      watched.map(rereadTo),
    ])
    await tx.query(
      `UPDATE address_watch SET size = size + $1, cursor = $2, synced_hash = CASE WHEN $3 THEN ${TOP_HASH} END`,
      [added, page.cursor, isLast || !hasGap],
    )
    storedSize = stored.size + added
    return waiting
  }

  async function readToEnd(read: (cursor: string | undefined) => Promise<Page>): Promise<void> {
    let listHeight: number | undefined
    let waiting = 0
    try {
      for (let page; !page?.isLast; cursor = page.cursor) {
        const next = (page = await read(cursor))
        listHeight ??= page.height
        if (page.restarted) inSync = false
        if (inSync && page.watched.length === 0) continue
        // Before they are stored, so that no re-reading starts without them.
        for (const { address } of page.watched) addresses.add(address)
        waiting += await db.transaction('READ COMMITTED', (tx) => store(tx, next))
      }
    } finally {
      if (waiting > 0) {
        log.info(`The index has passed ${waiting} invoice addresses unknowing, and will read their blocks again`)
        onRereadDue()
      }
    }
    inSync = true
    syncedHeight = listHeight
  }

  return {
    addresses,

    async load() {
      await db.query('INSERT INTO address_watch (index_id) VALUES ($1) ON CONFLICT DO NOTHING', [randomUUID()])
      const [stored] = await db.query<[Stored]>(STORED)
      if (stored.size !== addresses.size) {
        const rows = await db.query<{ address: AccountId }[]>('SELECT address FROM watched_address')
        for (const { address } of rows) addresses.add(address)
      }
      storedSize = stored.size
      cursor = stored.cursor ?? undefined
      syncedHeight ??= stored.syncedHeight
      inSync &&= stored.inSync
    },

    async refresh(height) {
      try {
        if (reader) await readToEnd(reader)
        if (isFailing) log.info('The indexer can read the invoice store again')
        isFailing = false
      } catch (error) {
        if (!isFailing && !signal.aborted) {
          log.warn(`The indexer could not learn of new invoices, and goes on without them: ${messageOf(error)}`)
        }
        isFailing = true
      }
      if (height === undefined) return
      if (!reader || isFailing) inSync = false
      filteredTo = Math.max(filteredTo, height)
    },

    async onStored(tx, hash) {
      const [[{ size, waits }]] = await tx.query<[[{ size: number; waits: boolean }]]>(
        'UPDATE address_watch SET synced_hash = $1, synced_height = $2 RETURNING size, EXISTS (TABLE address_reread) AS waits',
        [inSync ? hash : null, syncedHeight ?? -1],
      )
      assertNoneLost(size)
      if (!inSync && size > addresses.size) throw new Error('another indexer has added addresses to this database')
      return waits
    },
  }
}

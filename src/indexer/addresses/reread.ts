// Reads finalized blocks again, for addresses that were not watched when the index passed them.
//
// Addresses that wait for the same last block share a job. It is read in parts, each of which ends where the one before
// began and reaches back to the newest addresses that still wait. So no block is read twice, and no address waits for
// an older one's blocks, which a node may have pruned.
import type { DataSource, EntityManager } from 'typeorm'
import type { Logger } from '../../support/log'
import { readActivity } from '../read/activity'
import { readInvoiceRecords } from '../read/invoice-records'
import type { Seller } from '../read/seller'
import type { Block } from '../fields'
import { insertActivity } from './rows'

interface Options {
  db: DataSource
  seller: Seller
  /** Batches that cover a range of finalized blocks, which begins `depth` blocks below the index's. */
  blocks(from: number, to: number, depth: number): AsyncIterable<Block[]>
  onFinished(): void
  log: Logger
}

interface Job {
  last: number
  version: number
  /** No address needs a block below this. */
  lowest: number
  /** The first block that its newest waiting address needs. */
  newest: number
  /** The highest block that is unread, and so the end of the next part. */
  end: number
  /** Of a part that has been begun. */
  first: number | null
  next: number | null
  finalHeight: number
}

interface Part extends Job {
  first: number
  next: number
}

// No block above the index's finalized one is read, so a fork never has to undo these rows.
const DUE = `
  SELECT * FROM (
    SELECT last_height AS last, version, next_height AS lowest, coalesce(read_from - 1, last_height) AS "end",
           part_first AS first, part_next AS next, height AS "finalHeight",
           greatest(next_height, (SELECT max(after_height) + 1 FROM watched_address WHERE reread_to = last_height)) AS newest
      FROM address_reread, squid_processor.status
  ) job WHERE coalesce(next, newest) <= "finalHeight" ORDER BY newest DESC, last DESC`

const OLDEST_FROM = `
  SELECT min(after_height) + 1 AS first FROM watched_address WHERE reread_to = $1 AND after_height + 1 >= $2`

const THE_JOB = 'WHERE last_height = $1 AND version = $2'

/** Says where the re-readings that are due stand, in a text that changes as they go on. Undefined when none is due. */
export async function readRereadPosition(db: DataSource): Promise<string | undefined> {
  const jobs = await db.query<Job[]>(DUE)
  return jobs.map(({ next, newest, end }) => `${next ?? newest}-${end}`).join(' ') || undefined
}

/** Notes that a part is read up to `height`, unless addresses have joined meanwhile. True when that ends the part. */
async function advance(tx: EntityManager, part: Part, height: number): Promise<boolean> {
  const { last, version, lowest, first, end } = part
  const isWhole = height >= end
  const [, changed] = await tx.query<[unknown, number]>(
    `UPDATE address_reread SET read_from = $3, part_first = $4, part_next = $5 ${THE_JOB}`,
    [last, version, ...(isWhole ? [first, null, null] : [end + 1, first, height + 1])],
  )
  if (!isWhole || changed === 0) return false
  // The lock keeps the index from moving on first, which would let a reader's cursor pass this height unaware.
  const [status] = await tx.query<[{ height: number }]>('SELECT height FROM squid_processor.status FOR SHARE')
  await tx.query(
    'UPDATE watched_address SET reread_to = NULL, reread_at = $2 WHERE reread_to = $1 AND after_height >= $3',
    [last, status.height, first > lowest ? first - 1 : -1],
  )
  await tx.query(
    `DELETE FROM address_reread ${THE_JOB} AND NOT EXISTS (SELECT FROM watched_address WHERE reread_to = $1)`,
    [last, version],
  )
  return true
}

/**
 * Reads all that is due and final, and then throws if some of it could not be read. Each batch is stored with its
 * progress, so after a crash it goes on from there.
 */
export async function reread({ db, seller, blocks, onFinished, log }: Options): Promise<void> {
  /** By their last blocks: the jobs in which a part has failed, and those whose newest address needs what failed. */
  const [wary, stuck] = [new Set<number>(), new Map<number, unknown>()]
  const nextJob = async (): Promise<Job | undefined> =>
    (await db.query<Job[]>(DUE)).find(({ last }) => !stuck.has(last))

  /** Older addresses are taken along for as many blocks as have been read, so that thousands of them need few parts. */
  async function partOf(job: Job): Promise<Part> {
    const { last, lowest, newest, end, first, next } = job
    if (wary.has(last)) return { ...job, first: newest, next: Math.max(newest, next ?? newest) }
    if (first !== null && next !== null) return { ...job, first, next }
    const [oldest] = await db.query<[{ first: number | null }]>(OLDEST_FROM, [last, newest - (last - end)])
    const from = Math.max(lowest, oldest.first ?? lowest)
    return { ...job, first: from, next: from }
  }

  async function work(part: Part): Promise<void> {
    const { last, version, first, next, end, finalHeight } = part
    for await (const batch of blocks(next, Math.min(end, finalHeight), finalHeight - next)) {
      const activity = batch.map((block) => readActivity(block, readInvoiceRecords(block, seller), seller))
      const finished = await db.transaction('READ COMMITTED', async (tx) => {
        await insertActivity(tx, activity)
        return advance(tx, part, (batch.at(-1) as Block).header.height)
      })
      if (finished) {
        log.info(`The blocks from ${first} to ${end} have been read again for invoices`)
        return onFinished()
      }
      const due = await nextJob()
      if (due?.last !== last || due.version !== version) return
    }
  }

  for (let job = await nextJob(); job; job = await nextJob()) {
    const part = await partOf(job)
    await work(part).catch((error: unknown) => {
      if (part.first >= part.newest) stuck.set(part.last, error)
      wary.add(part.last)
    })
  }
  for (const error of stuck.values()) throw error
}

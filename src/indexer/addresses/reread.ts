// Reads finalized blocks again, for addresses that were not watched when the index passed them.
import type { DataSource, EntityManager } from 'typeorm'
import type { Logger } from '../../support/log'
import { readActivity } from '../read/activity'
import { readInvoiceRecords } from '../read/invoice-records'
import type { Seller } from '../read/payments'
import type { Block } from '../requests'
import { insertActivity } from './rows'

interface Options {
  db: DataSource
  seller: Seller
  /** Batches that cover a range of finalized blocks. */
  blocks(from: number, to: number): AsyncIterable<Block[]>
  onFinished(): void
  log: Logger
}

interface Job {
  next: number
  last: number
  version: number
  finalHeight: number
}

// The newest first: a long or stuck one must not keep today's invoices waiting. No block above the index's finalized
// one is read, so a fork never has to undo these rows.
const NEXT_JOB = `
  SELECT next_height AS next, last_height AS last, version, height AS "finalHeight"
    FROM address_reread, squid_processor.status WHERE next_height <= height ORDER BY last_height DESC LIMIT 1`

/** Says where the re-readings that are due stand, in a text that changes as they go on. Undefined when none is due. */
export async function readRereadPosition(db: DataSource): Promise<string | undefined> {
  const [{ position }] = await db.query<[{ position: string | null }]>(
    `SELECT string_agg(next_height || '-' || last_height, ' ' ORDER BY last_height) AS position
       FROM address_reread, squid_processor.status WHERE next_height <= height`,
  )
  return position ?? undefined
}

/** Notes that the blocks up to `height` are read, unless addresses have joined meanwhile. True when that ends the job. */
async function advance(tx: EntityManager, { last, version }: Job, height: number): Promise<boolean> {
  const where = 'WHERE last_height = $1 AND version = $2'
  if (height < last) {
    await tx.query(`UPDATE address_reread SET next_height = $3 ${where}`, [last, version, height + 1])
    return false
  }
  const [, deleted] = await tx.query<[unknown, number]>(`DELETE FROM address_reread ${where}`, [last, version])
  if (deleted === 0) return false
  // The lock keeps the index from moving on first, which would let a reader's cursor pass this height unaware.
  const [status] = await tx.query<[{ height: number }]>('SELECT height FROM squid_processor.status FOR SHARE')
  await tx.query('UPDATE watched_address SET reread_to = NULL, reread_at = $2 WHERE reread_to = $1', [
    last,
    status.height,
  ])
  return true
}

/**
 * Reads all that is due and final. Each batch is stored with its progress,
 * so after a crash it goes on from there.
 */
export async function reread({ db, seller, blocks, onFinished, log }: Options): Promise<void> {
  const nextJob = async (): Promise<Job | undefined> => (await db.query<Job[]>(NEXT_JOB))[0]

  async function work(job: Job): Promise<void> {
    for await (const batch of blocks(job.next, Math.min(job.last, job.finalHeight))) {
      const activity = batch.map((block) => readActivity(block, readInvoiceRecords(block, seller), seller))
      const finished = await db.transaction('READ COMMITTED', async (tx) => {
        await insertActivity(tx, activity)
        return advance(tx, job, (batch.at(-1) as Block).header.height)
      })
      if (finished) {
        log.info(`The blocks up to ${job.last} have been read again for invoices`)
        onFinished()
      }
      const due = await nextJob()
      if (due?.last !== job.last || due.version !== job.version) return
    }
  }

  for (let job = await nextJob(); job; job = await nextJob()) await work(job)
}

import type { DataSource, EntityManager } from 'typeorm'

const BATCH = 1000

/** Runs `read` on one unchanging view of the database, in which nothing can be written. */
export function inSnapshot<T>(db: DataSource, read: (tx: EntityManager) => Promise<T>): Promise<T> {
  return db.transaction('REPEATABLE READ', async (tx) => {
    // It locks no row, so it may wait as long as its reader likes: an export may be piped into a pager.
    await tx.query('SET TRANSACTION READ ONLY; SET LOCAL idle_in_transaction_session_timeout = 0')
    return read(tx)
  })
}

/** A query's rows through a cursor, so that memory stays flat. One at a time, and only inside a transaction. */
export async function* batches<Row>(tx: EntityManager, sql: string, params: unknown[] = []): AsyncGenerator<Row[]> {
  await tx.query(`DECLARE batches NO SCROLL CURSOR FOR ${sql}`, params)
  for (let rows: Row[]; (rows = await tx.query<Row[]>(`FETCH ${BATCH} FROM batches`)).length > 0;) yield rows
  await tx.query('CLOSE batches')
}

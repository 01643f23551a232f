import type { DataSource } from 'typeorm'
import type { Watched, WatchList } from '../../indexer/addresses/history'

type Row = Watched & { seq: string }

const FROM = `
  SELECT seq, address, (terms->'afterHeight')::int AS "afterHeight"
    FROM invoices.invoice WHERE seq >= $1 ORDER BY seq LIMIT $2`

const STATE = 'SELECT generation, coalesce((SELECT height FROM invoices.till), -1) AS height FROM invoices.counter'

/** A cursor repeats the last address, so that it shows when the store has gone back in time by any means. */
export function createWatchList(db: DataSource): WatchList {
  return {
    read: (cursor, limit) =>
      db.transaction('REPEATABLE READ', async (tx) => {
        const [{ generation, height }] = await tx.query<[{ generation: string; height: number }]>(STATE)
        const cursorAt = (row?: Row): string => (row ? `${generation} ${row.seq} ${row.address}` : generation)
        const seq = cursor?.split(' ')[1]
        const [last, ...following] = seq ? await tx.query<Row[]>(FROM, [seq, limit + 1]) : []
        const restarted = cursor !== cursorAt(last)
        const rows = last && !restarted ? following : await tx.query<Row[]>(FROM, [0, limit])
        const watched = rows.map(({ address, afterHeight }) => ({ address, afterHeight }))
        return { watched, cursor: cursorAt(rows.at(-1) ?? (restarted ? undefined : last)), restarted, height }
      }),
  }
}

import type { DataSource, EntityManager } from 'typeorm'
import type { Protocol } from '../../remark/remark'
import type { Logger } from '../../support/log'
import type { Ledger } from '../ledger'
import { dropExcessRequests } from '../refund-request'
import { effectsOf, readStatement, type RecordRow } from './statements'
import { addTakings } from './takings'

interface Options {
  db: DataSource
  ledger: Ledger
  /** Undefined with no host chain. */
  protocol: Protocol | undefined
  log: Logger
}

const PAGE = 500
const UNAPPLIED = 'FROM seller_record WHERE id > (SELECT last_id FROM settlement.record_cursor) AND block_height <= $1'

async function applyPage(tx: EntityManager, height: number, { ledger, protocol, log }: Options): Promise<number> {
  await tx.query('SELECT FROM settlement.record_cursor FOR UPDATE')
  // In a database that has just gone back in time, rows at that height are not final, and may be rolled back.
  const isFinal = 'block_height <= (SELECT max(height) FROM squid_processor.status)'
  const rows = await tx.query<RecordRow[]>(`SELECT * ${UNAPPLIED} AND ${isFinal} ORDER BY id LIMIT ${PAGE}`, [height])
  if (rows.length === 0) return 0
  const statements = rows.map((row) => readStatement(row, protocol))
  const before = await ledger.load(tx, height, 'p.id = ANY($2) OR p.op_id = ANY($3)', [
    statements.flatMap(({ paymentId }) => paymentId ?? []),
    statements.flatMap(({ opId }) => opId ?? []),
  ])

  const { changes, takings, answered, repeats } = effectsOf(statements, before)
  for (const repeat of repeats) log.warn(repeat, 'A record names a payment that had already ended')
  await ledger.write(tx, changes)
  await addTakings(tx, takings)
  await dropExcessRequests(tx, answered)
  await tx.query('UPDATE settlement.record_cursor SET last_id = $1', [rows.at(-1)?.id])
  return rows.length
}

/** Applies the payer's receipts, refunds, failures and payouts, up to a finalized height, to the ledger. */
export async function applySellerRecords(height: number, options: Options): Promise<void> {
  const pending = await options.db.query<unknown[]>(`SELECT id ${UNAPPLIED} ORDER BY id LIMIT 1`, [height])
  if (pending.length === 0) return
  while ((await options.db.transaction((tx) => applyPage(tx, height, options))) === PAGE);
}

/**
 * Reads from a snapshot that is known to hold every seller record up to `height`. Without the check, a database that
 * was wiped or failed over to an older copy a moment ago would show settled payments as open.
 */
export function readAsOf<T>(db: DataSource, height: number, read: (tx: EntityManager) => Promise<T>): Promise<T> {
  return db.transaction('REPEATABLE READ', async (tx) => {
    const current = await tx.query<unknown[]>(
      `SELECT FROM squid_processor.status WHERE height >= $1 AND (SELECT min(id) ${UNAPPLIED}) IS NULL`,
      [height],
    )
    if (current.length === 0) throw new Error('The database went back in time while settlement was working on it')
    return read(tx)
  })
}

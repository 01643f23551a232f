import type { DataSource, EntityManager } from 'typeorm'
import { parsePayout } from '../../remark/payout'
import { parseRecord, type SettlementRecord } from '../../remark/record'
import { parseRemark, type Protocol, readReceipt } from '../../remark/remark'
import { sum } from '../../support/amount'
import type { Logger } from '../../support/log'
import { changesBetween, CLOSED, type Entry, following, held } from '../entry'
import { lacksAuthority, lacksFunds } from '../faults'
import type { Ledger } from '../ledger'
import { addTakings } from './takings'

interface RecordRow {
  id: string
  block_height: number
  record: string | null
  receipt: string | null
  failure: string | null
}

/** A seller record, with the payment or (for an earlier seller's receipt) the opId that it is about. */
interface Statement extends RecordRow {
  about: { paymentId: string } | { opId: string }
  says: Partial<SettlementRecord>
}

interface Options {
  db: DataSource
  ledger: Ledger
  protocol: Protocol
  log: Logger
}

const PAGE = 500
const UNAPPLIED = 'FROM seller_record WHERE id > (SELECT last_id FROM settlement.record_cursor) AND block_height <= $1'

function read(row: RecordRow, protocol: Protocol): Statement {
  const record = parseRecord(row.record ?? '')
  if (record) return { ...row, about: { paymentId: record.paymentId }, says: record }
  const receipt = readReceipt(row.receipt ?? '', protocol)
  if (receipt) return { ...row, about: { opId: receipt.purchase.opId }, says: { outcome: receipt.outcome } }
  throw new Error(`Seller record ${row.id} cannot be read. Has REMARK_PROT_NAME or HOST_CHAIN changed?`)
}

function apply(entry: Entry, { id, says, receipt, failure }: Statement): Entry {
  if (failure === null) {
    const closedBy = { id, receipt: parseRemark(receipt ?? '') }
    return { ...following(entry, says, says.outcome === 'delivered' ? 'Completed' : 'Refunded'), closedBy }
  }
  // A payment that is not due here is the host lane's to hold.
  const due = entry.state === 'Delivered' || entry.state === 'Rejected' || entry.refundRequest === 'Forced'
  if (lacksAuthority(failure)) return due ? held(entry, 'NotPermitted') : entry
  if (says.outcome !== 'refunded' || lacksFunds(failure)) return entry
  const refunding: Entry = says.decided ? following(entry, says, 'Rejected') : { ...entry, refundRequest: 'Forced' }
  return { ...refunding, hold: 'RefundFailed', refundError: failure }
}

async function applyPage(tx: EntityManager, height: number, { ledger, protocol, log }: Options): Promise<number> {
  await tx.query('SELECT FROM settlement.record_cursor FOR UPDATE')
  const rows = await tx.query<RecordRow[]>(`SELECT * ${UNAPPLIED} ORDER BY id LIMIT ${PAGE}`, [height])
  if (rows.length === 0) return 0
  const payouts = new Map(rows.map((row) => [row, parsePayout(row.record ?? '')]))
  const statements = rows.flatMap((row) => (payouts.get(row) ? [] : read(row, protocol)))
  const before = await ledger.load(tx, height, 'p.id = ANY($2) OR p.op_id = ANY($3)', [
    statements.flatMap(({ about }) => ('paymentId' in about ? [about.paymentId] : [])),
    statements.flatMap(({ about }) => ('opId' in about ? [about.opId] : [])),
  ])

  const entries = new Map(before.map((entry) => [entry.id, entry]))
  const paymentOf = new Map(before.map((entry) => [entry.order?.remark.opId, entry.id]))
  for (const statement of statements) {
    const { about } = statement
    const entry = entries.get('paymentId' in about ? about.paymentId : (paymentOf.get(about.opId) ?? ''))
    // A payment from before the start block is unknown, and a receipt cannot close an order that came after it.
    if (!entry || entry.blockHeight > statement.block_height) continue
    if (!CLOSED.includes(entry.state)) entries.set(entry.id, apply(entry, statement))
    else log.warn({ payment: entry.id, record: statement.id }, 'A record names a payment that had already ended')
  }

  const changes = changesBetween(before, [...entries.values()])
  await ledger.write(tx, changes)
  await addTakings(tx, {
    earned: sum(changes.map(({ after }) => (after.state === 'Completed' ? after.amount : 0n))),
    forwarded: sum(rows.map((row) => (row.failure === null && payouts.get(row)?.amount) || 0n)),
  })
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

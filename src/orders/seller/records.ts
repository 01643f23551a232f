import type { DataSource, EntityManager } from 'typeorm'
import { type Outlay, parseOutlay } from '../../remark/outlay'
import { parseRecord, type SettlementRecord } from '../../remark/record'
import { parseRemark, type Protocol, readReceipt } from '../../remark/remark'
import type { Logger } from '../../support/log'
import { Tally } from '../../support/token'
import { changesBetween, CLOSED, type Entry, following, held } from '../entry'
import { lacksAuthority, mayPass } from '../../settlement/faults'
import type { Ledger } from '../ledger'
import { dropExcessRequests } from '../refund-request'
import { addTakings, type Takings } from './takings'

interface RecordRow {
  id: string
  block_height: number
  record: string | null
  receipt: string | null
  failure: string | null
}

/** A seller record, with the payment or (for an earlier seller's receipt) the opId that it is about. */
interface Statement extends RecordRow {
  paymentId?: string
  opId?: string
  says: Partial<SettlementRecord>
  outlay?: Outlay
}

interface Options {
  db: DataSource
  ledger: Ledger
  /** Undefined with no host chain. */
  protocol: Protocol | undefined
  log: Logger
}

const PAGE = 500
const UNAPPLIED = 'FROM seller_record WHERE id > (SELECT last_id FROM settlement.record_cursor) AND block_height <= $1'

function read(row: RecordRow, protocol: Protocol | undefined): Statement {
  const record = parseRecord(row.record ?? '')
  if (record) return { ...row, paymentId: record.paymentId, says: record }
  const outlay = parseOutlay(row.record ?? '')
  if (outlay) return { ...row, paymentId: outlay.kind === 'excess' ? outlay.paymentId : undefined, says: {}, outlay }
  const receipt = protocol && readReceipt(row.receipt ?? '', protocol)
  if (receipt) return { ...row, opId: receipt.purchase.opId, says: { outcome: receipt.outcome } }
  throw new Error(`Seller record ${row.id} cannot be read. Has REMARK_PROT_NAME or HOST_CHAIN changed?`)
}

function close(entry: Entry, { id, says, receipt, failure }: Statement): Entry {
  if (failure === null) {
    const closedBy = { id, receipt: parseRemark(receipt ?? '') }
    const state = says.outcome === 'delivered' ? 'Completed' : 'Refunded'
    return { ...following(entry, says, state), refundTo: says.to, closedBy }
  }
  // A payment that is not due here is the host lane's to hold.
  const due = entry.state === 'Delivered' || entry.state === 'Rejected' || entry.refundRequest === 'Forced'
  if (lacksAuthority(failure)) return due ? held(entry, 'NotPermitted') : entry
  if (says.outcome !== 'refunded' || entry.state === 'Delivered' || mayPass(failure, entry.token)) return entry
  const refunding: Entry = says.decided ? following(entry, says, 'Rejected') : { ...entry, refundRequest: 'Forced' }
  return { ...refunding, refundTo: entry.refundTo ?? says.to, hold: 'RefundFailed', refundError: failure }
}

function returnExcess(entry: Entry, { id, failure }: Statement): Entry {
  if (failure === null) return { ...entry, excessReturnedBy: id, hold: undefined, refundError: undefined }
  if (lacksAuthority(failure)) return held(entry, 'NotPermitted')
  return mayPass(failure, entry.token) ? entry : { ...entry, hold: 'RefundFailed', refundError: failure }
}

/** Undefined when what the statement tells of has been done before. */
function apply(entry: Entry, statement: Statement): Entry | undefined {
  if (statement.outlay) return entry.excessReturnedBy ? undefined : returnExcess(entry, statement)
  return CLOSED.includes(entry.state) ? undefined : close(entry, statement)
}

function takingsIn(statements: Statement[], completed: Entry[], known: Map<string, Entry>): Takings {
  const earned = new Tally(completed.map(({ amount, token }) => ({ planck: amount, assetId: token.assetId })))
  const forwarded = new Tally()
  for (const { outlay, failure } of statements) {
    if (!outlay || failure !== null) continue
    if (outlay.kind === 'payout') forwarded.add(outlay.amount)
    else if (known.has(outlay.paymentId)) earned.add({ ...outlay.amount, planck: -outlay.amount.planck })
  }
  return { earned, forwarded }
}

async function applyPage(tx: EntityManager, height: number, { ledger, protocol, log }: Options): Promise<number> {
  await tx.query('SELECT FROM settlement.record_cursor FOR UPDATE')
  // In a database that has just gone back in time, rows at that height are not final, and may be rolled back.
  const isFinal = 'block_height <= (SELECT max(height) FROM squid_processor.status)'
  const rows = await tx.query<RecordRow[]>(`SELECT * ${UNAPPLIED} AND ${isFinal} ORDER BY id LIMIT ${PAGE}`, [height])
  if (rows.length === 0) return 0
  const statements = rows.map((row) => read(row, protocol))
  const before = await ledger.load(tx, height, 'p.id = ANY($2) OR p.op_id = ANY($3)', [
    statements.flatMap(({ paymentId }) => paymentId ?? []),
    statements.flatMap(({ opId }) => opId ?? []),
  ])

  const entries = new Map(before.map((entry) => [entry.id, entry]))
  const paymentOf = new Map(before.flatMap(({ id, order }) => (order ? [[order.remark.opId, id]] : [])))
  const answered: string[] = []
  for (const statement of statements) {
    const entry = entries.get(statement.paymentId ?? paymentOf.get(statement.opId ?? '') ?? '')
    // A payment from before the start block is unknown, and a receipt cannot close an order that came after it.
    if (!entry || entry.blockHeight > statement.block_height) continue
    const after = apply(entry, statement)
    if (after) entries.set(entry.id, after)
    else log.warn({ payment: entry.id, record: statement.id }, 'A record names a payment that had already ended')
    if (statement.outlay && (statement.failure === null || (after !== entry && after?.hold === 'RefundFailed'))) {
      answered.push(entry.id)
    }
  }

  const changes = changesBetween(before, [...entries.values()])
  const completed = changes.filter(({ before, after }) => after.state === 'Completed' && before.state !== after.state)
  await ledger.write(tx, changes)
  await addTakings(
    tx,
    takingsIn(
      statements,
      completed.map(({ after }) => after),
      entries,
    ),
  )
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

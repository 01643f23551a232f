// What the payer's records mean for the ledger. Pure.
import { type Outlay, parseOutlay } from '../../remark/outlay'
import { parseRecord, type SettlementRecord } from '../../remark/record'
import { parseRemark, type Protocol, readReceipt } from '../../remark/remark'
import { lacksAuthority, mayPass } from '../../settlement/faults'
import { Tally } from '../../support/token'
import { type Change, changesBetween, CLOSED, type Entry, withRecord, held } from '../entry'
import type { Takings } from './takings'

export interface RecordRow {
  id: string
  block_height: number
  record: string | null
  receipt: string | null
  failure: string | null
}

/** A seller record, with the payment or (for an earlier seller's receipt) the opId that it is about. */
export interface Statement extends RecordRow {
  paymentId?: string
  opId?: string
  says: Partial<SettlementRecord>
  outlay?: Outlay
}

export interface Effects {
  changes: Change[]
  /** What is to be added to the running totals. */
  takings: Takings
  /** The payments whose request for an excess has had its answer. */
  answered: string[]
  /** Records that name a payment which had ended before them. */
  repeats: { payment: string; record: string }[]
}

export function readStatement(row: RecordRow, protocol: Protocol | undefined): Statement {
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
    return { ...withRecord(entry, says, state), refundTo: says.to, closedBy }
  }
  // A payment that is not due here is the host lane's to hold.
  const due = entry.state === 'Delivered' || entry.state === 'Rejected' || entry.refundRequest === 'Forced'
  if (lacksAuthority(failure)) return due ? held(entry, 'NotPermitted') : entry
  if (says.outcome !== 'refunded' || entry.state === 'Delivered' || mayPass(failure, entry.token)) return entry
  const refunding: Entry = says.decided ? withRecord(entry, says, 'Rejected') : { ...entry, refundRequest: 'Forced' }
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

function takingsIn(statements: Statement[], changes: Change[], known: Map<string, Entry>): Takings {
  const completed = changes.flatMap(({ before, after }) =>
    after.state === 'Completed' && before.state !== after.state ? after : [],
  )
  const earned = new Tally(completed.map(({ amount, token }) => ({ planck: amount, assetId: token.assetId })))
  const forwarded = new Tally()
  for (const { outlay, failure } of statements) {
    if (!outlay || failure !== null) continue
    if (outlay.kind === 'payout') forwarded.add(outlay.amount)
    else if (known.has(outlay.paymentId)) earned.add({ ...outlay.amount, planck: -outlay.amount.planck })
  }
  return { earned, forwarded }
}

/** What statements, in chain order, do to the entries that they name. */
export function effectsOf(statements: Statement[], before: Entry[]): Effects {
  const entries = new Map(before.map((entry) => [entry.id, entry]))
  const paymentOf = new Map(before.flatMap(({ id, order }) => (order ? [[order.remark.opId, id]] : [])))
  const answered: string[] = []
  const repeats: Effects['repeats'] = []
  for (const statement of statements) {
    const entry = entries.get(statement.paymentId ?? paymentOf.get(statement.opId ?? '') ?? '')
    // A payment from before the start block is unknown, and a receipt cannot close an order that came after it.
    if (!entry || entry.blockHeight > statement.block_height) continue
    const after = apply(entry, statement)
    if (after) entries.set(entry.id, after)
    else repeats.push({ payment: entry.id, record: statement.id })
    if (statement.outlay && (statement.failure === null || (after !== entry && after?.hold === 'RefundFailed'))) {
      answered.push(entry.id)
    }
  }

  const changes = changesBetween(before, [...entries.values()])
  return { changes, takings: takingsIn(statements, changes, entries), answered, repeats }
}

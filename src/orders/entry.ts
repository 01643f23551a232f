import type { TimedBlock } from '../chain/chain'
import type { HoldReason, OrderRequestStatus, PaymentState, RefundRequest } from '../model'
import type { SettlementRecord } from '../remark/record'
import type { Remark } from '../remark/remark'
import type { AccountId } from '../support/account'
import type { Token } from '../support/token'
import type { Product } from './products/product'

export type State = `${PaymentState}`
export type Hold = `${HoldReason}`

/**
 * One payment in the ledger. It only ever moves right:
 *
 *   Received ──> Accepted ──> Delivered ──> Completed
 *       │           │
 *       └───────────┴─> Declined ──> Rejected ──> Refunded
 *   Unclaimed ────────────^
 *
 * Accepted and Declined are our own opinion. The states after them are read from finalized records, and a record
 * overrules the opinion: a twin may have delivered what we declined.
 */
export interface Entry {
  readonly id: string
  readonly blockHeight: number
  /** Epoch milliseconds, as are the other times. */
  readonly paidAt: number
  readonly token: Token
  /** In the smallest unit of `token`, as is `price`. */
  readonly amount: bigint
  /** Who paid, as SS58. */
  readonly payer: string
  /** Undefined for an unclaimed payment. */
  readonly order?: { product: Product; remark: Remark }
  state: State
  hold?: Hold
  refundRequest?: `${RefundRequest}`
  /** Who gets a refund, in place of who paid. */
  refundTo?: AccountId
  finalizedAt?: number
  price?: bigint
  validated?: SettlementRecord['validated']
  error?: SettlementRecord['error']
  decided?: TimedBlock
  refundError?: string
  /** The seller record that ended it, and the receipt there. */
  closedBy?: { id: string; receipt?: Remark }
  /** The seller record that returned what was paid above the price. */
  excessReturnedBy?: string
}

export interface Change {
  before: Entry
  after: Entry
}

/** No verdict on the host chain yet. */
export const UNDECIDED: State[] = ['Received', 'Accepted', 'Declined']
export const OPEN: State[] = [...UNDECIDED, 'Delivered', 'Rejected']
export const CLOSED: State[] = ['Completed', 'Refunded']

/** An opinion shows as Processing: only a finalized record may tell a dapp that its order is delivered or failed. */
export const ORDER_STATUS: Record<State, `${OrderRequestStatus}`> = {
  Unclaimed: 'Processing',
  Received: 'Processing',
  Accepted: 'Processing',
  Declined: 'Processing',
  Delivered: 'InBlock',
  Completed: 'Successful',
  Rejected: 'Failed',
  Refunded: 'Failed',
}

export const isDelivered = ({ state }: Pick<Entry, 'state'>): boolean => state === 'Delivered' || state === 'Completed'

export function recordOf(entry: Entry, outcome: SettlementRecord['outcome']): SettlementRecord {
  const { id: paymentId, price, validated, error, decided, refundTo } = entry
  return { paymentId, outcome, price, validated, error, decided, to: outcome === 'delivered' ? undefined : refundTo }
}

/** The entry as a finalized record tells it, whatever we thought before. */
export function withRecord(entry: Entry, record: Partial<SettlementRecord>, state: State): Entry {
  const { price, validated, error, decided } = record
  // An address that this database has been given is the operator's latest word.
  const refundTo = isDelivered({ state }) ? undefined : (entry.refundTo ?? record.to)
  return { ...entry, state, hold: undefined, refundError: undefined, refundTo, price, validated, error, decided }
}

export function held(entry: Entry, hold: Hold | undefined): Entry {
  return entry.hold === hold ? entry : { ...entry, hold, refundError: undefined }
}

/** Pairs each entry with what it became, leaving out those that stayed as they were. */
export function changesBetween(before: Entry[], after: Entry[]): Change[] {
  return before.flatMap((entry, i) => (after[i] && after[i] !== entry ? [{ before: entry, after: after[i] }] : []))
}

import type { AccountId } from '../support/account'

/**
 * A record is the seller's own remark beside each effect. It names the payment, which no buyer can choose, and holds
 * all that is needed to rebuild the order. It has no `::`, and no text of the buyer's, so a receipt is never one.
 */
export interface SettlementRecord {
  paymentId: string
  /** `rejected` stands on the host chain, `refunded` on the seller chain, and `delivered` on both. */
  outcome: 'delivered' | 'rejected' | 'refunded'
  price?: bigint
  /** The host block at which the rules were applied. */
  validated?: { height: number; time: number; atHead: boolean }
  error?: { status: string; detail?: string }
  /** The host block of the delivery or rejection. A refund without one was forced. */
  decided?: { height: number; time: number; hash: string }
  /** Who gets the refund, where the operator has named somebody other than the sender. */
  to?: AccountId
}

const TAG = 'squid/1'
const RECORD = new RegExp(
  `^${TAG} (?<paymentId>[0-9a-f-]+) (?<outcome>delivered|rejected|refunded)` +
    '(?: price=(?<price>\\d+))?' +
    '(?: (?<basis>mapped|head)=(?<validHeight>\\d+),(?<validTime>\\d+))?' +
    '(?: error=(?<status>\\w+)(?:,(?<detail>[\\w.]+))?)?' +
    '(?: host=(?<height>\\d+),(?<time>\\d+),(?<hash>0x[0-9a-f]{64}))?' +
    '(?: to=(?<to>0x[0-9a-f]{64}))?' +
    // A later version may append fields. An earlier one running beside it must still see the outcome.
    '(?: \\w+=[^\\s:]*)*$',
)

/** How every record of a payment begins. */
export const recordPrefix = (paymentId: string): string => `${TAG} ${paymentId} `

export function formatRecord({ paymentId, outcome, price, validated, error, decided, to }: SettlementRecord): string {
  const parts = [TAG, paymentId, outcome]
  if (price !== undefined) parts.push(`price=${price}`)
  if (validated) parts.push(`${validated.atHead ? 'head' : 'mapped'}=${validated.height},${validated.time}`)
  if (error) parts.push(`error=${error.status}${error.detail ? `,${error.detail}` : ''}`)
  if (decided) parts.push(`host=${decided.height},${decided.time},${decided.hash}`)
  if (to) parts.push(`to=${to}`)
  const text = parts.join(' ')
  // An effect beside a record that cannot be read back would be repeated.
  if (!RECORD.test(text)) throw new Error(`The record would be unreadable: ${text}`)
  return text
}

export function parseRecord(text: string): SettlementRecord | undefined {
  const field = RECORD.exec(text)?.groups
  if (!field?.paymentId) return undefined
  const record: SettlementRecord = { paymentId: field.paymentId, outcome: field.outcome as SettlementRecord['outcome'] }
  if (field.price) record.price = BigInt(field.price)
  if (field.basis) {
    record.validated = {
      height: Number(field.validHeight),
      time: Number(field.validTime),
      atHead: field.basis === 'head',
    }
  }
  if (field.status) record.error = { status: field.status, ...(field.detail && { detail: field.detail }) }
  if (field.hash) record.decided = { height: Number(field.height), time: Number(field.time), hash: field.hash }
  if (field.to) record.to = field.to as AccountId
  return record
}

import { LRUCache } from 'lru-cache'
import { type Deployment, tokenOf } from '../db/deployment'
import type { RefundRequest, UnclaimedReason } from '../model'
import { parseRemark } from '../remark/remark'
import type { Hold, State } from './entry'
import { formatAccount, parseAccount } from '../support/account'
import { formatAmount } from '../support/amount'

/** A payment as `orders`, `export` and webhooks show it. Times are ISO 8601, and amounts are text. */
export interface PaymentView {
  id: string
  paidAt: string
  block: number
  extrinsicHash: string | null
  /** SS58, with the seller chain's prefix. For a deposit, the account whose bytes are all zero. */
  paidBy: string
  amountTokens: string
  token: string
  amountPlanck: string
  pricePlanck: string | null
  /** Null for an unclaimed payment. The next three are as the buyer wrote them, where the remark can be read. */
  product: string | null
  opId: string | null
  item: string | null
  target: string | null
  state: State
  holdReason: Hold | null
  unclaimedReason: `${UnclaimedReason}` | null
  error: string | null
  errorDetail: string | null
  refundRequest: `${RefundRequest}` | null
  refundError: string | null
  /** The delivery or the rejection, on the host chain. */
  decidedAt: string | null
  decidedAtBlock: number | null
  /** The receipt or the refund, on the seller chain. */
  closedAt: string | null
  closedAtBlock: number | null
  refundExtrinsicHash: string | null
  remark: string | null
  /** The token's id in the Assets pallet; null for the chain's own. */
  assetId: number | null
  /** Who the operator has named to get the refund, in place of `paidBy`. */
  refundTo: string | null
  /** The return of what was paid above the price. */
  excessExtrinsicHash: string | null
}

const iso = (column: string): string => `to_char(${column} AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')`

/** In the order in which they are shown. `toView` fills in those that SQL cannot. */
const FIELDS: Record<keyof PaymentView, string> = {
  id: 'p.id',
  paidAt: iso('p.paid_at'),
  block: 'p.block_height',
  extrinsicHash: 't.extrinsic_hash',
  paidBy: 't.from_id',
  amountTokens: 'NULL',
  token: 't.token',
  amountPlanck: 't.amount',
  pricePlanck: 'p.price',
  product: 'p.product',
  opId: 'NULL',
  item: 'NULL',
  target: 'NULL',
  state: 'p.state',
  holdReason: 'p.hold_reason',
  unclaimedReason: 'u.reason',
  error: 'p.error_status',
  errorDetail: 'p.error_detail',
  refundRequest: 'p.refund_request',
  refundError: 'p.refund_error',
  decidedAt: iso('p.decided_at_time'),
  decidedAtBlock: 'p.decided_at_block',
  closedAt: iso('r.time'),
  closedAtBlock: 'r.block_height',
  refundExtrinsicHash: 'back.extrinsic_hash',
  remark: 'coalesce(p.remark, u.remark)',
  assetId: 't.asset_id',
  refundTo: 'p.refund_to',
  excessExtrinsicHash: `(SELECT extrinsic_hash FROM seller_record e JOIN transfer ON transfer.id = e.refund_tx_id
    WHERE e.id = p.excess_returned_by_id)`,
}

export const VIEW_FIELDS = Object.keys(FIELDS) as (keyof PaymentView)[]

/** Add a WHERE clause over `p`, and pass each row to a `Viewer`. */
export const SELECT_VIEWS = `
  SELECT ${Object.entries(FIELDS).map(([name, sql]) => `${sql} AS "${name}"`)}
    FROM payment p
    JOIN transfer t ON t.id = p.transfer_id
    LEFT JOIN unclaimed_payment u ON u.id = p.id
    LEFT JOIN seller_record r ON r.id = p.closed_by_id
    LEFT JOIN transfer back ON back.id = r.refund_tx_id`

export type Viewer = (row: PaymentView) => PaymentView

export function createViewer(deployment: Pick<Deployment, 'token' | 'assets' | 'sellerPrefix'>): Viewer {
  const addresses = new LRUCache<string, string>({
    max: 10_000,
    memoMethod(stored) {
      const account = parseAccount(stored)
      return account ? formatAccount(account, deployment.sellerPrefix) : stored
    },
  })
  return function toView(row) {
    const { opId = null, item = null, target = null } = parseRemark(row.remark?.trim() ?? '') ?? {}
    const amountTokens = formatAmount(row.amountPlanck, tokenOf(deployment, row.assetId ?? undefined).decimals)
    const refundTo = row.refundTo && addresses.memo(row.refundTo)
    return { ...row, paidBy: addresses.memo(row.paidBy), refundTo, amountTokens, opId, item, target }
  }
}

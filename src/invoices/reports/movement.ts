import type { Outflow } from '../../indexer/addresses/history'
import type { AdditionalStatus, Status, UncountedReason } from '../invoice'

/** Money that came to an invoice's address, left it, or was refunded after its sale. Amounts are decimal text. */
export interface Movement {
  id: string
  /** ISO 8601. */
  time: string
  /** Null for a refund on Starknet. */
  block: number | null
  extrinsicHash: string | null
  /**
   * `uncounted` came to the address, and pays nothing. `owed` is a refund after a sale that is to be paid by hand on Starknet, and moves nothing. The last three are transfers
   * there that are no final payment of an invoice.
   */
  kind: 'payment' | 'uncounted' | 'sweep' | 'refund' | 'burnt' | 'owed' | 'pending' | 'unmatched' | 'reorged'
  reason: Outflow['reason'] | UncountedReason | 'assigned' | 'repaid' | null
  amountTokens: string
  token: string
  amountPlanck: string
  assetId: number | null
  /** What it is worth in `currency` at the invoice's rate. Null for money that cannot pay it. */
  value: string | null
  currency: string | null
  from: string | null
  to: string | null
  /** As `exportedId` gives it. */
  invoiceId: string | null
  orderId: string | null
  address: string | null
  invoiceAmount: string | null
  status: Status | null
  additionalStatus: AdditionalStatus | null
  chain: 'seller' | 'starknet'
  /** A Starknet token's. */
  contract: string | null
  /** Which Starknet, such as `SN_MAIN`. */
  chainId: string | null
}

export const COLUMNS: (keyof Movement)[] = [
  ...(['id', 'time', 'block', 'extrinsicHash', 'kind', 'reason'] as const),
  ...(['amountTokens', 'token', 'amountPlanck', 'assetId', 'value', 'currency', 'from', 'to'] as const),
  ...(['invoiceId', 'orderId', 'address', 'invoiceAmount', 'status', 'additionalStatus', 'chain', 'contract'] as const),
  'chainId',
]

export const VALUE_PLACES = 18

/** An export is passed on, and a whole id lets its reader name the refund address. This much tells invoices apart. */
export const exportedId = (invoiceId: string): string => invoiceId.slice(0, 8)

// A transfer on Starknet has no memo, so its amount says which invoice it is for.
import type { Felt } from '../../support/felt'
import type { Fraction } from '../fraction'

export interface StarknetToken {
  name: string
  contract: Felt
  decimals: number
}

/** What the processor tells the API of Starknet, through the store. */
export interface StarknetTill {
  /** Such as `SN_MAIN`. */
  chainId: string
  address: Felt
  tokens: StarknetToken[]
  /** Those that have left the settings, whose transfers still need a name. */
  formerTokens?: StarknetToken[]
  finality: 'l1' | 'l2'
  /** The last block that has been read. */
  read?: { height: number; hash: Felt; time: number }
  /** The last block that has been read and is accepted on L1, which no reorg can take back. */
  safeHeight: number
}

/** A token with what one is worth in an invoice's currency, and in US dollars. */
export interface StarknetPrice extends StarknetToken {
  rate: Fraction
  dollars: Fraction
}

export interface StarknetMethod extends StarknetToken {
  rate: Fraction
  /** Exactly what must be sent: the price and the suffix. */
  planck: bigint
  suffix: bigint
}

export interface StarknetTerms extends Pick<StarknetTill, 'chainId' | 'address'> {
  methods: StarknetMethod[]
}

export interface StarknetPayment {
  id: string
  transactionHash: Felt
  height: number
  /** Epoch milliseconds. */
  time: number
  contract: Felt
  from: Felt
  planck: bigint
  final: boolean
  /** The operator has said that it is for this invoice. */
  assigned: boolean
  /** A reorg has taken it away. If it is `final` all the same, it settled an invoice under STARKNET_FINALITY=l2. */
  gone?: boolean
}

/** The part of a refund after a sale that is owed on Starknet. */
export interface StarknetRefund {
  ref: string
  contract: Felt
  planck: bigint
  requestedAt: number
  /** When the operator agreed, or began to pay it. Until then it can be declined. */
  approvedAt?: number
}

/** A refund that the operator has made by hand. */
export interface StarknetRepayment {
  contract: Felt
  planck: bigint
  at: number
  transactionHash?: Felt
}

export interface StarknetFacts {
  /** In chain order. */
  payments: StarknetPayment[]
  /** Starknet has been read beyond the invoice's time. */
  readPastExpiry?: boolean
  refundAddress?: Felt
  refunds?: StarknetRefund[]
  repayments?: StarknetRepayment[]
}

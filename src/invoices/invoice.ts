import type { Bar, Deposit, Outflow } from '../indexer/addresses/history'
import type { AddressPath } from '../chain/derivative'
import type { AccountId } from '../support/account'
import type { Amount, ShownToken } from '../support/token'
import type { ChainTime } from './chain-clock'
import type { Fraction } from './fraction'
import type { StarknetFacts, StarknetTerms, StarknetTill } from './starknet/types'

export const STATUSES = ['New', 'Processing', 'Settled', 'Expired', 'Invalid'] as const
export type Status = (typeof STATUSES)[number]
export type AdditionalStatus = 'None' | 'PaidPartial' | 'PaidOver' | 'PaidLate' | 'Marked'
export type Mark = 'Settled' | 'Invalid'
export type Party = 'shop' | 'buyer'

/** A token that invoices can be paid in. */
export interface InvoiceToken extends ShownToken {
  /** The least that an account may hold, and so the least that a first payment can be. */
  minimum: bigint
  /** Its issuer no longer redeems it on this chain, so its name says nothing of its worth. */
  unredeemable?: boolean
}

/** One way to pay an invoice. */
export interface Method extends InvoiceToken {
  /** What one whole token is worth in the invoice's currency. */
  rate: Fraction
  /** What is due is rounded up to this many places. Invoices of release 0.2.0 have none, and ask to the last decimal. */
  places?: number
}

/** What the buyer is asked for. It is fixed when the invoice is made. Times are epoch milliseconds. */
export interface Terms {
  /** A positive decimal, such as `12.50`. */
  amount: string
  currency: string
  /** How many percent may be missing, as a decimal. */
  tolerance: string
  /** On the seller chain. There is at least one here, or under `starknet`. */
  methods: Method[]
  starknet?: StarknetTerms
  createdAt: number
  expiresAt: number
  /** A block that was final before the invoice was made. Nothing in it, or before it, counts. */
  afterHeight: number
}

/** Money that the buyer has sent. One that is not final may yet vanish. */
export interface Payment extends Deposit {
  final: boolean
}

export type UncountedReason =
  | Bar
  /** No processor watches its token, and the invoice does not take it. */
  | 'Unlisted'
  /** It turned up in a block by which the invoice had been judged without it, and had ended. */
  | 'Missed'
  /** The address had it, and no block that was read for the invoice shows it come. */
  | 'Earlier'

/** Final money that has reached the address, and pays nothing. */
export interface Uncounted extends Omit<Deposit, 'barred'> {
  reason: UncountedReason
}

/** What an address held in a finalized block. */
export interface Balances {
  height: number
  time: number
  amounts: Amount[]
}

/** Why late payments that make up the price were not taken for it. After `Restored` they are nobody's until a mark. */
export type LateReason = 'TooLate' | 'RateFell' | 'NoRate' | 'Restored'

/** What people, or the processor, have decided. A record on the chain overrules it. */
export interface Decisions {
  mark?: Mark
  /** Whose the money towards the price is. It is decided once, before any of it is sent. */
  owner?: Party
  late?: LateReason
}

/** The operator's word that owed money may go to one address. */
export interface Approval {
  to: AccountId
  /** What all returns in each token may add up to, those that have been sent included. */
  upTo: Amount[]
}

/** Why owed money does not go back by itself. */
export type ApprovalReason = 'Marked' | 'AboveLimit' | 'NoRate' | 'Restored' | 'Often'

/** The shop's wish to pay the buyer back after a sale, from the payer's own funds. */
export interface Refund {
  /** 16 hex digits, which its record repeats. */
  ref: string
  amount: Amount
  requestedAt: number
  /** When the operator agreed. Nothing is sent before. */
  approvedAt?: number
  /** There was no refund address then, and the operator has not seen one since. */
  unaddressed?: true
}

export type HoldReason =
  /** Its address belongs to an earlier payer key. */
  | 'EarlierKey'
  | 'NoRefundAddress'
  /** It is not worth a transaction. */
  | 'TooSmall'
  | 'AssetFrozen'
  | 'ReceiverNotReady'
  /** The address does not have it free: a lock or a stranger's token pins it, or it has been taken. */
  | 'NotTransferable'
  /** The chain has refused the transfer. It is tried again, ever more rarely. */
  | 'TransferFailed'
  /** The payer cannot afford the fee, or a refund after a sale. */
  | 'InsufficientFunds'
  | 'AwaitingApproval'
  /** It came late, and the store may have forgotten whether the shop took it. */
  | 'AwaitingMark'
  /** A refund that, with those before it, is more than the shop was paid. */
  | 'ExceedsPaid'

/** Why money that is due has not been sent. */
export interface Hold {
  reason: HoldReason
  party: Party
  assetId?: number
  /** Set for a refund after a sale. */
  ref?: string
  /** The chain's error, for `TransferFailed`. */
  detail?: string
  /** For `AwaitingApproval`, unless it is the shop's request that has had no answer. */
  because?: ApprovalReason
  /** For `InsufficientFunds`: what `payer` must be sent, after which all that waits for its money goes. */
  shortfall?: Amount[]
  payer?: AccountId
  /** The payer is the treasury, so what it is sent counts as an unclaimed payment until the operator keeps it. */
  mustKeep?: true
}

/** How much of the chain an invoice has been judged by. */
export interface Judged {
  /** The finalized block, and its timestamp. */
  height: number
  time: number
  /** The newest block, final or not. */
  top: number
}

/** What the shop tells the buyer's page. */
export interface Checkout {
  /** http or https. It may have the placeholders `{InvoiceId}` and `{OrderId}`. */
  redirectUrl?: string
  redirectAutomatically?: boolean
  /** For how long after its expiry a payment can still count. */
  monitoringMinutes?: number
  /** Whatever else the shop's request had, which is given back as it came. */
  rest?: Record<string, unknown>
}

export interface Invoice {
  /** A secret: whoever has it can name the refund address. It belongs in no log. */
  readonly id: string
  /** The key whose derivative `address` is. */
  readonly payer: AccountId
  readonly path: AddressPath
  readonly address: AccountId
  readonly terms: Terms
  readonly checkout: Checkout
  /** The shop's own. It is shown only to a merchant key. */
  metadata: Record<string, unknown>
  decisions: Decisions
  refundAddress?: AccountId
  /** The accounts from which its page has begun a payment. The first to pay becomes the refund address. */
  wallets?: AccountId[]
  approval?: Approval
  /** When it came back from a backup with nothing to say what was decided since, and the refund address that it had. */
  restored?: { at: number; refundAddress?: AccountId }
  refunds: Refund[]
  /** The payments that count, in chain order. */
  payments: Payment[]
  uncounted?: {
    /** What its `balances` show beyond all known transfers. */
    earlier: Uncounted[]
    /** In chain order. */
    deposits: Uncounted[]
    /** How many more there were, of unlisted tokens. */
    omitted: number
    /** Whether some is still at the address, in a token that is watched. */
    isHeld: boolean
  }
  /** Read once, for money from before the address was watched. It has only the tokens of which there was such money. */
  balances?: Balances
  /** The finalized records that name the address, and dust that the chain has burnt there, in chain order. */
  outflows: Outflow[]
  /** Undefined until Starknet has had something to say of it. */
  starknet?: StarknetFacts
  judged?: Judged
  status: Status
  additionalStatus: AdditionalStatus
  holds: Hold[]
  /** The finalized height from which the processor is to look at it again. Without one, only news on the chain wakes it. */
  wakeAt?: number
}

/** What the processor tells the API of itself through the store, so that the API needs no key and no node. */
export interface Till {
  payer: AccountId
  /** The accounts that are the seller's own: the treasury, payer keys and the payout address. */
  ownAccounts: AccountId[]
  genesisHash: string
  /** Whether the chain is a testnet or the sandbox. Undefined until a processor later than release 0.2.0 has run. */
  testnet?: boolean
  ss58Prefix: number
  tokens: InvoiceToken[]
  /** Undefined unless a processor reads Starknet. */
  starknet?: StarknetTill
  /** The last finalized block that the processor has seen. */
  height: number
  /** Every asset that a processor has watched. An invoice may hold one that is not among `tokens`. */
  knownAssets?: ShownToken[]
  /** As of the moment at which the till was read. */
  progress?: {
    /** Whether a processor that has caught up has judged the invoices lately. */
    isCurrent: boolean
    /** The invoices up to this `afterHeight` may still wait for blocks to be read again. */
    unreadUpTo: number
    chainTime?: ChainTime
  }
}

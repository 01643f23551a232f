// What the merchant's desk is told. Both sides compile this file, so it imports only its like.
import type { Money, PaymentData, Standing } from '../invoice/data'

export interface DeskShop {
  /** Those in which a price is sure to have a rate. A price service knows more. */
  currencies: string[]
  minutes: number
  /** With more time than this, an invoice takes a token whose price moves only if it names it. */
  volatileMinutes: number
  /** The id of every way to pay. */
  methods: string[]
  /** Whether Starknet has ever been read. */
  starknet: boolean
}

/** The requests for an invoice that were refused since the start, and the latest of them. `at` is in ISO 8601. */
export interface RefusedList {
  count: number
  latest: { at: string; reason: string; amount?: string; currency?: string; orderId?: string }[]
}

export interface InvoiceRow extends Standing {
  id: string
  orderId: string | null
  description: string | null
  amount: string
  currency: string
  createdAt: number
  /** Some of its money is due, and is not being sent. */
  held: boolean
  /** The whole price came, but late, and has not been counted. */
  lateUncounted: boolean
}

export const FILTERS = { all: 'All', open: 'Open', settled: 'Settled', held: 'Held' }

export interface InvoiceList {
  invoices: InvoiceRow[]
  /** The `skip` of the next page, if there is one. */
  next?: number
}

/** Where the final payments in one token are. Each is a decimal number of tokens. */
export const SUMS = [
  'received',
  'waiting',
  'dueToShop',
  'owedToBuyer',
  'sentToShop',
  'wentAlong',
  'sentToBuyer',
  'burnt',
  'refunded',
] as const

export type Sums = { token: string } & Record<(typeof SUMS)[number], string>

/** A sweep, a refund or burnt dust. */
export interface Transfer extends Money {
  reason: string
  time: number
  to?: string
  hash?: string
  failure?: string
}

export interface HoldData {
  reason: string
  party: 'shop' | 'buyer'
  token: string
  /** What it means, and what to do. */
  advice: string
}

export interface InvoiceDetail extends InvoiceRow {
  /** The buyer's page. */
  link: string
  address: string
  earlierKey: boolean
  expiresAt: number
  /** The price in each token. */
  prices: Money[]
  refundAddress: string | null
  metadata: Record<string, unknown>
  marks: ('Settled' | 'Invalid')[]
  payments: PaymentData[]
  transfers: Transfer[]
  accounts: Sums[]
  holds: HoldData[]
  /** How to accept a late payment, unless a hold says so. */
  lateAdvice?: string
  /** What is at the address and does not count. */
  uncounted: Record<'reason' | 'amount' | 'token' | 'advice', string>[]
  /** The chain may have more than this shows. */
  outOfDate: boolean
  /** What people have decided, oldest first. `at` is in ISO 8601. */
  decisions: Record<'at' | 'what' | 'by', string>[]
  /** Refunds after the sale that have not been sent. */
  refunds: (Money & { requestedAt: number; approved: boolean })[]
  /** Null unless it could be paid there, or has been. */
  starknet: {
    prices: Money[]
    refundAddress: string | null
    accounts: Record<'token' | 'received' | 'earned' | 'owedToBuyer' | 'repaid', string>[]
    refunds: (Money & { requestedAt: number; approved: boolean })[]
    /** What to do about money that is owed. */
    advice: string | null
  } | null
}

/** A transfer to the shop's Starknet address. */
export interface StarknetTransferData extends Money {
  id: string
  /** In ISO 8601. */
  time: string
  transactionHash: string
  from: string
  final: boolean
  state: 'Matched' | 'Assigned' | 'Unmatched' | 'Reorged' | 'Owed' | 'Test'
  invoiceId: string | null
  /** The invoice that asked for exactly this amount, if the transfer has none. */
  proposedInvoiceId: string | null
}

export interface StarknetTransferList {
  transfers: StarknetTransferData[]
  /** The `skip` of the next page, if there is one. */
  next?: number
}

export interface DeliveryData {
  id: string
  webhookId: string
  invoiceId: string
  type: string
  state: 'pending' | 'delivered' | 'failed'
  /** Set when it was asked for by hand. */
  originalId: string | null
  /** The invoice has had a later event. */
  superseded: boolean
  queuedAt: number
  attempts: number
  error: string | null
}

export interface WebhookList {
  webhooks: { id: string; url: string; enabled: boolean }[]
  deliveries: DeliveryData[]
}

/** What the shop got in one token. Each is a decimal number of tokens. */
export interface TokenTakings {
  token: string
  taken: string
  refunded: string
  net: string
}

export interface Takings {
  /** Newest first. A day is `2026-01-31`, in UTC. */
  days: (TokenTakings & { day: string })[]
  totals: TokenTakings[]
}

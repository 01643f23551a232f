// What the buyer's page is told of an invoice. Both sides compile this file, so it imports nothing.

/** An exact decimal number of tokens, such as `12.5` of `USDT`. */
export interface Money {
  amount: string
  token: string
}

export interface Standing {
  status: 'New' | 'Processing' | 'Settled' | 'Expired' | 'Invalid'
  additionalStatus: 'None' | 'PaidPartial' | 'PaidOver' | 'PaidLate' | 'Marked'
}

/** What to send in one token. */
export interface PayMethod extends Money {
  assetId?: number
  decimals: number
  /** Set when the chain takes no smaller first payment in this token. `amount` is that, or more. */
  minimum?: string
  /** Whether `amount` is more than is due, for that reason. */
  raised: boolean
  /** What the final payments in this token add up to, in its smallest unit. */
  received: string
}

/** Only an exact amount is recognized there, so it is offered until something has been paid. */
export interface StarknetPayTo {
  address: string
  /** Such as `SN_MAIN`. */
  chainId: string
  methods: (Money & { contract: string })[]
}

export interface PayTo {
  address: string
  genesisHash: string
  /** What is still due, in the invoice's currency. */
  due: string
  /** On the seller chain. There is at least one here, or under `starknet`. */
  methods: PayMethod[]
  starknet?: StarknetPayTo
}

export interface PaymentData extends Money {
  /** In epoch milliseconds, as all times here. */
  time: number
  final: boolean
  /** Whether the invoice takes this token. */
  asked: boolean
  hash?: string
  starknet?: true
}

/** Money that came to the address and pays nothing. A token that was never listed has its smallest unit. */
export interface UncountedData extends Money {
  reason: 'Locked' | 'Unlisted' | 'Missed'
  time: number
  hash?: string
}

/** Money that is the buyer's, or was. */
export interface Return extends Money {
  state:
    | 'owed'
    | 'sent'
    /** It was too small to send on its own, and went to the shop with the price. */
    | 'wentAlong'
    /** The operator took it with `recover`. */
    | 'recovered'
    /** It was dust, which the chain destroyed. */
    | 'burnt'
  /** Why it has not been sent. */
  hold?: string
  time?: number
  hash?: string
  /** The shop sends these by hand. */
  starknet?: true
}

/** `/i/ID/status`. It holds none of the shop's metadata. */
export interface InvoiceData extends Standing {
  /** Tells invoices apart in the browser's storage, and gives nobody the id. */
  tag: string
  amount: string
  currency: string
  /** The server's time, since the buyer's clock may be wrong. */
  now: number
  expiresAt: number
  /** Only while the invoice should be paid, and its address is of the present payer key. */
  payTo?: PayTo
  payments: PaymentData[]
  uncounted: UncountedData[]
  /** The chain may have a payment that this does not show yet. */
  outOfDate: boolean
  refundAddress?: string
  starknetRefundAddress?: string
  returns: Return[]
  /** The way back to the shop. */
  back?: { url: string; automatically: boolean }
}

/** What the page gets in its place. */
export interface NoInvoice {
  trouble: 'missing' | 'unavailable'
}

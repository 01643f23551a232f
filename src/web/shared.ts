// What the server hands to the pages. Both sides compile this file, so it imports nothing.

/** An account whose key is public, offered beside the buyer's wallets. */
export interface DevAccount {
  name: string
  address: string
  suri: string
}

/** Embedded in every page. */
export interface Site {
  /** The seller chain's node. Without one the checkout takes no payment. */
  rpcUrl?: string
  devAccount?: DevAccount
  /** The path of PUBLIC_URL, such as `/shop`. Empty at the root. */
  base: string
  /** SELLER_CHAIN, for the pages that ask no GraphQL API. */
  chain?: string
  /** STORE_NAME, on an invoice's page and the desk. */
  storeName?: string
}

export const PAGES = { '/': 'Checkout', '/order': 'Order', '/orders': 'Find an order', '/overview': 'Status' }

/** The plot's ranges, from the shortest. */
export const RANGES = {
  hour: { bucketSeconds: 120, buckets: 30 },
  day: { bucketSeconds: 3600, buckets: 24 },
  month: { bucketSeconds: 86_400, buckets: 30 },
}

export type Range = keyof typeof RANGES

/** Sums in each asset's smallest unit, by its name. */
export type AssetSums = Record<string, string>

/** Some payments, in any token. */
export interface Total {
  count: number
  /** Of those in the chain's own token, in planck. */
  amount: string
  assets?: AssetSums
}

export interface ChainOverview {
  finalizedHeight: number
  lagBlocks: number
  lagSeconds: number
  /** Left out for the payer of a seller that takes invoices. */
  signer?: { address: string; balance: string | null }
}

export interface Sales {
  range: Range
  /**
   * Oldest first. `start` is in epoch seconds. What was paid for the orders since delivered is in `takings`, for the
   * chain's own token, and in `assets`.
   */
  buckets: { start: number; orders: number; takings: string; assets: AssetSums }[]
}

/** `/overview.json`. A null stands for what cannot be read just now. */
export interface Overview {
  problems: { code: string; message: string }[]
  token: { name: string; decimals: number } | null
  /** A seller with no host chain has no `host`, and none of the rest. */
  chains: { seller: ChainOverview | null; host?: ChainOverview | null }
  held?: Total | null
  unclaimed?: Total | null
  sales?: Sales | null
}

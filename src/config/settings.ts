import type { Protocol } from '../remark/remark'
import type { AccountId } from '../support/account'
import type { Felt } from '../support/felt'

/** How to reach Postgres, in the form that TypeORM takes. */
export type DbConnection = {
  ssl?: false | { ca?: string; cert?: string; key?: string; rejectUnauthorized?: boolean }
} & (
  | { url: string }
  | { url?: undefined; host: string; port: number; database: string; username: string; password: string }
)

/** For earlier keys that were listed with one: the last block in which their records count. */
export type Retirements = Partial<Record<AccountId, number>>

/** In planck. `min` defaults to a tenth of the least that an account may hold. */
export interface RefundRange {
  min?: bigint
  autoMax?: bigint
}

/** An asset of the seller chain that is watched, with the limits that are set for it. */
export interface AssetSettings {
  name: string
  assetId: number
  /** The preset's, which the chain must agree with. */
  decimals?: number
  /** The first block whose payments in it may start an order. Without it they are only listed. */
  startBlock?: number
  refunds?: RefundRange
  /** What a payout leaves behind. */
  keep?: bigint
}

export interface SellerChainSettings {
  name: string
  rpcUrls: string[]
  /** The most calls a second that one node gets. Without it, as many as the node takes. */
  rpcRate?: number
  /** `off`, a URL, or undefined when the operator has not said. */
  portalUrl?: string
  /** `off`, a URL, or undefined to look one up. */
  gatewayUrl?: string
  gatewayKey?: string
  /** The setting, else the preset's. Where both are silent the chain is asked: see `Deployment`. */
  token?: string
  tokenDecimals?: number
  ss58Prefix?: number
  startBlock: number
  assets?: AssetSettings[]
  /** Those that have left the preset. An index that has one goes on watching it. */
  formerAssets?: AssetSettings[]
  treasury: AccountId
  previousPayers: AccountId[]
  retiredAt?: Retirements
  /** The operator has made sure that no unlisted key served a payment up to this block. */
  keysCheckedTo?: number
}

export interface HostChainSettings {
  name: string
  ss58Prefix: number
  rpcUrls: string[]
  /** As for the seller chain. */
  rpcRate?: number
  /** Undefined when there is none, or it is turned off. */
  explorerUrl?: string
  previousRegistrars: AccountId[]
  retiredAt?: Retirements
}

/** What is sold, and for how much. */
export interface Terms {
  /** A positive decimal, such as `0.01`. */
  priceFactor: string
  /** The same for each asset that has a price, by its name. */
  assetFactors?: ReadonlyMap<string, string>
  tlds: string[]
  /** In host planck. The chain's own minimum applies too. */
  energy: { enabled: boolean; min?: bigint; max: bigint }
}

/** Where a payer that is the treasury forwards its earnings. */
export interface PayoutSettings {
  address: AccountId
  /** What stays behind, over what may be owed, in planck of the chain's own token. */
  keep: bigint
}

/** What the processor and the API both know of invoices. */
export interface InvoiceSettings {
  /** Undefined means an embedded Postgres of its own under `dataDir`. */
  db?: DbConnection
  /** Where the store is backed up by itself. Undefined when that is off. */
  backupDir?: string
  /** Secret. */
  merchantKeys: string[]
  storeName: string
  /** Where a request gives none. `tolerance` is a decimal, in percent. */
  minutes: number
  tolerance: string
  /** How many addresses each second has, which is also how many `recover` must try. */
  perSecond: number
  rates: RateSettings
  /** Undefined without STARKNET_ADDRESS. */
  starknet?: StarknetSettings
  /** With STARKNET_RPC_URL and no address: Starknet is read for what has been offered, and offered no more. */
  starknetNodes?: StarknetNodes
}

export interface StarknetNodes {
  rpcUrls: string[]
  gatewayUrl?: string
  gatewayKey?: string
}

export interface StarknetSettings extends StarknetNodes {
  /** The merchant's own account. */
  address: Felt
  startBlock: number
  tokens: { name: string; contract: Felt; decimals: number }[]
  /** Which acceptance of a block settles an invoice. */
  finality: 'l1' | 'l2'
}

export interface RateSettings {
  /** One `base` is worth `rate` of `quote`: a positive decimal. The names are in capitals. */
  fixed: { base: string; quote: string; rate: string }[]
  /** A price service. */
  url?: string
  /** In percent, as a decimal: how much less a token is taken for than its rate. */
  spread: string
}

/** Where the data is kept. */
export interface Storage {
  /** Undefined means embedded Postgres under `dataDir`. */
  db?: DbConnection
  dataDir: string
  /** The folder with the `postgres` and `initdb` that the embedded server runs. Without it they are looked for. */
  postgresBin?: string
}

/** What the processor and the API share. It holds no signing key. */
export interface Settings extends Storage {
  seller: SellerChainSettings
  paused: boolean
  stallMs: number
  /** For the chain's own token. */
  refunds: RefundRange
  payout?: PayoutSettings
  /** Undefined when there is no merchant key. */
  invoices?: InvoiceSettings
  /** Undefined unless both the URL and the secret are set. */
  webhook?: { url: string; secret: string }
  /** The address that every server listens on. */
  listenHost: string
  gqlPort: number
  webPort: number
  /** Where the processor serves the Subsquid SDK's metrics. Without it the processor listens on nothing. */
  prometheusPort?: number
  /** Where visitors find the pages, with no closing slash. Behind a proxy it may have a path. */
  publicUrl?: string
  /** The seller chain's node for browsers. `seller.rpcUrls` may hold a provider's key, and is never given out. */
  browserRpcUrl?: string
}

/** The settings of a seller that sells on a host chain. */
export interface HostedSettings extends Settings {
  host: HostChainSettings
  protocol: Protocol
  terms: Terms
}

export const hasHost = (settings: Settings): settings is HostedSettings => 'host' in settings

/** What only the processor has. */
export interface SigningKeys {
  payerSuri: string
  /** Undefined with no host chain. */
  registrarSuri?: string
}

/** What only the API has. */
export interface ApiSettings {
  tokenManagerMnemonic: string
  clients: AccountId[]
  tokenTtlMs: number
  classicTokens: boolean
  pendingOrderTtlMs: number
  /** A SQLite file's path, or a `postgres://` URL. */
  pendingOrdersDb: string
}

/** What `buy` falls back on when it is given no options. */
export interface BuyerSettings {
  suri?: string
  graphqlUrl: string
  rpcUrl?: string
}

import type { Retirements } from '../../config/settings'
import type { AddressSet } from '../addresses/address-set'
import type { Orderable } from '../orderable'
import type { Protocol } from '../../remark/remark'
import type { AccountId } from '../../support/account'

export interface WatchedAsset {
  name: string
  assetId: number
  /** The first block whose payments in it are listed. */
  listedFrom: number
  /** The first block whose payments in it may start an order; none do unless given. */
  startBlock?: number
}

/** Whose payments and records are read. */
export interface Seller {
  treasury: AccountId
  payers: AccountId[]
  retiredAt?: Retirements
  /** Undefined when there is no host chain, and so no purchase or receipt. */
  protocol?: Protocol
  products: Orderable[]
  assets: WatchedAsset[]
  /** The first block in which deposits are listed, and locked money is told from the rest. */
  depositsFrom: number
  /** Invoices' addresses. */
  watched: AddressSet
  /** Told of each block from a node whose events name a payer key, as when it is sent money. The block need not be final. */
  onPayerNamed?: (height: number) => void
}

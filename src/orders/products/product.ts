import type { EntityManager } from 'typeorm'
import type { Call } from '../../chain/calls'
import type { ChainState, TimedBlock } from '../../chain/chain'
import type { Orderable } from '../../indexer/orderable'
import type { AccountId } from '../../support/account'

/** What a buyer wants. */
export interface Request {
  item: string
  /** Undefined when the remark names no account. */
  target: AccountId | undefined
  /** The name of the asset that it is priced in; undefined for the seller chain's own token. */
  asset?: string
  /** Undefined in a quote, where nothing has been paid and the target may not be chosen yet. */
  payment?: { amount: bigint; inRightToken: boolean }
}

/** A request that passed the rules. */
export interface Sale {
  item: string
  target: AccountId
}

export interface Appraisal {
  /** In the smallest unit of the request's token; undefined for an item that has no price. */
  price: bigint | undefined
  /** The status of the first rule that fails. */
  error: string | undefined
}

export interface Delivery {
  call: Call
  /** What the call takes from the registrar, fees apart. */
  cost: bigint
}

/** Makes deliveries from one registrar in one host state. */
export type Supply =
  | { kind: 'ready'; cheapest: bigint; deliver(sale: Sale): Promise<Delivery> }
  | { kind: 'unauthorized'; message: string }
  /** The product is not on sale, and orders for it fail with `status`. */
  | { kind: 'withdrawn'; status: string }

/** All that the ledger, the host lane and the API know of something we sell. */
export interface Product extends Orderable {
  /** The table of its `entity`. */
  table: string
  /** An error's `module`, and each status in a buyer's words. */
  errors: { module: string; reasons: Record<string, string> }
  /** The host event that proves a delivery. */
  proof: string
  /** Whether the service is not operational without it. Older dapps sell such a product, and look at nothing else. */
  essential: boolean

  /** Names what only one order can have, where there is such a thing. The earlier order gets it. */
  claim?(item: string): string
  /** Prices a request and applies the rules, in one host state. */
  appraise(request: Request, host: ChainState): Promise<Appraisal>
  supply(host: ChainState, registrar: AccountId): Promise<Supply>
  /** The status for the chain's refusal of a delivery, or undefined when it blames the registrar. */
  explain(failure: string, sale: Sale, host: ChainState): Promise<string | undefined>
  /** The status that fails a sale whose item somebody else has got meanwhile. */
  gone?(sale: Sale, host: ChainState): Promise<string | undefined>
  /** Updates the product's other tables, in the transaction that marks these orders delivered. */
  onDelivered?(db: EntityManager, orders: { opId: string; block: TimedBlock | undefined }[]): Promise<void>
}

import type { ApiPromise } from '@polkadot/api'
import { assetNamed, readConfig, type SellerConfig } from './config'
import { SellerError } from './errors'
import { type Ending, follow, type FollowOptions, type Sent } from './follow'
import { findOrders, type Order, type OrderFilter, type Page } from './orders'
import { buildPurchase, type Purchase, type Wanted } from './purchase'
import { type Item, type Quote, readQuote } from './quote'
import { createRequest } from './request'
import { createReserving, type Reserving } from './reservations'

export type { Asset, SellerConfig, Token } from './config'
export { SellerError, type SellerErrorCode } from './errors'
export type { Ending, FollowOptions, Sent, UnclaimedPayment } from './follow'
export { checkFunds, type FundedPurchase, type Shortfall } from './funds'
export { signatureLifetime } from './lifetime'
export type { Order, OrderFilter, Page, Step } from './orders'
export { buildPurchase, type Purchase, purchaseRemark, type Wanted } from './purchase'
export type { Item, Quote } from './quote'
export type { Reservation } from './reservations'
export { apiClientId, type AuthHeaders, createTokenMaker } from './token'
export { type MetadataDefinition, offerMetadata, type Wallet } from './wallet'

export interface SellerClientOptions {
  /** The GraphQL endpoint. */
  url: string
  /** Needed to change reservations. For servers only: a mnemonic in a page is public. */
  apiClientMnemonic?: string
}

/** Every method fails with a `SellerError`. */
export interface SellerClient extends Reserving {
  config(): Promise<SellerConfig>
  /** The price, and whether an order placed now would pass the rules. */
  quote(item: Item & { target?: string }): Promise<Quote>
  /**
   * Builds the call that pays the quoted price. Refuses when the service is not operational, the token is not
   * taken, the quote fails, or `api` is connected to another chain.
   */
  purchase(api: ApiPromise, wanted: Wanted): Promise<Purchase>
  /** Follows a purchase to its end. It waits through lost connections and restarts of the seller. */
  follow(sent: Sent, options?: FollowOptions): Promise<Ending>
  /** Newest first. */
  findOrders(filter: OrderFilter, page?: Page): Promise<Order[]>
}

export function createSellerClient({ url, apiClientMnemonic }: SellerClientOptions): SellerClient {
  const request = createRequest(url)
  let knownPrefix: number | undefined
  const hostPrefix = async (): Promise<number> => (knownPrefix ??= (await readConfig(request)).domainHostChainPrefix)

  return {
    ...createReserving(request, apiClientMnemonic),
    config: () => readConfig(request),
    quote: (item) => readQuote(request, item),
    follow: (sent, options) => follow(url, request, sent, options),
    findOrders: (filter, page) => findOrders(request, hostPrefix, filter, page),

    async purchase(api, wanted) {
      const config = await readConfig(request)
      if (!config.isServiceOperational) {
        const reasons = config.serviceProblems.map(({ message }) => message).join(' ')
        throw new SellerError('SERVICE_UNAVAILABLE', `The seller is not taking orders. ${reasons}`)
      }
      const quote = await readQuote(request, { ...wanted, token: assetNamed(config, wanted.token)?.name })
      if (!quote.available) throw new SellerError('NOT_AVAILABLE', quote.error.reason, { cause: quote.error })
      return buildPurchase(api, config, { ...wanted, amount: quote.price })
    },
  }
}

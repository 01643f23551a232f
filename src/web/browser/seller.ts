import { createSellerClient, type SellerConfig } from 'seller-squid/client'
import { formatAccount, parseAccount } from '../../support/account'
import { pathTo } from './site'

export const GRAPHQL_URL = pathTo('/graphql')

export const seller = createSellerClient({ url: GRAPHQL_URL })

/** With the transaction's hash, the page tells this payment from an earlier one with the same opId. */
export function orderLink(opId: string, extrinsicHash?: string): string {
  return pathTo(`/order?${new URLSearchParams({ id: opId, ...(extrinsicHash && { tx: extrinsicHash }) })}`)
}

/** The API writes every account as the host chain does, but a buyer knows the payer by its other address. */
export function onSellerChain(address: string, { sellerChainPrefix }: SellerConfig): string {
  const account = parseAccount(address)
  return account && sellerChainPrefix !== null ? formatAccount(account, sellerChainPrefix) : address
}

import { createSellerClient } from 'seller-squid/client'
import type { Site } from '../shared'

export const site: Site = JSON.parse(document.getElementById('site')!.textContent!)

/** One of the site's paths, such as `/orders`, as a visitor reaches it. */
export const pathTo = (path: string): string => site.base + path

export const GRAPHQL_URL = pathTo('/graphql')

export const seller = createSellerClient({ url: GRAPHQL_URL })

/** With the transaction's hash, the page tells this payment from an earlier one with the same opId. */
export function orderLink(opId: string, extrinsicHash?: string): string {
  return pathTo(`/order?${new URLSearchParams({ id: opId, ...(extrinsicHash && { tx: extrinsicHash }) })}`)
}

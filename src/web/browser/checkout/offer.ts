import type { Item, Order } from 'seller-squid/client'
import { seller } from '../seller'
import { type Polled, usePolled } from '../use-polled'

export type Offer = { price: bigint; caution?: string; refusal?: undefined } | { refusal: string; price?: undefined }

const TYPING_PAUSE_MS = 200

/** Whether an order in progress has paid enough to get its name, at the price in its own token. */
async function willGet(domain: string, { status, target, token, paid }: Order): Promise<boolean> {
  if (status !== 'Processing' || !target) return false
  const { price } = await seller.quote({ domain, token })
  return price !== null && paid >= price
}

async function readOffer(item: Item, target: string | undefined): Promise<Offer> {
  const quote = await seller.quote({ ...item, target })
  if (!quote.available) return { refusal: quote.error.reason }
  const { price } = quote
  const { domain } = item
  if (domain === undefined) return { price }

  // A quote reads the host chain, which learns of a sale only once it is delivered.
  const [orders, reservations] = await Promise.all([
    seller.findOrders({ domain }, { limit: 5 }),
    seller.reservations([domain]),
  ])
  if ((await Promise.all(orders.map((order) => willGet(domain, order)))).includes(true)) {
    return { refusal: 'This name has been paid for, and its order is in progress.' }
  }
  const caution = 'Somebody is buying it in another app. If they pay first, you are refunded.'
  return reservations.length > 0 ? { price, caution } : { price }
}

/** The price of what is being typed, or why it cannot be had. */
export function useOffer(item: Item | undefined, target: string | undefined): Polled<Offer | undefined> {
  const key = JSON.stringify([item?.domain, item?.energy?.toString(), item?.token, target])
  return usePolled(key, async () => item && readOffer(item, target), { afterMs: TYPING_PAUSE_MS })
}

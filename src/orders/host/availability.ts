import type { Problem } from '../../db/heartbeat'
import type { Product, Supply } from '../products/product'
import type { Checkpoint } from '../../settlement/sender'
import type { Review } from './review'

/** The products that the registrar may not deliver, each with the reason. */
export type Refused = Map<Product, string>

/**
 * Holds the orders of each product that the chain does not let the registrar deliver. The earliest one that was refused
 * goes on trying, and so learns when that has ended at the cost of one fee.
 */
export function createRefusalGuard(): (
  reviews: Review[],
  supplies: Map<Product, Supply>,
) => { reviews: Review[]; refused: Refused } {
  const deliveredAt = new Map<Product, number>()

  return (reviews, supplies) => {
    const refused: Refused = new Map()
    const probes = new Set<Review>()
    for (const [product, supply] of supplies) if (supply.kind === 'unauthorized') refused.set(product, supply.message)
    for (const { entry } of reviews) {
      if (entry.order && entry.state === 'Delivered') {
        const { product } = entry.order
        deliveredAt.set(product, Math.max(deliveredAt.get(product) ?? 0, entry.decided?.height ?? 0))
      }
    }
    for (const each of reviews) {
      const product = each.entry.state === 'Accepted' && each.entry.order?.product
      if (!product || !each.refusal || refused.has(product)) continue
      if (each.refusal.height < (deliveredAt.get(product) ?? 0)) continue
      refused.set(product, `The host chain refuses the registrar: ${each.refusal.failure}.`)
      probes.add(each)
    }

    const waits = (each: Review): boolean => {
      const { entry, next } = each
      return entry.state === 'Accepted' && next !== 'nothing' && refused.has(entry.order!.product) && !probes.has(each)
    }
    return {
      refused,
      reviews: reviews.map((each) => (waits(each) ? { ...each, next: 'wait', hold: 'NotPermitted' } : each)),
    }
  }
}

export interface Availability {
  problems: Problem[]
  /** The ids of the products that are off sale for now, while the others are not. */
  withdrawn: string[]
}

/** What the registrar can sell. A product that it cannot closes the shop only if the shop cannot do without it. */
export function availability(
  supplies: Map<Product, Supply>,
  refused: Refused,
  reviews: Review[],
  checkpoint: Checkpoint,
): Availability {
  const problems: Problem[] = []
  const rejection = reviews.find(({ entry, refusal }) => refusal && entry.state === 'Declined')?.refusal
  const message =
    [...refused].find(([product]) => product.essential)?.[1] ??
    (rejection && `The host chain refuses the registrar: ${rejection.failure}.`)
  if (message) problems.push({ code: 'RegistrarUnauthorized', message })

  const cheapest = ([product, supply]: [Product, Supply]): bigint =>
    product.essential && supply.kind === 'ready' ? supply.cheapest : 0n
  if ([...supplies].some((each) => checkpoint.account.spendable < cheapest(each) + checkpoint.itemFee)) {
    problems.push({ code: 'RegistrarUnderfunded', message: 'The registrar cannot pay for a sale.' })
  }
  return { problems, withdrawn: [...refused.keys()].map(({ id }) => id) }
}

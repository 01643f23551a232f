import pMap from 'p-map'
import { remarkCall } from '../../chain/calls'
import { CONCURRENT_READS } from '../../chain/chain'
import { formatRecord } from '../../remark/record'
import { type Entry, recordOf } from '../entry'
import type { Item } from '../../settlement/packing'
import { type HostView, type Review, saleOf } from './review'

type Work = Item & { entry: Entry }

function claimOf({ order }: Entry): string | undefined {
  return order?.product.claim && `${order.product.id} ${order.product.claim(order.remark.item)}`
}

/** Leaves out a delivery while an earlier order for the same thing is waiting for its turn. */
function withoutOvertaking(reviews: Review[]): Review[] {
  const waiting = new Set<string | undefined>()
  return reviews.filter(({ entry, next }) => {
    const claim = claimOf(entry)
    if (next === 'wait' && claim) waiting.add(claim)
    return next === 'reject' || (next === 'deliver' && !waiting.has(claim))
  })
}

async function itemsFor({ entry, next, attempts }: Review, { state, supplies }: HostView): Promise<Work[]> {
  // An attempt that the journal shows as failed has a pause of its own.
  const attempt = { entry, key: `${entry.id} ${next} ${attempts}`, newKeyAfterFailure: true }
  const record = remarkCall(state.runtime, formatRecord(recordOf(entry, next === 'deliver' ? 'delivered' : 'rejected')))
  if (next === 'reject') return [{ ...attempt, calls: [record] }]
  const supply = entry.order && supplies.get(entry.order.product)
  if (supply?.kind !== 'ready') return []
  const { call, cost } = await supply.deliver(saleOf(entry))
  return [{ ...attempt, claim: claimOf(entry), calls: [call, record], cost: { planck: cost } }]
}

/**
 * The deliveries and then the rejections, each in chain order and with its record. A bad purchase costs its buyer
 * next to nothing, so a flood of them must not keep sales waiting.
 */
export async function hostWork(reviews: Review[], host: HostView): Promise<Work[]> {
  const due = withoutOvertaking(reviews)
  const salesFirst = ['deliver', 'reject'].flatMap((kind) => due.filter(({ next }) => next === kind))
  return (await pMap(salesFirst, (each) => itemsFor(each, host), { concurrency: CONCURRENT_READS })).flat()
}

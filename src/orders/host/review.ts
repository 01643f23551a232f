import type { ChainState, TimedBlock } from '../../chain/chain'
import type { Product, Sale, Supply } from '../products/product'
import { parseAccount } from '../../support/account'
import { growingPause } from '../../support/pause'
import { type Entry, withRecord, type Hold } from '../entry'
import { lacksAuthority, lacksFunds } from '../../settlement/faults'
import type { HostRecord } from './block-records'
import type { Validate } from './validation'

/** The host chain as of one finalized block. */
export interface HostView {
  head: TimedBlock
  state: ChainState
  speed: number
  stalled: boolean
  /** Payments made before this time may have records that the journal lacks. */
  knownSince: number
  /** Whether the journal is still being read back, so that `knownSince` may yet fall. */
  reading: boolean
  supplies: Map<Product, Supply>
  validate: Validate
  /** The status that fails an accepted order, if what it is for has gone to somebody else. */
  gone(entry: Entry, product: Product): Promise<string | undefined>
}

/** Where an undecided payment stands, and what the registrar does about it next. */
export interface Review {
  entry: Entry
  next: 'deliver' | 'reject' | 'wait' | 'nothing'
  /** Why it cannot go on, money for its next attempt apart. */
  hold?: Hold
  /** How many attempts at it the journal holds. */
  attempts?: number
  /** The last attempt, when the chain did not let the registrar make its call. */
  refusal?: { failure: string; height: number }
  /** What kept the review from being finished. */
  error?: unknown
}

const LONGEST_PAUSE_BLOCKS = 32

export function saleOf({ id, order }: Entry): Sale {
  const target = order && parseAccount(order.remark.target)
  if (!order || !target) throw new Error(`Payment ${id} was accepted without a target`)
  return { item: order.remark.item, target }
}

const decline = (entry: Entry, status: string, detail?: string): Entry => ({
  ...entry,
  state: 'Declined',
  error: { status, detail },
})

/** Forms or revises our own opinion of a payment that is proven to have no verdict. */
async function decide(entry: Entry, failure: string | undefined, host: HostView): Promise<Entry> {
  const { order } = entry
  if (!order) return entry
  if (entry.state === 'Received') entry = await host.validate(entry, order)
  if (entry.state !== 'Accepted') return entry
  const supply = host.supplies.get(order.product)
  if (supply?.kind === 'withdrawn') return decline(entry, supply.status)
  const blamesOrder = failure && !lacksFunds(failure) && !lacksAuthority(failure)
  const refused = blamesOrder && (await order.product.explain(failure, saleOf(entry), host.state))
  if (refused) return decline(entry, refused, failure)
  // A delivery that is held is not tried, so the chain would never say that it has become impossible.
  const gone = entry.hold && (await host.gone(entry, order.product))
  return gone ? decline(entry, gone) : entry
}

/** Reviews one undecided payment, given every attempt at it that the journal holds. */
export async function review(entry: Entry, attempts: HostRecord[], host: HostView): Promise<Review> {
  const stuck = (hold: Hold): Review => ({ entry, next: 'nothing', hold })
  const verdict = attempts.find(({ result }) => result === 'done')
  if (verdict) {
    const state = verdict.record.outcome === 'delivered' ? 'Delivered' : 'Rejected'
    return { entry: withRecord(entry, { ...verdict.record, decided: verdict.block }, state), next: 'nothing' }
  }
  // Its hold, if it has one, is the payer lane's.
  if (entry.refundRequest === 'Forced') return { entry, next: 'nothing', hold: entry.hold }
  if (attempts.some(({ result }) => result === 'unproven')) return stuck('DeliveryUnproven')
  if (host.stalled) return stuck('HostStalled')
  if (entry.paidAt > host.head.time || (entry.paidAt < host.knownSince && host.reading)) return { entry, next: 'wait' }
  if (entry.paidAt < host.knownSince) return stuck('HistoryUnavailable')

  const last = attempts.at(-1)
  const failure = last?.result === 'failed' ? last.failure : undefined
  const opinion = await decide(entry, last?.record.outcome === 'delivered' ? failure : undefined, host)
  const next = opinion.state === 'Accepted' ? 'deliver' : 'reject'
  const isRetry = last?.record.outcome === (next === 'deliver' ? 'delivered' : 'rejected')
  if (!last || !failure || !isRetry) return { entry: opinion, next, attempts: attempts.length }

  // Each failed attempt costs a fee, so the pauses between them grow.
  const { height } = last.block
  const pause = growingPause(attempts.length, 2, LONGEST_PAUSE_BLOCKS * host.speed)
  const refusal = lacksAuthority(failure) ? { failure, height } : undefined
  return {
    entry: opinion,
    next: host.head.height < height + pause ? 'wait' : next,
    hold: refusal ? 'NotPermitted' : 'InsufficientFunds',
    attempts: attempts.length,
    refusal,
  }
}

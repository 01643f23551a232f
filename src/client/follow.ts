import { SellerError } from './errors'
import { type Order, ORDER_FIELDS, type SentOrder, type Step, toOrder } from './orders'
import type { Request } from './request'
import { watch } from './watch'

/** The purchase to follow. With the hash of its transaction, an earlier order with the same opId is told from it. */
export interface Sent {
  opId: string
  extrinsicHash?: string
}

export interface UnclaimedPayment {
  id: string
  reason: 'NoRemark' | 'InvalidRemark' | 'DuplicateOpId' | 'NoSender' | 'Locked' | 'AssetsNotOpen'
  refundStatus: Order['refundStatus']
}

export type Ending =
  | { outcome: 'delivered' | 'refunded'; order: Order }
  /** The order or its refund waits for somebody to act, for `order.holdReason`. */
  | { outcome: 'held'; order: Order }
  /** The money arrived and started no order. The operator can return it. */
  | { outcome: 'unclaimed'; payment: UnclaimedPayment }
  /** No payment arrived within `unseenMs`. It still may. */
  | { outcome: 'unseen' }

export interface FollowOptions {
  /** Called once for each step, in order, those already past included. */
  onStep?(step: Step, order: Order): void
  /** Called whenever the order has changed, as when a hold begins or ends. */
  onChange?(order: Order): void
  /** Stops following, which then rejects with the signal's reason. */
  signal?: AbortSignal
  /** How long to wait for the payment to appear; 10 minutes unless given. */
  unseenMs?: number
  /** How often to ask while no subscription reports a change; 3 seconds unless given. */
  pollMs?: number
}

const STATE = `query ($opId: String!, $unclaimed: UnclaimedPaymentWhereInput!) {
  orders(where: { id_eq: $opId }, limit: 1) { ${ORDER_FIELDS} }
  unclaimedPayments(where: $unclaimed, limit: 1) { id reason refundStatus }
}`

const CHANGES = `subscription ($opId: String!) {
  orders(where: { id_eq: $opId }, limit: 1) { status refundStatus holdReason payment { state finalizedAt } }
}`

/** The holds on an undecided order that take more than a top-up or a chain's recovery to end. */
const LASTING_HOLDS = ['HistoryUnavailable', 'DeliveryUnproven', 'NotPermitted']

function endingOf(order: Order): Ending | undefined {
  if (order.status === 'Successful') return { outcome: 'delivered', order }
  if (order.refundStatus === 'Fulfilled') return { outcome: 'refunded', order }
  const { status, holdReason, refundStatus } = order
  const held =
    holdReason !== null && (status === 'Failed' ? holdReason !== 'HostStalled' : LASTING_HOLDS.includes(holdReason))
  return held || refundStatus === 'Failed' ? { outcome: 'held', order } : undefined
}

/** A wait that `ring` cuts short, even when it rang before the wait began. */
function createAlarm(): { ring(): void; wait(ms: number): Promise<void> } {
  let rung = false
  let wake: (() => void) | undefined
  function ring(): void {
    rung = true
    wake?.()
  }
  return {
    ring,
    async wait(ms) {
      if (!rung) {
        const timer = setTimeout(ring, ms)
        await new Promise<void>((resolve) => (wake = resolve))
        clearTimeout(timer)
      }
      rung = false
    },
  }
}

export async function follow(url: string, request: Request, sent: Sent, options: FollowOptions = {}): Promise<Ending> {
  const { onStep, onChange, signal, unseenMs = 600_000, pollMs = 3000 } = options
  const { opId } = sent
  const hash = sent.extrinsicHash?.trim().toLowerCase()
  const unclaimed = hash ? { transfer: { extrinsicHash_eq: hash } } : { remark_contains: `::${opId}::` }
  const reported = new Set<Step['name']>()
  let last = ''
  let seenAt = Date.now()

  function report(order: Order): void {
    for (const step of order.steps.filter(({ name }) => !reported.has(name))) {
      reported.add(step.name)
      onStep?.(step, order)
    }
  }

  /** Undefined when the seller cannot be asked, which says nothing of the order. */
  async function ask(): Promise<{ orders: SentOrder[]; unclaimedPayments: UnclaimedPayment[] } | undefined> {
    try {
      return await request(STATE, { opId, unclaimed }, { signal })
    } catch (error) {
      if (error instanceof SellerError && error.transient) return undefined
      throw error
    }
  }

  async function look(): Promise<Ending | undefined> {
    const state = await ask()
    if (!state) return undefined
    const found = state.orders.find(({ purchaseTx }) => !hash || purchaseTx.extrinsicHash === hash)
    if (!found) {
      const [payment] = state.unclaimedPayments
      if (payment) return { outcome: 'unclaimed', payment }
      return Date.now() - seenAt >= unseenMs ? { outcome: 'unseen' } : undefined
    }
    // A fork can take an order away again, until another block includes its payment.
    seenAt = Date.now()
    const order = toOrder(found)
    report(order)
    const text = JSON.stringify(found)
    if (text !== last) onChange?.(order)
    last = text
    return endingOf(order)
  }

  // The subscription only says when to look. So a lost one, or a proxy that carries none, costs no more than `pollMs`.
  const alarm = createAlarm()
  const stopWatching = watch(url, { query: CHANGES, variables: { opId } }, alarm.ring)
  signal?.addEventListener('abort', alarm.ring)
  try {
    for (;;) {
      signal?.throwIfAborted()
      const ending = await look()
      if (ending) return ending
      await alarm.wait(pollMs)
    }
  } finally {
    signal?.removeEventListener('abort', alarm.ring)
    stopWatching()
  }
}

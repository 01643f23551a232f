import { type Change, isDelivered } from '../entry'
import type { PaymentObserver } from '../ledger'
import type { Clock } from '../../support/clock'
import { type PaymentView, SELECT_VIEWS, type Viewer } from '../payment-view'
import { enqueue, type WebhookEvent } from './queue'

function eventsOf({ before, after }: Change): Omit<WebhookEvent, 'data'>[] {
  const { id, state, hold } = after
  const events: Omit<WebhookEvent, 'data'>[] = []
  // A re-index goes straight to Completed, and must still name the event as the first run did.
  if (isDelivered(after) && !isDelivered(before)) events.push({ id: `delivered_${id}`, type: 'payment.delivered' })
  if (state === 'Refunded' && before.state !== state) events.push({ id: `refunded_${id}`, type: 'payment.refunded' })
  if (hold && hold !== before.hold) events.push({ id: `held_${id}_${hold}`, type: 'payment.held' })
  return events
}

/** Queues the events for changes to the ledger, in the transaction that makes them. */
export function queuePaymentEvents(toView: Viewer, clock: Clock): PaymentObserver {
  return async (tx, changes) => {
    const news = new Map(changes.map((change) => [change.after.id, eventsOf(change)]))
    const ids = [...news].flatMap(([id, events]) => (events.length > 0 ? [id] : []))
    if (ids.length === 0) return
    const rows = await tx.query<PaymentView[]>(`${SELECT_VIEWS} WHERE p.id = ANY($1)`, [ids])
    const events = rows.flatMap((row) => (news.get(row.id) ?? []).map((event) => ({ ...event, data: toView(row) })))
    await enqueue(tx, events, clock.now())
  }
}

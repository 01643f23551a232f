import type { EntityManager } from 'typeorm'
import type { InvoiceObserver } from '../store/observers'
import { eventJson } from './body'
import { eventsOf, type InvoiceEvent } from './events'
import { eventId } from './ids'
import { type Ending, endingOf } from './retry'

export interface NewDelivery {
  id: string
  webhook_id: string
  invoice_id: string
  type: string
  event: string
  original_id?: string
  ending?: Ending
}

interface Subscriber {
  id: string
  everything: boolean
  events: string[]
  prefix: number
}

const asksFor = ({ everything, events }: Subscriber, type: string): boolean => everything || events.includes(type)

/** The lock keeps a webhook from being deleted before its deliveries are in, which would fail the whole change. */
const SUBSCRIBERS = `
  SELECT id, everything, specific_events AS events, (SELECT (till->'ss58Prefix')::int FROM invoices.till) AS prefix
    FROM invoices.webhook WHERE enabled FOR KEY SHARE`

/**
 * An ending cuts short the pause of those before it, which may have to give way. An event that truly happens again, as
 * after a fork, gets a new id.
 */
const APPEND = `
  WITH hurried AS (
    UPDATE invoices.delivery SET due_at = $2 WHERE id = ANY(ARRAY(
      SELECT unnest(ARRAY(SELECT id FROM invoices.delivery d
                           WHERE d.invoice_id = next.invoice_id AND d.webhook_id = next.webhook_id AND d.due_at > $2))
        FROM json_populate_recordset(NULL::invoices.delivery, $1) next WHERE ending IS NOT NULL)))
  INSERT INTO invoices.delivery
         (id, webhook_id, invoice_id, type, event, original_id, ending, queued_at, due_at, attempts, position)
  SELECT coalesce((SELECT left(md5(random()::text), 24) FROM invoices.delivery d WHERE d.id = next.id), id),
         webhook_id, invoice_id, type, event, original_id, ending, $2, $2, 0,
         row_number() OVER (PARTITION BY invoice_id, webhook_id ORDER BY ordinality) + (
           SELECT coalesce(max(position), 0) FROM invoices.delivery earlier
            WHERE earlier.invoice_id = next.invoice_id AND earlier.webhook_id = next.webhook_id)
    FROM json_populate_recordset(NULL::invoices.delivery, $1) WITH ORDINALITY next`

/** Each repeats its invoice's metadata, so all those of a change could be longer than a string may be. */
const APPENDED_AT_ONCE = 200

/** Puts each at the end of its line. The invoices must be locked, so that a line is committed in its order. */
export async function append(tx: EntityManager, deliveries: NewDelivery[], now: number): Promise<void> {
  if (deliveries.length > 0) await tx.query(APPEND, [JSON.stringify(deliveries), new Date(now)])
}

const subjectOf = (event: InvoiceEvent): string =>
  `${event.type} ${'payment' in event ? event.payment.id : 'pullPaymentId' in event ? event.pullPaymentId : ''}`

/** Tells an event from the others of its invoice. One change can tell of a payment twice. */
function nameOf(event: InvoiceEvent, change: InvoiceEvent[]): [string, number] {
  const subject = subjectOf(event)
  return [subject, change.filter((each) => subjectOf(each) === subject).indexOf(event)]
}

/** Queues each event of a change for each webhook that wants it. A change with no event costs no query. */
export const queueEvents: InvoiceObserver = async (tx, changes, now) => {
  const events = changes.flatMap(({ before, after }) =>
    eventsOf(before, after).map((event, _, change) => ({ event, change, after })),
  )
  if (events.length === 0) return
  const webhooks = await tx.query<Subscriber[]>(SUBSCRIBERS)
  const wanted = events.flatMap((each) =>
    webhooks.filter((webhook) => asksFor(webhook, each.event.type)).map((webhook) => ({ webhook, ...each })),
  )
  for (let i = 0; i < wanted.length; i += APPENDED_AT_ONCE) {
    const deliveries = wanted.slice(i, i + APPENDED_AT_ONCE).map(({ webhook, event, change, after }) => ({
      id: eventId(webhook.id, after.id, ...nameOf(event, change)),
      webhook_id: webhook.id,
      invoice_id: after.id,
      type: event.type,
      event: eventJson(event, after, webhook.prefix, now),
      ending: endingOf(event, change, (type) => asksFor(webhook, type)),
    }))
    await append(tx, deliveries, now)
  }
}

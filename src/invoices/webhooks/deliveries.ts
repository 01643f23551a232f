// The queue as a merchant sees it.
import type { DataSource } from 'typeorm'
import { bodyOf, type Envelope } from './body'
import { append, type NewDelivery } from './enqueue'
import type { EventType } from './events'
import { isId, newId } from './ids'

export const MAX_LISTED = 1000

/** One event for one webhook. Times are epoch milliseconds. */
export interface Delivery {
  id: string
  webhookId: string
  /** A secret. */
  invoiceId: string
  type: EventType
  /** `failed` has been given up. */
  state: 'pending' | 'delivered' | 'failed'
  /** The first delivery of the event, when this one was asked for by hand. */
  originalId: string | null
  /** The invoice has had a later event for this webhook, so a plugin that gets this one again may undo that. */
  superseded: boolean
  queuedAt: number
  /** When it is next tried, if none is before it in its line. */
  dueAt: number | null
  attempts: number
  /** Of the last attempt that ended. */
  attemptedAt: number | null
  httpCode: number | null
  error: string | null
}

export interface DeliveryFilter {
  id?: string
  webhookId?: string
  invoiceId?: string
  state?: Delivery['state']
  /** Only those of which an attempt has ended. */
  attempted?: boolean
  /** 50 unless given, and `MAX_LISTED` at most. */
  limit?: number
}

const millis = (time: string): string => `round(extract(epoch FROM ${time}) * 1000)::float8`
const STATE = `CASE WHEN due_at IS NOT NULL THEN 'pending' WHEN error IS NULL THEN 'delivered' ELSE 'failed' END`

const LIST = `
  SELECT id, webhook_id AS "webhookId", invoice_id AS "invoiceId", type, ${STATE} AS state, original_id AS "originalId",
         ${millis('queued_at')} AS "queuedAt", ${millis('due_at')} AS "dueAt", attempts,
         ${millis('attempted_at')} AS "attemptedAt", http_code AS "httpCode", error,
         EXISTS (SELECT FROM invoices.delivery later
                  WHERE later.invoice_id = d.invoice_id AND later.webhook_id = d.webhook_id AND later.original_id IS NULL
                    AND later.position > coalesce(
                      (SELECT position FROM invoices.delivery WHERE id = coalesce(d.original_id, d.id)), 0)) AS superseded
    FROM invoices.delivery d
   WHERE ($1::text IS NULL OR id = $1) AND ($2::text IS NULL OR webhook_id = $2) AND ($3::text IS NULL OR invoice_id = $3)
     AND ($4::text IS NULL OR ${STATE} = $4) AND (NOT $5 OR attempted_at IS NOT NULL)
   ORDER BY queued_at DESC, position DESC, id LIMIT $6`

/** Newest first. */
export async function listDeliveries(db: DataSource, filter: DeliveryFilter = {}): Promise<Delivery[]> {
  const { id, webhookId, invoiceId, state, attempted = false, limit = 50 } = filter
  const ids = [id, webhookId, invoiceId]
  if (ids.some((each) => each !== undefined && !/^\w+$/.test(each))) return []
  return db.query(LIST, [...ids, state, attempted, Math.min(limit, MAX_LISTED)])
}

/** The body of its latest attempt. */
export async function deliveryBody(db: DataSource, id: string): Promise<string | undefined> {
  if (!isId(id)) return undefined
  const [envelope] = await db.query<Envelope[]>(
    `SELECT id, webhook_id AS "webhookId", original_id AS "originalId", attempts, event FROM invoices.delivery WHERE id = $1`,
    [id],
  )
  return envelope && bodyOf(envelope)
}

/**
 * Sends an event again, marked as a redelivery, after all that is waiting in its line. One that is itself waiting is
 * only tried sooner: a copy would arrive after later events. Returns the id of the delivery that will be made.
 */
export async function redeliver(db: DataSource, id: string, now: number): Promise<string | undefined> {
  if (!isId(id)) return undefined
  return db.transaction('READ COMMITTED', async (tx) => {
    const [earlier] = await tx.query<Required<Omit<NewDelivery, 'id'>>[]>(
      `SELECT webhook_id, invoice_id, type, event, ending, coalesce(original_id, d.id) AS original_id
         FROM invoices.delivery d JOIN invoices.invoice i ON i.id = invoice_id JOIN invoices.webhook w ON w.id = webhook_id
        WHERE d.id = $1 FOR NO KEY UPDATE OF i FOR KEY SHARE OF w`,
      [id],
    )
    if (!earlier) return undefined
    const [waiting] = await tx.query<[{ id: string; original_id: string }[], number]>(
      `UPDATE invoices.delivery SET due_at = least(due_at, $3) WHERE invoice_id = $1 AND webhook_id = $2 AND due_at IS NOT NULL
       RETURNING id, coalesce(original_id, id) AS original_id`,
      [earlier.invoice_id, earlier.webhook_id, new Date(now)],
    )
    const same = waiting.find(({ original_id }) => original_id === earlier.original_id)
    if (same) return same.id
    const again = { ...earlier, id: newId() }
    await append(tx, [again], now)
    return again.id
  })
}

/** Of the webhooks that are enabled. */
export interface WebhookFigures {
  /** Events that have not been taken yet, and when the oldest was queued. */
  pending: number
  oldestPendingAt: number | null
  /** Webhooks that have failed to take an event which is still pending. */
  failing: number
  /** Events that were given up in the last day. */
  givenUp: number
}

export async function webhookFigures(db: DataSource, now = Date.now()): Promise<WebhookFigures> {
  const enabled = 'webhook_id IN (SELECT id FROM invoices.webhook WHERE enabled)'
  const [figures] = await db.query<[WebhookFigures]>(
    `SELECT count(*)::int AS pending, ${millis('min(queued_at)')} AS "oldestPendingAt",
            count(DISTINCT webhook_id) FILTER (WHERE error IS NOT NULL)::int AS failing,
            (SELECT count(*)::int FROM invoices.delivery
              WHERE due_at IS NULL AND error IS NOT NULL AND attempted_at > $1 AND ${enabled}) AS "givenUp"
       FROM invoices.delivery WHERE due_at IS NOT NULL AND ${enabled}`,
    [new Date(now - 86_400_000)],
  )
  return figures
}

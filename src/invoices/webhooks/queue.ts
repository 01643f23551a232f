// The queue as a sender uses it. A lease is a time in a row, so it needs no session and works through a pooler. That
// time is the database's, so that it means the same to senders whose clocks differ.
import type { DataSource, EntityManager } from 'typeorm'
import type { Claim } from '../../webhooks/queue'
import type { Envelope } from './body'
import { isNeededByWooCommerce, type Line, type Waiting } from './retry'

export interface Claimed extends Envelope, Waiting {
  invoiceId: string
  position: number
  url: string
  secret: string
  automaticRedelivery: boolean
}

/**
 * Written so that its plan is the same at any backlog. The ids are gathered in an array, and `OFFSET 0` keeps the look
 * at a line a subquery, since Postgres would read the whole table for either join. The inner limit is one that the
 * planner can see: it takes any other for a tenth of the table, and then spends far longer compiling than running.
 */
const CLAIM = `
  UPDATE invoices.delivery SET leased_until = now() + $2 * interval '1 millisecond', attempts = attempts + 1
    FROM invoices.webhook
   WHERE webhook.id = webhook_id AND delivery.id = ANY(ARRAY(
    SELECT head.id FROM invoices.webhook w, LATERAL (
      SELECT id FROM (
        SELECT id FROM invoices.delivery d
         WHERE webhook_id = w.id AND due_at <= $1 AND (leased_until IS NULL OR leased_until <= now()) AND id <> ALL($4)
           AND NOT EXISTS (SELECT FROM invoices.delivery earlier
                            WHERE earlier.invoice_id = d.invoice_id AND earlier.webhook_id = d.webhook_id
                              AND earlier.position < d.position AND earlier.due_at IS NOT NULL OFFSET 0)
         ORDER BY due_at LIMIT $3 FOR UPDATE SKIP LOCKED) due
       LIMIT $3 - cardinality(array_positions($5::text[], w.id))) head
     WHERE w.enabled))
  RETURNING delivery.id, webhook_id AS "webhookId", invoice_id AS "invoiceId", position, original_id AS "originalId", type,
            ending, attempts, event, queued_at AS "queuedAt", url, secret, automatic_redelivery AS "automaticRedelivery"`

/** Leases the first delivery of each line, where that is due and no sender has it. */
export async function claim(db: DataSource, { now, leaseMs, atOnce, inFlight }: Claim<Claimed>): Promise<Claimed[]> {
  const [ids, webhookIds] = [inFlight.map(({ id }) => id), inFlight.map(({ webhookId }) => webhookId)]
  const [rows] = await db.query<[Claimed[], number]>(CLAIM, [new Date(now), leaseMs, atOnce, ids, webhookIds])
  return rows
}

/** Locks the invoice, so that no ending can be queued unseen before the transaction has set the line's next attempt. */
export async function lockLine(tx: EntityManager, head: Claimed): Promise<Line> {
  const { invoiceId, webhookId, position, type } = head
  await tx.query('SELECT FROM invoices.invoice WHERE id = $1 FOR SHARE', [invoiceId])
  const endings = await tx.query<Waiting[]>(
    `SELECT type, ending, queued_at AS "queuedAt" FROM invoices.delivery
      WHERE invoice_id = $1 AND webhook_id = $2 AND position > $3 AND due_at IS NOT NULL AND ending IS NOT NULL
      ORDER BY position`,
    [invoiceId, webhookId, position],
  )
  if (!isNeededByWooCommerce(head, endings)) return { endings, takesType: false }
  const taken = await tx.query<unknown[]>(
    'SELECT FROM invoices.delivery WHERE webhook_id = $1 AND type = $2 AND due_at IS NULL AND error IS NULL LIMIT 1',
    [webhookId, type],
  )
  return { endings, takesType: taken.length > 0 }
}

export interface Outcome {
  at: number
  httpCode?: number
  /** Undefined when the event was taken. */
  error?: string
  /** Undefined when there is to be no other attempt. */
  retryAt?: number
}

/** Those behind it in its line wait as long, so that a claim need not look at them. */
const RECORD = `
  WITH head AS (
    UPDATE invoices.delivery SET leased_until = NULL, attempted_at = $3, http_code = $4, error = $5, due_at = $6
     WHERE id = $1 AND attempts = $2 RETURNING invoice_id, webhook_id, position)
  UPDATE invoices.delivery d SET due_at = $6 FROM head
   WHERE d.invoice_id = head.invoice_id AND d.webhook_id = head.webhook_id AND d.position > head.position AND d.due_at < $6`

/** Ends the lease. It changes nothing if another sender has claimed the delivery since. */
export async function record(
  db: Pick<DataSource, 'query'>,
  { id, attempts }: Claimed,
  outcome: Outcome,
): Promise<void> {
  const { at, httpCode, error, retryAt } = outcome
  await db.query(RECORD, [
    id,
    attempts,
    new Date(at),
    httpCode,
    error,
    retryAt === undefined ? null : new Date(retryAt),
  ])
}

/** Ends the lease of an attempt that was cut short. */
export async function release(db: DataSource, { id, attempts }: Claimed): Promise<void> {
  await db.query('UPDATE invoices.delivery SET leased_until = NULL WHERE id = $1 AND attempts = $2', [id, attempts])
}

/**
 * Each webhook keeps its newest `most` that are pending, and as many that are not, and none from before `since`. News of
 * a sale stays until it is taken.
 */
const PRUNE = `
  WITH gone AS (
    DELETE FROM invoices.delivery WHERE id IN (
      SELECT id FROM (
        SELECT id, queued_at,
               row_number() OVER (PARTITION BY webhook_id, due_at IS NULL ORDER BY queued_at DESC, position DESC) AS rank
          FROM invoices.delivery WHERE due_at IS NULL OR ending IS DISTINCT FROM 'paid') ranked
       WHERE queued_at < $1 OR rank > $2)
    RETURNING due_at)
  SELECT count(due_at)::int AS unsent FROM gone`

/** Returns how many of those that it deleted were still pending. */
export async function prune(db: DataSource, since: number, most: number): Promise<number> {
  const [{ unsent }] = await db.query<[{ unsent: number }]>(PRUNE, [new Date(since), most])
  return unsent
}

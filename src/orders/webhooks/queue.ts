import type { DataSource, EntityManager } from 'typeorm'
import type { Attempted, Claim } from '../../webhooks/queue'

export interface WebhookEvent {
  /** Has no full stop, which separates the parts of what is signed. */
  id: string
  type: 'payment.delivered' | 'payment.refunded' | 'payment.held' | 'service.not_operational' | 'service.operational'
  data: object
}

export interface Queued extends Attempted {
  id: string
  body: string
}

/** The events that the receiver has not taken yet, and those of them that it has failed to take. */
export interface Backlog {
  pending: number
  failing: number
}

/** Queues the events whose ids are new. News of the service goes first, ahead of any backlog of payments. */
export async function enqueue(tx: EntityManager, events: WebhookEvent[], now: number): Promise<void> {
  const timestamp = new Date(now).toISOString()
  await tx.query(
    `INSERT INTO webhook.event (id, body, due_at) SELECT * FROM unnest($1::text[], $2::text[], $3::timestamptz[])
     ON CONFLICT DO NOTHING`,
    [
      events.map(({ id }) => id),
      events.map(({ id, type, data }) => JSON.stringify({ id, type, timestamp, data })),
      events.map(({ type }) => new Date(type.startsWith('service.') ? 0 : now)),
    ],
  )
}

/** It takes no lease, so a twin may send the same events. */
export function readDue(db: DataSource, { now, atOnce, inFlight }: Claim<Queued>): Promise<Queued[]> {
  return db.query(
    `SELECT id, body, failures + 1 AS attempts FROM webhook.event
      WHERE due_at <= $1 AND id <> ALL($2) ORDER BY due_at LIMIT $3`,
    [new Date(now), inFlight.map(({ id }) => id), atOnce - inFlight.length],
  )
}

export async function markSent(db: DataSource, id: string): Promise<void> {
  await db.query('UPDATE webhook.event SET due_at = NULL, body = NULL, last_error = NULL WHERE id = $1', [id])
}

export async function markFailed(db: DataSource, id: string, error: string, retryAt: number): Promise<void> {
  await db.query(
    `UPDATE webhook.event SET failures = failures + 1, last_error = $2, due_at = $3
      WHERE id = $1 AND due_at IS NOT NULL`,
    [id, error, new Date(retryAt)],
  )
}

export async function readBacklog(db: DataSource): Promise<Backlog> {
  const [backlog] = await db.query<[Backlog]>(
    `SELECT count(*)::int AS pending, count(*) FILTER (WHERE failures > 0)::int AS failing
       FROM webhook.event WHERE due_at IS NOT NULL`,
  )
  return backlog
}

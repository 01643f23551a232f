// The endpoints that a shop has registered.
import { randomBytes } from 'node:crypto'
import type { DataSource } from 'typeorm'
import { type Decider, logRow } from '../decisions/log'
import { Refusal } from '../errors'
import { isId, newId } from './ids'

const WEBHOOK_LIMITS = { webhooks: 100, urlLength: 2048, secretLength: 256, events: 100 }

/** It has no secret, which is given out once, when the webhook is made. */
export interface Webhook {
  id: string
  url: string
  /** One that is not enabled gets no new events, and those that it has wait. */
  enabled: boolean
  /** Whether a failed attempt is made again. */
  automaticRedelivery: boolean
  /** With `everything`, `specificEvents` is ignored. A type that we never send is kept, and matches nothing. */
  authorizedEvents: { everything: boolean; specificEvents: string[] }
}

/** With no secret, a new webhook gets a random one, and one that is changed keeps its own. */
export type WebhookRequest = Pick<Webhook, 'url'> & Partial<Omit<Webhook, 'id'>> & { secret?: string }

const COLUMNS = `id, url, enabled, automatic_redelivery AS "automaticRedelivery",
  json_build_object('everything', everything, 'specificEvents', specific_events) AS "authorizedEvents"`

/** The request as query parameters, in the order of the table's columns from `url` on. Throws a `Refusal`. */
function parametersOf(request: WebhookRequest, defaultSecret: string | null): unknown[] {
  const { url, secret, enabled = true, automaticRedelivery = true } = request
  const { everything, specificEvents } = request.authorizedEvents ?? { everything: true, specificEvents: [] }
  const { urlLength, secretLength, events } = WEBHOOK_LIMITS
  if (url.length > urlLength || !/^https?:\/\/\P{Cc}+$/iu.test(url) || !URL.canParse(url)) {
    throw new Refusal(
      'Invalid',
      `The URL must begin with http:// or https://, and have at most ${urlLength} characters.`,
      'url',
    )
  }
  if (secret && secret.length > secretLength) {
    throw new Refusal('Invalid', `The secret may have at most ${secretLength} characters.`, 'secret')
  }
  if (specificEvents.length > events || !specificEvents.every((type) => /^[\w.-]{1,100}$/.test(type))) {
    const message = `Give at most ${events} event types, such as InvoiceSettled.`
    throw new Refusal('Invalid', message, 'authorizedEvents.specificEvents')
  }
  return [url, secret || defaultSecret, enabled, automaticRedelivery, everything, specificEvents]
}

export async function createWebhook(
  db: DataSource,
  request: WebhookRequest,
  now: number,
  by: Decider,
): Promise<Webhook & { secret: string }> {
  const parameters = parametersOf(request, randomBytes(24).toString('hex'))
  return db.transaction('READ COMMITTED', async (tx) => {
    await tx.query('LOCK invoices.webhook IN SHARE ROW EXCLUSIVE MODE')
    const [made] = await tx.query<(Webhook & { secret: string })[]>(
      `INSERT INTO invoices.webhook SELECT $1, $2, $3, $4, $5, $6, $7, $8
        WHERE (SELECT count(*) FROM invoices.webhook) < ${WEBHOOK_LIMITS.webhooks} RETURNING ${COLUMNS}, secret`,
      [newId(), new Date(now), ...parameters],
    )
    if (!made) throw new Refusal('Conflict', `There are ${WEBHOOK_LIMITS.webhooks} webhooks already. Delete one first.`)
    await logRow(tx, { table: 'webhook', id: made.id }, by)
    return made
  })
}

/** Oldest first. */
export const listWebhooks = (db: DataSource): Promise<Webhook[]> =>
  db.query(`SELECT ${COLUMNS} FROM invoices.webhook ORDER BY created_at, id`)

export async function getWebhook(db: DataSource, id: string): Promise<Webhook | undefined> {
  return isId(id)
    ? (await db.query<Webhook[]>(`SELECT ${COLUMNS} FROM invoices.webhook WHERE id = $1`, [id]))[0]
    : undefined
}

/** Runs `sql`, whose first parameter is the id, and logs the result. False when there is no such webhook. */
function changeWebhook(db: DataSource, id: string, by: Decider, sql: string, rest: unknown[] = []): Promise<boolean> {
  return db.transaction('READ COMMITTED', async (tx) => {
    const [, count] = await tx.query<[unknown, number]>(sql, [id, ...rest])
    if (count > 0) await logRow(tx, { table: 'webhook', id }, by)
    return count > 0
  })
}

/** Replaces its settings. What is waiting for a retry is tried at once, since the change may be the cure. */
export async function updateWebhook(
  db: DataSource,
  id: string,
  request: WebhookRequest,
  now: number,
  by: Decider,
): Promise<Webhook | undefined> {
  const parameters = parametersOf(request, null)
  if (!isId(id)) return undefined
  await changeWebhook(
    db,
    id,
    by,
    `UPDATE invoices.webhook SET url = $2, secret = coalesce($3, secret), enabled = $4, automatic_redelivery = $5,
            everything = $6, specific_events = $7 WHERE id = $1`,
    parameters,
  )
  await db.query('UPDATE invoices.delivery SET due_at = $2 WHERE webhook_id = $1 AND due_at > $2', [id, new Date(now)])
  return getWebhook(db, id)
}

/** With its deliveries, sent or not. False when there is none with that id. */
export async function deleteWebhook(db: DataSource, id: string, by: Decider): Promise<boolean> {
  if (!isId(id)) return false
  // Changes to invoices wait while the webhook's own row is being deleted, so the long part is done before that.
  await db.query('UPDATE invoices.webhook SET enabled = false WHERE id = $1', [id])
  await db.query('DELETE FROM invoices.delivery WHERE webhook_id = $1', [id])
  return changeWebhook(db, id, by, 'DELETE FROM invoices.webhook WHERE id = $1')
}

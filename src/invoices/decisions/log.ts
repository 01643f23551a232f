// The log of what people have decided. An entry is written in the transaction that makes its change.
import { randomUUID } from 'node:crypto'
import type { EntityManager } from 'typeorm'
import type { InvoiceChange } from '../store/observers'
import { revived, toJson } from '../store/rows'
import { decidedChanges } from './fields'

export interface Decider {
  who: 'buyer' | 'command' | 'desk' | 'api' | 'restore'
  /** Of the merchant key, for the desk and the API. */
  keyFingerprint?: string
}

export const BUYER: Decider = { who: 'buyer' }
export const COMMAND: Decider = { who: 'command' }

/** Tables with a column `id`, whose rows people change. */
export type DecidedTable = 'webhook' | 'starknet_transfer' | 'own_funds'

export const DECISION_COLUMNS = 'id, at, who, key_fingerprint, invoice_id, field, item, value'

/** Logs are merged by time, so an entry comes after those about the same thing, even if the clock has been set back. */
const timeAfter = (earlier: string): string =>
  `greatest(clock_timestamp(), (SELECT max(at) + '1 microsecond' FROM invoices.decision d WHERE ${earlier}))`

/** Logs each change of a field in `DECIDED`. The invoices must be locked. */
export async function logChanges(tx: EntityManager, changes: Required<InvoiceChange>[], by?: Decider): Promise<void> {
  if (!by) return
  const entries = changes.flatMap(({ before, after }) =>
    decidedChanges(before, after).map((change) => ({ id: randomUUID(), invoice_id: after.id, ...change })),
  )
  if (entries.length === 0) return
  await tx.query(
    `INSERT INTO invoices.decision (${DECISION_COLUMNS})
     SELECT id, ${timeAfter('d.invoice_id = entry.invoice_id')}, $2, $3, invoice_id, field, item, value
       FROM json_to_recordset($1) AS entry (id uuid, invoice_id text, field text, item text, value jsonb)`,
    [toJson(entries), by.who, by.keyFingerprint ?? null],
  )
}

/** Logs a row as it now is, or that it is gone. Call it after the change. `invoiceId` puts it in that invoice's story. */
export async function logRow(
  tx: EntityManager,
  { table, id, invoiceId }: { table: DecidedTable; id: string; invoiceId?: string },
  by?: Decider,
): Promise<void> {
  if (!by) return
  // Each value as text, since JavaScript would round an amount.
  await tx.query(
    `INSERT INTO invoices.decision (${DECISION_COLUMNS})
     VALUES ($1, ${timeAfter('d.field = $5 AND d.item = $6')}, $2, $3, $4, $5, $6, (
       SELECT jsonb_object_agg(key, CASE jsonb_typeof(value) WHEN 'number' THEN to_jsonb(value::text) ELSE value END)
         FROM invoices.${table} t, jsonb_each(to_jsonb(t)) WHERE t.id = $6))`,
    [randomUUID(), by.who, by.keyFingerprint ?? null, invoiceId ?? null, table, id],
  )
}

export interface LoggedDecision extends Decider {
  /** Epoch milliseconds. */
  at: number
  invoiceId: string
  field: string
  item: string
  value?: unknown
}

/** What has been decided about these invoices, oldest first. */
export async function readDecisions(db: Pick<EntityManager, 'query'>, ids: string[]): Promise<LoggedDecision[]> {
  const rows = await db.query<{ entry: object }[]>(
    `SELECT json_strip_nulls(json_build_object('at', floor(extract(epoch FROM at) * 1000), 'who', who,
              'keyFingerprint', key_fingerprint, 'invoiceId', invoice_id, 'field', field, 'item', item, 'value', value)) AS entry
       FROM invoices.decision WHERE invoice_id = ANY($1) ORDER BY at, seq`,
    [ids],
  )
  return rows.map(({ entry }) => revived<LoggedDecision>(entry))
}

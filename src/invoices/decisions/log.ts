// The log of what people have decided. An entry is written in the transaction that makes its change.
import { randomUUID } from 'node:crypto'
import type { EntityManager } from 'typeorm'
import type { InvoiceChange } from '../store/observers'
import { toJson } from '../store/rows'
import { decidedChanges } from './fields'

export interface Decider {
  who: 'buyer' | 'command' | 'desk' | 'api' | 'restore'
  /** Of the merchant key, for the desk and the API. */
  keyFingerprint?: string
}

export const BUYER: Decider = { who: 'buyer' }
export const COMMAND: Decider = { who: 'command' }

/** Tables with a column `id`, whose rows people change. */
export const DECIDED_TABLES = ['webhook', 'starknet_transfer'] as const
export type DecidedTable = (typeof DECIDED_TABLES)[number]

const COLUMNS = 'id, who, key_fingerprint, invoice_id, field, item, value'

/** Logs each change of a field in `DECIDED`. The invoices must be locked. */
export async function logChanges(tx: EntityManager, changes: Required<InvoiceChange>[], by?: Decider): Promise<void> {
  if (!by) return
  const entries = changes.flatMap(({ before, after }) =>
    decidedChanges(before, after).map((change) => ({ id: randomUUID(), invoice_id: after.id, ...change })),
  )
  if (entries.length === 0) return
  await tx.query(
    `INSERT INTO invoices.decision (${COLUMNS})
     SELECT id, $2, $3, invoice_id, field, item, value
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
    `INSERT INTO invoices.decision (${COLUMNS})
     VALUES ($1, $2, $3, $4, $5, $6, (
       SELECT jsonb_object_agg(key, CASE jsonb_typeof(value) WHEN 'number' THEN to_jsonb(value::text) ELSE value END)
         FROM invoices.${table} t, jsonb_each(to_jsonb(t)) WHERE t.id = $6))`,
    [randomUUID(), by.who, by.keyFingerprint ?? null, invoiceId ?? null, table, id],
  )
}

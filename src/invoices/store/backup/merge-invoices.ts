// Of an invoice that both the backup and the store have, a restore keeps the copy that has seen more of the chain. That copy
// knows what the processor has decided and what the shop has heard. It then learns the decisions that it lacks.
import type { EntityManager } from 'typeorm'
import { FatalError } from '../../../support/errors'
import { DECIDED } from '../../decisions/fields'
import { type LastDecision, withDecisionsOf } from '../../decisions/merge'
import { Refusal } from '../../errors'
import type { Invoice } from '../../invoice'
import { afterForgetting } from '../../restored'
import { updateInvoices } from '../../starknet/transfers'
import { withoutTransfer } from '../../starknet/undo'
import type { InvoiceStore } from '..'
import { CHANGING_COLUMNS, fromRow, type InvoiceRow, revived } from '../rows'
import { SCHEMA } from './backup'
import { LAST } from './merge-log'
import { STAGED } from './stage'

/** The invoices of which the store's copy is kept, with the backup's if there is one and it differs. It goes with `STAGED`. */
export const KEPT = `${STAGED}.kept_invoice`
const PAGE = 500

const heightOf = (row: string): string => `coalesce((${row}.state->'judged'->'height')::int, -1)`

const CHOOSE = `
  CREATE TABLE ${KEPT} AS
  SELECT i.id, s.id IS NULL AS is_new, CASE WHEN s.state <> i.state THEN to_jsonb(s) END AS other
    FROM ${SCHEMA}.invoice i LEFT JOIN ${STAGED}.invoice s USING (id) WHERE ${heightOf('i')} >= ${heightOf('s')};
  ALTER TABLE ${KEPT} ADD PRIMARY KEY (id); ANALYZE ${KEPT}`

// It is judged again, which brings back any payment or record that the store has lost.
const KEEP_CHANGED = `
  UPDATE ${STAGED}.invoice s
     SET ${CHANGING_COLUMNS.map((column) => `${column} = ${column === 'wake_at' ? 0 : `i.${column}`}`)}
    FROM ${SCHEMA}.invoice i JOIN ${KEPT} k USING (id)
   WHERE s.id = i.id AND (s.state, s.metadata, s.status) <> (i.state, i.metadata, i.status)`

const CLASHING = `
  SELECT count(*)::int FROM ${SCHEMA}.invoice i JOIN ${STAGED}.invoice s USING (address_number) WHERE s.id <> i.id`

// A store that began empty has counted from one again, and may have been given an idempotency key again.
const KEEP_NEW = `
  CREATE TABLE ${STAGED}.new_invoice AS SELECT i.* FROM ${SCHEMA}.invoice i JOIN ${KEPT} k USING (id) WHERE is_new;
  UPDATE ${STAGED}.new_invoice n SET seq = counter.seq + place, wake_at = 0
    FROM ${STAGED}.counter, (SELECT id, row_number() OVER (ORDER BY seq) AS place FROM ${STAGED}.new_invoice) placed
   WHERE placed.id = n.id;
  UPDATE ${STAGED}.invoice SET idempotency_key = NULL
   WHERE idempotency_key IN (SELECT idempotency_key FROM ${STAGED}.new_invoice);
  INSERT INTO ${STAGED}.invoice TABLE ${STAGED}.new_invoice;
  UPDATE ${STAGED}.counter SET seq = seq + (SELECT count(*) FROM ${STAGED}.new_invoice)`

/** Puts the store's copies among the staged invoices, also of those that the backup lacks, and makes `KEPT`. */
export async function keepInvoices(tx: EntityManager): Promise<void> {
  const [{ count }] = await tx.query<[{ count: number }]>(CLASHING)
  if (count > 0) {
    throw new FatalError(
      `${count} of the store’s invoices share their addresses with others in the backup, so nothing was changed. ` +
        'Back the store up as it is, and then use --discard.',
    )
  }
  await tx.query(`${CHOOSE}; ${KEEP_CHANGED}; ${KEEP_NEW}`)
}

interface Known {
  id: string
  isKept: boolean
  other: InvoiceRow | null
  log: object[] | null
}

const KNOWN = `
  SELECT i.id, k.id IS NOT NULL AS "isKept", k.other, (
           SELECT json_agg(json_build_object('field', field, 'item', item, 'value', value,
                    'isKnown', CASE WHEN k.id IS NULL THEN in_backup ELSE in_store END) ORDER BY at)
             FROM ${LAST} WHERE invoice_id = i.id AND field = ANY($2)) AS log
    FROM ${SCHEMA}.invoice i LEFT JOIN ${KEPT} k USING (id) WHERE i.id > $1 ORDER BY i.id LIMIT ${PAGE}`

/** Gives each invoice the decisions that it lacks. Returns those that the store knew all about. */
async function applyDecisions(tx: EntityManager, store: InvoiceStore): Promise<Set<string>> {
  const current = new Set<string>()
  for (let after: string | undefined = ''; after !== undefined;) {
    const page: Known[] = await tx.query<Known[]>(KNOWN, [after, Object.keys(DECIDED)])
    const known = new Map(page.map((each) => [each.id, each]))
    for (const { id, isKept } of page) if (isKept) current.add(id)

    const learnt = (invoice: Invoice): Invoice => {
      const { other, log } = known.get(invoice.id) as Known
      const entries = revived<LastDecision[]>(log ?? []).map((each) => ({ ...each, value: each.value ?? undefined }))
      const merged = withDecisionsOf(invoice, other ? fromRow(other) : undefined, entries)
      // A store that lacked one decision may lack later ones too.
      if (merged !== invoice) current.delete(invoice.id)
      return merged
    }
    const ids = page.filter(({ other, log }) => other ?? log).map(({ id }) => id)
    await store.changeIn(tx, ids, learnt)
    after = page[PAGE - 1]?.id
  }
  return current
}

/**
 * A Starknet transfer that the log has taken from one invoice, or given to one, or both. They are the same invoice where
 * only its payments have to be read again.
 */
export interface Reassigned {
  id: string
  from: string | null
  to: string | null
}

/** The owner did take it away, so a refusal only shows that this copy is old. It then loses the payment and no more. */
function without(invoice: Invoice, transferId: string): Invoice {
  try {
    return withoutTransfer(invoice, transferId)
  } catch (error) {
    if (error instanceof Refusal) return invoice
    throw error
  }
}

/** For when the rows are in place. Returns the number of invoices of which something may have been decided and lost. */
export async function bringUpToDate(
  tx: EntityManager,
  store: InvoiceStore,
  { reassigned, isMerged, now }: { reassigned: Reassigned[]; isMerged: boolean; now: number },
): Promise<number> {
  for (const { id, from, to } of reassigned) {
    if (from && from !== to) await store.changeIn(tx, [from], (invoice) => without(invoice, id))
  }
  const current = isMerged ? await applyDecisions(tx, store) : new Set()
  const touched = reassigned.flatMap(({ from, to }) => [from ?? [], to ?? []].flat())
  for (const id of touched) current.delete(id)

  const all = await tx.query<{ id: string }[]>(`SELECT id FROM ${SCHEMA}.invoice`)
  const outdated = all.map(({ id }) => id).filter((id) => !current.has(id))
  for (let i = 0; i < outdated.length; i += PAGE) {
    await store.changeIn(tx, outdated.slice(i, i + PAGE), (invoice) => afterForgetting(invoice, now), {
      who: 'restore',
    })
  }
  await updateInvoices(tx, store, touched)
  return outdated.length
}

// Every transfer to the merchant's Starknet address, and the invoice that each is for.
import type { EntityManager } from 'typeorm'
import type { Felt } from '../../support/felt'
import { type Decider, logRow } from '../decisions/log'
import { Refusal } from '../errors'
import type { Invoice } from '../invoice'
import { concluded } from '../judge'
import type { InvoiceStore } from '../store'
import { withStarknet } from './books'
import type { StarknetPayment } from './types'

export interface ListedTransfer extends StarknetPayment {
  blockHash: Felt
  /** A reorg has taken it away. If it is `final` all the same, it settled an invoice under STARKNET_FINALITY=l2. */
  gone: boolean
  invoiceId?: string
}

type Row = Omit<ListedTransfer, 'planck' | 'invoiceId'> & { planck: string; invoiceId: string | null }

const COLUMNS = `id, transaction_hash AS "transactionHash", height, time::float8, contract, sender AS from, planck, final,
  assigned, block_hash AS "blockHash", gone, invoice_id AS "invoiceId"`

/** `clause` is the SQL that follows WHERE, over the columns in `tables.ts`. */
export async function selectTransfers(
  db: Pick<EntityManager, 'query'>,
  clause: string,
  params: unknown[] = [],
): Promise<ListedTransfer[]> {
  const rows = await db.query<Row[]>(`SELECT ${COLUMNS} FROM invoices.starknet_transfer WHERE ${clause}`, params)
  return rows.map((row) => ({ ...row, planck: BigInt(row.planck), invoiceId: row.invoiceId ?? undefined }))
}

/** Gives these invoices their payments as the table now has them, and the status that follows. */
export async function updateInvoices(
  tx: EntityManager,
  store: InvoiceStore,
  ids: string[],
  readTime = 0,
): Promise<Invoice[]> {
  if (ids.length === 0) return []
  const counted = 'invoice_id = ANY($1) AND (final OR NOT gone) ORDER BY height, position'
  const paymentsOf = new Map<string | undefined, StarknetPayment[]>()
  for (const { invoiceId, blockHash: _hash, gone: _gone, ...payment } of await selectTransfers(tx, counted, [ids])) {
    paymentsOf.set(invoiceId, [...(paymentsOf.get(invoiceId) ?? []), payment])
  }
  return store.changeIn(tx, ids, (invoice) => {
    const readPastExpiry = invoice.starknet?.readPastExpiry || readTime > invoice.terms.expiresAt
    const seen = withStarknet(invoice, { payments: paymentsOf.get(invoice.id) ?? [], readPastExpiry })
    // What is at its address may now be due to somebody.
    return concluded({ ...seen, wakeAt: 0 })
  })
}

/** The operator says which invoice a transfer that matched none is for. It cannot be taken back. Throws a `Refusal`. */
export function assignTransfer(
  store: InvoiceStore,
  transferId: string,
  invoiceId: string,
  by: Decider,
): Promise<Invoice> {
  return store.db.transaction('READ COMMITTED', async (tx) => {
    await tx.query('SELECT FROM invoices.starknet FOR UPDATE')
    const [transfer] = /^0x[0-9a-f]{64}-\d+$/.test(transferId) ? await selectTransfers(tx, 'id = $1', [transferId]) : []
    if (!transfer || transfer.gone) throw new Refusal('Invalid', 'There is no such transfer.', 'transfer')
    if (transfer.invoiceId) throw new Refusal('Conflict', 'That transfer already belongs to an invoice.', 'transfer')
    const assign = 'UPDATE invoices.starknet_transfer SET invoice_id = $2, assigned = true WHERE id = $1'
    if (/^\w+$/.test(invoiceId)) await tx.query(assign, [transferId, invoiceId])
    const [invoice] = /^\w+$/.test(invoiceId) ? await updateInvoices(tx, store, [invoiceId]) : []
    if (!invoice) throw new Refusal('Invalid', 'There is no such invoice.', 'invoice')
    await logRow(tx, { table: 'starknet_transfer', id: transferId, invoiceId }, by)
    return invoice
  })
}

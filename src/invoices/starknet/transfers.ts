// Every transfer to the merchant's Starknet address, and the invoice that each is for.
import type { EntityManager } from 'typeorm'
import type { Felt } from '../../support/felt'
import { type Decider, logRow } from '../decisions/log'
import { Refusal } from '../errors'
import type { Invoice, Till } from '../invoice'
import { concluded } from '../judge'
import type { InvoiceStore } from '../store'
import { readStarknetTill } from '../store/till'
import { withStarknet } from './books'
import { isStrayTestMoney } from './networks'
import type { StarknetPayment } from './types'
import { withoutTransfer } from './undo'

export interface ListedTransfer extends StarknetPayment {
  blockHash: Felt
  chainId: string
  gone: boolean
  invoiceId?: string
}

type Row = Omit<ListedTransfer, 'planck' | 'invoiceId'> & { planck: string; invoiceId: string | null }

const COLUMNS = `id, transaction_hash AS "transactionHash", height, time::float8, contract, sender AS from, planck, final,
  assigned, block_hash AS "blockHash", chain_id AS "chainId", gone, invoice_id AS "invoiceId"`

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
  for (const { invoiceId, blockHash: _hash, chainId: _chain, ...payment } of await selectTransfers(tx, counted, [
    ids,
  ])) {
    paymentsOf.set(invoiceId, [...(paymentsOf.get(invoiceId) ?? []), payment])
  }
  return store.changeIn(tx, ids, (invoice) => {
    const readPastExpiry = invoice.starknet?.readPastExpiry || readTime > invoice.terms.expiresAt
    const seen = withStarknet(invoice, { payments: paymentsOf.get(invoice.id) ?? [], readPastExpiry })
    // What is at its address may now be due to somebody.
    return concluded({ ...seen, wakeAt: 0 })
  })
}

// A transfer that came too late to be matched, or after the one that was. The amount may be another buyer's, less a fee.
const PROPOSED = `
  SELECT t.id, a.invoice_id FROM invoices.starknet_transfer t JOIN invoices.starknet_amount a USING (contract, planck, receiver)
   WHERE t.id = ANY($1) AND t.invoice_id IS NULL AND NOT t.undone AND t.time BETWEEN a.since AND a.until`

/** By a transfer that has no invoice: the one that has asked for exactly its amount. */
export async function proposedInvoices(db: Pick<EntityManager, 'query'>, ids: string[]): Promise<Map<string, string>> {
  const rows = await db.query<{ id: string; invoice_id: string }[]>(PROPOSED, [ids])
  return new Map(rows.map((row) => [row.id, row.invoice_id]))
}

export async function findTransfer(db: Pick<EntityManager, 'query'>, id: string): Promise<ListedTransfer | undefined> {
  return /^0x[0-9a-f]{64}-\d+$/.test(id) ? (await selectTransfers(db, 'id = $1', [id]))[0] : undefined
}

const noSuchTransfer = (): Refusal => new Refusal('Invalid', 'There is no such transfer.', 'transfer')

/** Throws a `Refusal` unless the transfer can be a payment of this invoice. */
export function assertAssignable({ gone, invoiceId, chainId }: ListedTransfer, { terms }: Invoice, till: Till): void {
  if (gone) throw noSuchTransfer()
  if (invoiceId) throw new Refusal('Conflict', 'That transfer already belongs to an invoice.', 'transfer')
  if (isStrayTestMoney(chainId, till)) {
    throw new Refusal('Conflict', `That transfer is test money, on ${chainId}, and pays no invoice.`, 'transfer')
  }
  if (terms.starknet && terms.starknet.chainId !== chainId) {
    throw new Refusal(
      'Conflict',
      `That transfer is on ${chainId}, and the invoice is on ${terms.starknet.chainId}.`,
      'invoice',
    )
  }
}

async function lockTransfer(tx: EntityManager, id: string): Promise<ListedTransfer> {
  await tx.query('SELECT FROM invoices.starknet FOR UPDATE')
  const transfer = await findTransfer(tx, id)
  if (!transfer) throw noSuchTransfer()
  return transfer
}

/** The operator says which invoice a transfer that has none is for. Throws a `Refusal`. */
export async function assignTransfer(
  store: InvoiceStore,
  id: string,
  invoiceId: string,
  by: Decider,
): Promise<Invoice> {
  const [invoice, till] = [await store.get(invoiceId), await store.till()]
  return store.db.transaction('READ COMMITTED', async (tx) => {
    const transfer = await lockTransfer(tx, id)
    if (invoice) {
      assertAssignable(transfer, invoice, { ...till, starknet: await readStarknetTill(tx) })
      await tx.query('UPDATE invoices.starknet_transfer SET invoice_id = $2, assigned = true WHERE id = $1', [
        id,
        invoiceId,
      ])
      await logRow(tx, { table: 'starknet_transfer', id, invoiceId }, by)
    }
    const [after] = invoice ? await updateInvoices(tx, store, [invoiceId]) : []
    if (!after) throw new Refusal('Invalid', 'There is no such invoice.', 'invoice')
    return after
  })
}

const UNDO = 'UPDATE invoices.starknet_transfer SET invoice_id = NULL, assigned = false, undone = true WHERE id = $1'

/** The operator says that a transfer, assigned or matched, is not this invoice's. Throws a `Refusal`. */
export function unassignTransfer(store: InvoiceStore, id: string, invoiceId: string, by: Decider): Promise<Invoice> {
  return store.db.transaction('READ COMMITTED', async (tx) => {
    const isIts = (await lockTransfer(tx, id)).invoiceId === invoiceId
    const [after] = isIts ? await store.changeIn(tx, [invoiceId], (invoice) => withoutTransfer(invoice, id), by) : []
    if (!after) throw new Refusal('Conflict', 'That transfer does not belong to that invoice.', 'transfer')
    await tx.query(UNDO, [id])
    await logRow(tx, { table: 'starknet_transfer', id, invoiceId }, by)
    return after
  })
}

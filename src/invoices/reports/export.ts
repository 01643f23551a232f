import type { Writable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import type { EntityManager } from 'typeorm'
import { batches, inSnapshot } from '../../db/batches'
import type { Outflow } from '../../indexer/addresses/history'
import type { AccountId } from '../../support/account'
import { type Format, writerOf } from '../../support/formats'
import { iso, showing } from '../../support/show'
import { allOf, createParams } from '../../support/sql'
import { partyOf } from '../books'
import { toDecimal } from '../fraction'
import type { AdditionalStatus, Payment, Status, Terms, Till, Uncounted } from '../invoice'
import { starknetMovements } from '../starknet/reports/export'
import { methodOf, valueOf } from '../status'
import type { InvoiceStore } from '../store'
import { revived } from '../store/rows'
import { type InvoiceFilter, invoicesWhere } from '../store/search'
import { readTill } from '../store/till'
import { COLUMNS, exportedId, type Movement, VALUE_PLACES } from './movement'

interface Row {
  movement: object
  is_uncounted: boolean
  terms: object
  id: string
  order_id: string | null
  address: AccountId
  status: Status
  additional_status: AdditionalStatus
}

function kindOf(outflow: Outflow): Movement['kind'] {
  if (outflow.reason === 'burnt') return 'burnt'
  return outflow.reason === 'uncounted' || partyOf(outflow) === 'shop' ? 'sweep' : 'refund'
}

function toMovement(row: Row, till: Till): Movement {
  const [moved, terms] = [revived<Payment | Outflow>(row.movement), revived<Terms>(row.terms)]
  const uncounted = row.is_uncounted && revived<Uncounted>(row.movement)
  const { amount } = moved
  const [show, method] = [showing(till, terms), methodOf(terms, amount.assetId)]
  // A refund after a sale leaves whichever key was the payer then, which the store does not keep.
  const [kind, reason, from, to] = uncounted
    ? ['uncounted' as const, uncounted.reason, uncounted.from, row.address]
    : 'reason' in moved
      ? [kindOf(moved), moved.reason, moved.reason === 'refund' ? undefined : row.address, moved.to]
      : ['payment' as const, null, moved.from, row.address]
  return {
    id: moved.id,
    time: iso(moved.time),
    block: moved.height,
    extrinsicHash: moved.extrinsicHash ?? null,
    kind,
    reason,
    amountTokens: show.tokens(amount),
    token: show.token(amount.assetId).name,
    amountPlanck: String(amount.planck),
    assetId: amount.assetId ?? null,
    value:
      method && !uncounted && reason !== 'uncounted' ? toDecimal(valueOf(amount.planck, method), VALUE_PLACES) : null,
    currency: terms.currency,
    from: from ? show.account(from) : null,
    to: to ? show.account(to) : null,
    invoiceId: exportedId(row.id),
    orderId: row.order_id,
    address: show.account(row.address),
    invoiceAmount: terms.amount,
    status: row.status,
    additionalStatus: row.additional_status,
    chain: 'seller',
    contract: null,
    chainId: null,
  }
}

function selectMovements({ from, before, ...filter }: InvoiceFilter): { sql: string; params: unknown[] } {
  const { params, bind } = createParams()
  const conditions = [
    invoicesWhere(filter, bind),
    `movement->'final' IS DISTINCT FROM 'false' AND movement->'failure' IS NULL`,
    from && `(movement->'time')::float8 >= ${bind(from.getTime())}`,
    before && `(movement->'time')::float8 < ${bind(before.getTime())}`,
  ]
  const sql = `
    SELECT movement, is_uncounted, terms, id, order_id, address, status, additional_status
      FROM invoices.invoice, LATERAL (
             SELECT jsonb_array_elements((state->'payments') || (state->'outflows')), false
              UNION ALL
             SELECT jsonb_array_elements((state->'uncounted'->'earlier') || (state->'uncounted'->'deposits')), true
           ) moved (movement, is_uncounted)
     WHERE ${allOf(conditions)} ORDER BY movement->>'id' COLLATE "C", seq`
  return { sql, params }
}

/**
 * Writes the finalized payments, sweeps and refunds of the invoices that pass the filter, oldest first, and then what
 * Starknet has, all as of one moment. The filter's period is that of the movements. Leaves `output` open.
 */
export function exportInvoices(
  { db }: InvoiceStore,
  filter: InvoiceFilter,
  format: Format,
  output: Writable,
): Promise<void> {
  const { head, body } = writerOf(format, COLUMNS)
  const { sql, params } = selectMovements(filter)
  async function* text(tx: EntityManager): AsyncGenerator<string> {
    const till = await readTill(tx)
    yield head
    if (!till) return
    for await (const rows of batches<Row>(tx, sql, params)) yield body(rows.map((row) => toMovement(row, till)))
    for await (const movements of starknetMovements(tx, filter, till)) yield body(movements)
  }
  return inSnapshot(db, (tx) => pipeline(text(tx), output, { end: false }))
}

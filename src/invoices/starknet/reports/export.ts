// The export's rows for Starknet: every transfer to the merchant's address, and then the refunds, as promised and as paid by hand.
import type { EntityManager } from 'typeorm'
import { batches } from '../../../db/batches'
import { type AccountId, formatAccount } from '../../../support/account'
import { formatAmount } from '../../../support/amount'
import type { Felt } from '../../../support/felt'
import { iso } from '../../../support/show'
import { allOf, createParams } from '../../../support/sql'
import { toDecimal } from '../../fraction'
import type { AdditionalStatus, Status, Terms, Till } from '../../invoice'
import { exportedId, type Movement, VALUE_PLACES } from '../../reports/movement'
import { starknetMethodOf, valueOf } from '../../status'
import { revived } from '../../store/rows'
import { type InvoiceFilter, invoicesWhere } from '../../store/search'
import { starknetToken } from './story'

type Row = Pick<Movement, 'id' | 'block' | 'kind' | 'reason' | 'from' | 'to' | 'chainId'> & {
  time: number
  hash: Felt | null
  contract: Felt
  planck: string
  invoice: {
    id: string
    order_id: string | null
    address: AccountId
    terms: object
    status: Status
    additional_status: AdditionalStatus
  } | null
}

const TRANSFERS = `
  SELECT t.id, height AS block, position, time::float8, transaction_hash AS hash, contract, planck::text, sender AS from, receiver AS to,
         CASE WHEN gone THEN 'reorged' WHEN NOT final THEN 'pending' WHEN invoice_id IS NULL THEN 'unmatched' ELSE 'payment' END AS kind,
         CASE WHEN assigned THEN 'assigned' END AS reason, invoice_id, chain_id AS "chainId"
    FROM invoices.starknet_transfer t`

const CHAIN = '(SELECT min(chain_id) FROM invoices.starknet_transfer WHERE invoice_id = invoice.id)'

const REFUNDS = `
  SELECT address || '-owed-' || (r->>'ref'), NULL, n::int, (r->'requestedAt')::float8, NULL, r->>'contract', r->>'planck', NULL, NULL,
         'owed', 'refund', id, ${CHAIN}
    FROM invoices.invoice, jsonb_array_elements(state->'starknet'->'refunds') WITH ORDINALITY AS refunds (r, n)`

/** Only the refund address as it is now is known, which may not be the one that was paid. */
const REPAYMENTS = `
  SELECT address || '-repaid-' || n, NULL, n::int, (r->'at')::float8, r->>'transactionHash', r->>'contract', r->>'planck', NULL, NULL,
         'refund', 'repaid', id, ${CHAIN}
    FROM invoices.invoice, jsonb_array_elements(state->'starknet'->'repayments') WITH ORDINALITY AS repayments (r, n)`

function toMovement({ invoice, contract, planck, ...row }: Row, till: Till): Movement {
  const terms = invoice ? revived<Terms>(invoice.terms) : undefined
  const [{ name, decimals }, method] = [
    starknetToken(contract, till, terms),
    terms && starknetMethodOf(terms, contract),
  ]
  return {
    id: row.id,
    time: iso(row.time),
    block: row.block,
    extrinsicHash: row.hash,
    kind: row.kind,
    reason: row.reason,
    amountTokens: formatAmount(planck, decimals),
    token: name,
    amountPlanck: planck,
    assetId: null,
    value: method ? toDecimal(valueOf(BigInt(planck), method), VALUE_PLACES) : null,
    currency: terms?.currency ?? null,
    from: row.from,
    to: row.to,
    invoiceId: invoice && exportedId(invoice.id),
    orderId: invoice?.order_id ?? null,
    address: invoice && formatAccount(invoice.address, till.ss58Prefix),
    invoiceAmount: terms?.amount ?? null,
    status: invoice?.status ?? null,
    additionalStatus: invoice?.additional_status ?? null,
    chain: 'starknet',
    contract,
    chainId: row.chainId,
  }
}

/** A filter that asks anything of invoices leaves out the transfers that have none. */
export async function* starknetMovements(
  tx: EntityManager,
  { from, before, ...filter }: InvoiceFilter,
  till: Till,
): AsyncGenerator<Movement[]> {
  const { params, bind } = createParams()
  const ofInvoices = invoicesWhere(filter, bind)
  const conditions = [
    ofInvoices !== 'true' && `invoice_id IN (SELECT id FROM invoices.invoice WHERE ${ofInvoices})`,
    from && `time >= ${bind(from.getTime())}`,
    before && `time < ${bind(before.getTime())}`,
  ]
  const sql = `
    SELECT m.*, (SELECT to_json(i) FROM (SELECT id, order_id, address, terms, status, additional_status
                   FROM invoices.invoice WHERE id = m.invoice_id) i) AS invoice
      FROM (${TRANSFERS} UNION ALL ${REFUNDS} UNION ALL ${REPAYMENTS}) m
     WHERE ${allOf(conditions)} ORDER BY block IS NULL, time, block, position`
  for await (const rows of batches<Row>(tx, sql, params)) yield rows.map((row) => toMovement(row, till))
}

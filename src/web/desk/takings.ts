// Takings are counted on the day of their record on the chain, as the export's sweeps and refunds are.
import { networkName } from '../../invoices/starknet/networks'
import { starknetToken } from '../../invoices/starknet/reports/story'
import type { InvoiceStore } from '../../invoices/store'
import { SHOP_REASONS } from '../../remark/invoice-record'
import { formatAmount } from '../../support/amount'
import type { Felt } from '../../support/felt'
import type { Period } from '../../support/period'
import { showing } from '../../support/show'
import type { Takings, TokenTakings } from './data'

const TAKINGS = `
  SELECT day, "assetId", coalesce(sum(planck) FILTER (WHERE reason <> 'refund'), 0) AS taken,
         coalesce(sum(planck) FILTER (WHERE reason = 'refund'), 0) AS refunded
    FROM (SELECT to_char(to_timestamp((sent->'time')::float8 / 1000) AT TIME ZONE 'UTC', 'YYYY-MM-DD') AS day,
                 (sent->'amount'->'assetId')::float8 AS "assetId", (sent->'amount'->>'planck')::numeric AS planck,
                 sent->>'reason' AS reason
            FROM invoices.invoice, jsonb_array_elements(state->'outflows') sent
           WHERE sent->>'reason' = ANY($1) AND sent->'failure' IS NULL
             AND (sent->'time')::float8 >= $2 AND (sent->'time')::float8 < $3) outflow
   GROUP BY "assetId", ROLLUP (day) ORDER BY day DESC, "assetId" NULLS FIRST`

// On Starknet money goes straight to the shop, so all of an invoice's is taken, and what went back by hand is refunded.
const ON_STARKNET = `
  SELECT day, chain_id AS "chainId", contract, sum(taken) AS taken, sum(refunded) AS refunded
    FROM (SELECT time::float8, chain_id, contract, planck AS taken, 0 AS refunded
            FROM invoices.starknet_transfer WHERE invoice_id IS NOT NULL AND final AND NOT gone
           UNION ALL
          SELECT (repaid->'at')::float8, chain_id, repaid->>'contract', 0, (repaid->>'planck')::numeric
            FROM (SELECT DISTINCT invoice_id AS id, chain_id FROM invoices.starknet_transfer) paid
            JOIN invoices.invoice USING (id), jsonb_array_elements(state->'starknet'->'repayments') repaid) moved,
         to_char(to_timestamp(time / 1000) AT TIME ZONE 'UTC', 'YYYY-MM-DD') AS day
   WHERE time >= $1 AND time < $2
   GROUP BY chain_id, contract, ROLLUP (day) ORDER BY day DESC, contract`

interface Row {
  /** Null for a token's total. */
  day: string | null
  assetId?: number | null
  contract?: Felt
  chainId?: string
  taken: string
  refunded: string
}

export async function readTakings(store: InvoiceStore, { from, before }: Period): Promise<Takings> {
  const till = await store.till()
  const period = [from?.getTime() ?? 0, before?.getTime() ?? Infinity]
  const rows = [
    ...(await store.db.query<Row[]>(TAKINGS, [[...SHOP_REASONS, 'refund'], ...period])),
    ...(await store.db.query<Row[]>(ON_STARKNET, period)),
  ]

  function sumsOf({ assetId, contract, ...row }: Row): TokenTakings {
    const { name, decimals } = contract ? starknetToken(contract, till) : showing(till).token(assetId ?? undefined)
    const [taken, refunded] = [BigInt(row.taken), BigInt(row.refunded)]
    return {
      token: contract ? `${name} on ${networkName(row.chainId, till)}` : name,
      taken: formatAmount(taken, decimals),
      refunded: formatAmount(refunded, decimals),
      net: formatAmount(taken - refunded, decimals),
    }
  }

  const days = rows.flatMap((row) => (row.day ? { day: row.day, ...sumsOf(row) } : []))
  return {
    days: days.sort((a, b) => b.day.localeCompare(a.day)),
    totals: rows.filter(({ day }) => !day).map(sumsOf),
  }
}

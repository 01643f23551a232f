// Takings are counted on the day of their record on the chain, as the export's sweeps and refunds are.
import type { InvoiceStore } from '../../invoices/store'
import { showing } from '../../ops/desk/invoices/show'
import type { Period } from '../../ops/desk/period'
import { SHOP_REASONS } from '../../remark/invoice-record'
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

interface Row {
  /** Null for a token's total. */
  day: string | null
  assetId: number | null
  taken: string
  refunded: string
}

export async function readTakings(store: InvoiceStore, { from, before }: Period): Promise<Takings> {
  const show = showing(await store.till())
  const params = [[...SHOP_REASONS, 'refund'], from?.getTime() ?? 0, before?.getTime() ?? Infinity]
  const rows = await store.db.query<Row[]>(TAKINGS, params)

  function sumsOf(row: Row): TokenTakings {
    const [assetId, taken, refunded] = [row.assetId ?? undefined, BigInt(row.taken), BigInt(row.refunded)]
    const shown = (planck: bigint): string => show.tokens({ planck, assetId })
    return {
      token: show.token(assetId).name,
      taken: shown(taken),
      refunded: shown(refunded),
      net: shown(taken - refunded),
    }
  }

  return {
    days: rows.flatMap((row) => (row.day ? { day: row.day, ...sumsOf(row) } : [])),
    totals: rows.filter(({ day }) => !day).map(sumsOf),
  }
}

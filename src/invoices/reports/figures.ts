import type { InvoiceSettings, RateSettings } from '../../config/settings'
import { BUYER_REASONS, SHOP_REASONS } from '../../remark/invoice-record'
import { Tally } from '../../support/token'
import { type Account, accountsOf } from '../books'
import { toDecimal } from '../fraction'
import { type HoldReason, type Status, STATUSES } from '../invoice'
import type { ExplainedRates } from '../rates'
import type { RefusedSales } from '../refused-sales'
import type { InvoiceStore } from '../store'
import { readTill } from '../store/till'

const AT_ADDRESS = ['waiting', 'dueToShop', 'owedToBuyer'] as const satisfies (keyof Account)[]
const SENT = { sentToShop: SHOP_REASONS, sentToBuyer: BUYER_REASONS, refunded: ['refund'] }

export type MoneyState = (typeof AT_ADDRESS)[number] | keyof typeof SENT

/** The store in figures. They are the shop's own business. */
export interface InvoiceCensus {
  byStatus: Record<Status, number>
  /** How many invoices have money held, for each reason that any has. */
  held: Partial<Record<HoldReason | 'NotCounted', number>>
  /** Where the final payments are, by token, in its smallest unit. */
  money: Record<string, Record<MoneyState, string>>
}

/** What a new invoice would take a token for. With no rate, a `problem` says why it has been withdrawn. */
export interface RateStatus {
  token: string
  currency: string
  rate: string | null
  problem?: string
}

/** The parts of a seller that takes invoices. */
export interface InvoiceParts {
  settings: InvoiceSettings
  store: InvoiceStore
  rates: ExplainedRates
  refused?: RefusedSales
}

const BY_STATUS = 'SELECT status, count(*)::int FROM invoices.invoice GROUP BY 1'
const HELD = `SELECT hold->>'reason' AS reason, count(DISTINCT id)::int
  FROM invoices.invoice, jsonb_array_elements(
    CASE state->'uncounted'->'isHeld' WHEN 'true' THEN (state->'holds') || '{"reason": "NotCounted"}' ELSE state->'holds' END
  ) hold GROUP BY 1 ORDER BY 1`
const PLANCK = `(each->'amount'->>'planck')::numeric`
const SUCCEEDED = `jsonb_array_elements(state->'outflows') each WHERE each->>'failure' IS NULL`
const OUTFLOWS = `SELECT each->>'reason' AS reason, (each->'amount'->>'assetId')::int AS asset, sum(${PLANCK}) AS planck
  FROM invoices.invoice, ${SUCCEEDED} GROUP BY 1, 2`
/**
 * Most invoices have been emptied, and only the others need their books worked out. The sum does not show it after
 * `recover`, which can take money that never counted.
 */
const NOT_EMPTIED = `id > $1 AND (state->'outflows' @> '[{"reason": "recovered"}]' OR EXISTS (
  SELECT FROM (
    SELECT each->'amount'->>'assetId' AS asset, ${PLANCK} AS planck
      FROM jsonb_array_elements(state->'payments') each WHERE each->'final' = 'true'
     UNION ALL
    SELECT each->'amount'->>'assetId', -${PLANCK} FROM ${SUCCEEDED} AND each->>'reason' <> 'refund'
  ) moves GROUP BY asset HAVING sum(planck) > 0
)) ORDER BY id LIMIT $2`
const PAGE = 500
const RATE_PLACES = 18

/** How many invoices have money held, by reason. */
export async function countHeld({ db }: InvoiceStore): Promise<InvoiceCensus['held']> {
  const rows = await db.query<{ reason: HoldReason; count: number }[]>(HELD)
  return Object.fromEntries(rows.map(({ reason, count }) => [reason, count]))
}

async function sumMoney(store: InvoiceStore): Promise<InvoiceCensus['money']> {
  const sums = [...AT_ADDRESS].map((state): [MoneyState, Tally] => [state, new Tally()])
  for (let after: string | undefined = ''; after !== undefined;) {
    const page = await store.select(NOT_EMPTIED, [after, PAGE])
    for (const account of page.flatMap(accountsOf)) {
      for (const [state, sum] of sums) sum.add({ assetId: account.assetId, planck: account[state] })
    }
    after = page[PAGE - 1]?.id
  }

  const outflows = await store.db.query<{ reason: string; asset: number | null; planck: string }[]>(OUTFLOWS)
  for (const [state, reasons] of Object.entries<readonly string[]>(SENT)) {
    const sent = outflows.filter(({ reason }) => reasons.includes(reason))
    const amounts = sent.map(({ asset, planck }) => ({ assetId: asset ?? undefined, planck: BigInt(planck) }))
    sums.push([state as MoneyState, new Tally(amounts)])
  }

  // An asset that is no longer watched may still have money.
  const names = new Map((await readTill(store.db))?.tokens.map(({ assetId, name }) => [assetId, name]))
  for (const { assetId } of sums.flatMap(([, sum]) => sum.amounts())) {
    if (!names.has(assetId)) names.set(assetId, `asset ${assetId}`)
  }
  const statesOf = (assetId: number | undefined): Record<MoneyState, string> =>
    Object.fromEntries(sums.map(([state, sum]) => [state, String(sum.of(assetId))])) as Record<MoneyState, string>
  return Object.fromEntries([...names].map(([assetId, name]) => [name, statesOf(assetId)]))
}

export async function takeInvoiceCensus(store: InvoiceStore): Promise<InvoiceCensus> {
  const counts = await store.db.query<{ status: Status; count: number }[]>(BY_STATUS)
  const byStatus = STATUSES.map((status) => [status, counts.find((row) => row.status === status)?.count ?? 0])
  return { byStatus: Object.fromEntries(byStatus), held: await countHeld(store), money: await sumMoney(store) }
}

/** Each token's rate in dollars, and in every other currency that RATES names. */
export async function readRates(rates: ExplainedRates, { fixed }: RateSettings): Promise<RateStatus[]> {
  const inDollars = await rates.explain('USD')
  const known = ['USD', ...inDollars.map(({ token }) => token.toUpperCase())]
  const others = new Set(fixed.flatMap(({ base, quote }) => [base, quote]).filter((name) => !known.includes(name)))
  const quoted = await Promise.all([...others].map(async (name) => [name, await rates.explain(name)] as const))
  return [['USD', inDollars] as const, ...quoted].flatMap(([currency, quotes]) =>
    quotes.map(({ token, rate, problem }) => ({
      token,
      currency,
      rate: rate ? toDecimal(rate, RATE_PLACES) : null,
      ...(problem && { problem }),
    })),
  )
}

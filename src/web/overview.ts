import type { DataSource } from 'typeorm'
import type { StatusReader } from '../ops'
import { cached } from '../support/cached'
import { messageOf } from '../support/errors'
import type { Logger } from '../support/log'
import { type Overview, type Range, RANGES, type Sales, type Total } from './shared'

const FRESH_MS = 2000

const BUCKETS = `
  SELECT floor((extract(epoch FROM p.paid_at) - $1::bigint) / $2::int)::int AS index, count(*)::int AS orders,
         CASE WHEN t.asset_id IS NOT NULL THEN t.token END AS asset,
         coalesce(sum(t.amount) FILTER (WHERE p.state IN ('Delivered', 'Completed')), 0) AS takings
    FROM payment p JOIN transfer t ON t.id = p.transfer_id
   WHERE p.paid_at >= to_timestamp($1::bigint) AND p.product IS NOT NULL
   GROUP BY index, asset`

interface Row {
  index: number
  orders: number
  asset: string | null
  takings: string
}

/** Adds up payments, each token apart. */
function addUp(totals: Total[]): Required<Total> {
  const assets = new Map<string, bigint>()
  for (const [name, amount] of totals.flatMap((each) => Object.entries(each.assets ?? {}))) {
    assets.set(name, (assets.get(name) ?? 0n) + BigInt(amount))
  }
  return {
    count: totals.reduce((sum, { count }) => sum + count, 0),
    amount: String(totals.reduce((sum, { amount }) => sum + BigInt(amount), 0n)),
    assets: Object.fromEntries([...assets].map(([name, sum]) => [name, String(sum)])),
  }
}

const toTotal = ({ orders: count, asset, takings }: Row): Total =>
  asset === null ? { count, amount: takings } : { count, amount: '0', assets: { [asset]: takings } }

export const isRange = (text: unknown): text is Range => typeof text === 'string' && Object.hasOwn(RANGES, text)

async function readSales(db: DataSource, range: Range): Promise<Sales> {
  const { bucketSeconds, buckets } = RANGES[range]
  const from = (Math.floor(Date.now() / 1000 / bucketSeconds) - buckets + 1) * bucketSeconds
  const rows = await db.query<Row[]>(BUCKETS, [from, bucketSeconds])
  return {
    range,
    buckets: Array.from({ length: buckets }, (_, index) => {
      const { count, amount, assets } = addUp(rows.filter((row) => row.index === index).map(toTotal))
      return { start: from + index * bucketSeconds, orders: count, takings: amount, assets }
    }),
  }
}

/** The shortest range that holds every order, so that a new shop's plot is not one bar at the edge. */
async function fittingRange(db: DataSource): Promise<Range> {
  const [row] = await db.query<{ first: Date | null }[]>('SELECT min(paid_at) AS first FROM payment')
  const age = row?.first ? (Date.now() - row.first.getTime()) / 1000 : 0
  const fits = (range: Range): boolean => age <= RANGES[range].bucketSeconds * (RANGES[range].buckets - 1)
  return Object.keys(RANGES).filter(isRange).find(fits) ?? 'month'
}

/** However many look at the status page, each range costs one query every two seconds. */
export function createSalesReader(db: DataSource, log: Logger): (range?: Range) => Promise<Sales | null> {
  const fitting = cached(FRESH_MS, () => fittingRange(db))
  const readers = new Map<Range, () => Promise<Sales>>()

  return async (asked) => {
    try {
      const range = asked ?? (await fitting())
      const read = readers.get(range) ?? cached(FRESH_MS, () => readSales(db, range))
      readers.set(range, read)
      return await read()
    } catch (error) {
      log.debug({ reason: messageOf(error) }, 'Cannot read the sales')
      return null
    }
  }
}

/** The status page's figures. They are public, so they are picked one by one, and none is about invoices. */
export async function readOverview(status: StatusReader, sales?: () => Promise<Sales | null>): Promise<Overview> {
  const { problems, token, chains, payments } = await status.status()
  return {
    problems,
    token,
    chains,
    held: payments && addUp(Object.values(payments.held)),
    unclaimed: payments && addUp(Object.values(payments.unclaimed)),
    sales: sales && payments && (await sales()),
  }
}

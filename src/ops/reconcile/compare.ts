import type { DataSource } from 'typeorm'
import { readTakings, type Takings } from '../../orders/seller/takings'
import { squidTables } from './copy'
import type { Listed } from './lines'
import type { Difference, Totals } from './report'

/** Of each kind, so that a wholly wrong database still gives a report that can be read. */
export const MOST_LISTED = 50

const differingRows = (table: string): string => `
  WITH differing AS (
    SELECT id, stored, chains, count(*) OVER ()::int AS total
      FROM stored.${table} stored FULL JOIN public.${table} chains USING (id)
     WHERE stored IS DISTINCT FROM chains ORDER BY id LIMIT ${MOST_LISTED}
  )
  SELECT id, total,
         CASE WHEN (stored).id IS NULL THEN 'missing' WHEN (chains).id IS NULL THEN 'extra' ELSE 'changed' END AS kind,
         ARRAY(SELECT json_build_object('column', key, 'database', s.value #>> '{}', 'chains', c.value #>> '{}')
                 FROM jsonb_each(to_jsonb(stored)) s JOIN jsonb_each(to_jsonb(chains)) c USING (key)
                WHERE s.value <> c.value ORDER BY key) AS columns
    FROM differing ORDER BY id`

async function compareTakings(scratch: DataSource, stored: Takings): Promise<Difference[]> {
  const chains = await readTakings(scratch.manager)
  return (['earned', 'forwarded'] as const).flatMap((column) => {
    const [ours, theirs] = [stored[column], chains[column]]
    const assetIds = new Set([...ours.amounts(), ...theirs.amounts()].map(({ assetId }) => assetId))
    return [...assetIds]
      .filter((id) => ours.of(id) !== theirs.of(id))
      .map((id): Difference => {
        const columns = [{ column, database: String(ours.of(id)), chains: String(theirs.of(id)) }]
        return { table: 'takings', id: String(id ?? 'native'), kind: 'changed', columns }
      })
  })
}

/** The rows in which the copy of the database, with its `takings`, and the one rebuilt from the chains differ. */
export async function compareTables(scratch: DataSource, takings: Takings): Promise<Listed<Difference>> {
  const listed = await compareTakings(scratch, takings)
  const found: Listed<Difference> = { count: listed.length, listed }
  for (const table of squidTables(scratch)) {
    const rows = await scratch.query<(Omit<Difference, 'table'> & { total: number })[]>(differingRows(table))
    found.count += rows[0]?.total ?? 0
    found.listed.push(...rows.map(({ id, kind, columns }) => ({ table, id, kind, columns })))
  }
  return found
}

/** Of one token. Each payment falls in one part, but for a returned excess, so the parts add up to `received`. */
export async function total(scratch: DataSource, schema: 'stored' | 'public', assetId?: number): Promise<Totals> {
  const rows = await scratch.query<{ part: keyof Totals | null; count: number; amount: string }[]>(
    `
    WITH payments AS (
      SELECT p.*, t.amount, CASE WHEN p.excess_returned_by_id IS NULL THEN 0 ELSE t.amount - p.price END AS returned
        FROM ${schema}.payment p LEFT JOIN ${schema}.transfer t ON t.id = p.transfer_id
       WHERE t.asset_id IS NOT DISTINCT FROM $1
    )
    SELECT part, count(id)::int, coalesce(sum(amount), 0) AS amount
      FROM (SELECT id, amount - returned AS amount,
                   CASE WHEN state IN ('Delivered', 'Completed') THEN 'earned'
                        WHEN state = 'Refunded' THEN 'refunded'
                        WHEN hold_reason IS NOT NULL THEN 'held'
                        WHEN state = 'Unclaimed' THEN 'unclaimed'
                        ELSE 'open' END AS part FROM payments
            UNION ALL SELECT NULL, returned, 'refunded' FROM payments WHERE returned > 0) parts
     GROUP BY ROLLUP (part)`,
    [assetId],
  )
  function sum(part: keyof Totals | null): Totals['received'] {
    const { count = 0, amount = '0' } = rows.find((row) => row.part === part) ?? {}
    return { count, amount }
  }
  return {
    received: sum(null),
    earned: sum('earned'),
    refunded: sum('refunded'),
    held: sum('held'),
    unclaimed: sum('unclaimed'),
    open: sum('open'),
  }
}

// Which assets an index holds payments in, and from when.
import type { DataSource } from 'typeorm'
import type { AssetSettings, SellerChainSettings } from '../config/settings'
import type { Deployment, KnownAsset } from './deployment'
import { readIndexTop } from './indexed-head'

/** The assets of the settings, and those that the index has from when they were in the preset. */
export const assetsToWatch = (
  { assets = [], formerAssets = [] }: SellerChainSettings,
  stored: KnownAsset[] = [],
): AssetSettings[] => [
  ...assets,
  ...formerAssets.filter(({ assetId }) => stored.some((each) => each.assetId === assetId)),
]

/** Blocks are never read again, so what an index did not list is listed from the block after its `top`. */
export function listing(
  stored: Deployment | undefined,
  top: number | undefined,
): { depositsFrom: number; assetFrom(assetId: number): number } {
  const from = (before: number | undefined): number => (top === undefined ? 0 : (before ?? top + 1))
  return {
    depositsFrom: from(stored?.depositsFrom),
    assetFrom: (assetId) => from(stored?.assets?.find((each) => each.assetId === assetId)?.listedFrom),
  }
}

async function hasPayments(db: DataSource, assetId: number, [from, before] = [0, 2 ** 31 - 1]): Promise<boolean> {
  const found = await db.query<unknown[]>(
    `SELECT FROM transfer t JOIN payment p ON p.transfer_id = t.id
      WHERE t.asset_id = $1 AND p.block_height >= $2 AND p.block_height < $3 LIMIT 1`,
    [assetId, from, before],
  )
  return found.length > 0
}

/**
 * How the asset settings do not fit the blocks already indexed. With such settings a re-index would make orders of
 * payments that this index only lists, or has never seen, and which the operator may have settled by hand.
 */
export async function assetFaults(db: DataSource, stored: KnownAsset[], wanted: AssetSettings[]): Promise<string[]> {
  const next = (await readIndexTop(db)) + 1
  const faults: string[] = []
  for (const { name, assetId } of stored) {
    const kept = wanted.some((each) => each.assetId === assetId && each.name === name)
    if (!kept && (await hasPayments(db, assetId)))
      faults.push(`There are payments in ${name}. Keep ${name}:${assetId} in SELLER_ASSETS, or use a new database.`)
  }
  for (const { name, assetId, startBlock } of wanted) {
    const before = stored.find((each) => each.assetId === assetId)
    const [old, now] = [Math.min(before?.startBlock ?? next, next), Math.min(startBlock ?? next, next)]
    const [from, to] = [Math.min(old, now), Math.max(old, now)]
    if (from === to || (from >= (before?.listedFrom ?? next) && !(await hasPayments(db, assetId, [from, to])))) continue
    const fitting = old < next ? old : `${next} or later`
    faults.push(
      `Blocks were indexed with another ASSETS_START_BLOCK for ${name}. Make it ${name}:${fitting}, or use a new database.`,
    )
  }
  return faults
}

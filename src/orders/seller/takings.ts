import type { EntityManager } from 'typeorm'
import { type Amount, Tally } from '../../support/token'

/** Running totals, so that no pass adds up the whole ledger. */
export interface Takings {
  /** The payments that have their receipt, less the excesses that were returned. */
  earned: Tally
  /** The payouts. */
  forwarded: Tally
}

/** A key cannot be null, so this stands for the chain's own token. */
const NO_ASSET = -1

export async function readTakings(tx: EntityManager): Promise<Takings> {
  type Row = Record<keyof Takings, string> & { asset_id: number }
  const rows = await tx.query<Row[]>('SELECT * FROM settlement.takings')
  const column = (name: keyof Takings): Amount[] =>
    rows.map((row) => ({ planck: BigInt(row[name]), assetId: row.asset_id === NO_ASSET ? undefined : row.asset_id }))
  return { earned: new Tally(column('earned')), forwarded: new Tally(column('forwarded')) }
}

/** Call it in the transaction that applies the records which say so. */
export async function addTakings(tx: EntityManager, { earned, forwarded }: Takings): Promise<void> {
  for (const assetId of new Set([...earned.amounts(), ...forwarded.amounts()].map((amount) => amount.assetId))) {
    await tx.query(
      `INSERT INTO settlement.takings AS t VALUES ($1, $2, $3)
       ON CONFLICT (asset_id) DO UPDATE SET earned = t.earned + $2, forwarded = t.forwarded + $3`,
      [assetId ?? NO_ASSET, earned.of(assetId), forwarded.of(assetId)],
    )
  }
}

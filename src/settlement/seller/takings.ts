import type { EntityManager } from 'typeorm'

/** Running totals, so that no pass adds up the whole ledger. In planck. */
export interface Takings {
  /** The payments that have their receipt. */
  earned: bigint
  /** The payouts. */
  forwarded: bigint
}

export async function readTakings(tx: EntityManager): Promise<Takings> {
  const [row] = await tx.query<Record<keyof Takings, string>[]>('SELECT earned, forwarded FROM settlement.takings')
  return { earned: BigInt(row?.earned ?? 0), forwarded: BigInt(row?.forwarded ?? 0) }
}

/** Call it in the transaction that applies the records which say so. */
export async function addTakings(tx: EntityManager, { earned, forwarded }: Takings): Promise<void> {
  if (earned === 0n && forwarded === 0n) return
  await tx.query('UPDATE settlement.takings SET earned = earned + $1, forwarded = forwarded + $2', [earned, forwarded])
}

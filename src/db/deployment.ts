import type { DataSource } from 'typeorm'
import type { ChainIdentity } from '../chain/identity'
import type { ShownToken } from '../support/token'
import type { IndexBasis } from './index-basis'

export interface KnownAsset extends Required<ShownToken> {
  /** The chain's name for it, as last read. */
  symbol?: string
  /** The first block whose payments in it are listed. */
  listedFrom: number
  /** The first block whose payments in it could start an order. */
  startBlock?: number
}

/** What the processor learnt from the chains when it started. */
export interface Deployment {
  sellerGenesis: string
  /** Missing until the processor has started on a database that release 0.2.0, or an earlier one, made. */
  identity?: ChainIdentity
  /** Undefined until the host chain has answered once, and when there is none. */
  hostGenesis?: string
  token: { name: string; decimals: number }
  assets: KnownAsset[]
  /** The first block whose deposits are listed. */
  depositsFrom: number
  sellerPrefix: number
  basis: IndexBasis
}

/** Undefined until the processor has started once. */
export async function readDeployment(db: DataSource): Promise<Deployment | undefined> {
  const [row] = await db.query<{ facts: Deployment }[]>('SELECT defaults || facts AS facts FROM settlement.deployment')
  return row?.facts
}

export async function writeDeployment(db: DataSource, facts: Deployment): Promise<void> {
  await db.query(
    'INSERT INTO settlement.deployment (facts) VALUES ($1) ON CONFLICT (singleton) DO UPDATE SET facts = excluded.facts',
    [facts],
  )
}

/** The token of a transfer. */
export function tokenOf(
  { token, assets }: Pick<Deployment, 'token' | 'assets'>,
  assetId: number | undefined,
): ShownToken {
  if (assetId === undefined) return token
  const { name = `asset ${assetId}`, decimals = 0 } = assets?.find((each) => each.assetId === assetId) ?? {}
  return { name, decimals, assetId }
}

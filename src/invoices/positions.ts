import { type AssetState, readAsset, readHolding } from '../chain/assets'
import { existentialDeposit, readAccount } from '../chain/balance'
import type { ChainState } from '../chain/chain'
import type { AccountId } from '../support/account'

/** What an address has of one token, at one finalized block. */
export interface Position {
  balance: bigint
  /** What could be sent away. */
  free: bigint
  /** The least that an account may hold. */
  minimum: bigint
  /** Its issuer has frozen the asset, or this address. */
  frozen: boolean
}

export type Positions = (address: AccountId, assetId: number | undefined) => Promise<Position>

/** Asks for each position once. */
export function positionsAt(state: ChainState): Positions {
  const assets = new Map<number, Promise<AssetState | undefined>>()
  const known = new Map<string, Position>()

  async function read(address: AccountId, assetId: number | undefined): Promise<Position> {
    if (assetId === undefined) {
      const { free, expendable } = await readAccount(state, address)
      return { balance: free, free: expendable, minimum: existentialDeposit(state), frozen: false }
    }
    if (!assets.has(assetId)) assets.set(assetId, readAsset(state, assetId))
    const [asset, holding] = await Promise.all([assets.get(assetId), readHolding(state, assetId, address)])
    const balance = holding?.balance ?? 0n
    const frozen = !asset?.isLive || (holding?.status ?? 'Liquid') !== 'Liquid'
    return { balance, free: balance, minimum: asset?.minBalance ?? 0n, frozen }
  }

  return async (address, assetId) => {
    const key = `${address} ${assetId}`
    try {
      const position = known.get(key) ?? (await read(address, assetId))
      known.set(key, position)
      return position
    } catch (error) {
      assets.clear()
      throw error
    }
  }
}

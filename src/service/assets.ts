import { readAsset, readAssetMetadata } from '../chain/assets'
import { type ChainState, createChain } from '../chain/chain'
import type { Rpc } from '../chain/rpc'
import type { SellerChainSettings } from '../config/settings'
import type { Deployment } from '../db/deployment'
import { listing } from '../db/watched-assets'
import { FatalError, messageOf } from '../support/errors'

/** The assets of the settings, with what the chain and the index add. `top` is undefined for an empty index. */
export async function watchAssets(
  rpc: Rpc,
  { assets = [] }: SellerChainSettings,
  { stored, top }: { stored: Deployment | undefined; top: number | undefined },
): Promise<Required<Pick<Deployment, 'assets' | 'depositsFrom'>>> {
  const chain = createChain(rpc)
  const { depositsFrom, assetFrom } = listing(stored, top)
  let head: Promise<ChainState> | undefined

  async function readDecimals(assetId: number): Promise<number | undefined> {
    const state = await (head ??= chain.finalized().then(chain.stateAt))
    return (await readAsset(state, assetId)) && (await readAssetMetadata(state, assetId)).decimals
  }

  const known = assets.map(async ({ name, assetId, startBlock, decimals: preset }) => {
    const fallback = stored?.assets?.find((each) => each.assetId === assetId)?.decimals ?? preset
    const decimals = await readDecimals(assetId).catch((error: unknown) => {
      if (fallback !== undefined) return undefined
      throw new FatalError(`Cannot read the decimals of ${name} (${messageOf(error)}). Check SELLER_RPC_URL.`)
    })
    if ((decimals ?? fallback) === undefined) {
      throw new FatalError(`The seller chain has no asset ${assetId}. Correct ${name} in SELLER_ASSETS.`)
    }
    return { name, assetId, startBlock, decimals: decimals ?? fallback ?? 0, listedFrom: assetFrom(assetId) }
  })
  return { depositsFrom, assets: await Promise.all(known) }
}

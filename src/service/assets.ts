import { type AssetMetadata, readAsset, readAssetMetadata } from '../chain/assets'
import { type ChainState, createChain } from '../chain/chain'
import { assetMismatch, refuseMismatches } from '../chain/mismatches'
import type { Rpc } from '../chain/rpc'
import type { SellerChainSettings } from '../config/settings'
import type { Deployment } from '../db/deployment'
import { assetsToWatch, listing } from '../db/watched-assets'
import { FatalError, messageOf } from '../support/errors'

/** The assets of the settings, with what the chain and the index add. `top` is undefined for an empty index. */
export async function watchAssets(
  rpc: Rpc,
  seller: SellerChainSettings,
  { stored, top, genesisHash }: { stored: Deployment | undefined; top: number | undefined; genesisHash: string },
): Promise<Pick<Deployment, 'assets' | 'depositsFrom'>> {
  const chain = createChain(rpc)
  const { depositsFrom, assetFrom } = listing(stored, top)
  let head: Promise<ChainState> | undefined

  async function readMetadata(assetId: number): Promise<AssetMetadata | undefined> {
    const state = await (head ??= chain.finalized().then(chain.stateAt))
    return (await readAsset(state, assetId)) && readAssetMetadata(state, assetId)
  }

  const known = assetsToWatch(seller, stored?.assets).map(async (asset) => {
    const { name, assetId, startBlock } = asset
    const before = stored?.assets.find((each) => each.assetId === assetId)
    const isKnown = asset.decimals !== undefined || before?.symbol !== undefined
    const found = await readMetadata(assetId).catch((error: unknown) => {
      if (isKnown) return undefined
      throw new FatalError(`Cannot read the decimals of ${name} (${messageOf(error)}). Check SELLER_RPC_URL.`)
    })
    const { symbol, decimals }: Partial<AssetMetadata> = found ?? before ?? asset
    if (decimals === undefined) {
      throw new FatalError(`The seller chain has no asset ${assetId}. Correct ${name} in SELLER_ASSETS.`)
    }
    return {
      asset: { name, assetId, startBlock, symbol, decimals, listedFrom: assetFrom(assetId) },
      mismatch: assetMismatch(asset, { symbol, decimals }, { name: seller.name, genesisHash }),
    }
  })
  const read = await Promise.all(known)
  refuseMismatches(read.map(({ mismatch }) => mismatch))
  return { depositsFrom, assets: read.map(({ asset }) => asset) }
}

import type { SellerPreset } from './presets'
import type { Reader } from './reader'
import type { AssetSettings, SellerChainSettings } from './settings'

type Listed = 'ASSETS_START_BLOCK' | 'REFUND_MIN' | 'REFUND_AUTO_MAX' | 'PAYOUT_KEEP' | 'ASSET_PRICE_FACTORS'

const LISTED: Listed[] = ['ASSETS_START_BLOCK', 'REFUND_MIN', 'REFUND_AUTO_MAX', 'PAYOUT_KEEP', 'ASSET_PRICE_FACTORS']

type Known = Pick<AssetSettings, 'name' | 'assetId' | 'decimals'>

/** The assets that the seller watches, each with its own share of the settings that are given by token. */
export function readAssets(
  read: Reader,
  { assets: usual = [], formerAssets: former = [] }: Pick<SellerPreset, 'assets' | 'formerAssets'> = {},
  native: string | undefined,
): Pick<SellerChainSettings, 'assets' | 'formerAssets'> {
  const named = read.get('SELLER_ASSETS')?.named
  const isMentioned = ({ name }: Known): boolean => LISTED.some((setting) => read.get(setting)?.named.has(name))
  const presetOf = (assetId: number): Known | undefined =>
    [...usual, ...former].find((each) => each.assetId === assetId)
  const known: Known[] = named
    ? [...named].map(([name, assetId]) => ({ ...presetOf(assetId), name, assetId }))
    : [...usual, ...former.filter(isMentioned)]
  if (new Set(known.map(({ assetId }) => assetId)).size < known.length) {
    read.reject('SELLER_ASSETS', 'gives one asset two names. Keep one of them.')
  }
  if (known.some(({ name }) => name === native)) {
    read.reject('SELLER_ASSETS', 'gives an asset the name of the chain’s own token. Call it something else.')
  }
  for (const setting of LISTED) {
    const names = [...(read.get(setting)?.named.keys() ?? [])]
    if (names.some((name) => !known.some((asset) => asset.name === name))) {
      const choices = known.map(({ name }) => name).join(', ') || 'none'
      read.reject(setting, `names a token that is not in SELLER_ASSETS, which has ${choices}.`)
    }
  }

  const starts = read.get('ASSETS_START_BLOCK')
  const withLimits = (asset: Known): AssetSettings => {
    const { name } = asset
    const startBlock = starts?.named.get(name) ?? starts?.bare
    if (startBlock === undefined && read.get('ASSET_PRICE_FACTORS')?.named.has(name)) {
      read.reject('ASSET_PRICE_FACTORS', 'needs ASSETS_START_BLOCK, the block from which asset payments start orders.')
    }
    const [min, autoMax] = [read.get('REFUND_MIN')?.named.get(name), read.get('REFUND_AUTO_MAX')?.named.get(name)]
    return { ...asset, startBlock, refunds: { min, autoMax }, keep: read.get('PAYOUT_KEEP')?.named.get(name) }
  }
  const unlisted = named ? [] : former.filter((asset) => !isMentioned(asset))
  return { assets: known.map(withLimits), formerAssets: unlisted.map(withLimits) }
}

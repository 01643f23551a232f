// Where the settings disagree with the seller chain. Pure. The processor stops on each, and `doctor` fails.
import { presetFor, presetOfChain, sellerPreset } from '../config/presets'
import type { AssetSettings, SellerChainSettings } from '../config/settings'
import { GENERIC_PREFIX } from '../support/account'
import { UsageError } from '../support/errors'
import { printable } from '../support/text'
import { isSameName } from '../support/token'
import type { AssetMetadata } from './assets'
import type { ChainIdentity } from './identity'

export interface Mismatch {
  what: string
  fix: string
}

export interface SellerChain extends ChainIdentity {
  genesisHash: string
}

/** What `SELLER_ASSETS` takes for a name. */
const ASSET_NAME = /^[\w.-]{1,16}$/

export function genesisMismatch({ name }: SellerChainSettings, chain: SellerChain): Mismatch | undefined {
  const expected = sellerPreset(name)?.genesisHash
  if (!expected || expected === chain.genesisHash || chain.isSandbox) return undefined
  const found = presetOfChain(chain.genesisHash)?.name
  return {
    what: `SELLER_CHAIN is ${name}, but the node serves ${found ?? `another chain, with genesis ${chain.genesisHash}`}.`,
    fix:
      `Set SELLER_RPC_URL to a node of ${name}, with new databases if these were used on the other chain. ` +
      `To sell on that one, set SELLER_CHAIN to ${found ?? 'a name that is no preset'}.`,
  }
}

/** What the chain leaves unsaid, the settings may say. */
export function tokenMismatches(seller: SellerChainSettings, { token }: ChainIdentity): Mismatch[] {
  const preset = sellerPreset(seller.name)
  const found: Mismatch[] = []
  function compare<T>(setting: string, value: T | undefined, usual: T | undefined, actual: T | undefined): void {
    if (value === undefined || actual === undefined || isSameName(String(value), String(actual))) return
    const source = value === usual ? `${value} for SELLER_CHAIN=${seller.name}` : value
    const remedy = value === usual ? 'Correct SELLER_CHAIN' : `Remove ${setting}`
    found.push({
      what: printable(`${setting} is ${source}, but the chain says ${actual}.`),
      fix: `${remedy}, or set SELLER_RPC_URL to a node of the chain that you mean.`,
    })
  }
  compare('SELLER_TOKEN', seller.token, preset?.token, token.name)
  compare('SELLER_TOKEN_DECIMALS', seller.tokenDecimals, preset?.tokenDecimals, token.decimals)
  // The generic form is no other chain's, and a chain may have had its preset's form before it took another.
  if (seller.ss58Prefix !== GENERIC_PREFIX && seller.ss58Prefix !== preset?.ss58Prefix) {
    compare('SELLER_SS58_PREFIX', seller.ss58Prefix, undefined, token.ss58Prefix)
  }
  return found
}

/**
 * An asset is priced by its name, so the name must be its own. Anyone can issue a token that calls itself USDT, so where
 * a preset knows the id of that name, the preset decides.
 */
export function assetMismatch(
  { name, assetId, decimals: expected }: AssetSettings,
  { symbol, decimals }: Partial<AssetMetadata>,
  chain: { name: string; genesisHash: string },
): Mismatch | undefined {
  const preset = presetFor(chain)
  const known = [...(preset?.assets ?? []), ...(preset?.formerAssets ?? [])]
  const genuine = known.find((each) => isSameName(each.name, name))
  const listed = `SELLER_ASSETS has ${name}:${assetId}`
  if (genuine && genuine.assetId !== assetId) {
    return {
      what: `${listed}, but this chain’s ${name} is asset ${genuine.assetId}.`,
      fix: `Write ${name}:${genuine.assetId} there.`,
    }
  }
  const own = known.find((each) => each.assetId === assetId)?.name ?? symbol ?? ''
  if (ASSET_NAME.test(own) && !isSameName(own, name)) {
    return { what: `${listed}, but that asset is ${own}.`, fix: `Correct the id, or write ${own}:${assetId} there.` }
  }
  if (expected === undefined || decimals === undefined || expected === decimals) return undefined
  return {
    what: `${name} should have ${expected} decimals, but asset ${assetId} has ${decimals}.`,
    fix: 'Check SELLER_RPC_URL, or set SELLER_ASSETS to a list without it.',
  }
}

export function refuseMismatches(mismatches: (Mismatch | undefined)[]): void {
  const lines = mismatches.flatMap((each) => (each ? `${each.what} ${each.fix}` : []))
  if (lines.length > 0) throw new UsageError(['The settings disagree with the seller chain:', ...lines].join('\n  '))
}

import type { ApiPromise } from '@polkadot/api'
import type { ExtDef } from '@polkadot/types/extrinsic/signedExtensions/types'
import type { Registry } from '@polkadot/types/types'
import { compactStripLength, hexToU8a, u8aToHex } from '@polkadot/util'
import { GENERIC_PREFIX } from '../support/account'
import { extensionsOf } from '../support/transaction-extensions'

type Hex = `0x${string}`

/** What a wallet stores about a chain. The prefix, decimals and symbol go into the hash that a Ledger signs. */
export interface MetadataDefinition {
  chain: string
  genesisHash: Hex
  specVersion: number
  icon: string
  ss58Format: number
  tokenDecimals: number
  tokenSymbol: string
  types: Record<string, string>
  rawMetadata: Hex
  userExtensions: ExtDef
}

/** What a browser wallet's `enable` returns, as far as metadata goes. Not every wallet takes any. */
export interface Wallet {
  metadata?: {
    get(): Promise<{ genesisHash: string; specVersion: number }[]>
    provide(definition: MetadataDefinition): Promise<boolean>
  }
}

/** 15, as a u32. The hash that a Ledger signs is made from this version, and it has the first pipeline alone. */
const V15 = '0x0f000000'

async function readMetadata(api: ApiPromise): Promise<Hex> {
  if (api.runtimeMetadata.version >= 15 || api.call.metadata?.metadataAtVersion) {
    const option = hexToU8a(String(await api.rpc('state_call', 'Metadata_metadata_at_version', V15)))
    if (option[0] === 1) return u8aToHex(compactStripLength(option.subarray(1))[1])
  }
  return String(await api.rpc('state_getMetadata')) as Hex
}

/** Types may be numbered anew in each version of the metadata, so these come from the one that the wallet gets. */
function userExtensionsIn(rawMetadata: Hex, api: ApiPromise): ExtDef {
  if (Object.keys(extensionsOf(api.registry).learnt).length === 0) return {}
  const registry: Registry = Reflect.construct(api.registry.constructor, [])
  registry.setMetadata(Reflect.construct(api.runtimeMetadata.constructor, [registry, rawMetadata]), [], {}, true)
  return extensionsOf(registry).learnt
}

/**
 * Offers the chain's metadata to a wallet that lacks it, which may ask its user. Without it a Ledger cannot sign, and
 * other accounts see the purchase as bytes. Resolves with whether the wallet now has it.
 */
export async function offerMetadata(api: ApiPromise, { metadata: store }: Wallet): Promise<boolean> {
  if (!store) return false
  const genesisHash = api.genesisHash.toHex()
  const specVersion = api.runtimeVersion.specVersion.toNumber()
  const known = await store.get().catch(() => [])
  if (known.some((each) => each.genesisHash === genesisHash && each.specVersion === specVersion)) return true

  const rawMetadata = await readMetadata(api)
  const { chainSS58 = GENERIC_PREFIX, chainDecimals, chainTokens } = api.registry
  const definition: MetadataDefinition = {
    chain: api.runtimeChain.toString(),
    genesisHash,
    specVersion,
    icon: 'substrate',
    ss58Format: chainSS58,
    tokenDecimals: chainDecimals[0]!,
    tokenSymbol: chainTokens[0]!,
    types: {},
    rawMetadata,
    userExtensions: userExtensionsIn(rawMetadata, api),
  }
  // A user's "no" comes as a rejection, and most accounts can sign all the same.
  return store.provide(definition).catch(() => false)
}

import type { SellerChainSettings } from './settings'

/** Why a network is no longer the place to sell on. */
export interface Notice {
  /** What happened, to follow the network's name in a sentence. */
  what: string
  /** The preset that takes its place, if any does. */
  use?: string
}

interface Preset {
  rpcUrls: string[]
  token: string
  tokenDecimals: number
  ss58Prefix: number
  notice?: Notice
}

interface PresetAsset {
  name: string
  assetId: number
  decimals: number
}

export interface SellerPreset extends Preset {
  genesisHash: string
  /** Its dataset on the public SQD Portal, if it has one. */
  portalUrl?: string
  /** Used when the archive registry cannot be reached. */
  gatewayUrl?: string
  /** The network's name in `@subsquid/archive-registry`, if it is listed there. */
  registryName?: string
  /** Its stablecoins. */
  assets?: PresetAsset[]
  /** Stablecoins that their issuer no longer redeems there. They are not worth what their name says. */
  formerAssets?: PresetAsset[]
}

export interface HostPreset extends Preset {
  /** The `destination` field of a remark. */
  destination: string
  explorerUrl?: string
}

const PORTAL = 'https://portal.sqd.dev/datasets'
const GATEWAYS = 'https://v2.archive.subsquid.io/network'

const USDT = { name: 'USDT', assetId: 1984, decimals: 6 }
const USDC = { name: 'USDC', assetId: 1337, decimals: 6 }

export const sellerPresets: Readonly<Record<string, SellerPreset>> = {
  polkadot: {
    genesisHash: '0x91b171bb158e2d3848fa23a9f1c25182fb8e20313b2c1eb49219da7a70ce90c3',
    rpcUrls: ['wss://rpc.polkadot.io', 'wss://rpc-polkadot.luckyfriday.io'],
    portalUrl: `${PORTAL}/polkadot`,
    gatewayUrl: `${GATEWAYS}/polkadot`,
    registryName: 'polkadot',
    token: 'DOT',
    tokenDecimals: 10,
    ss58Prefix: 0,
    notice: { what: 'moved its balances to Asset Hub on 2025-11-04', use: 'asset-hub-polkadot' },
  },
  kusama: {
    genesisHash: '0xb0a8d493285c2df73290dfb7e61f870f17b41801197a149ca93654499ea3dafe',
    rpcUrls: ['wss://kusama-rpc.polkadot.io', 'wss://rpc-kusama.luckyfriday.io'],
    portalUrl: `${PORTAL}/kusama`,
    gatewayUrl: `${GATEWAYS}/kusama`,
    registryName: 'kusama',
    token: 'KSM',
    tokenDecimals: 12,
    ss58Prefix: 2,
    notice: { what: 'moved its balances to Asset Hub on 2025-10-07', use: 'asset-hub-kusama' },
  },
  rococo: {
    genesisHash: '0x6408de7737c59c238890533af25896a2c20608d8b380bb01029acb392781063e',
    rpcUrls: ['wss://rococo-rpc.polkadot.io'],
    token: 'ROC',
    tokenDecimals: 12,
    ss58Prefix: 42,
    notice: { what: 'closed in October 2024', use: 'asset-hub-paseo' },
  },
  'asset-hub-polkadot': {
    genesisHash: '0x68d56f15f85d3136970ec16946040bc1752654e906147f7e43e9d539d7c3de2f',
    rpcUrls: ['wss://polkadot-asset-hub-rpc.polkadot.io', 'wss://rpc-asset-hub-polkadot.luckyfriday.io'],
    portalUrl: `${PORTAL}/asset-hub-polkadot`,
    gatewayUrl: `${GATEWAYS}/asset-hub-polkadot`,
    registryName: 'asset-hub-polkadot',
    assets: [USDT, USDC],
    token: 'DOT',
    tokenDecimals: 10,
    ss58Prefix: 0,
  },
  'asset-hub-kusama': {
    genesisHash: '0x48239ef607d7928874027a43a67689209727dfb3d3dc5e5b03a39bdc2eda771a',
    rpcUrls: ['wss://kusama-asset-hub-rpc.polkadot.io', 'wss://rpc-asset-hub-kusama.luckyfriday.io'],
    portalUrl: `${PORTAL}/asset-hub-kusama`,
    gatewayUrl: `${GATEWAYS}/asset-hub-kusama`,
    registryName: 'asset-hub-kusama',
    // Tether stopped redeeming it on 2025-09-01.
    formerAssets: [USDT],
    token: 'KSM',
    tokenDecimals: 12,
    ss58Prefix: 2,
  },
  'asset-hub-paseo': {
    genesisHash: '0xd6eec26135305a8ad257a20d003357284c8aa03d0bdb2b357ab0a22371e11ef2',
    rpcUrls: ['wss://asset-hub-paseo-rpc.n.dwellir.com', 'wss://sys.turboflakes.io/asset-hub-paseo'],
    portalUrl: `${PORTAL}/asset-hub-paseo`,
    gatewayUrl: `${GATEWAYS}/asset-hub-paseo`,
    registryName: 'asset-hub-paseo',
    token: 'PAS',
    tokenDecimals: 10,
    ss58Prefix: 42,
  },
}

export const hostPresets: Readonly<Record<string, HostPreset>> = {
  subsocial: {
    destination: '1',
    rpcUrls: ['wss://para.subsocial.network', 'wss://para.f3joule.space'],
    explorerUrl: 'https://subsocial.explorer.subsquid.io/graphql',
    token: 'SUB',
    tokenDecimals: 10,
    ss58Prefix: 28,
    notice: { what: 'was reported to have stopped producing blocks in August 2025' },
  },
  xsocial: {
    destination: '2',
    rpcUrls: ['wss://xsocial.subsocial.network'],
    token: 'SUB',
    tokenDecimals: 10,
    ss58Prefix: 28,
    notice: { what: 'has had its public node listed as unreachable' },
  },
  soonsocial: {
    destination: '3',
    rpcUrls: ['wss://rco-para.subsocial.network'],
    explorerUrl: 'https://soonsocial.explorer.subsquid.io/graphql',
    token: 'SUB',
    tokenDecimals: 10,
    ss58Prefix: 28,
    notice: { what: 'was a parachain of Rococo, which closed in October 2024' },
  },
}

/** The defaults for a `SELLER_CHAIN`, or undefined for a name that is no preset. */
export function sellerPreset(name: string): SellerPreset | undefined {
  return Object.hasOwn(sellerPresets, name) ? sellerPresets[name] : undefined
}

/** The preset that has this genesis hash, whatever `SELLER_CHAIN` calls the chain. */
export function presetOfChain(genesisHash: string): (SellerPreset & { name: string }) | undefined {
  const [name, preset] = Object.entries(sellerPresets).find(([, each]) => each.genesisHash === genesisHash) ?? []
  return name && preset ? { ...preset, name } : undefined
}

/** The preset that says which assets a chain has: its own, else the one under whose name it stands in. */
export const presetFor = (chain: { name: string; genesisHash: string }): SellerPreset | undefined =>
  presetOfChain(chain.genesisHash) ?? sellerPreset(chain.name)

export const isUnredeemable = (chain: { name: string; genesisHash: string }, assetId: number | undefined): boolean =>
  presetFor(chain)?.formerAssets?.some((each) => each.assetId === assetId) ?? false

/** The defaults for a `HOST_CHAIN`, or undefined for a name that is no preset. */
export function hostPreset(name: string): HostPreset | undefined {
  return Object.hasOwn(hostPresets, name) ? hostPresets[name] : undefined
}

type Network = Pick<SellerChainSettings, 'name' | 'rpcUrls'>

/** What the operator should know about the chosen networks before selling on them. */
export function presetWarnings({ seller, host }: { seller: Network; host?: Network }): string[] {
  return [
    ...warningsAbout(seller, sellerPreset(seller.name), 'SELLER'),
    ...(host ? warningsAbout(host, hostPreset(host.name), 'HOST') : []),
  ]
}

function warningsAbout({ name, rpcUrls }: Network, preset: Preset | undefined, side: string): string[] {
  if (!preset?.notice) return []
  const { what, use } = preset.notice
  if (use) return [`${name} ${what}. Set ${side}_CHAIN=${use} to take payments today.`]
  // With no successor the only advice is to bring a node, which an operator with their own URLs has done.
  if (!rpcUrls.some((url) => preset.rpcUrls.includes(url))) return []
  return [`${name} ${what}. Run \`seller-squid doctor\`, and set ${side}_RPC_URL to a node that is finalizing blocks.`]
}

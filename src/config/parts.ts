import { join, resolve } from 'node:path'
import type { AccountId } from '../support/account'
import { readAssets } from './assets'
import { readDatabase } from './database'
import { readInvoices } from './invoices'
import { hostPreset, hostPresets, sellerPreset, sellerPresets } from './presets'
import type { ProxySettings } from './proxy'
import type { Reader } from './reader'
import type {
  ApiSettings,
  AssetSettings,
  BuyerSettings,
  HostedSettings,
  RefundRange,
  Retirements,
  SellerChainSettings,
  Settings,
  SigningKeys,
  Storage,
  Terms,
} from './settings'

const DEFAULT_ENERGY_MAX_TOKENS = 1000n
const FROM_INIT = '`seller-squid init` makes one.'

/** The groups of settings that a command can ask for. It is held to no others. */
export const PARTS = { storage, settings, invoices: readInvoices, keys, payerSuri, api, buyer, proxy }

function storage(read: Reader): Storage {
  const bin = read.get('POSTGRES_BIN')
  return { db: readDatabase(read), dataDir: resolve(read.get('DATA_DIR')), postgresBin: bin && resolve(bin) }
}

function sellerNetwork(read: Reader): Pick<SellerChainSettings, 'name' | 'rpcUrls'> {
  const name = read.require('SELLER_CHAIN', `The presets are ${Object.keys(sellerPresets).join(', ')}.`)
  const defaults = name && sellerPreset(name)?.rpcUrls
  if (name && !defaults) {
    read.require('SELLER_RPC_URL', `SELLER_CHAIN is none of ${Object.keys(sellerPresets).join(', ')}, so it needs one.`)
  }
  return { name, rpcUrls: read.get('SELLER_RPC_URL') ?? (defaults || []) }
}

const isHostOff = (read: Reader): boolean => read.get('HOST_CHAIN') === 'off'

function earlierKeys(
  read: Reader,
  name: 'SELLER_PREVIOUS_PAYERS' | 'HOST_PREVIOUS_REGISTRARS',
): { keys: AccountId[]; retiredAt: Retirements } {
  const listed = read.get(name) ?? []
  const retiredAt: Retirements = Object.fromEntries(listed.map((each) => [each.key, each.retiredAt]))
  if (listed.some((each) => retiredAt[each.key] !== each.retiredAt)) {
    read.reject(name, 'lists one key with two blocks. Keep one of them.')
  }
  return { keys: Object.keys(retiredAt) as AccountId[], retiredAt }
}

function sellerChain(read: Reader): SellerChainSettings {
  const seller = sellerNetwork(read)
  const preset = sellerPreset(seller.name)
  const earlier = earlierKeys(read, 'SELLER_PREVIOUS_PAYERS')
  return {
    ...seller,
    rpcRate: read.get('SELLER_RPC_RATE'),
    portalUrl: read.get('SELLER_PORTAL_URL'),
    gatewayUrl: read.get('SELLER_GATEWAY_URL'),
    gatewayKey: read.get('SQD_API_KEY'),
    token: read.get('SELLER_TOKEN') ?? preset?.token,
    tokenDecimals: read.get('SELLER_TOKEN_DECIMALS') ?? preset?.tokenDecimals,
    ss58Prefix: read.get('SELLER_SS58_PREFIX') ?? preset?.ss58Prefix,
    startBlock: read.require('SELLER_START_BLOCK', 'Give a block from before the first sale.'),
    ...readAssets(read, preset, read.get('SELLER_TOKEN') ?? preset?.token),
    treasury: read.require('SELLER_TREASURY', 'Give the address that buyers pay.'),
    previousPayers: earlier.keys,
    retiredAt: earlier.retiredAt,
    keysCheckedTo: read.get('SELLER_KEYS_CHECKED_TO'),
  }
}

function settings(read: Reader): Settings {
  const seller = sellerChain(read)
  return {
    seller,
    ...(isHostOff(read) ? {} : hosted(read)),
    paused: read.get('SELLER_PAUSED'),
    stallMs: read.get('STALL_MINUTES'),
    refunds: refunds(read, seller.assets ?? []),
    payout: payout(read, seller.treasury),
    invoices: readInvoices(read),
    webhook: webhook(read),
    ...storage(read),
    ...listening(read),
    prometheusPort: read.get('PROCESSOR_PROMETHEUS_PORT'),
    publicUrl: read.get('PUBLIC_URL'),
    browserRpcUrl: read.get('BROWSER_RPC_URL'),
  }
}

/** What a seller has only when it sells on a host chain. */
function hosted(read: Reader): Omit<HostedSettings, keyof Settings> {
  const choices = Object.keys(hostPresets).join(', ')
  const name = read.require('HOST_CHAIN', `Choose from ${choices}, or say off to take invoices only.`)
  // An unknown host has been reported; any preset lets the remaining settings be checked.
  const preset = hostPreset(name) ?? hostPresets.subsocial!
  const explorerUrl = read.get('HOST_EXPLORER_URL') ?? preset.explorerUrl
  const earlier = earlierKeys(read, 'HOST_PREVIOUS_REGISTRARS')
  return {
    host: {
      name,
      rpcUrls: read.get('HOST_RPC_URL') ?? preset.rpcUrls,
      ss58Prefix: preset.ss58Prefix,
      rpcRate: read.get('HOST_RPC_RATE'),
      explorerUrl: explorerUrl === 'off' ? undefined : explorerUrl,
      previousRegistrars: earlier.keys,
      retiredAt: earlier.retiredAt,
    },
    protocol: {
      protName: read.require('REMARK_PROT_NAME', 'Give the name that starts your remarks.'),
      destination: preset.destination,
    },
    terms: {
      priceFactor: read.require('PRICE_FACTOR', 'Give the seller planck to charge for one host planck, such as 0.01.'),
      assetFactors: read.get('ASSET_PRICE_FACTORS')?.named,
      tlds: read.get('HOST_TLDS'),
      energy: energy(read, preset.tokenDecimals),
    },
  }
}

function energy(read: Reader, decimals: number): Terms['energy'] {
  const min = read.get('ENERGY_MIN')
  const max = read.get('ENERGY_MAX') ?? DEFAULT_ENERGY_MAX_TOKENS * 10n ** BigInt(decimals)
  if (min !== undefined && min > max) read.reject('ENERGY_MIN', 'is above ENERGY_MAX. Lower it, or raise that.')
  return { enabled: read.get('ENERGY_ENABLED'), min, max }
}

function refunds(read: Reader, assets: AssetSettings[]): RefundRange {
  const own = { min: read.get('REFUND_MIN')?.bare, autoMax: read.get('REFUND_AUTO_MAX')?.bare }
  for (const { min, autoMax } of [own, ...assets.map((asset) => asset.refunds ?? {})]) {
    if (min !== undefined && autoMax !== undefined && min > autoMax) {
      read.reject('REFUND_MIN', 'is above REFUND_AUTO_MAX. Lower it, or leave it out.')
    }
  }
  return own
}

function payout(read: Reader, treasury: AccountId): Settings['payout'] {
  const [address, keep = 0n] = [read.get('PAYOUT_ADDRESS'), read.get('PAYOUT_KEEP')?.bare]
  if (address && address === treasury)
    read.reject('PAYOUT_ADDRESS', 'is the treasury. Name an account whose key is elsewhere.')
  return address && { address, keep }
}

function webhook(read: Reader): Settings['webhook'] {
  const [url, secret] = [read.get('WEBHOOK_URL'), read.get('WEBHOOK_SECRET')]
  return url && secret ? { url, secret } : undefined
}

function graphqlPort(read: Reader): number {
  const [port, alias] = [read.get('GQL_PORT'), read.get('GRAPHQL_SERVER_PORT')]
  return read.has('GQL_PORT') ? port : (alias ?? port)
}

function listening(read: Reader): Pick<Settings, 'listenHost' | 'gqlPort' | 'webPort'> {
  const [gqlPort, webPort] = [graphqlPort(read), read.get('WEB_PORT')]
  const listenHost = read.get('LISTEN_HOST')
  if (isHostOff(read)) {
    // SQD Cloud publishes that port alone, and the web server is then the only one.
    const published = read.has('WEB_PORT') ? undefined : read.get('GRAPHQL_SERVER_PORT')
    return { listenHost, gqlPort, webPort: published ?? webPort }
  }
  if (gqlPort !== 0 && gqlPort === webPort) read.reject('WEB_PORT', 'is the same as GQL_PORT. Give each its own.')
  return { listenHost, gqlPort, webPort }
}

function keys(read: Reader): SigningKeys {
  // Only the processor sends webhooks, so only it is asked for their secret.
  if (read.has('WEBHOOK_URL')) read.require('WEBHOOK_SECRET', 'Webhooks are signed with it.')
  const payerSuri = read.require('SELLER_PAYER_SURI', `It is the key that sends receipts and refunds; ${FROM_INIT}`)
  if (isHostOff(read)) return { payerSuri }
  return { payerSuri, registrarSuri: read.require('HOST_REGISTRAR_SURI', `It is the key that delivers; ${FROM_INIT}`) }
}

/** For a process that signs nothing, and may lack the key. */
function payerSuri(read: Reader): string | undefined {
  return read.get('SELLER_PAYER_SURI')
}

/** Undefined with no host chain: there is then no GraphQL API. */
function api(read: Reader): ApiSettings | undefined {
  if (isHostOff(read)) return undefined
  const pendingOrders = read.get('PENDING_ORDERS_DB') ?? join(read.get('DATA_DIR'), 'pending-orders.sqlite')
  return {
    tokenManagerMnemonic: read.require(
      'API_TOKEN_MANAGER_MNEMONIC',
      `It is the key that opens API tokens; ${FROM_INIT}`,
    ),
    clients: read.get('API_CLIENTS') ?? [],
    tokenTtlMs: read.get('API_TOKEN_TTL_MS'),
    classicTokens: read.get('API_CLASSIC_TOKENS'),
    pendingOrderTtlMs: read.get('PENDING_ORDER_TTL_MINUTES'),
    pendingOrdersDb: pendingOrders.includes('://') ? pendingOrders : resolve(pendingOrders),
  }
}

function proxy(read: Reader): ProxySettings {
  return { https: read.get('HTTPS_PROXY'), http: read.get('HTTP_PROXY'), exceptions: read.get('NO_PROXY') ?? [] }
}

function buyer(read: Reader): BuyerSettings {
  const chain = read.get('SELLER_CHAIN')
  const nodes = read.get('SELLER_RPC_URL') ?? (chain ? sellerPreset(chain)?.rpcUrls : undefined)
  return {
    suri: read.get('BUYER_SURI'),
    graphqlUrl: `http://127.0.0.1:${graphqlPort(read)}/graphql`,
    rpcUrl: nodes?.[0],
  }
}

import { hostPresets } from './presets'
import { proxyExceptions, proxyUrl } from './proxy'
import * as is from './values'

export interface Row<T = unknown> {
  parse: is.Parse<T>
  /** As it would be written. A default that depends on something else is applied where the setting is read. */
  default?: string
  /** Kept out of logs and error messages. URLs need no mark: only their host is ever shown. */
  secret?: true
  /** Also read in lower case, as other programs read it. That spelling then wins, as in curl. */
  eitherCase?: true
}

const nodeUrl = is.url('wss', 'ws', 'https', 'http')
const webUrl = is.url('https', 'http')
const postgresUrl = is.url('postgres', 'postgresql')
const chainName = is.matching(/^\w+([.-]\w+)*$/, 'must be a name such as asset-hub-polkadot.')
const remarkField = is.matching(/^[^\s:\p{C}]{1,64}$/u, 'must be 1 to 64 characters, with no colon or white space.')
const assetIds = is.byToken(is.integer(0), 'USDT:1984,USDC:1337', { bare: false })
const amounts = is.byToken(is.planck, '10000000000 or 10000000000,USDT:5000000')
const label = is.matching(/^[a-z0-9-]+$/, 'must be in lower case and without the dot, as in sub,polka.')
const merchantKey = is.matching(
  /^[\x21-\x7e]{32,256}$/,
  'must have keys of 32 to 256 ASCII characters, with no spaces.',
)
const storeName = is.matching(/^[^\p{Cc}]{1,100}$/u, 'must be one line of at most 100 characters.')

/** Every setting. A new one also gets a line in .env.example and a row in docs/settings.md. */
export const TABLE = {
  SELLER_CHAIN: { parse: (value: string) => chainName(value.toLowerCase()) },
  SELLER_RPC_URL: { parse: is.listOf(nodeUrl) },
  SELLER_RPC_RATE: { parse: is.integer(1, 100_000) },
  SELLER_PORTAL_URL: { parse: is.orOff(webUrl) },
  SELLER_GATEWAY_URL: { parse: is.orOff(webUrl) },
  SQD_API_KEY: { parse: is.matching(/^[\x21-\x7e]+$/, 'must be ASCII with no spaces.'), secret: true },
  SELLER_TOKEN: { parse: remarkField },
  SELLER_TOKEN_DECIMALS: { parse: is.integer(0, 38) },
  SELLER_SS58_PREFIX: { parse: is.integer(0, 16383) },
  SELLER_START_BLOCK: { parse: is.integer(0) },
  SELLER_ASSETS: {
    parse: (value: string) => (value.toLowerCase() === 'none' ? { named: new Map<string, number>() } : assetIds(value)),
  },
  ASSETS_START_BLOCK: { parse: is.byToken(is.integer(0), '1200 or 1200,USDC:3400') },
  SELLER_TREASURY: { parse: is.account },
  SELLER_PAYER_SURI: { parse: is.suri, secret: true },
  SELLER_PREVIOUS_PAYERS: { parse: is.orNone(is.listOf(is.earlierKey)) },
  SELLER_KEYS_CHECKED_TO: { parse: is.integer(0) },

  HOST_CHAIN: { parse: is.oneOf([...Object.keys(hostPresets), 'off']) },
  HOST_RPC_URL: { parse: is.listOf(nodeUrl) },
  HOST_RPC_RATE: { parse: is.integer(1, 100_000) },
  HOST_EXPLORER_URL: { parse: is.orOff(webUrl) },
  HOST_REGISTRAR_SURI: { parse: is.suri, secret: true },
  HOST_PREVIOUS_REGISTRARS: { parse: is.orNone(is.listOf(is.earlierKey)) },
  HOST_TLDS: { parse: is.listOf(label), default: 'sub,polka' },

  REMARK_PROT_NAME: { parse: remarkField },
  PRICE_FACTOR: { parse: is.positiveDecimal },
  ASSET_PRICE_FACTORS: { parse: is.byToken(is.positiveDecimal, 'USDT:0.00005', { bare: false }) },
  ENERGY_ENABLED: { parse: is.flag, default: 'true' },
  ENERGY_MIN: { parse: is.planck },
  ENERGY_MAX: { parse: is.planck },
  SELLER_PAUSED: { parse: is.flag, default: 'false' },
  STALL_MINUTES: { parse: is.minutesAsMs, default: '5' },
  REFUND_MIN: { parse: amounts },
  REFUND_AUTO_MAX: { parse: amounts },
  PAYOUT_ADDRESS: { parse: is.account },
  PAYOUT_KEEP: { parse: amounts },

  MERCHANT_KEYS: { parse: is.listOf(merchantKey), secret: true },
  INVOICES_DB: { parse: postgresUrl },
  BACKUP_DIR: { parse: is.orOff(is.text), default: './backups' },
  STORE_NAME: { parse: storeName, default: 'Shop' },
  INVOICE_MINUTES: { parse: is.minutes(525_600), default: '60' },
  INVOICE_TOLERANCE: { parse: is.percent, default: '0' },
  INVOICES_PER_SECOND: { parse: is.integer(1, 32_768), default: '32' },
  RATES: { parse: is.rates },
  RATES_URL: { parse: webUrl },
  RATES_SPREAD: { parse: is.percent, default: '0' },

  STARKNET_ADDRESS: { parse: is.starknetAddress },
  STARKNET_RPC_URL: { parse: is.listOf(nodeUrl) },
  STARKNET_GATEWAY_URL: { parse: is.orOff(webUrl) },
  STARKNET_START_BLOCK: { parse: is.integer(0) },
  STARKNET_TOKENS: { parse: is.starknetTokens },
  STARKNET_FINALITY: { parse: is.oneOf(['l1', 'l2']), default: 'l1' },

  API_TOKEN_MANAGER_MNEMONIC: { parse: is.mnemonic, secret: true },
  API_CLIENTS: { parse: is.listOf(is.account) },
  API_TOKEN_TTL_MS: { parse: is.integer(1), default: '10000' },
  API_CLASSIC_TOKENS: { parse: is.flag, default: 'true' },
  PENDING_ORDER_TTL_MINUTES: { parse: is.minutesAsMs, default: '7' },
  PENDING_ORDERS_DB: { parse: (value) => (value.includes('://') ? postgresUrl(value) : value) },

  LISTEN_HOST: {
    parse: is.matching(/^([\w.-]+|[\da-f]*:[\da-f]*:[\da-f:.]*)$/i, 'must be an address with no port.'),
    default: '127.0.0.1',
  },
  GQL_PORT: { parse: is.port, default: '4350' },
  GRAPHQL_SERVER_PORT: { parse: is.port },
  WEB_PORT: { parse: is.port, default: '4351' },
  PROCESSOR_PROMETHEUS_PORT: { parse: is.port },
  PUBLIC_URL: { parse: is.baseUrl },
  BROWSER_RPC_URL: { parse: is.url('wss', 'ws') },
  WEBHOOK_URL: { parse: webUrl },
  WEBHOOK_SECRET: { parse: is.matching(/^.{16,}$/, 'must be at least 16 characters long.'), secret: true },
  LOG_LEVEL: { parse: is.oneOf(['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent']), default: 'info' },
  BUYER_SURI: { parse: is.suri, secret: true },

  HTTPS_PROXY: { parse: proxyUrl, eitherCase: true },
  HTTP_PROXY: { parse: proxyUrl, eitherCase: true },
  NO_PROXY: { parse: proxyExceptions, eitherCase: true },

  DATA_DIR: { parse: is.text, default: './data' },
  POSTGRES_BIN: { parse: is.text },
  DB_URL: { parse: postgresUrl },
  DB_HOST: { parse: is.text },
  DB_PORT: { parse: is.port },
  DB_NAME: { parse: is.text },
  DB_USER: { parse: is.text },
  DB_PASS: { parse: is.text, secret: true },
  DB_SSL: { parse: is.flag },
  DB_SSL_CA: { parse: is.pem },
  DB_SSL_CA_FILE: { parse: is.fileContents },
  DB_SSL_CERT: { parse: is.pem },
  DB_SSL_CERT_FILE: { parse: is.fileContents },
  DB_SSL_KEY: { parse: is.pem, secret: true },
  DB_SSL_KEY_FILE: { parse: is.fileContents },
  DB_SSL_REJECT_UNAUTHORIZED: { parse: is.flag },
} satisfies Record<string, Row>

export type Name = keyof typeof TABLE
export type ValueOf<N extends Name> = ReturnType<(typeof TABLE)[N]['parse']>

export const NAMES = Object.keys(TABLE) as Name[]

export function rowOf(name: string): Row | undefined {
  if (Object.hasOwn(TABLE, name)) return TABLE[name as Name]
  const row = Object.hasOwn(TABLE, name.toUpperCase()) ? rowOf(name.toUpperCase()) : undefined
  return row?.eitherCase && name === name.toLowerCase() ? row : undefined
}

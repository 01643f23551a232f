// What a package's loader makes of settings.
const { join } = require('node:path')

const ALICE = '5GrwvaEF5zXb26Fz9rcQpDWS57CtERHpNehXCPcNoHGKutQY'
const ACCOUNTS = [ALICE, '15oF4uVJwmo4TdGW7VfQxNLavjCXviqxT9S1MgbjMNHr6Sp5', `0x${'ab'.repeat(32)}`]
const DEV_PHRASE = 'bottom drive obey lake curtain smoke basket hold race lonely fit walk'
const URLS = ['ws', 'wss', 'http', 'https'].map((scheme) => `${scheme}://user:pass@127.0.0.1:1/path?key=1`)
const POSTGRES = ['postgres://u:p@127.0.0.1/db', 'postgresql://127.0.0.1:1/db?sslmode=require']
const [FELT, CONTRACT] = ['01', '02'].map((byte) => `0x${byte.repeat(32)}`)
const PARTS = ['storage', 'settings', 'keys', 'api', 'buyer']

/** Values to try, by the first pattern that a name matches. Nothing connects to them. */
const VALUES = [
  [/^MERCHANT_KEYS$/, ['k'.repeat(32), `${'k'.repeat(256)},${'a1'.repeat(20)}`]],
  [/^INVOICES_DB$/, POSTGRES],
  [/^INVOICE_MINUTES$/, ['.5', '1', '525600']],
  [/_(TOLERANCE|SPREAD)$/, ['0', '2.5', '99']],
  [/_PER_SECOND$/, ['1', '32768']],
  [/^RATES$/, ['DOT/USD:4.20', 'DOT/USD:4.20, DOT/EUR:3.90']],
  [/^STARKNET_ADDRESS$/, [FELT, `0x${'1a'.repeat(31)}`]],
  [/^STARKNET_TOKENS$/, [`USDC:${CONTRACT}:6`, `USDC:${CONTRACT}:6,ETH:0x${'03'.repeat(32)}:18`]],
  [/^STARKNET_FINALITY$/, ['l1', 'l2']],
  [/^SELLER_ASSETS$/, ['USDT:1984', 'USDT:1984,USDC:1337,DED:30', 'none']],
  [/^ASSETS_START_BLOCK$/, ['0', '12000000,USDC:13500000']],
  [/^ASSET_PRICE_FACTORS$/, ['USDT:0.000005', 'USDT:0.000005,USDC:0.000004']],
  [
    /^(REFUND_MIN|REFUND_AUTO_MAX|PAYOUT_KEEP)$/,
    ['0', '1', '10000000000000', '1000000000000000000000000', '100000000000,USDT:50000000'],
  ],
  [/^PAYOUT_ADDRESS$/, [ACCOUNTS[2]]],
  [/_RATE$/, ['1', '100000']],
  [/_(PAYERS|REGISTRARS)$/, [...ACCOUNTS, `${ALICE}, ${ACCOUNTS[2]},`, `${ALICE}@1200`, 'none']],
  [/^SELLER_KEYS_CHECKED_TO$/, ['0', '1200']],
  [/_(ENABLED|PAUSED|TOKENS|SSL|UNAUTHORIZED)$/, ['true', 'FALSE', 'yes', 'no', 'on', 'off', '1', '0']],
  [/^(DB_URL|PENDING_ORDERS_DB)$/, [...POSTGRES, 'pending.sqlite']],
  [/_URL$/, [...URLS, `${URLS[0]}, ${URLS[3]}`, 'off', 'OFF']],
  [/_(SURI|MNEMONIC)$/, [DEV_PHRASE, `${DEV_PHRASE}//hard/soft///password`, '//Alice', `0x${'01'.repeat(32)}`]],
  [/_(TREASURY|CLIENTS)$/, [...ACCOUNTS, `${ALICE}, ${ACCOUNTS[2]},`, 'none']],
  [/_(PORT|BLOCK|PREFIX|DECIMALS|MS)$/, ['0', '1', '38', '16383', '65535', '2147483647']],
  [/_(MIN|MAX)$/, ['0', '1', '10000000000000', '1000000000000000000000000']],
  [/_(MINUTES|FACTOR)$/, ['.5', '0.001', '1', '30000', '1000000']],
  [/_FILE$/, ['FILE']],
  [/^LOG_LEVEL$/, ['trace', 'debug', 'INFO', 'warn', 'error', 'fatal', 'silent']],
  [/_HOST$/, ['localhost', '127.0.0.1', '0.0.0.0', '::', '::1']],
  [/^HOST_TLDS$/, ['sub', 'sub, polka,a-1']],
  [/./, ['x', 'Mixed_case-1.2', 'x'.repeat(64), 'sixteen letters, and spaces', 'whsec_YSB0ZXN0IHNlY3JldA==']],
]

/** The least that a seller sets. */
const REQUIRED = {
  SELLER_CHAIN: 'polkadot',
  SELLER_START_BLOCK: '0',
  SELLER_TREASURY: ALICE,
  SELLER_PAYER_SURI: '//Alice//payer',
  HOST_CHAIN: 'subsocial',
  HOST_REGISTRAR_SURI: '//Alice//registrar',
  REMARK_PROT_NAME: 'shop',
  PRICE_FACTOR: '0.01',
  API_TOKEN_MANAGER_MNEMONIC: DEV_PHRASE,
}
/** With these, no setting is passed over or refused for want of another. */
const COMPANIONS = {
  DB_HOST: 'localhost',
  DB_SSL: 'true',
  WEBHOOK_SECRET: 'x'.repeat(16),
  SELLER_RPC_URL: URLS[0],
  SELLER_CHAIN: 'asset-hub-polkadot',
  ASSETS_START_BLOCK: '0',
  MERCHANT_KEYS: 'k'.repeat(32),
  INVOICES_DB: 'postgres://127.0.0.1/invoices',
  STARKNET_ADDRESS: FELT,
  STARKNET_RPC_URL: URLS[3],
  STARKNET_START_BLOCK: '0',
  STARKNET_TOKENS: `USDC:${CONTRACT}:6`,
}
/** The least that a shop with no host chain sets. */
const SHOP = {
  ...Object.fromEntries(Object.entries(REQUIRED).filter(([name]) => name.startsWith('SELLER_'))),
  HOST_CHAIN: 'off',
  MERCHANT_KEYS: COMPANIONS.MERCHANT_KEYS,
}

function observeSettings(root) {
  const load = (file) => require(join(root, 'lib/config', file))
  const accepts = (env) => load('index').loadConfig({ env, envFile: false }).problems(PARTS).length === 0
  const facts = [REQUIRED, SHOP].filter(accepts).map((env) => `needs no more than ${Object.keys(env).join(', ')}`)
  const { listenHost } = load('index').loadConfig({ env: REQUIRED, envFile: false }).settings()
  facts.push(`with no LISTEN_HOST it listens on ${listenHost ?? 'every interface'}`)

  for (const [name, row] of Object.entries(load('table').TABLE)) {
    facts.push(name)
    if (row.default !== undefined) facts.push(`${name} defaults to ${row.default}`)
    if (row.secret) facts.push(`${name} is kept out of logs`)
    for (const value of VALUES.find(([pattern]) => pattern.test(name))[1]) {
      const env = { ...REQUIRED, ...COMPANIONS, [name]: value === 'FILE' ? __filename : value }
      if (accepts(env)) facts.push(`${name} accepts ${value}`)
    }
  }

  const { sellerPresets, hostPresets } = load('presets')
  for (const [name, presets] of Object.entries({ SELLER_CHAIN: sellerPresets, HOST_CHAIN: hostPresets })) {
    for (const [preset, { token, tokenDecimals, destination, assets = [] }] of Object.entries(presets)) {
      if (accepts({ ...REQUIRED, [name]: preset })) facts.push(`${name}=${preset} needs no other setting`)
      facts.push(`${name}=${preset} has the token ${token}, with ${tokenDecimals} decimals`)
      facts.push(...assets.map((asset) => `${name}=${preset} watches ${asset.name}:${asset.assetId}`))
      if (destination) facts.push(`${name}=${preset} is the destination ${destination}`)
    }
  }
  return facts
}

module.exports = { observeSettings }

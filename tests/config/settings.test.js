const { readFileSync, writeFileSync } = require('node:fs')
const { join, resolve } = require('node:path')
const { loadConfig } = require('../../lib/config')
const { formatEnvLine } = require('../../lib/config/env-file')
const { NAMES, TABLE } = require('../../lib/config/table')
const { UsageError } = require('../../lib/support/errors')
const { tempFolder } = require('../support/folders')

const DEV_PHRASE = 'bottom drive obey lake curtain smoke basket hold race lonely fit walk'
const ALICE = '0xd43593c715fdd31c61141abd04a99fd6822c8558854ccde39a5684e7a56da27d'
const EVERYTHING = ['settings', 'keys', 'api']
const SHARED = {
  SELLER_CHAIN: 'asset-hub-kusama',
  HOST_CHAIN: 'soonsocial',
  SELLER_START_BLOCK: '1200',
  SELLER_TREASURY: '5GrwvaEF5zXb26Fz9rcQpDWS57CtERHpNehXCPcNoHGKutQY',
  REMARK_PROT_NAME: 'social_t_0',
  PRICE_FACTOR: '0.01',
}
const KEYS = { SELLER_PAYER_SURI: `${DEV_PHRASE}//payer`, HOST_REGISTRAR_SURI: '//Bob' }
const ALL = { ...SHARED, ...KEYS, API_TOKEN_MANAGER_MNEMONIC: DEV_PHRASE }

const lines = (format, values = ALL) => Object.entries(values).map(([name, value]) => format(name, value))
const plain = (values) => `${lines((name, value) => `${name}=${value}`, values).join('\n')}\n`
const without = (name) => Object.fromEntries(Object.entries(ALL).filter(([each]) => each !== name))
const fromEnv = (env) => loadConfig({ env, envFile: false })
const readAll = (config) => EVERYTHING.map((part) => config[part]())

function fromFile(contents, env = {}) {
  const envFile = join(tempFolder(), 'shop.env')
  writeFileSync(envFile, contents)
  return loadConfig({ env, envFile })
}

describe('values', () => {
  test('the required settings alone give the documented defaults', () => {
    const [settings, keys, api] = readAll(fromEnv(ALL))
    expect(settings).toMatchObject({
      seller: { token: 'KSM', tokenDecimals: 12, ss58Prefix: 2, startBlock: 1200, treasury: ALICE },
      host: { name: 'soonsocial', ss58Prefix: 28 },
      protocol: { protName: 'social_t_0', destination: '3' },
      paused: false,
      stallMs: 300_000,
      db: undefined,
      dataDir: resolve('data'),
      gqlPort: 4350,
      webPort: 4351,
    })
    expect(settings.terms).toEqual({
      priceFactor: '0.01',
      tlds: ['sub', 'polka'],
      energy: { enabled: true, max: 10n ** 13n },
    })
    expect(keys).toEqual({ payerSuri: `${DEV_PHRASE}//payer`, registrarSuri: '//Bob' })
    expect(api).toEqual({
      tokenManagerMnemonic: DEV_PHRASE,
      clients: [],
      tokenTtlMs: 10_000,
      classicTokens: true,
      pendingOrderTtlMs: 420_000,
      pendingOrdersDb: resolve('data/pending-orders.sqlite'),
    })
  })

  test('a chain with no preset needs only its nodes', () => {
    const env = { ...SHARED, SELLER_CHAIN: 'constructor', HOST_EXPLORER_URL: 'OFF' }
    expect(fromEnv(env).problems(['settings'])).toEqual([expect.stringMatching(/^SELLER_RPC_URL is not set/)])
    const { seller, host } = fromEnv({ ...env, SELLER_RPC_URL: 'ws://127.0.0.1:1, ws://127.0.0.1:2,' }).settings()
    expect(seller).toMatchObject({ rpcUrls: ['ws://127.0.0.1:1', 'ws://127.0.0.1:2'], token: undefined })
    expect(host.explorerUrl).toBeUndefined()
  })

  test('a preset is found in any letter case, and a stray full stop does not make it another chain', () => {
    expect(fromEnv({ ...SHARED, SELLER_CHAIN: 'Kusama' }).settings().seller).toMatchObject({ token: 'KSM' })
    const env = { ...SHARED, SELLER_CHAIN: 'kusama.', SELLER_RPC_URL: 'ws://127.0.0.1:1' }
    expect(fromEnv(env).problems(['settings'])).toEqual([expect.stringMatching(/^SELLER_CHAIN must be a name/)])
  })

  test('the environment wins over the file, unless it is empty', () => {
    const { terms, protocol } = fromFile(plain(), { PRICE_FACTOR: '2', REMARK_PROT_NAME: '' }).settings()
    expect([terms.priceFactor, protocol.protName]).toEqual(['2', 'social_t_0'])
  })

  test('a large amount is exact', () => {
    const { refunds } = fromEnv({ ...SHARED, REFUND_AUTO_MAX: '9007199254740993' }).settings()
    expect(refunds.autoMax).toBe(9007199254740993n)
  })

  test.each([
    [{ DB_NAME: 'shop' }, { host: 'localhost', port: 5432, database: 'shop', username: 'postgres', ssl: undefined }],
    [{ DB_URL: 'postgres://db/shop', DB_USER: 'u', DB_PASS: '5%#' }, { url: 'postgres://u:5%25%23@db/shop' }],
    [
      { DB_URL: 'postgres://db/shop?sslmode=disable', DB_SSL: 'true' },
      { url: 'postgres://db/shop', ssl: false },
    ],
    [
      { DB_URL: 'postgres://db/?sslmode=require', DB_SSL_CA: 'a\\nb' },
      { ssl: { ca: 'a\nb', rejectUnauthorized: true } },
    ],
    [{ DB_URL: 'postgres://db/?sslmode=no-verify' }, { ssl: { rejectUnauthorized: false } }],
  ])('the database of %j', (env, db) => {
    expect(fromEnv(env).storage().db).toMatchObject(db)
  })
})

describe('settings that are given by token', () => {
  const POLKADOT = { ...SHARED, SELLER_CHAIN: 'asset-hub-polkadot' }
  const read = (env) => fromEnv({ ...POLKADOT, ...env }).settings()

  test('the preset’s stablecoins are watched, and start no order', () => {
    expect(read({}).seller.assets).toMatchObject([
      { name: 'USDT', assetId: 1984, startBlock: undefined },
      { name: 'USDC', assetId: 1337, startBlock: undefined },
    ])
    expect(read({ SELLER_ASSETS: 'None' }).seller.assets).toEqual([])
  })

  test('a bare amount is the chain’s own token’s, and a bare block every asset’s', () => {
    const { seller, terms, refunds, payout } = read({
      ASSETS_START_BLOCK: '1200, USDC : 3400',
      ASSET_PRICE_FACTORS: 'USDT:.00005',
      REFUND_AUTO_MAX: '70,USDT:5',
      PAYOUT_ADDRESS: `0x${'11'.repeat(32)}`,
      PAYOUT_KEEP: 'USDC:9',
    })
    expect([refunds.autoMax, payout.keep, [...terms.assetFactors]]).toEqual([70n, 0n, [['USDT', '0.00005']]])
    expect(seller.assets).toMatchObject([
      { startBlock: 1200, refunds: { autoMax: 5n }, keep: undefined },
      { startBlock: 3400, refunds: { autoMax: undefined }, keep: 9n },
    ])
  })

  test.each([
    ['REFUND_AUTO_MAX', '1,000', 'no separators'],
    ['REFUND_AUTO_MAX', 'USDT:5,000', 'no separators'],
    ['REFUND_AUTO_MAX', 'USDT:1,USDT:2', 'one value a token'],
    ['REFUND_AUTO_MAX', 'USDT:1.5', 'whole number'],
    ['REFUND_MIN', 'usdt:1', 'not in SELLER_ASSETS, which has USDT, USDC'],
    ['ASSET_PRICE_FACTORS', '0.00005', 'must name a token'],
    ['ASSET_PRICE_FACTORS', 'USDT:0.00005', 'needs ASSETS_START_BLOCK'],
    ['SELLER_ASSETS', 'USDT:1984,TETHER:1984', 'two names'],
    ['SELLER_ASSETS', 'DOT:5', 'own token'],
    ['SELLER_PREVIOUS_PAYERS', `${ALICE}@soon`, 'block height'],
    ['SELLER_PREVIOUS_PAYERS', `${ALICE}@5,${ALICE}@6`, 'two blocks'],
    ['PAYOUT_ADDRESS', ALICE, 'is the treasury'],
  ])('%s=%s is refused', (name, value, why) => {
    expect(fromEnv({ ...POLKADOT, [name]: value }).problems(['settings'])).toEqual([expect.stringContaining(why)])
  })

  test('an earlier key may have the block of its retirement', () => {
    const { seller } = read({ SELLER_PREVIOUS_PAYERS: `${SHARED.SELLER_TREASURY} @ 1200` })
    expect([seller.previousPayers, seller.retiredAt]).toEqual([[ALICE], { [ALICE]: 1200 }])
  })
})

describe('invoices', () => {
  const [KEY, OTHER_KEY] = ['k'.repeat(32), `a/${'b'.repeat(30)}`]
  const { SELLER_CHAIN, SELLER_START_BLOCK, SELLER_TREASURY } = SHARED
  const SHOP = { SELLER_CHAIN, SELLER_START_BLOCK, SELLER_TREASURY, HOST_CHAIN: 'Off', MERCHANT_KEYS: KEY }
  const problems = (env) => fromEnv({ ...SHOP, ...env }).problems(['settings'])

  test('with no host, the payer’s key is the only one needed', () => {
    const [settings, keys, api] = readAll(fromEnv({ ...SHOP, SELLER_PAYER_SURI: '//Bob' }))
    expect(['host', 'protocol', 'terms'].filter((name) => name in settings)).toEqual([])
    expect([keys, api]).toEqual([{ payerSuri: '//Bob' }, undefined])
    expect(settings.invoices).toEqual({
      backupDir: join(process.cwd(), 'backups'),
      merchantKeys: [KEY],
      storeName: 'Shop',
      minutes: 60,
      tolerance: '0',
      perSecond: 32,
      rates: { fixed: [], spread: '0' },
    })
  })

  test('with no host, the web server takes the one port that SQD Cloud publishes', () => {
    const webPort = (env) => fromEnv({ ...SHOP, ...env }).settings().webPort
    const cloud = { GRAPHQL_SERVER_PORT: '4000' }
    expect([cloud, { ...cloud, WEB_PORT: '4000' }, { GQL_PORT: '80' }].map(webPort)).toEqual([4000, 4000, 4351])
  })

  test('without a merchant key they are off, and another program’s RATES does no harm', () => {
    expect(fromEnv({ ...SHARED, RATES: 'high', DB_NAME: 'shop' }).settings().invoices).toBeUndefined()
  })

  test('rates are read in any letter case, and keep every digit', () => {
    const { rates } = fromEnv({ ...SHOP, RATES: 'dot/usd:4.20, DOT / EUR : .1000000000000000001' }).invoices()
    expect(rates.fixed).toEqual([
      { base: 'DOT', quote: 'USD', rate: '4.20' },
      { base: 'DOT', quote: 'EUR', rate: '0.1000000000000000001' },
    ])
  })

  test('each merchant key is a secret, whole', () => {
    expect(fromEnv({ ...SHOP, MERCHANT_KEYS: `${KEY}, ${OTHER_KEY}` }).secrets).toEqual([KEY, OTHER_KEY])
  })

  test.each([
    ['MERCHANT_KEYS', `${KEY},short`, '(item 2) must have keys of 32'],
    ['STORE_NAME', 'a\nb', 'one line'],
    ['INVOICE_MINUTES', '0', 'above zero'],
    ['INVOICE_MINUTES', '525601', 'at most 525600'],
    ['INVOICE_TOLERANCE', '1%', 'no % sign'],
    ['INVOICE_TOLERANCE', '0,5', 'has a comma'],
    ['INVOICES_PER_SECOND', '0', 'from 1 to 32768'],
    ['INVOICES_PER_SECOND', '32769', 'from 1 to 32768'],
    ['RATES', 'DOT/USD:4,20', 'with a point'],
    ['RATES', 'DOT/USD:0', 'above zero'],
    ['RATES', 'DOT/USD:4,USD/DOT:0.2', 'two rates'],
    ['RATES', 'DOT/dot:1', 'both sides'],
    ['RATES_SPREAD', '100', 'below 100'],
    ['RATES_SPREAD', '-1', 'below 100'],
    ['INVOICES_DB', 'invoices.sqlite', 'postgres://'],
  ])('%s=%j is refused', (name, value, why) => {
    expect(problems({ [name]: value })).toEqual([expect.stringContaining(why)])
  })

  const [ACCOUNT, USDC] = ['5E', '3c'].map((byte) => `0x${byte.repeat(31)}`)
  const STARKNET = {
    STARKNET_ADDRESS: ACCOUNT,
    STARKNET_RPC_URL: 'http://127.0.0.1:9545',
    STARKNET_START_BLOCK: '7',
    STARKNET_TOKENS: ` usdc : ${USDC} : 6 `,
  }

  test('Starknet needs its address, and then a node, a block and tokens', () => {
    expect(problems({ STARKNET_TOKENS: 'nonsense' })).toEqual([])
    expect(
      problems({ STARKNET_ADDRESS: ACCOUNT })
        .map((each) => each.split(' ')[0])
        .sort(),
    ).toEqual(['STARKNET_RPC_URL', 'STARKNET_START_BLOCK', 'STARKNET_TOKENS'])
    expect(fromEnv({ ...SHOP, ...STARKNET }).invoices().starknet).toEqual({
      address: `0x00${'5e'.repeat(31)}`,
      rpcUrls: ['http://127.0.0.1:9545'],
      startBlock: 7,
      finality: 'l1',
      tokens: [{ name: 'USDC', contract: `0x00${'3c'.repeat(31)}`, decimals: 6 }],
    })
  })

  test.each([
    ['STARKNET_ADDRESS', `0x${'ab'.repeat(20)}`, 'a Starknet address'],
    ['STARKNET_ADDRESS', `0x${'ab'.repeat(32)}`, 'a Starknet address'],
    ['STARKNET_ADDRESS', USDC, 'a token’s contract'],
    ['STARKNET_TOKENS', `USDC:${USDC}`, 'SYMBOL:CONTRACT:DECIMALS'],
    ['STARKNET_TOKENS', `USDC:${USDC}:39`, '38 decimals'],
    ['STARKNET_TOKENS', `USDC:${USDC}:6,usdc:${USDC.replace('3c', '3d')}:6`, 'one name'],
    ['STARKNET_TOKENS', `USDC:${USDC}:6,ETH:${USDC.replace('0x', '0x0')}:18`, 'one contract'],
    ['STARKNET_FINALITY', 'l3', 'l1, l2'],
  ])('with Starknet, %s=%j is refused', (name, value, why) => {
    expect(problems({ ...STARKNET, [name]: value })).toEqual([expect.stringContaining(why)])
  })

  test('beside an outside database, the store needs one of its own', () => {
    const DB_URL = 'postgres://db/shop'
    expect(problems({ DB_URL })).toEqual([expect.stringMatching(/^INVOICES_DB is not set/)])
    const { db } = fromEnv({ ...SHOP, DB_URL, INVOICES_DB: 'postgres://db/invoices?sslmode=no-verify' }).invoices()
    expect(db).toEqual({ url: 'postgres://db/invoices', ssl: { rejectUnauthorized: false } })
  })

  test.each([
    [{ DB_URL: 'postgres://a:b@db/shop' }, 'postgresql://c:d@DB:5432/sh%6fp?sslmode=require'],
    [{ DB_NAME: 'shop' }, 'postgres://127.0.0.1/shop'],
    [{ DB_HOST: 'db' }, 'postgres://postgres@db'],
  ])('the index at %j is not taken for a store at %s', (index, INVOICES_DB) => {
    expect(problems({ ...index, INVOICES_DB })).toEqual([expect.stringContaining('is the database of the index')])
  })
})

describe('what is wrong', () => {
  test('each command is held only to what it uses', () => {
    const hooked = { ...SHARED, WEBHOOK_URL: 'http://127.0.0.1/hook' }
    const missing = (parts) =>
      fromEnv(hooked)
        .problems(parts)
        .map((problem) => problem.split(' ')[0])
    expect(fromEnv({ PRICE_FACTOR: 'x' }).problems(['storage'])).toEqual([])
    expect(missing(['settings', 'api'])).toEqual(['API_TOKEN_MANAGER_MNEMONIC'])
    expect(missing(['settings', 'keys'])).toEqual(['WEBHOOK_SECRET', 'SELLER_PAYER_SURI', 'HOST_REGISTRAR_SURI'])
  })

  test('everything is reported at once, and no value is quoted', () => {
    const free = [
      'DATA_DIR',
      'POSTGRES_BIN',
      'PENDING_ORDERS_DB',
      'WEBHOOK_SECRET',
      'BUYER_SURI',
      'STORE_NAME',
      'BACKUP_DIR',
      'NO_PROXY',
    ]
    const names = NAMES.filter((name) => name === 'DB_URL' || !(name.startsWith('DB_') || free.includes(name)))
    const config = fromEnv(Object.fromEntries(names.map((name) => [name, 'hunter2 :x'])))
    const problems = config.problems([...EVERYTHING, 'proxy'])
    expect(problems.map((problem) => problem.split(' ')[0]).sort()).toEqual([...names, 'WEBHOOK_SECRET'].sort())
    expect(problems.join()).not.toContain('hunter2')
    expect(() => config.check(EVERYTHING)).toThrow(UsageError)
  })

  test.each([
    ['PRICE_FACTOR', '0,01', 'has a comma'],
    ['PRICE_FACTOR', '1e-2', 'plain decimal'],
    ['PRICE_FACTOR', '0.00', 'above zero'],
    ['REMARK_PROT_NAME', 'a:b', 'no colon'],
    ['REMARK_PROT_NAME', 'a\u00a0b', 'white space'],
    ['SELLER_START_BLOCK', '1,200', 'digits only'],
    ['SELLER_TREASURY', '5GrwvaEF5zXb26Fz9rcQpDWS57CtERHpNehXCPcNoHGKutQZ', 'checksum'],
    ['SELLER_PAYER_SURI', SHARED.SELLER_TREASURY, 'An address is no key'],
    ['SELLER_PAYER_SURI', DEV_PHRASE.replace('walk', 'wall'), 'not a valid mnemonic'],
    ['SELLER_PAYER_SURI', '/Alice', 'malformed derivation'],
    ['SELLER_PAYER_SURI', `${DEV_PHRASE}//`, 'malformed derivation'],
    ['HOST_RPC_URL', 'wss://a.example,b.example', '(item 2) must be a URL'],
    ['DB_URL', 'postgres://u:pa#ss@db/shop', '%23'],
    ['WEB_PORT', '4350', 'same as GQL_PORT'],
    ['LISTEN_HOST', '127.0.0.1:80', 'no port'],
    ['REFUND_MIN', '0.5', 'planck'],
    ['ENERGY_MIN', '10000000000001', 'above ENERGY_MAX'],
  ])('%s=%s', (name, value, cause) => {
    const problems = fromEnv({ ...ALL, [name]: value }).problems(EVERYTHING)
    expect(problems).toEqual([expect.stringContaining(cause)])
    expect(problems[0]).toMatch(new RegExp(`^${name} `))
  })

  const [KEY_A, KEY_B] = ['a', 'b'].map((letter) => letter.repeat(40))
  test.each([
    ['INVOICE_MINUTES', '1.440', 'separator of thousands'],
    ['INVOICE_MINUTES', '1,440', 'separator of thousands'],
    ['INVOICE_MINUTES', '24h', 'with no unit'],
    ['STALL_MINUTES', '1.000', 'separator of thousands'],
    ['RATES', 'DOT/USD:4.20;EUR/USD:1.05', 'has a semicolon'],
    ['RATES', 'DOT/USD:4.20;', 'has a semicolon'],
    ['RATES', 'DOT/USD:4.20 EUR/USD:1.05', 'has a space'],
    ['RATES', 'DOT/USD:4,20', 'comma in a number'],
    ['RATES', 'USD/IDR:16.500', 'separator of thousands'],
    ['RATES', 'USD/IDR:1.016.234', 'separator of thousands'],
    ['PRICE_FACTOR', '1.000', 'separator of thousands'],
    ['RATES', '"DOT/USD:4.20"', 'has quotes'],
    ['RATES_SPREAD', '2 # percent', 'has a # comment'],
    ['SELLER_ASSETS', 'USDT:1984;USDC:1337', 'has a semicolon'],
    ['SELLER_RPC_URL', 'wss://a.example/key;wss://b.example', 'has a semicolon'],
    ['SELLER_RPC_URL', 'wss://a.example;', 'has a semicolon'],
    ['MERCHANT_KEYS', `${KEY_A};${KEY_B}`, 'has a semicolon'],
  ])('%s=%s names its cause', (name, value, cause) => {
    const problems = fromEnv({ ...ALL, MERCHANT_KEYS: KEY_A, [name]: value }).problems(EVERYTHING)
    expect(problems).toEqual([expect.stringMatching(`^${name} .*${cause}`)])
  })

  test('a fraction of a minute, and a key with a semicolon in it, are taken as they are', () => {
    const env = { ...ALL, INVOICE_MINUTES: '0.125', MERCHANT_KEYS: `${KEY_A};x` }
    expect(fromEnv(env).invoices()).toMatchObject({ minutes: 0.125, merchantKeys: [`${KEY_A};x`] })
  })

  test('a misspelt name in the environment is named beside the setting it left unset', () => {
    const config = fromEnv({ ...without('PRICE_FACTOR'), PRICE_FACTR: '1' })
    expect(() => config.settings()).toThrow(/PRICE_FACTOR is not set[^]*PRICE_FACTR .* Did you mean PRICE_FACTOR/)
  })

  test('a file that was asked for must exist', () => {
    expect(() => loadConfig({ env: ALL, envFile: 'absent.env' }).storage()).toThrow('absent.env does not exist')
  })
})

describe('a file as people save it', () => {
  const utf16 = (text) => Buffer.from(text, 'utf16le')

  test.each(
    Object.entries({
      'a byte-order mark': `\ufeff${plain()}`,
      'UTF-16 from PowerShell': utf16(`\ufeff${plain().replaceAll('\n', '\r\n')}`),
      'big-endian UTF-16': utf16(`\ufeff${plain()}`).swap16(),
      'CR line ends': plain().replaceAll('\n', '\r'),
      'a comment in a legacy code page': Buffer.from(`# caf\xe9\n${plain()}`, 'latin1'),
      'export and double quotes': lines((name, value) => `export ${name}="${value}"`).join('\n'),
      'spaces and single quotes': lines((name, value) => `\t${name} = '${value}'\u00a0`).join('\n\n'),
      comments: lines((name, value) => `# ${name}=old\n${name}=${value}  # it's "new"`).join('\n'),
      'a line pasted twice': `${plain()}PRICE_FACTOR=0.01\n`,
      'a comment with no space after its #': `${plain()}STALL_MINUTES=5 #5 is usual\n`,
      'a blank with a comment': `${plain()}REFUND_MIN= # later\n`,
      'double spaces in a mnemonic': plain().replaceAll('drive obey', 'drive  obey'),
    }),
  )('%s makes no difference', (_, contents) => {
    expect(readAll(fromFile(contents))).toEqual(readAll(fromEnv(ALL)))
  })

  test.each([
    ['HOST_REGISTRAR_SURI=//Bob///pass#word', 'holds a #'],
    ['HOST_REGISTRAR_SURI=//Bob///pass # word', 'holds a #'],
    ['HOST_REGISTRAR_SURI=//Bob\nSTORE_NAME=Shop #1', 'line 10: STORE_NAME holds a #'],
    ['HOST_REGISTRAR_SURI=//Bob\nSTORE_NAME=Shop # 1', 'line 10: STORE_NAME holds a #'],
    ['HOST_REGISTRAR_SURI=//Bob\nSTORE_NAME= #1 Shop', 'line 10: STORE_NAME holds a #'],
    ['HOST_REGISTRAR_SURI=//Bob\nDATA_DIR=/srv/shop #2', 'line 10: DATA_DIR holds a #'],
    ['HOST_REGISTRAR_SURI="//Bob', 'opens a quote'],
    ['HOST_REGISTRAR_SURI=“//Bob”', 'curly quotes'],
    ['HOST_REGISTRAR_SURI=//Bob///${PASSWORD}', 'not expanded'],
    ['HOST_REGISTRAR_SURI=//Bob\nHOST_REGISTRAR_SURI=//Eve', 'line 10: HOST_REGISTRAR_SURI was already set on line 9'],
    ['HOST_REGISTAR_SURI=//Bob', 'line 9: HOST_REGISTAR_SURI is not a setting. Did you mean HOST_REGISTRAR_SURI?'],
    ['host_registrar_suri=//Bob', 'Did you mean HOST_REGISTRAR_SURI?'],
    ['HOST_REGISTRAR_SURI=//Bob\n//Bob///wrapped', 'line 10 is not NAME=value'],
    ['HOST_REGISTRAR_SURI=//Bob\nSELLER_PAUSE=true', 'Did you mean SELLER_PAUSED?'],
  ])('%j is not silently misread', (line, cause) => {
    const problems = fromFile(plain(without('HOST_REGISTRAR_SURI')) + line).problems(EVERYTHING)
    expect(problems).toEqual([expect.stringContaining(cause)])
    expect(problems[0]).not.toContain('Bob')
  })

  test('UTF-16 with no mark is named as the cause', () => {
    expect(fromFile(utf16(plain())).problems([])).toEqual([expect.stringContaining('Save the file as UTF-8')])
  })

  test('a password in a legacy code page is refused, not turned into another key', () => {
    const config = fromFile(Buffer.from('DB_PASS=caf\xe9', 'latin1'))
    expect(config.problems([])).toEqual([expect.stringContaining('Save the file as UTF-8')])
  })

  test.each(['//Bob///a#b', '//Bob///a #b', "//Bob///it's", '//Bob///${x}\\n'])(
    '%s is written and read back',
    (suri) => {
      const file = plain(without('HOST_REGISTRAR_SURI')) + formatEnvLine('HOST_REGISTRAR_SURI', suri)
      expect(fromFile(file).keys().registrarSuri).toBe(suri)
    },
  )

  test('a certificate may span lines', () => {
    const ca = '-----BEGIN CERTIFICATE-----\nAA==\n-----END CERTIFICATE-----'
    expect(fromFile(`DB_SSL_CA="${ca}"\nDB_HOST=db\nDB_SSL=true`).storage().db.ssl.ca).toBe(ca)
  })

  test("another program's setting is at most a warning", () => {
    const config = fromFile(`${plain()}NODE_ENV=production\nCOLOUR=red`)
    expect(config.problems(EVERYTHING)).toEqual([])
    expect(config.warnings).toEqual([expect.stringContaining('COLOUR is not a setting')])
  })
})

describe('the table, .env.example and docs/settings.md agree', () => {
  const read = (file) => readFileSync(join(__dirname, '../..', file), 'utf8')
  const defaults = NAMES.map((name) => [name, TABLE[name].default ?? '']).sort()
  const required = fromEnv({})
    .problems(EVERYTHING)
    .map((problem) => problem.split(' ')[0])
    .sort()

  test('.env.example', () => {
    const rows = [...read('.env.example').matchAll(/^(# )?([A-Z\d_]+)=(.*)$/gm)]
    expect(rows.map(([, optional, name, value]) => [name, optional ? value : '']).sort()).toEqual(defaults)
    expect(rows.flatMap(([, optional, name]) => (optional ? [] : name)).sort()).toEqual(required)
    expect(fromFile(read('.env.example'), ALL).problems(EVERYTHING)).toEqual([])
  })

  test('docs/settings.md', () => {
    const rows = [...read('docs/settings.md').matchAll(/^\| `([A-Z\d_]+)` +\| (.*?) +\|/gm)]
    const literal = (cell) => /^`(.*)`$/.exec(cell)?.[1] ?? ''
    expect(rows.map(([, name, cell]) => [name, literal(cell)]).sort()).toEqual(defaults)
    expect(rows.flatMap(([, name, cell]) => (cell === 'required' ? name : [])).sort()).toEqual(required)
  })
})

// Settings that disagree with the seller chain, before the processor and before `doctor`.
const { loadConfig } = require('../../lib/config')
const { sellerPreset } = require('../../lib/config/presets')
const { readDeployment, writeDeployment } = require('../../lib/db/deployment')
const { fraction } = require('../../lib/invoices/fraction')
const { asOffered, writeTill } = require('../../lib/invoices/store/till')
const { priceOf, tokenNamesIn } = require('../../lib/invoices/terms')
const { createRates } = require('../../lib/invoices/rates')
const { createTillKeeper } = require('../../lib/invoices/till')
const { examine } = require('../../lib/ops/doctor')
const { startNetwork } = require('../../lib/sandbox')
const { connectChains } = require('../../lib/service/chains')
const { silentLog: log } = require('../../lib/support/log')
const { createShutdown } = require('../../lib/support/shutdown')
const { DOT } = require('../invoices/staged')
const { envFor } = require('../support/cli')
const { freshDatabase } = require('../support/database')
const { freshStore, MERCHANT_KEY } = require('../support/invoices')

const KSM = { ss58Format: 2, tokenDecimals: 12, tokenSymbol: 'KSM' }
const PAS = { ss58Format: 0, tokenDecimals: 10, tokenSymbol: 'PAS' }

let network, db
beforeAll(async () => {
  network = await startNetwork({ blockTime: 0 })
  network.seller.createAsset(666, { symbol: 'USDT' })
  network.seller.createAsset(30, { symbol: 'DED', decimals: 10 })
  network.seller.finalize()
  ;({ db } = await freshDatabase())
})
afterAll(() => network.stop())
beforeEach(async () => {
  network.seller.intercept(undefined)
  await db.query('DELETE FROM settlement.deployment')
})

/** The sandbox answers as a real node of a preset's chain does. */
function poseAs(name, properties) {
  network.seller.intercept(({ method, params }, answer) => {
    if (method === 'system_name') return 'polkadot-parachain'
    if (method === 'system_properties' && properties) return properties
    return method === 'chain_getBlockHash' && params[0] === 0 ? sellerPreset(name).genesisHash : answer()
  })
}

function configOf(env) {
  const shop = { HOST_CHAIN: 'off', SELLER_CHAIN: 'asset-hub-polkadot', SELLER_PORTAL_URL: 'off' }
  return loadConfig({ env: { ...envFor(network), ...shop, ...env }, envFile: false })
}

/** What the processor does before it reads a block. */
async function start(env) {
  const [config, shutdown] = [configOf(env), createShutdown(console.error)]
  const options = { settings: config.settings(), keys: config.keys(), payer: network.accounts.payer.id }
  return (await connectChains({ ...options, db, log, shutdown }).finally(shutdown.run)).deployment
}

async function doctor(env) {
  const [config, shutdown] = [configOf(env), createShutdown(console.error)]
  const setup = { settings: config.settings(), keys: config.keys(), openDatabase: async () => db }
  const findings = await examine({ ...setup, clock: Date, shutdown }).finally(shutdown.run)
  return findings.filter(({ status }) => status === 'fail').map(({ message, fix }) => `${message} ${fix}`)
}

async function expectRefused(env, message) {
  await expect(start(env)).rejects.toThrow(message)
  expect(await doctor(env)).toContainEqual(expect.stringMatching(message))
}

/** Release 0.2.0 stored what the settings said, and nothing of what the chain says. */
async function asReleased(changes) {
  const { identity: _, assets, ...facts } = await readDeployment(db)
  await writeDeployment(db, { ...facts, assets: assets.map(({ symbol: _, ...asset }) => asset), ...changes })
}

test.each([
  [{ SELLER_TOKEN_DECIMALS: '8' }, /SELLER_TOKEN_DECIMALS is 8, but the chain says 10\. Remove SELLER_TOKEN_DECIMALS/],
  [{ SELLER_TOKEN: 'KSM' }, /SELLER_TOKEN is KSM, but the chain says DOT\. Remove SELLER_TOKEN,/],
  [{ SELLER_SS58_PREFIX: '2' }, /SELLER_SS58_PREFIX is 2, but the chain says 0\./],
  [{ SELLER_CHAIN: 'kusama' }, /KSM for SELLER_CHAIN=kusama, but the chain says DOT\. Correct SELLER_CHAIN/],
  [{ SELLER_ASSETS: 'USDT:666' }, /USDT:666, but this chain’s USDT is asset 1984\. Write USDT:1984/],
  [{ SELLER_CHAIN: 'mine', SELLER_ASSETS: 'USDC:30' }, /USDC:30, but that asset is DED\..* write DED:30/],
])('%j stops the processor, and fails `doctor`', expectRefused)

test('an asset that has other decimals than its preset stops the processor', async () => {
  const metadata = (decimals) => Buffer.from([16, ...Buffer.from('USDC'), decimals]).toString('hex')
  network.seller.intercept(async (_, answer) =>
    JSON.parse(JSON.stringify((await answer()) ?? null).replace(metadata(6), metadata(2))),
  )
  await expectRefused({}, /USDC should have 6 decimals, but asset 1337 has 2/)
})

test('a testnet’s node under a main net’s preset stops the processor, even if its token is called DOT', async () => {
  poseAs('asset-hub-paseo')
  await expectRefused({}, /asset-hub-polkadot, but the node serves asset-hub-paseo\..*SELLER_CHAIN to asset-hub-paseo/)
  expect(await readDeployment(db)).toBeUndefined()
})

test('the sandbox passes for a preset’s chain only while it is the sandbox', async () => {
  network.seller.intercept(({ method }, answer) => (method === 'system_name' ? 'polkadot-parachain' : answer()))
  await expect(start()).rejects.toThrow(/serves another chain, with genesis 0x.* a name that is no preset/)
  network.seller.intercept(undefined)
  expect((await start()).identity.isSandbox).toBe(true)
})

test('a name in another case, and the generic form of an address, agree with the chain', async () => {
  const env = { SELLER_CHAIN: 'mine', SELLER_ASSETS: 'ded:30', SELLER_SS58_PREFIX: '42' }
  expect(await start(env)).toMatchObject({ assets: [{ name: 'ded', decimals: 10 }], sellerPrefix: 42 })
})

describe('a database that release 0.2.0 filled', () => {
  test('with wrong decimals does not vouch for the setting, and is corrected once that is gone', async () => {
    await start({ SELLER_CHAIN: 'mine' })
    await asReleased({ token: { name: 'DOT', decimals: 8 } })
    await expectRefused({ SELLER_CHAIN: 'mine', SELLER_TOKEN_DECIMALS: '8' }, /is 8, but the chain says 10/)
    expect((await start({ SELLER_CHAIN: 'mine' })).token).toEqual({ name: 'DOT', decimals: 10 })
  })

  test('from a testnet does not vouch for the preset', async () => {
    poseAs('asset-hub-paseo', PAS)
    await start({ SELLER_CHAIN: 'asset-hub-paseo' })
    await asReleased({ token: { name: 'DOT', decimals: 10 } })
    await expectRefused({}, /the node serves asset-hub-paseo\..* with new databases/)
  })
})

describe('the till', () => {
  let store, close
  beforeEach(async () => ({ store, close } = await freshStore()))
  afterEach(() => close())

  /** Starts a processor as far as its first word to the store. */
  async function open(env) {
    const shop = { MERCHANT_KEYS: MERCHANT_KEY, ...env }
    const [settings, deployment] = [configOf(shop).settings(), await start(shop)]
    const keep = createTillKeeper({ store, settings, deployment, payer: network.accounts.payer.id, clock: Date, log })
    await keep({ checkpoint: { state: { block: { height: 1 } } }, tokens: { funds: async () => ({ minimum: 1n }) } })
    const till = asOffered(await store.till(), settings.invoices)
    const tokens = async () => tokenNamesIn(till)
    const rates = createRates({ settings: settings.invoices.rates, tokens, clock: Date, log })
    const price = () => priceOf({ amount: '20', currency: 'USD', minutes: 60, tolerance: '0' }, till, rates)
    return { deployment, till, price, offered: async () => (await price()).methods.map(({ name }) => name) }
  }

  test('an open invoice that was made with wrong decimals cannot be settled by a hundredth of its price', async () => {
    const { till, price } = await open({ RATES: 'DOT/USD:4' })
    const make = async (changes) =>
      store.create({ price: { ...(await price()), ...changes }, metadata: {}, checkout: {} })
    const wrong = { ...DOT, decimals: 8 }
    const made = [await make({ methods: [{ ...wrong, rate: fraction(4n) }] }), await make()]
    await writeTill(store.db, { ...till, tokens: [wrong] })
    await open()
    expect(await Promise.all(made.map(async ({ id }) => (await store.get(id)).status))).toEqual(['Invalid', 'New'])
  })

  test.each([
    ['asset-hub-polkadot', undefined, false],
    ['asset-hub-paseo', PAS, true],
  ])('says whether %s is a testnet, under any name', async (name, properties, testnet) => {
    poseAs(name, properties)
    expect((await open({ SELLER_CHAIN: 'mine' })).till.testnet).toBe(testnet)
  })

  describe('on Kusama', () => {
    const KUSAMA = { SELLER_CHAIN: 'asset-hub-kusama', RATES: 'KSM/USD:20' }
    beforeEach(() => poseAs('asset-hub-kusama', KSM))

    test('a new shop does not watch USDT', async () => {
      expect((await open(KUSAMA)).deployment.assets).toEqual([])
    })

    test('an index that has USDT goes on watching it, and no invoice takes it for a dollar', async () => {
      await start({ ...KUSAMA, SELLER_ASSETS: 'USDT:1984' })
      await asReleased()
      const { deployment, offered } = await open(KUSAMA)
      expect([deployment.assets, await offered()]).toEqual([[expect.objectContaining({ assetId: 1984 })], ['KSM']])
    })

    test.each([
      [{ SELLER_ASSETS: 'USDT:1984' }, ['KSM']],
      [{ SELLER_ASSETS: 'USDT:1984', SELLER_CHAIN: 'mine' }, ['KSM']],
      [{ REFUND_AUTO_MAX: 'USDT:5000000' }, ['KSM']],
      [{ SELLER_ASSETS: 'USDT:1984', RATES: 'KSM/USD:20,USDT/USD:0.5' }, ['KSM', 'USDT']],
    ])('with %j it is watched, and an invoice takes %j', async (env, names) => {
      const { deployment, offered } = await open({ ...KUSAMA, ...env })
      expect([deployment.assets.length, await offered()]).toEqual([1, names])
    })
  })
})

const { loadConfig } = require('../../../lib/config')
const { createInvoiceStore, openStoreDatabase } = require('../../../lib/invoices/store')
const { writeTill } = require('../../../lib/invoices/store/till')
const { examine } = require('../../../lib/ops/doctor')
const { startNetwork } = require('../../../lib/sandbox')
const { freePort } = require('../../../lib/support/ports')
const { createShutdown } = require('../../../lib/support/shutdown')
const { envFor } = require('../../support/cli')
const { freshDatabase } = require('../../support/database')
const { MERCHANT_KEY } = require('../../support/invoices')

let network, index, storeUrl
beforeAll(async () => {
  network = await startNetwork({ blockTime: 0 })
  network.seller.createAsset(7, { sufficient: false })
  network.seller.finalize()
  index = await freshDatabase()
  storeUrl = (await freshDatabase({ migrated: false })).url
})
afterAll(() => network.stop())

/** What is not ok, apart from the warnings that every sandbox earns. */
async function complaints(env, url = storeUrl) {
  const shop = {
    HOST_CHAIN: 'off',
    MERCHANT_KEYS: MERCHANT_KEY,
    BACKUP_DIR: 'off',
    RATES: 'DOT/USD:4',
    SELLER_CHAIN: 'asset-hub-polkadot',
  }
  const config = loadConfig({ env: { ...envFor(network), ...shop, ...env }, envFile: false })
  const shutdown = createShutdown(console.error)
  async function openStore() {
    const db = await openStoreDatabase({ url })
    shutdown.add(() => db.destroy())
    return createInvoiceStore({ db, perSecond: 1 })
  }
  const setup = { settings: config.settings(), keys: config.keys(), openDatabase: async () => index.db, openStore }
  const findings = await examine({ ...setup, clock: Date, shutdown }).finally(shutdown.run)
  return findings
    .filter(({ check, status }) => status === 'fail' || (status === 'warn' && check !== 'settings'))
    .map(({ status, check, message, fix }) => `${status} ${check}: ${message} ${fix}`)
}

test.each([
  ['no host and no merchant key', { MERCHANT_KEYS: '' }, /^fail settings: Nothing is on sale/],
  ['backups on the store’s own disk', { BACKUP_DIR: 'backups' }, /^warn backups: .*would be lost with it/],
  ['a token with no rate', { RATES: '' }, /^warn rates: .*USD cannot be paid in DOT.*DOT\/USD:RATE/],
  [
    'an asset that a new address cannot hold',
    { SELLER_ASSETS: 'ASSET7:7', RATES: 'DOT/USD:4,ASSET7/USD:1' },
    /^warn ASSET7: A new address cannot hold/,
  ],
])('%s', async (_, env, complaint) => {
  expect(await complaints(env)).toEqual([expect.stringMatching(complaint)])
})

test('a price service that is down', async () => {
  expect(await complaints({ RATES: '', RATES_URL: `http://127.0.0.1:${await freePort()}` })).toEqual([
    expect.stringMatching(/^warn rates: .*in DOT\. The price service has given no rates.*Check RATES_URL/),
  ])
})

test('a store that is down', async () => {
  expect(await complaints({}, `postgres://127.0.0.1:${await freePort()}/shop`)).toEqual([
    expect.stringMatching(/^fail invoice store: .*INVOICES_DB/),
  ])
})

test('a store in the database of the index, under another name', async () => {
  expect(await complaints({}, index.url)).toEqual([expect.stringMatching(/^fail invoice store: .*lose every invoice/)])
})

test('a store from another chain', async () => {
  const { url } = await freshDatabase({ migrated: false })
  const db = await openStoreDatabase({ url })
  await writeTill(db, { genesisHash: `0x${'11'.repeat(32)}`, tokens: [], height: 1 }).finally(() => db.destroy())
  expect(await complaints({}, url)).toEqual([expect.stringMatching(/^fail invoice store: It belongs to another chain/)])
})

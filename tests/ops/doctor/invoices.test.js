const { createContext } = require('../../../lib/service/context')
const { run: doctor } = require('../../../lib/cli/doctor')
const { loadConfig } = require('../../../lib/config')
const { createInvoiceStore, openStoreDatabase } = require('../../../lib/invoices/store')
const { MIGRATIONS, storeVersion } = require('../../../lib/invoices/store/migrations')
const { writeTill } = require('../../../lib/invoices/store/till')
const { examine } = require('../../../lib/ops/doctor')
const { calls, startNetwork } = require('../../../lib/sandbox')
const { silentLog } = require('../../../lib/support/log')
const { freePort } = require('../../../lib/support/ports')
const { createShutdown } = require('../../../lib/support/shutdown')
const { envFor } = require('../../support/cli')
const { freshDatabase } = require('../../support/database')
const { tempFolder } = require('../../support/folders')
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

test('a store of an earlier release is left so that that release can still open it', async () => {
  const { db, url } = await freshDatabase({ migrated: false })
  await db.query('CREATE SCHEMA invoices; CREATE TABLE invoices.version AS SELECT 3 AS version')
  for (const migration of MIGRATIONS.slice(0, 3)) await db.query(migration)
  const shop = {
    HOST_CHAIN: 'off',
    MERCHANT_KEYS: MERCHANT_KEY,
    DB_URL: index.url,
    INVOICES_DB: url,
    BACKUP_DIR: 'off',
  }
  const config = loadConfig({ env: { ...envFor(network), ...shop, DATA_DIR: tempFolder() }, envFile: false })
  const [shutdown, print] = [createShutdown(console.error), jest.fn()]
  await doctor({ ...createContext({ config, log: silentLog, shutdown }), print }, [], { json: true }).finally(
    shutdown.run,
  )

  expect(await storeVersion(db)).toBe(3)
  expect(JSON.parse(print.mock.calls[0][0]).findings.filter(({ check }) => check === 'invoice store')).toMatchObject([
    { status: 'warn', fix: expect.stringContaining('first start') },
  ])
})

test('an empty store under a key that has signed, as after an upgrade in a new folder', async () => {
  const { seller, accounts } = network
  seller.submit(accounts.ferdie.address, calls.transfer(accounts.bob.address, 10n ** 10n))
  seller.finalize(seller.produceBlock().height)
  expect(await complaints({ SELLER_PAYER_SURI: '//Ferdie' })).toEqual([
    expect.stringMatching(/^warn invoice store: .*payer key has been used.*restore FILE/),
  ])
})

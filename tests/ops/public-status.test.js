const { createMerchantGate } = require('../../lib/api/greenfield')
const { writeDeployment } = require('../../lib/db/deployment')
const { writeHeartbeat } = require('../../lib/db/heartbeat')
const { startWebServer } = require('../../lib/ops')
const { formatAccount } = require('../../lib/support/account')
const { silentLog: log } = require('../../lib/support/log')
const { createPages } = require('../../lib/web')
const { freshDatabase } = require('../support/database')
const { freshStore, invoiceSettings, MERCHANT_KEY, testRates } = require('../support/invoices')
const { testSettings } = require('../support/settings')

const [PAYER, OLD_PAYER, REGISTRAR] = ['aa', 'bb', 'cc'].map((byte) => `0x${byte.repeat(32)}`)
const BALANCE = '987654321'
const SECRETS = [BALANCE, formatAccount(PAYER, 0), formatAccount(OLD_PAYER)]
const PATHS = ['/status', '/metrics', '/ready', '/health', '/overview.json']

let db, shop, web
beforeAll(async () => {
  ;[{ db }, shop] = await Promise.all([freshDatabase(), freshStore()])
  await writeDeployment(db, { sellerPrefix: 0, token: { name: 'DOT', decimals: 10 }, basis: { payers: [PAYER] } })
})
afterAll(() => shop.close())
afterEach(() => web.stop())

async function serve({ takesInvoices, host }) {
  const at = { finalizedHeight: 5, finalizedTime: Date.now(), readHeight: 5 }
  await writeHeartbeat(db, {
    at: Date.now(),
    problems: [{ code: 'KeyChange', message: `${formatAccount(OLD_PAYER)} has signed on the seller chain.` }],
    seller: { ...at, signer: { account: PAYER, balance: BALANCE } },
    host: { ...at, signer: { account: REGISTRAR, balance: '5' } },
  })
  const settings = testSettings({ host, webPort: 0, ...(takesInvoices && { invoices: invoiceSettings() }) })
  const gate = createMerchantGate({ keys: [MERCHANT_KEY] })
  const invoices = takesInvoices
    ? { settings: settings.invoices, store: shop.store, rates: testRates, gate }
    : undefined
  web = await startWebServer({
    settings,
    db,
    log,
    invoices,
    routes: (status) => createPages({ settings, db, status, log }),
  })
}

const read = async (path, key) =>
  (await fetch(web.url + path, { headers: key && { authorization: `token ${key}` } })).text()
async function secretsShown(key) {
  const all = (await Promise.all(PATHS.map((path) => read(path, key)))).join()
  return SECRETS.filter((secret) => all.includes(secret))
}

test.each([
  ['a shop', 'off'],
  ['a shop that also sells names', {}],
])('%s shows its payer, and what that holds, only for a key', async (_, host) => {
  await serve({ takesInvoices: true, host })
  expect([await secretsShown(), await secretsShown(MERCHANT_KEY)]).toEqual([[], SECRETS])
  expect(JSON.parse(await read('/status'))).toMatchObject({
    operational: false,
    problems: [{ code: 'KeyChange', message: '(an account) has signed on the seller chain.' }],
    chains: { seller: { finalizedHeight: 5 } },
  })
})

test('what was sent straight to a shop’s treasury is counted only for a key', async () => {
  await serve({ takesInvoices: true, host: 'off' })
  for (const path of PATHS) expect(await read(path)).not.toMatch(/unclaimed/)
  for (const path of ['/status', '/metrics']) expect(await read(path, MERCHANT_KEY)).toMatch(/unclaimed/)
})

test('a seller of names alone, who has no key and whose accounts every buyer sees, shows them all', async () => {
  await serve({ takesInvoices: false, host: {} })
  expect(await secretsShown()).toEqual(SECRETS)
})

// Invoice stores with no chain behind them, for the tests of backups.
const { join } = require('node:path')
const { createMerchantGate } = require('../../../lib/api/greenfield')
const { writeTill } = require('../../../lib/invoices/store/till')
const { priceOf } = require('../../../lib/invoices/terms')
const { startWebServer } = require('../../../lib/ops')
const { createBackups } = require('../../../lib/invoices/store/backup/automatic')
const { silentLog } = require('../../../lib/support/log')
const { jumpingClock } = require('../../support/clock')
const { freshDatabase } = require('../../support/database')
const { tempFolder } = require('../../support/folders')
const { freshStore, invoiceSettings, testRates } = require('../../support/invoices')
const { accountNamed } = require('../../support/shop')

const TILL = {
  payer: accountNamed('payer'),
  ownAccounts: [],
  genesisHash: '0x01',
  ss58Prefix: 0,
  height: 5,
  tokens: [{ name: 'DOT', decimals: 10, minimum: 1n }],
}

const clock = jumpingClock()
const quickly = { clock, sleep: async (ms) => clock.jump(ms) }
const closing = []
afterAll(() => Promise.all(closing.map((close) => close())))

const newFile = () => join(tempFolder(), 'backup.gz')

async function makeInvoice(store, metadata = {}) {
  const price = await priceOf({ amount: '1', currency: 'DOT', minutes: 60, tolerance: '0' }, TILL, testRates)
  return store.create({ price, metadata, checkout: {} })
}

async function openStore(till = TILL) {
  const { store, close } = await freshStore(quickly)
  closing.push(close)
  if (till) await writeTill(store.db, till)
  return store
}

/** One round of a processor's automatic backups. */
const backupsOf = ({ db }, dir) => createBackups({ db, dir, clock, log: silentLog })

/** The monitoring of a seller with this store. Returns how to read a path of it with no key. */
async function monitor(store, { dataDir, isEmbedded } = {}) {
  const { db, connection } = await freshDatabase()
  const invoices = invoiceSettings({ db: isEmbedded ? undefined : {} })
  const settings = {
    seller: { name: 'sandbox' },
    invoices,
    db: connection,
    dataDir,
    webPort: 0,
    listenHost: '127.0.0.1',
  }
  const parts = { settings: invoices, store, gate: createMerchantGate({ keys: invoices.merchantKeys }) }
  const web = await startWebServer({ settings, db, log: silentLog, clock, invoices: parts })
  closing.push(web.stop)
  return async (path) => (await fetch(web.url + path))[path === '/metrics' ? 'text' : 'json']()
}

module.exports = { monitor, backupsOf, clock, makeInvoice, newFile, openStore, quickly, TILL }

// Invoice stores with no chain behind them, for the tests of backups.
const { join } = require('node:path')
const { writeTill } = require('../../lib/invoices/store/till')
const { priceOf } = require('../../lib/invoices/terms')
const { createBackups } = require('../../lib/ops/backup/automatic')
const { silentLog } = require('../../lib/support/log')
const { jumpingClock } = require('../support/clock')
const { tempFolder } = require('../support/folders')
const { freshStore, testRates } = require('../support/invoices')
const { accountNamed } = require('../support/shop')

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
  const { store, url, close } = await freshStore(quickly)
  closing.push(close)
  if (till) await writeTill(store.db, till)
  return Object.assign(store, { url })
}

/** One round of a processor's automatic backups. */
const backupsOf = ({ db }, dir) => createBackups({ db, dir, clock, log: silentLog })

module.exports = { backupsOf, clock, makeInvoice, newFile, openStore, quickly, TILL }

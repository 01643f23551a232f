// An invoice store and its pages with no processor: a test says what the chain has shown.
const { judge } = require('../../lib/invoices/judge')
const { writeTill } = require('../../lib/invoices/store/till')
const { priceOf } = require('../../lib/invoices/terms')
const { formatAccount } = require('../../lib/support/account')
const { BUYER, DOT, PAYER, TREASURY, USDT } = require('../invoices/staged')
const { freshDatabase } = require('../support/database')
const { freshStore, invoiceSettings, testRates } = require('../support/invoices')
const { testSettings } = require('../support/settings')
const { serveInvoices } = require('./site')

const TILL = {
  payer: PAYER,
  ownAccounts: [PAYER, TREASURY],
  genesisHash: `0x${'91'.repeat(32)}`,
  ss58Prefix: 0,
  tokens: [DOT, USDT],
  height: 1,
}

const shown = (account) => formatAccount(account, TILL.ss58Prefix)

async function openStagedShop({ invoices, ...options } = {}) {
  const [{ db }, { store, close }] = await Promise.all([freshDatabase(), freshStore()])
  const seller = { name: 'asset-hub-polkadot' }
  const settings = testSettings({ host: 'off', seller, invoices: invoiceSettings(invoices) })
  await writeTill(store.db, TILL)
  const web = await serveInvoices({ settings, db, store }, options)
  let height = TILL.height

  return {
    settings,
    db,
    store,
    url: web.url,
    changeTill: (changes) => writeTill(store.db, { ...TILL, ...changes }),

    /** By default for 10 USD: 2.5 DOT or 10 USDT. */
    async invoice({ metadata = {}, checkout = {}, ...asked } = {}) {
      const defaults = { amount: '10', currency: 'USD', minutes: 60, tolerance: '0' }
      return store.create({
        price: await priceOf({ ...defaults, ...asked }, await store.till(), testRates),
        metadata,
        checkout,
      })
    },

    /** Finalizes a block at `time` with these payments, and with those that have a `reason` as records. */
    block({ id }, moved, time = Date.now()) {
      height++
      const extrinsicHash = `0x${String(height).padStart(64, 'c')}`
      const all = moved.map((each, index) => ({ id: `${1e6 + height}-${index}`, height, time, extrinsicHash, ...each }))
      const history = {
        deposits: all.filter(({ reason }) => !reason).map((each) => ({ from: BUYER, ...each })),
        outflows: all.filter(({ reason }) => reason),
      }
      return store.change(id, (invoice) => judge(invoice, history, { height, time, top: height }))
    },

    async close() {
      await web.stop()
      await close()
    },
  }
}

module.exports = { openStagedShop, shown }

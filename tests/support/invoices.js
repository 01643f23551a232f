const { inspect } = require('node:util')
const { withRefundAddress } = require('../../lib/invoices/actions')
const { SLOT_MS, slotAt } = require('../../lib/invoices/addresses')
const { accountsOf } = require('../../lib/invoices/books')
const { fromDecimal, ONE } = require('../../lib/invoices/fraction')
const { whyClosed } = require('../../lib/invoices/identity/claim')
const { amountDue, methodOf } = require('../../lib/invoices/status')
const { createInvoiceStore, openStoreDatabase } = require('../../lib/invoices/store')
const { readClaim } = require('../../lib/invoices/store/identity')
const { priceOf } = require('../../lib/invoices/terms')
const { calls } = require('../../lib/sandbox')
const { systemClock } = require('../../lib/support/clock')
const { freshDatabase } = require('./database')
const { openShop, USDC, USDT } = require('./shop')
const { until } = require('./wait')

const MERCHANT_KEY = 'a-merchant-key-for-tests-0123456789'

/** `InvoiceSettings`. A DOT is worth 4 dollars. */
const invoiceSettings = (overrides) => ({
  merchantKeys: [MERCHANT_KEY],
  storeName: 'Shop',
  minutes: 60,
  tolerance: '0',
  perSecond: 50,
  rates: { fixed: [{ base: 'DOT', quote: 'USD', rate: '4' }], spread: '0' },
  ...overrides,
})

const IN_DOLLARS = [
  ['DOT', fromDecimal('4')],
  ['USDT', ONE],
  ['USDC', ONE],
]

/** `Rates` that agree with those settings. A token is also a currency, in which only it has a rate. */
const testRates = { in: async (currency) => new Map(currency === 'USD' ? IN_DOLLARS : [[currency, ONE]]) }

/** An empty store in a database of its own. No store came before it, so its first invoice need not wait for a slot. */
async function freshStore({ clock = systemClock, perSecond = 50, ...options } = {}) {
  const database = await freshDatabase({ migrated: false })
  const db = await openStoreDatabase(database.connection)
  let behind = SLOT_MS
  const store = createInvoiceStore({ db, perSecond, clock: { now: () => clock.now() - behind }, ...options })
  behind = 0
  return { store, url: database.url, close: () => db.destroy() }
}

/**
 * A sandbox Asset Hub with both stablecoins, an invoice store, and a processor that is ready to take invoices. It has
 * no host unless `host: {}` is given. `invoices` overrides the invoice settings, `store` the store's options, and the
 * rest is as for `openShop`, whose result this one extends. Twins share the store. To save a transaction, the store starts
 * out as one that has claimed its key, unless `claimed` is false.
 */
async function openInvoiceShop({ invoices, store: storeOptions, seller, claimed = true, ...options } = {}) {
  const { perSecond } = invoiceSettings(invoices)
  const { store, url, close } = await freshStore({ clock: options.network?.clock, perSecond, ...storeOptions })
  if (claimed) await store.db.query(`INSERT INTO invoices.claim (standing) VALUES ('held')`)
  const shop = await openShop({
    host: 'off',
    seller: { assets: [USDT, USDC], ...seller },
    invoices: invoiceSettings({ db: { url }, ...invoices }),
    store,
    ...options,
  })
  const closeShop = shop.close
  const till = () => until(() => store.till(), { what: 'the processor to open the till' })

  async function isOpen() {
    const now = (options.network?.clock ?? systemClock).now()
    const closed = whyClosed(await readClaim(store.db), (await till()).payer, slotAt(now))
    if (closed) throw new Error(closed)
    return true
  }

  /** Waits until the stored invoice has these fields, or passes this test, and returns it. */
  const invoiceReaches = ({ id }, wanted) =>
    until(
      async () => {
        const now = await store.get(id)
        const fits = ([key, value]) => now[key] === value
        if (typeof wanted === 'function' ? wanted(now) : Object.entries(wanted).every(fits)) return now
        const [holds, accounts] = [now.holds, accountsOf(now)].map((each) => inspect(each, { breakLength: Infinity }))
        throw new Error(`it is ${now.status} ${now.additionalStatus} ${holds} ${accounts}; ${await shop.problems()}`)
      },
      { what: `the invoice to reach ${typeof wanted === 'function' ? wanted : inspect(wanted)}`, interval: 50 },
    )

  Object.assign(shop, {
    store,
    storeUrl: url,
    rates: testRates,
    invoiceReaches,

    /** Makes an invoice, by default for 10 USD: 2.5 DOT, 10 USDT or 10 USDC. It takes the fields of `Asked` and `Draft`. */
    async invoice({ metadata = {}, checkout = {}, idempotency, ...asked } = {}) {
      const defaults = { amount: '10', currency: 'USD', minutes: 60, tolerance: '0' }
      const price = await priceOf({ ...defaults, ...asked }, await till(), testRates)
      // After a jump of the clock, or a change of keys, the processor must first see a new block.
      await until(isOpen, { what: 'the store to have its key' })
      return store.create({ price, metadata, checkout, idempotency })
    },

    /** Puts a plain transfer to the invoice's address in the pool, and returns its amount: the price, unless given. */
    pay({ address, terms }, { from = shop.accounts.bob.id, asset, amount } = {}) {
      const planck = amount ?? amountDue(terms, methodOf(terms, asset?.assetId))
      const call = asset ? calls.assetTransfer(asset.assetId, address, planck) : calls.transfer(address, planck)
      shop.seller.submit(from, call)
      return planck
    },

    /** Does what the buyer does on the invoice's page. */
    async nameRefundAddress({ id }, address) {
      const known = await till()
      return store.change(id, (invoice) => withRefundAddress(invoice, address, 'buyer', known))
    },

    /** Waits until the shop has been sent something, and nothing more is due to it. */
    swept: (invoice) =>
      invoiceReaches(invoice, (now) => {
        const accounts = accountsOf(now)
        return accounts.some(({ sentToShop }) => sentToShop > 0n) && accounts.every(({ dueToShop }) => dueToShop === 0n)
      }),

    /** The amounts that have gone from the invoice's address to an account, read from the chain. */
    sentFrom: ({ address }, to, asset) => shop.refundsTo(to, [address], asset),

    async close() {
      await closeShop()
      await close()
    },
  })
  await till().catch(async (error) => {
    await shop.close()
    throw error
  })
  return shop
}

/** A test with an invoice shop of its own, which is closed however the test ends. */
function invoiceShopTest(name, options, body) {
  test(name, async () => {
    const shop = await openInvoiceShop(options)
    try {
      await body(shop)
    } finally {
      await shop.close()
    }
  })
}

module.exports = { freshStore, invoiceSettings, invoiceShopTest, MERCHANT_KEY, openInvoiceShop, testRates }

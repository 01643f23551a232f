const { createInvoiceStore, openStoreDatabase } = require('../../lib/invoices/store')
const { createLog } = require('../../lib/support/log')
const { testSettings } = require('../../tests/support/settings')

/** Makes every line that a deployment's log would, and shows only the warnings. */
const log = createLog({
  pretty: false,
  output: { write: (line) => line.startsWith('{"level":"info"') || process.stderr.write(line) },
})

const MERCHANT_KEY = 'a-merchant-key-for-benchmarks-0123456789'

/** `perSecond` is at its highest, or that limit would be all that is measured. */
const INVOICES = {
  merchantKeys: [MERCHANT_KEY],
  storeName: 'Shop',
  minutes: 60,
  tolerance: '0',
  perSecond: 32_768,
  rates: { fixed: [{ base: 'DOT', quote: 'USD', rate: '4' }], spread: '0' },
}

/** With no `hostUrl` there is no host chain, and with no `storeUrl` there are no invoices. */
const settingsOn = ({ sellerUrl, hostUrl, gatewayUrl = 'off', accounts }, storeUrl) =>
  testSettings({
    seller: { rpcUrls: [sellerUrl], gatewayUrl, treasury: accounts.treasury.id },
    host: hostUrl ? { rpcUrls: [hostUrl] } : 'off',
    invoices: storeUrl && { ...INVOICES, db: { url: storeUrl } },
  })

const openStore = async (url) =>
  createInvoiceStore({ db: await openStoreDatabase({ url }), perSecond: INVOICES.perSecond })

module.exports = { log, MERCHANT_KEY, openStore, settingsOn }

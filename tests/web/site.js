const { join } = require('node:path')
const { DEV_PHRASE } = require('@polkadot/keyring/defaults')
const { Router } = require('express')
const { startApi } = require('../../lib/api/graphql')
const { createGreenfield, createMerchantGate, greenfieldPaths } = require('../../lib/api/greenfield')
const { createRefusedSales } = require('../../lib/invoices/refused-sales')
const { startWebServer } = require('../../lib/ops')
const { silentLog: log } = require('../../lib/support/log')
const { createInvoicePages, createPages } = require('../../lib/web')
const { tempFolder } = require('../support/folders')
const { testRates } = require('../support/invoices')

function serveApi({ settings, db }) {
  const apiSettings = {
    tokenManagerMnemonic: DEV_PHRASE,
    clients: [],
    tokenTtlMs: 10_000,
    classicTokens: true,
    pendingOrderTtlMs: 60_000,
    pendingOrdersDb: join(tempFolder(), 'pending.sqlite'),
  }
  return startApi({ settings, apiSettings, db, log })
}

/** The web server with the pages, as `serve` starts it. */
function servePages({ settings: base, db }, graphqlUrl, { browserRpcUrl, publicUrl, ...checkout } = {}) {
  const settings = { ...base, browserRpcUrl, publicUrl }
  const routes = (status) => createPages({ settings, db, status, graphqlUrl, log, ...checkout })
  return startWebServer({ settings, db, log, routes })
}

/** The same for a seller that takes invoices. `options` are `createInvoicePages`' own. */
function serveInvoices({ settings: base, db, store }, { browserRpcUrl, publicUrl, ...options } = {}) {
  const settings = { ...base, browserRpcUrl, publicUrl }
  const gate = createMerchantGate({ keys: settings.invoices.merchantKeys })
  const parts = { settings, store, log, gate, refused: createRefusedSales(log, Date), ...options }
  const routes = (status) => ({
    handle: Router()
      .use(greenfieldPaths(settings), createGreenfield({ ...parts, rates: testRates }))
      .use(createInvoicePages(parts), createPages({ settings, db, status, log }).handle),
  })
  return startWebServer({ settings, db, log, routes })
}

module.exports = { serveApi, serveInvoices, servePages }

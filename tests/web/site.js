const { join } = require('node:path')
const { DEV_PHRASE } = require('@polkadot/keyring/defaults')
const { startApi } = require('../../lib/api/graphql')
const { startWebServer } = require('../../lib/ops')
const { silentLog: log } = require('../../lib/support/log')
const { createPages } = require('../../lib/web')
const { tempFolder } = require('../support/folders')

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

module.exports = { serveApi, servePages }

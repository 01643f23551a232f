const { join } = require('node:path')
const { mnemonicGenerate } = require('@polkadot/util-crypto')
const { startApi } = require('../../lib/api/graphql')
const { createSigner } = require('../../lib/chain/signer')
const { createHostChain } = require('../../lib/sandbox')
const { silentLog } = require('../../lib/support/log')
const { tempFolder } = require('../support/folders')
const { testSettings } = require('../support/settings')
const { openSite } = require('./site')

/** The GraphQL server on a database. */
function serve(db, settings) {
  const apiSettings = {
    tokenManagerMnemonic: mnemonicGenerate(),
    clients: [],
    tokenTtlMs: 10_000,
    pendingOrderTtlMs: 60_000,
    pendingOrdersDb: join(tempFolder(), 'pending.sqlite'),
  }
  return startApi({ db, settings, apiSettings, log: silentLog })
}

/** What is slow to make and can serve run after run: two databases with their APIs, and four sets of keys. */
async function openStage() {
  // The API wants a host node for quotes. The auditor asks for none.
  const idleHost = await createHostChain()
  const settings = testSettings({ host: { rpcUrls: [(await idleHost.listen()).url] } })
  const sites = [await openSite((db) => serve(db, settings)), await openSite((db) => serve(db, settings))]
  const keysOf = async (suffix) => ({
    payer: await createSigner(`//Alice//payer${suffix}`),
    registrar: await createSigner(`//Alice//registrar${suffix}`),
  })
  return {
    sites,
    dataDir: settings.dataDir,
    keys: await Promise.all(['', '//2', '//3', '//4'].map(keysOf)),
    async close() {
      for (const site of sites) await site.close()
      await idleHost.stop()
    },
  }
}

module.exports = { openStage, serve }

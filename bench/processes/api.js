// The product's API, with reservations stored, and one more resolver that does nothing.
const { join } = require('node:path')
const { startApi } = require('../../lib/api/graphql')
const { Query, Resolver } = require('type-graphql')
const { apiClientId } = require('../../lib/client')
const { openDatabase } = require('../../lib/db')
const { openPendingDatabase } = require('../../lib/api/graphql/pending/database')
const { createPendingStore } = require('../../lib/api/graphql/pending/store')
const { serve } = require('../support/child')
const { log, settingsOn } = require('../support/product')
const { CLIENT_MNEMONIC, MANAGER_MNEMONIC, reservationNumber } = require('../support/reservations')

class Idle {
  idle() {
    return true
  }
}
Query(() => Boolean)(Idle.prototype, 'idle')
Resolver()(Idle)

const clientId = apiClientId(CLIENT_MNEMONIC)
let store

serve({
  async start({ network, url, reservations }) {
    const settings = settingsOn(network)
    const apiSettings = {
      tokenManagerMnemonic: MANAGER_MNEMONIC,
      clients: [clientId],
      tokenTtlMs: 10_000,
      classicTokens: true,
      pendingOrderTtlMs: 60 * 60_000,
      pendingOrdersDb: join(settings.dataDir, 'pending.sqlite'),
    }
    const pending = await openPendingDatabase(apiSettings.pendingOrdersDb)
    store = createPendingStore(pending)
    await pending.run('BEGIN', [])
    for (let n = 0; n < reservations; n++) {
      const { name: id, account } = reservationNumber(n)
      await store.insert(
        { id, account, signer: account, target: account, destination: 'DOT', clientId },
        Date.now(),
        0,
        1,
      )
    }
    await pending.run('COMMIT', [])
    // The limit is still counted against, but one client must be able to hold them all.
    const limits = { reservationsPerClient: 10_000_000 }
    return (await startApi({ settings, apiSettings, db: await openDatabase({ url }), log, limits })).url
  },

  stored: () => store.countForClient(clientId, 0),
})

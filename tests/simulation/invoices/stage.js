const { once } = require('node:events')
const express = require('express')
const { createGreenfield, createMerchantGate } = require('../../../lib/api/greenfield')
const { createRates } = require('../../../lib/invoices/rates')
const { createInvoiceStore, openStoreDatabase } = require('../../../lib/invoices/store')
const { createInvoicePages } = require('../../../lib/web/invoice')
const { freshDatabase } = require('../../support/database')
const { drawSuffix } = require('../limits')
const { createBackups, openSite, tap } = require('../site')
const { openStage } = require('../stage')

/** The API and the buyer's routes of a process that starts now. */
function startServing(db, world) {
  const { log } = world
  const clock = { now: () => world.clock.now() + world.skew }
  const settings = world.settingsOf(world.deployments[0])
  const { merchantKeys: keys, perSecond } = settings.invoices
  const store = createInvoiceStore({
    db,
    perSecond,
    clock,
    random: (limit) => drawSuffix(world, limit),
    sleep: async (ms) => world.wait(ms),
  })
  const namesIn = (till) => [...till.tokens, ...(till.starknet?.tokens ?? [])].map(({ name }) => name)
  const tokens = () => store.till().then(namesIn)
  // Made for each question, so that the run can move the prices.
  const ratesNow = () => createRates({ settings: settings.invoices.rates, tokens, clock, log })
  const rates = { in: (currency) => ratesNow().in(currency), explain: (currency) => ratesNow().explain(currency) }
  const parts = { settings, store, rates, gate: createMerchantGate({ keys, clock }), clock, log }
  return { store, routes: express.Router().use('/api/v1', createGreenfield(parts)).use(createInvoicePages(parts)) }
}

/** An invoice store, which these sites' processes reach. */
async function openStore(sites) {
  const { connection, drop } = await freshDatabase({ migrated: false })
  const pools = []
  const connect = async () => pools[pools.push(await openStoreDatabase(connection)) - 1]
  const db = await connect()
  for (const site of sites) {
    site.storeTaps = {}
    for (const part of ['indexer', 'settlement', 'starknet']) site.storeTaps[part] = tap(await connect())
  }
  async function close() {
    await Promise.all(pools.map((pool) => pool.destroy()))
    await drop()
  }
  return { db, connect, close, ...(await createBackups(db, ['invoices'])) }
}

/** The orders' stage, with one invoice store for both of its sites, and a port for the API. `elsewhere` has its own. */
async function openInvoiceStage() {
  const stage = await openStage()
  const store = await openStore(stage.sites)
  const site = await openSite(async () => ({ stop: async () => {} }))
  const elsewhere = { site, store: await openStore([site]) }

  const web = { tap: tap(await store.connect()), serving: undefined }
  const app = express().use((...request) => web.serving.routes(...request))
  const server = app.listen(0, '127.0.0.1')
  // A connection that the server closed just as it was used again would be a fault that follows from no seed.
  server.keepAliveTimeout = 0
  await once(server, 'listening')
  web.port = server.address().port
  web.restart = (world) => {
    const taps = [web.tap, ...[...stage.sites, site].flatMap(({ storeTaps }) => Object.values(storeTaps))]
    for (const each of taps) each.clock = world.clock
    web.serving = startServing(web.tap.db, world)
  }

  return {
    ...stage,
    web,
    store,
    elsewhere,
    async close() {
      server.closeAllConnections()
      server.close()
      for (const each of [store, elsewhere.store, site, stage]) await each.close()
    },
  }
}

module.exports = { openInvoiceStage }

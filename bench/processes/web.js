// The product's web server with invoices on, and one more route that inserts a row in the store's database.
const { json, Router } = require('express')
const { createInvoicing } = require('../../lib/service/invoicing')
const { createStoreAccess } = require('../../lib/service/store')
const { openDatabase } = require('../../lib/db')
const { startWebServer } = require('../../lib/ops')
const { createShutdown } = require('../../lib/support/shutdown')
const { serve } = require('../support/child')
const { log, settingsOn } = require('../support/product')

serve({
  async start({ network, url, storeUrl }) {
    const settings = settingsOn(network, storeUrl)
    const shutdown = createShutdown(console.error)
    const store = createStoreAccess({ settings: settings.invoices, storage: settings, log, shutdown }).connect()
    const context = {
      log,
      shutdown,
      config: { payerSuri: () => undefined },
      settings: () => settings,
      connectInvoices: () => store,
    }
    const invoices = await createInvoicing(context, settings.invoices)

    await store.db.query('CREATE TABLE baseline (id bigserial PRIMARY KEY, body jsonb NOT NULL)')
    const insertRow = ({ body }, response, next) =>
      store.db
        .query('INSERT INTO baseline (body) VALUES ($1) RETURNING id', [body])
        .then(([row]) => response.json(row), next)
    const handle = Router().post('/row', json(), insertRow).use(invoices.handle)

    const db = await openDatabase({ url })
    return (await startWebServer({ settings, db, log, invoices: { ...invoices, handle } })).url
  },
})

const { readHeartbeat } = require('../../lib/db/heartbeat')
const { until } = require('../../tests/support/wait')
const { assertEnded } = require('./orders')
const { onStage } = require('./stage')

const operational = (db) =>
  until(async () => (await readHeartbeat(db)).problems.length === 0, { what: 'the service to be operational' })

/** Starts a process of chains and the product's processor on them, and waits until it would serve a payment. */
async function startShop(stage, chainsName, size, database = stage.database()) {
  const [chains, processor, { db, url }] = await Promise.all([
    stage.child(chainsName),
    stage.child('processor'),
    database,
  ])
  const network = await chains.call('start', size)
  await processor.call('start', { network, url })
  await operational(db)
  return { chains, processor, network, db, url }
}

/** The same for a seller that takes invoices and has no host chain. `web` is the address of its web server. */
async function startInvoiceShop(stage, chainsName, size) {
  const [chains, processor, server, { db, url }, store] = await Promise.all([
    ...[chainsName, 'processor', 'web'].map((name) => stage.child(name)),
    stage.database(),
    stage.store(),
  ])
  const network = { ...(await chains.call('start', size)), hostUrl: undefined }
  const options = { network, url, storeUrl: store.url }
  await processor.call('start', options)
  const web = await server.call('start', options)
  await operational(db)
  return { chains, processor, db, store: store.db, web }
}

/** Has the chains `play` their orders against the product. Returns what they measured, if all ended properly. */
function playOrders(chainsName, size) {
  return onStage(async (stage) => {
    const { chains, processor, db } = await startShop(stage, chainsName, size)
    const measured = await Promise.race([chains.call('play', size), processor.ended])
    await until(() => assertEnded(db, size.orders).then(() => true), { what: 'every order to show its end' })
    return measured
  })
}

module.exports = { playOrders, startInvoiceShop, startShop }

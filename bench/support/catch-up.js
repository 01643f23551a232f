const { setTimeout: sleep } = require('node:timers/promises')
const { readIndexedHead } = require('../../lib/db/indexed-head')
const { assertEnded } = require('./orders')

const POLL_MS = 25
const GIVE_UP_MS = 20 * 60_000

const ALL_APPLIED = 'SELECT FROM settlement.record_cursor WHERE last_id >= (SELECT max(id) FROM seller_record)'

/** Starts the `bare` processor or the product's, on an empty database. The clock starts once its code is loaded. */
async function start(stage, side, network, storeUrl) {
  const { db, url, drop } = await stage.database()
  const child = await stage.child(side, side === 'bare' ? { DB_URL: url, SQD_WARN: '*' } : {})
  const started = performance.now()
  child.call('start', { network, url, storeUrl }).catch(() => {})
  return { db, child, started, stop: () => child.stop().then(drop) }
}

/**
 * Times one side until the last block is committed and, for the product, until every order shows its end. `found` is what
 * `inspect` then makes of the database.
 */
async function timeCatchUp(stage, side, network, { storeUrl, inspect } = {}) {
  const { db, child, started, stop } = await start(stage, side, network, storeUrl)
  const isDone = async () =>
    (await readIndexedHead(db))?.height >= network.height && (side === 'bare' || (await db.query(ALL_APPLIED)).length)
  while (!(await isDone())) {
    if (performance.now() - started > GIVE_UP_MS) throw new Error(`The ${side} did not catch up`)
    await Promise.race([sleep(POLL_MS), child.ended])
  }
  const seconds = (performance.now() - started) / 1000
  const peakMb = side === 'bare' ? undefined : await child.call('peakMb')
  if (side !== 'bare') await assertEnded(db, network.orders)
  const found = await inspect?.(db)
  await stop()
  return { seconds, peakMb, found }
}

/** Starts a long history behind a gateway that has its answers ready for each of `sides`. */
async function startHistory(stage, size, sides) {
  const chains = await stage.child('gateway-chains')
  const network = await chains.call('start', size)
  for (const side of sides) {
    const { child, stop } = await start(stage, side, network)
    await Promise.race([chains.call('overhear'), child.ended])
    await stop()
    await chains.call('prepare')
  }
  return {
    network,
    async time(side, options) {
      const before = await chains.call('served')
      const result = await timeCatchUp(stage, side, network, options)
      const served = (await chains.call('served')) - before
      if (served < network.height) throw new Error(`The ${side} took only ${served} blocks from the gateway`)
      return result
    },
    stop: chains.stop,
  }
}

module.exports = { startHistory, timeCatchUp }

const { strictEqual } = require('node:assert')
const { writeTill } = require('../lib/invoices/store/till')
const { startHistory, timeCatchUp } = require('./support/catch-up')
const { count, mean, round } = require('./support/numbers')
const { openStore } = require('./support/product')
const { onStage } = require('./support/stage')
const { storeInvoices } = require('./support/stored-invoices')

const FEW = 10
const PRICE = { amount: '1', currency: 'DOT', tolerance: '0', methods: [], lifetimeMs: 1 }
const DOT = { name: 'DOT', decimals: 10, minimum: 1n, rate: { over: 1n, under: 1n } }

const watchedIn = async (db) => (await db.query('SELECT count(*)::int FROM watched_address'))[0].count

/** A store whose invoices were made before the first block, and expired unpaid. The processor tells it of the chain. */
async function storeWith(stage, invoices, payer) {
  const { db, url } = await stage.store()
  await writeTill(db, { payer, ownAccounts: [], genesisHash: '', ss58Prefix: 0, tokens: [], height: 0 })
  const store = await openStore(url)
  await store
    .create({ price: { ...PRICE, methods: [DOT] }, metadata: {}, checkout: {} })
    .finally(() => store.db.destroy())
  await storeInvoices(db, invoices - 1)
  await db.query('DELETE FROM invoices.till')
  return url
}

module.exports = {
  goal: 'at most 1.5 times the time with ten addresses, and under 500 MB',
  meets: ({ time, peakMb }) => time <= 1.5 && peakMb < 500,
  sizes: {
    full: { addresses: 100_000, gateway: { blocks: 1_000_000, orders: 10_000 }, rpc: { blocks: 20_000 } },
    quick: { addresses: 10_000, gateway: { blocks: 30_000, orders: 300 }, rpc: { blocks: 1000 } },
  },

  run: ({ addresses, gateway, rpc }, say) =>
    onStage(async (stage) => {
      async function compare(source, { accounts }, time) {
        const stores = new Map()
        for (const each of [FEW, addresses]) stores.set(each, await storeWith(stage, each, accounts.payer.id))
        async function watching(each) {
          const result = await time({ storeUrl: stores.get(each), inspect: watchedIn })
          strictEqual(result.found, each)
          say(`${source}, ${count(each)} addresses: ${round(result.seconds)} s, ${count(result.peakMb)} MB`)
          return result
        }
        const [before, many, after] = [await watching(FEW), await watching(addresses), await watching(FEW)]
        return { time: round(many.seconds / mean([before.seconds, after.seconds])), peakMb: Math.round(many.peakMb) }
      }

      const history = await startHistory(stage, gateway, ['processor'])
      const results = [await compare('a gateway', history.network, (options) => history.time('processor', options))]
      await history.stop()
      const network = await (await stage.child('busy-chains')).call('start', rpc)
      results.push(await compare('RPC', network, (options) => timeCatchUp(stage, 'processor', network, options)))
      const worst = (key) => Math.max(...results.map((result) => result[key]))
      return { time: worst('time'), peakMb: worst('peakMb') }
    }),
}

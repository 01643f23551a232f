const { match, strictEqual } = require('node:assert')
const { openDesk } = require('../lib/orders/reports/desk')
const { findPayments } = require('../lib/orders/reports/search')
const { tellStories } = require('../lib/orders/reports/story')
const { renderMetrics } = require('../lib/ops/monitor/metrics')
const { createStatusReader } = require('../lib/ops/monitor/status')
const { startShop } = require('./support/live-shop')
const { count, median, round } = require('./support/numbers')
const { log, settingsOn } = require('./support/product')
const { onStage } = require('./support/stage')
const { storedOrder, storeOrders } = require('./support/stored-orders')

const WARM_UPS = 10

/** What the three do once they are asked. Each gets a new reader, which has nothing cached. */
function operationsOn({ db, settings, orders }) {
  const status = () => createStatusReader({ settings, db, log }).status()
  return {
    '/status': async () => strictEqual((await status()).payments.orders.domain.Completed, orders),
    '/metrics': async () =>
      match(await renderMetrics(await status(), Date.now(), settings), RegExp(`"Completed"} ${orders}\n`)),
    async 'orders NAME'() {
      const [{ domain, opId }, desk] = [storedOrder(Math.floor(Math.random() * orders)), await openDesk(db, settings)]
      const found = await findPayments(desk, { search: domain }, 50)
      strictEqual((await tellStories(desk, found))[0].opId, opId)
    },
  }
}

async function openLedger(stage, orders) {
  const database = await stage.database()
  await storeOrders(database.db, orders)
  // A processor leaves the description of the deployment, and a heartbeat.
  const { network, chains, processor } = await startShop(stage, 'idle-chains', undefined, database)
  await processor.stop().then(chains.stop)
  return operationsOn({ db: database.db, settings: settingsOn(network), orders })
}

module.exports = {
  goal: 'at most twice the time, for each',
  meets: (ratio) => ratio <= 2,
  sizes: { full: { orders: 100_000, rounds: 100 }, quick: { orders: 10_000, rounds: 30 } },

  run: ({ orders, rounds }, say) =>
    onStage(async (stage) => {
      const ledgers = [await openLedger(stage, orders), await openLedger(stage, orders * 10)]
      const ratios = []
      for (const name of Object.keys(ledgers[0])) {
        const times = [[], []]
        for (let i = -WARM_UPS; i < rounds; i++) {
          for (const [size, operations] of ledgers.entries()) {
            const started = performance.now()
            await operations[name]()
            if (i >= 0) times[size].push(performance.now() - started)
          }
        }
        const [small, large] = times.map(median)
        say(`${name}: ${round(small)} ms with ${count(orders)} orders, ${round(large)} ms with ${count(orders * 10)}`)
        ratios.push(large / small)
      }
      return round(Math.max(...ratios))
    }),
}

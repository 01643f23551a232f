const { strictEqual } = require('node:assert')
const { until } = require('../tests/support/wait')
const { startInvoiceShop } = require('./support/live-shop')
const { count, round } = require('./support/numbers')
const { timeInTurns, warmUps } = require('./support/rates')
const { onStage } = require('./support/stage')
const { postInvoice, storeInvoices } = require('./support/stored-invoices')

const countIn = async (db, table) => (await db.query(`SELECT count(*)::int FROM ${table}`))[0].count

module.exports = {
  goal: 'at least 0.3 of the rate of a route that inserts one row',
  meets: (ratio) => ratio >= 0.3,
  sizes: { full: { stored: 100_000, rounds: 10, requests: 1000 }, quick: { stored: 10_000, rounds: 5, requests: 400 } },

  run: ({ stored, rounds, requests }, say) =>
    onStage(async (stage) => {
      const [{ db, store, web }, load] = await Promise.all([
        startInvoiceShop(stage, 'idle-chains'),
        stage.child('load'),
      ])
      await postInvoice(web)
      await storeInvoices(store, stored - 1)
      await until(async () => (await countIn(db, 'watched_address')) === stored, {
        what: 'every address to be watched',
        interval: 500,
      })

      await load.call('start', { url: web })
      const seconds = await timeInTurns(load, ['insertRow', 'createInvoice'], { rounds, requests })
      const made = (warmUps(rounds) + rounds) * requests
      strictEqual(await countIn(store, 'baseline'), made)
      strictEqual(await countIn(store, 'invoices.invoice'), stored + made)

      const rateOf = (operation) => `${count((rounds * requests) / seconds[operation])} a second`
      say(`a route that inserts one row: ${rateOf('insertRow')}`)
      say(`creating invoices, with ${count(stored)} stored: ${rateOf('createInvoice')}`)
      return round(seconds.insertRow / seconds.createInvoice)
    }),
}

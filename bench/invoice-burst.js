const pMap = require('p-map')
const { until } = require('../tests/support/wait')
const { startInvoiceShop } = require('./support/live-shop')
const { count } = require('./support/numbers')
const { UNIT } = require('./support/orders')
const { onStage } = require('./support/stage')
const { postInvoice } = require('./support/stored-invoices')

const PRICE = (25n * UNIT) / 10n
const SWEPT = `SELECT FROM invoices.invoice WHERE status = 'Settled' AND jsonb_array_length(state->'outflows') = 1`

module.exports = {
  goal: 'at most 12 rounds',
  meets: (rounds) => rounds <= 12,
  sizes: { full: { invoices: 1000, blockTime: 500 }, quick: { invoices: 100, blockTime: 200 } },

  run: (size, say) =>
    onStage(async (stage) => {
      const { invoices } = size
      const { chains, processor, store, web } = await startInvoiceShop(stage, 'invoice-chains', size)
      await pMap(Array.from({ length: invoices }), () => postInvoice(web), { concurrency: 16 })
      const addresses = (await store.query('SELECT address FROM invoices.invoice')).map(({ address }) => address)

      const { transactions, rounds } = await Promise.race([chains.call('play', addresses, PRICE), processor.ended])
      await until(async () => (await store.query(SWEPT)).length === invoices, {
        what: 'every invoice to show its sweep',
      })
      say(`${count(invoices)} invoices paid at once; one transaction an invoice would take ${count(invoices)} rounds`)
      say(`${transactions} transactions, the last final ${rounds} rounds after the payments were sent`)
      return rounds
    }),
}

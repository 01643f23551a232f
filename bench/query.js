const { compareRates, SIZES } = require('./support/rates')

module.exports = {
  goal: 'at least 0.75 of an idle resolver’s rate, for the slower query',
  meets: (ratio) => ratio >= 0.75,
  sizes: SIZES,
  run: async (size, say) => Math.min(...(await compareRates(['getPendingOrdersByIds', 'sellerConfigInfo'], size, say))),
}

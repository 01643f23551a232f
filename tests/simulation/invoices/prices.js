const { DOLLARS } = require('./setup')

/** Some moves are within what a late payment may lose, and some far past it. */
const MOVES = {
  DOT: ['2.1', '4.1', '4.17', '4.2', '6.3'],
  ETH: ['1500', '2990', '3001.7'],
  STRK: ['0.2', '0.25', '0.3'],
}

/** What each currency is worth now. */
const dollarsIn = ({ setup }) => ({
  ...DOLLARS,
  ...Object.fromEntries(setup.invoices.rates.fixed.map(({ base, rate }) => [base, rate])),
})

/** Every process sees the new prices at once, and so does a buyer who has waited for them. */
function movePrices(world, shop, people) {
  const { random, setup, clock } = world
  const fixed = Object.entries(MOVES).map(([base, rates]) => ({ base, quote: 'USD', rate: random.pick(rates) }))
  setup.invoices.rates.fixed = fixed
  shop.note('priced', { at: clock.now(), dollars: dollarsIn(world) })
  people.payAbandoned()
  return fixed.map(({ base, rate }) => `${base} at ${rate}`).join(', ')
}

module.exports = { dollarsIn, movePrices }

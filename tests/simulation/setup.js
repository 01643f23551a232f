const { FUNDS, UNIT } = require('./accounts')

// Few enough that the product's cache of parsed metadata holds them all, upgrades included.
const SELLER_CHAINS = [
  { network: 'polkadot' },
  { network: 'asset-hub' },
  { network: 'asset-hub', forceBatch: false, oldBalances: true },
]

/** With a small float a payout is bounded by what may be owed, and with a large one by what was earned. */
const drawPayout = (random) => ({
  payout: { keep: random.pick([0n, 20n, 100n]) * UNIT },
  float: random.pick([30n * UNIT, 30n * UNIT, FUNDS]),
})

/** What stays the same throughout one run. */
function drawSetup(random) {
  const seller = random.pick(SELLER_CHAINS)
  const isHub = seller.network === 'asset-hub'
  const pace = isHub && random.chance(0.25) ? 3 : 1
  return {
    seller,
    /** The seller chain's blocks in six seconds. */
    pace,
    /** Assets are watched, and can buy from this block on. It often comes after the first purchases. */
    assets: isHub && random.chance(0.7) ? { startBlock: pace * random.int(10, 40) } : undefined,
    host: { generation: random.pick(['new', 'old']), forceBatch: random.chance(0.65) },
    registrar: random.pick(['sudo', 'proxy']),
    lag: { seller: random.int(0, 3), host: random.int(0, 3) },
    refundAutoMax: random.chance(0.3) ? 5000n * UNIT : undefined,
    twinFactor: random.chance(0.4) ? random.pick(['0.005', '0.02']) : undefined,
    /** With a `float` the payer is the treasury, and starts with that. With a `payout` it forwards what it earns. */
    ...(random.chance(0.3) && drawPayout(random)),
    /** How many sets of keys serve in turn, days apart. */
    terms: random.weighted([
      [20, 1],
      [1, 2],
      [3, 3],
    ]),
  }
}

module.exports = { SELLER_CHAINS, drawPayout, drawSetup }

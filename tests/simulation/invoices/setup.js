const { FUNDS, UNIT } = require('../accounts')
const { SELLER_CHAINS, drawPayout } = require('../setup')
const { drawStarknet } = require('./starknet/network')

const [RELAY, HUB, OLD_HUB] = SELLER_CHAINS
/** What each currency is worth at first. Few prices divide by the first. */
const DOLLARS = { DOT: '4.2', USDT: '1', USDC: '1', USD: '1', ETH: '3001.7', STRK: '0.25' }

const INVOICES = {
  merchantKeys: ['the-merchant-key-of-the-simulation'],
  storeName: 'Shop',
  minutes: 60,
  tolerance: '0',
  // So few that requests often wait for the next slot.
  perSecond: 1,
  rates: { fixed: ['DOT', 'ETH', 'STRK'].map((base) => ({ base, quote: 'USD', rate: DOLLARS[base] })), spread: '0' },
}

/** What stays the same throughout one run. Its fields mean what they do for orders. */
function drawSetup(random) {
  const seller = random.weighted([
    [1, RELAY],
    [8, HUB],
    [1, OLD_HUB],
  ])
  const isHub = seller !== RELAY
  const starknet = random.chance(0.5) ? drawStarknet(random) : undefined
  return {
    seller,
    pace: isHub && random.chance(0.08) ? 3 : 1,
    assets: isHub ? { startBlock: 0 } : undefined,
    host: random.chance(0.1) ? { generation: 'new', forceBatch: true } : undefined,
    registrar: 'sudo',
    lag: { seller: random.int(0, 3), host: random.int(0, 3) },
    twinFactor: random.chance(0.3) ? '0.02' : undefined,
    ...random.weighted([
      [6, () => ({})],
      [2, () => ({ float: random.pick([30n * UNIT, FUNDS]) })],
      [2, () => drawPayout(random)],
    ])(),
    invoices: { ...INVOICES, rates: { ...INVOICES.rates }, starknet: starknet?.settings },
    starknet,
    webhooks: random.chance(0.4),
  }
}

module.exports = { DOLLARS, drawSetup }

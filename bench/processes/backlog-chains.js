// Two chains with a past: perhaps an order that the registrar cannot afford, and then many transactions of the registrar.
const { setTimeout: sleep } = require('node:timers/promises')
const { formatRemark } = require('../../lib/remark/remark')
const { calls, startNetwork } = require('../../lib/sandbox')
const { serve } = require('../support/child')
const { orderNumber, UNIT } = require('../support/orders')
const { addressOf, FINALITY_LAG, fund, pay } = require('../support/sandbox')

const PAST_BLOCK_MS = 6000
const BLOCKS_BETWEEN = 10
const BLOCK_MS = 500
/** In the host's token. A name costs 100. */
const [REGISTRAR_HAS, OLD_ORDER_WANTS] = [500n * UNIT, 900n * UNIT]

let network

serve({
  async start({ hasOldOrder, transactions, roundTripMs }) {
    let now = Date.now() - (transactions * BLOCKS_BETWEEN + 2) * PAST_BLOCK_MS
    network = await startNetwork({ blockTime: 0, finalityLag: FINALITY_LAG, clock: { now: () => now ?? Date.now() } })
    const { seller, host, accounts } = network
    function tick() {
      now += PAST_BLOCK_MS
      for (const chain of [seller, host]) chain.produceBlock()
    }

    host.setBalance(accounts.registrar.id, REGISTRAR_HAS)
    for (const n of [0, 1]) fund(network, orderNumber(n).buyer)
    const { buyer, remark } = orderNumber(1)
    const text = formatRemark({ ...remark, action: 'NRG_GEN', item: String(OLD_ORDER_WANTS) })
    if (hasOldOrder) pay(network, { buyer, text, amount: OLD_ORDER_WANTS / 100n })
    tick()
    for (let i = 0; i < transactions * BLOCKS_BETWEEN; i++) {
      if (i % BLOCKS_BETWEEN === 0) host.submit(accounts.registrar.id, calls.remark(`transaction ${i}`))
      tick()
    }
    now = undefined
    host.intercept((_request, answer) => sleep(roundTripMs).then(answer))
    return addressOf(network)
  },

  /** Sets the chains going, with a new order in the first block. Returns its opId. */
  order() {
    pay(network, orderNumber(0))
    for (const chain of [network.seller, network.host]) chain.startProducing(BLOCK_MS)
    return orderNumber(0).remark.opId
  },
})

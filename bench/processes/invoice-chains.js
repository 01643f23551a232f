// A running seller chain on which many invoices are paid at once. It counts how long their money takes to reach the treasury.
const { calls, startNetwork } = require('../../lib/sandbox')
const { until } = require('../../tests/support/wait')
const { serve } = require('../support/child')
const { orderNumber } = require('../support/orders')
const { addressOf, FINALITY_LAG, fund, roundsIn } = require('../support/sandbox')

let network

serve({
  async start({ invoices, blockTime }) {
    network = await startNetwork({ blockTime, finalityLag: FINALITY_LAG })
    network.host.stopProducing()
    for (let n = 0; n < invoices; n++) fund(network, orderNumber(n).buyer)
    return addressOf(network)
  },

  async play(addresses, price) {
    const { seller, accounts } = network
    const wanted = seller.balance(accounts.treasury.id) + price * BigInt(addresses.length)
    const submittedAt = seller.height
    let result
    seller.onHead('finalized', ({ height }) => {
      if (seller.balance(accounts.treasury.id, height) !== wanted) return
      result ??= {
        transactions: seller.nonce(accounts.payer.id, height),
        rounds: roundsIn(seller.height - submittedAt),
      }
    })
    for (const [n, address] of addresses.entries()) seller.submit(orderNumber(n).buyer, calls.transfer(address, price))
    return until(() => result, { what: 'all the money to be final in the treasury' })
  },
})

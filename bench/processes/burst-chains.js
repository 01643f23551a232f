// Two running chains that take many purchases at once, and count how long the product takes to settle them.
const { parseRecord } = require('../../lib/remark/record')
const { startNetwork } = require('../../lib/sandbox')
const { until } = require('../../tests/support/wait')
const { serve } = require('../support/child')
const { orderNumber } = require('../support/orders')
const { addressOf, FINALITY_LAG, fund, pay, roundsIn } = require('../support/sandbox')

let network

/** Counts a signer's transactions and their records as they become final, until there are `wanted` records. */
function tally(chain, signer, wanted) {
  const seen = { transactions: 0, payments: new Set() }
  chain.onHead('finalized', (block) => {
    if (seen.payments.size === wanted || chain.nonce(signer, block.height) === seen.transactions) return
    for (const { call } of block.extrinsics.filter((extrinsic) => extrinsic.signer === signer)) {
      seen.transactions++
      for (const item of call.value.calls) {
        seen.payments.add(
          parseRecord(Buffer.from(item.value.calls.at(-1).value.remark.slice(2), 'hex').toString()).paymentId,
        )
      }
    }
    seen.lastAt = chain.height
  })
  return seen
}

serve({
  async start({ orders, blockTime }) {
    network = await startNetwork({ blockTime, finalityLag: FINALITY_LAG })
    for (let n = 0; n < orders; n++) fund(network, orderNumber(n).buyer)
    return addressOf(network)
  },

  async play({ orders }) {
    const { seller, host, accounts } = network
    const tallies = {
      host: tally(host, accounts.registrar.id, orders),
      seller: tally(seller, accounts.payer.id, orders),
    }
    const purchases = Array.from({ length: orders }, (_, n) => orderNumber(n))
    const submittedAt = { host: host.height, seller: seller.height }
    for (const order of purchases) pay(network, order)
    await until(() => tallies.seller.payments.size === orders, { what: 'every receipt and refund to be final' })

    const wrong = purchases.find(
      ({ remark, buyer, refunded }) => (host.domainOwner(remark.item) === buyer) === refunded,
    )
    if (wrong) throw new Error(`The host chain has the wrong owner for ${wrong.remark.item}`)
    const resultOn = (side) => ({
      transactions: tallies[side].transactions,
      rounds: roundsIn(tallies[side].lastAt - submittedAt[side]),
    })
    return { host: resultOn('host'), seller: resultOn('seller') }
  },
})

// A seller chain whose every block is full of strangers' extrinsics.
const { setTimeout: sleep } = require('node:timers/promises')
const { calls, startNetwork } = require('../../lib/sandbox')
const { serve } = require('../support/child')
const { closingRemarks, hashOf, orderNumber, UNIT } = require('../support/orders')
const { addressOf, close, fund, pay } = require('../support/sandbox')

const STRANGERS = 30
const ORDER_EVERY = 200
const [PAID_AT, CLOSED_AT] = [100, 108]
const BLOCK_MS = 6000

const strangers = Array.from({ length: STRANGERS }, (_, i) => hashOf(`stranger ${i}`))

/** Of ten, seven are transfers, two remarks, and one a batch of both. */
function strangersCall(i, height) {
  const transfer = calls.transfer(strangers[(i + 1) % STRANGERS], UNIT + BigInt(height))
  const remark = calls.remark(hashOf(`remark ${i} ${height}`))
  return i % 10 < 7 ? transfer : i % 10 < 9 ? remark : calls.batchAll([transfer, remark])
}

serve({
  async start({ blocks, roundTripMs }) {
    const first = Date.now() - blocks * BLOCK_MS
    let now = first
    const network = await startNetwork({ blockTime: 0, clock: { now: () => now ?? Date.now() } })
    const { seller } = network
    const { ledger } = seller.node
    for (const stranger of strangers) fund(network, stranger)

    let payment
    for (let height = seller.height + 1; height <= blocks; height++) {
      now = first + height * BLOCK_MS
      const position = height % ORDER_EVERY
      if (height > 2 * ORDER_EVERY && ![PAID_AT, CLOSED_AT].includes(position)) {
        // Running them all would take longer than reading them, so strangers repeat their blocks.
        const { runtime, extrinsics, events } = ledger.blocks[ORDER_EVERY + position]
        ledger.finalize(ledger.append({ timestamp: now, runtime, extrinsics, events }).height)
        continue
      }
      const order = orderNumber(Math.floor(height / ORDER_EVERY))
      if (position === PAID_AT) fund(network, order.buyer)
      for (const [i, stranger] of strangers.entries()) seller.submit(stranger, strangersCall(i, height))
      if (position === PAID_AT) pay(network, order)
      if (position === CLOSED_AT) close(network, order, closingRemarks(order, payment.block, payment.index))
      const block = seller.produceBlock()
      seller.finalize()
      if (position === PAID_AT) {
        payment = { block, index: block.events.find(({ args }) => args?.to === network.accounts.treasury.id).index }
      }
    }
    now = undefined
    network.host.produceBlocks(3)
    network.host.startProducing(BLOCK_MS)
    for (const chain of roundTripMs ? [seller, network.host] : []) {
      chain.intercept((_request, answer) => sleep(roundTripMs).then(answer))
    }
    return { ...addressOf(network), height: blocks, orders: blocks / ORDER_EVERY }
  },
})

// Two chains on which nothing happens but blocks. Each client has ports of its own, on which its calls are counted.
const { setTimeout: sleep } = require('node:timers/promises')
const { startNetwork } = require('../../lib/sandbox')
const { serve } = require('../support/child')

const SIDES = ['seller', 'host']
/** On a young chain the product measures the pace of blocks far more often. */
const AGE = 300
const STARTING_BLOCK_MS = 250

const clients = new Map()
let network

serve({
  async start() {
    network = await startNetwork({ blockTime: 0, finalityLag: 2 })
    for (const side of SIDES) {
      network[side].produceBlocks(AGE)
      // A new database serves nobody until it has seen a final block from after its start.
      network[side].startProducing(STARTING_BLOCK_MS)
    }
  },

  async open(client, scheme) {
    const address = { accounts: network.accounts }
    for (const side of SIDES) {
      const { port } = await network[side].listen()
      clients.set(port, { client, side })
      address[`${side}Url`] = `${scheme}://127.0.0.1:${port}`
    }
    return address
  },

  /** Every call from one block up to the one `blocks` later, after `warmUp` blocks at the same pace. */
  async count({ warmUp, blocks, blockMs }) {
    const calls = []
    for (const side of SIDES) network[side].stopProducing()
    for (let i = -warmUp; i <= blocks; i++) {
      await sleep(blockMs)
      if (i === blocks) break
      for (const side of SIDES) {
        network[side].intercept(({ method, port }, answer) => {
          if (i >= 0) calls.push({ ...clients.get(port), method })
          return answer()
        })
        network[side].produceBlock()
      }
    }
    return { calls, heights: { seller: network.seller.finalizedHeight, host: network.host.finalizedHeight } }
  },
})

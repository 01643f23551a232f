const { deepStrictEqual } = require('node:assert')
const { tablesOf } = require('../tests/indexer/rig')
const { timeCatchUp } = require('./support/catch-up')
const { count, round } = require('./support/numbers')
const { onStage } = require('./support/stage')

const ROUND_TRIP_MS = 100

const overHttp = (network) => ({
  ...network,
  sellerUrl: network.sellerUrl.replace('ws:', 'http:'),
  hostUrl: network.hostUrl.replace('ws:', 'http:'),
})

module.exports = {
  goal: 'at least 8 times the speed of one request a block, 24 at a time',
  meets: (ratio) => ratio >= 8,
  sizes: { full: { blocks: 20_000 }, quick: { blocks: 1000 } },

  run: ({ blocks }, say) =>
    onStage(async (stage) => {
      const network = await (await stage.child('busy-chains')).call('start', { blocks, roundTripMs: ROUND_TRIP_MS })
      say(`${count(blocks)} busy blocks and ${network.orders} settled orders, ${ROUND_TRIP_MS} ms away`)
      async function time(name, side, on) {
        const result = await timeCatchUp(stage, side, on, { inspect: tablesOf })
        say(`${name} ${round(result.seconds)} s, ${count(blocks / result.seconds)} blocks a second`)
        return result
      }
      const socket = await time('product over a WebSocket', 'processor', network)
      const baseline = await time('baseline', 'one-by-one', network)
      const http = await time('product over HTTP', 'processor', overHttp(network))
      for (const { found } of [socket, http]) deepStrictEqual(found, baseline.found)
      return round(baseline.seconds / Math.max(socket.seconds, http.seconds))
    }),
}

const { timeCatchUp } = require('./support/catch-up')
const { count, mean, round } = require('./support/numbers')
const { onStage } = require('./support/stage')

module.exports = {
  goal: 'at least 12 times the bare processor’s speed',
  meets: (ratio) => ratio >= 12,
  sizes: { full: { blocks: 20_000 }, quick: { blocks: 1000 } },

  run: (size, say) =>
    onStage(async (stage) => {
      const network = await (await stage.child('busy-chains')).call('start', size)
      say(`${count(size.blocks)} busy blocks and ${network.orders} settled orders, over RPC`)
      async function time(side) {
        const { seconds } = await timeCatchUp(stage, side, network)
        say(
          `${side === 'bare' ? side : 'product'} ${round(seconds)} s, ${count(size.blocks / seconds)} blocks a second`,
        )
        return seconds
      }
      // The bare processor is too slow to run twice, so the product runs on either side of it.
      const [before, bare, after] = [await time('processor'), await time('bare'), await time('processor')]
      return round(bare / mean([before, after]))
    }),
}

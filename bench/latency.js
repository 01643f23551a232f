const { playOrders } = require('./support/live-shop')
const { count, median, percentile } = require('./support/numbers')

module.exports = {
  goal: 'at most 150 ms at the 99th percentile',
  meets: (ms) => ms <= 150,
  sizes: { full: { orders: 200 }, quick: { orders: 12 } },

  async run(size, say) {
    const samples = await playOrders('latency-chains', size)
    const added = samples.map(({ total, hostWaits }) => total - hostWaits)
    const waits = median(samples.map(({ hostWaits }) => hostWaits))
    say(`${size.orders} orders, one at a time; the host chain’s own waits had a median of ${count(waits)} ms`)
    say(`added: median ${count(median(added))} ms, worst ${count(Math.max(...added))} ms`)
    return Math.round(percentile(added, 0.99))
  },
}

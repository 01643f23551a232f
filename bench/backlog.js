const { until } = require('../tests/support/wait')
const { median, round } = require('./support/numbers')
const { onStage } = require('./support/stage')

const ROUND_TRIP_MS = 100

/** From the start of a processor on an empty database, until an order that is paid at that moment has its receipt. */
async function timeOrder(stage, size) {
  const [chains, processor, { db, url, drop }] = await Promise.all([
    stage.child('backlog-chains'),
    stage.child('processor'),
    stage.database(),
  ])
  const network = await chains.call('start', { ...size, roundTripMs: ROUND_TRIP_MS })
  const reaches = (what, condition, ...params) =>
    Promise.race([
      until(async () => (await db.query(`SELECT FROM payment WHERE ${condition}`, params)).length, {
        what,
        timeout: 600_000,
      }),
      processor.ended,
    ])

  const started = performance.now()
  const seconds = () => (performance.now() - started) / 1000
  const [opId] = await Promise.all([chains.call('order'), processor.call('start', { network, url })])
  await reaches('the new order', "op_id = $1 AND state = 'Completed'", opId)
  const times = { new: seconds() }
  if (size.awaitsOld) times.old = await reaches('the old order', "hold_reason = 'InsufficientFunds'").then(seconds)
  await processor.stop().then(chains.stop).then(drop)
  return times
}

module.exports = {
  goal: 'at most 1.5 times the time with no old order',
  meets: (ratio) => ratio <= 1.5,
  sizes: { full: { transactions: 100, rounds: 3 }, quick: { transactions: 10, rounds: 1 } },

  run: ({ transactions, rounds }, say) =>
    onStage(async (stage) => {
      const ratios = []
      for (let i = 0; i < rounds; i++) {
        const clear = await timeOrder(stage, { transactions })
        // Reading all of the past takes long, so only one round shows that the old order needs it, and ends up held.
        const behind = await timeOrder(stage, { transactions, hasOldOrder: true, awaitsOld: i === 0 })
        const old = behind.old ? `, which was itself held after ${round(behind.old)} s` : ''
        say(`a new order took ${round(clear.new)} s, and ${round(behind.new)} s beside the old one${old}`)
        ratios.push(behind.new / clear.new)
      }
      return round(median(ratios))
    }),
}

const { strictEqual } = require('node:assert')
const { startShop } = require('./live-shop')
const { count, round } = require('./numbers')
const { onStage } = require('./stage')

/** These rounds come first, and only warm the compiler up. */
const warmUps = (rounds) => Math.ceil(rounds / 5)

/** The seconds that each operation took. They take turns, so that noise falls on all alike. */
async function timeInTurns(load, operations, { rounds, requests }) {
  const seconds = Object.fromEntries(operations.map((operation) => [operation, 0]))
  for (let i = -warmUps(rounds); i < rounds; i++) {
    for (const operation of operations) {
      const taken = await load.call('time', operation, requests)
      if (i >= 0) seconds[operation] += taken
    }
  }
  return seconds
}

/** Each operation's rate as a share of the idle resolver's. */
function compareRates(operations, { reservations, rounds, requests }, say) {
  return onStage(async (stage) => {
    const { network, url } = await startShop(stage, 'idle-chains')
    const [api, load] = await Promise.all([stage.child('api'), stage.child('load')])
    await load.call('start', { url: await api.call('start', { network, url, reservations }), reservations })

    const seconds = await timeInTurns(load, ['idle', ...operations], { rounds, requests })
    strictEqual(await api.call('stored'), reservations + (await load.call('made')))

    const rateOf = (operation) => `${count((rounds * requests) / seconds[operation])} a second`
    say(`${count(reservations)} reservations stored; a resolver that does nothing: ${rateOf('idle')}`)
    return operations.map((operation) => {
      const ratio = round(seconds.idle / seconds[operation])
      say(`${operation}: ${rateOf(operation)}, ${ratio} of that`)
      return ratio
    })
  })
}

const SIZES = {
  full: { reservations: 100_000, rounds: 20, requests: 2000 },
  quick: { reservations: 10_000, rounds: 5, requests: 1000 },
}

module.exports = { compareRates, SIZES, timeInTurns, warmUps }

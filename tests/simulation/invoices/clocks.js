// The clock of the server that makes invoices, which can be wrong.
const { calmStep } = require('./rest')

/** In seconds. The first are within STALL_MINUTES, and the others pass only while nobody can tell. */
const SKEWS = [10, 20, 120, 660]
/** An amount on Starknet is matched from ten minutes before its invoice. A transfer from before that is only listed. */
const MOST_BESIDE_STARKNET = 600

async function withSkew(world, seconds, act) {
  world.skew = seconds * 1000
  try {
    return await act()
  } finally {
    world.skew = 0
  }
}

/** Some invoices are asked for by a wrong clock. */
const wrongClock = (world, shop, people) => async (fired) => {
  const { random, starknet } = world
  const seconds = random.pick([-1, 1]) * random.pick(SKEWS.filter((each) => !starknet || each < MOST_BESIDE_STARKNET))
  const before = shop.made.length
  await withSkew(world, seconds, () => people.sell().then(people.sell))
  fired(`by ${seconds} s, and ${shop.made.length - before} invoices made`)
}

/** At rest, with a live chain, a clock that is far off makes no invoice. */
async function clockAtRest({ world, shop, faults }, before) {
  for (let steps = 0; steps < 3; steps++) await calmStep(world, shop, 1)
  const seconds = world.random.pick([-120, 120])
  faults.noting('wrongClock')(`by ${seconds} s, at rest`)
  const asked = { amount: '20', currency: 'USD', minutes: 60, tolerance: '0' }
  if (!(await withSkew(world, seconds, () => shop.create(asked)))) return before
  return { ...before, violations: [{ kind: 'wrong-clock', message: `an invoice was made, ${seconds} s off` }] }
}

module.exports = { clockAtRest, withSkew, wrongClock }

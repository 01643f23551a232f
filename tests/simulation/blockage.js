const { UNIT } = require('./accounts')
const { USDT } = require('./assets')
const { setStatus } = require('./faults/assets')
const { FILTERS, drain, revokeAuthority } = require('./faults/chains')
const { allIdle, inspect, step } = require('./rest')

const SELLING_STEPS = 6
const LEAST_STEPS = 16
/** By then every order has ended or is held. It is less than the longest pause, so no order may sit out another's. */
const MOST_STEPS = 50

function filter(side, what, more) {
  return {
    name: `the ${side} chain filters ${what}`,
    begin: (world) => world[side].filterCalls(FILTERS[what]),
    end: (world) => world[side].filterCalls([]),
    ...more,
  }
}

function poverty(side, tokens) {
  function begin(world) {
    drain(world, side, world[side].existentialDeposit + (BigInt(world.random.pick(tokens) * 100) * UNIT) / 100n)
  }
  return { name: `the signer on the ${side} chain is short of money`, begin, end: () => {} }
}

const FROZEN_PAYER = {
  name: "the issuer has frozen the payer's USDT",
  begin: (world) => setStatus(world, USDT, world.signerOn('seller'), 'Frozen'),
  end: (world) => setStatus(world, USDT, world.signerOn('seller'), 'Liquid'),
}

const BLOCKAGES = [
  [7, filter('seller', 'refunds')],
  [2, filter('host', 'energy')],
  [2, filter('host', 'names')],
  // A transaction that fails whole names no order, so the shop's status tells of it and no hold does.
  [1, filter('seller', 'batches', { chainsOnly: true })],
  [1, filter('host', 'batches', { chainsOnly: true })],
  [1, { name: 'the registrar has no authority', begin: revokeAuthority, end: (world) => world.authorize() }],
  [2, poverty('host', [0, 50, 500])],
  [2, poverty('seller', [0, 0.1, 0.5, 15])],
]

/**
 * One kind of work is impossible for a long while, and nothing else is wrong. The orders that need it must be held
 * for a true reason, and burn few fees. The others must be served. Returns the violations.
 */
async function blockage(world, buyers, fired) {
  const { name, begin, end, chainsOnly } = world.random.weighted([
    ...BLOCKAGES,
    [world.setup.assets ? 5 : 0, FROZEN_PAYER],
  ])
  fired(name)
  // What waits for money must not change the fate of what waits for something else.
  buyers.overpay()
  begin(world)
  for (let steps = 0; steps < MOST_STEPS; steps++) {
    if (steps < SELLING_STEPS) for (let left = world.random.int(1, 3); left > 0; left--) buyers.pay()
    // A name that waits may be lost meanwhile.
    if (steps === SELLING_STEPS + 2) buyers.snatchNames()
    const sent = world.submissions.length
    await step(world)
    if (steps < LEAST_STEPS || world.submissions.length > sent) continue
    if (chainsOnly || (await allIdle(world, ['HostStalled']))) break
  }
  const { violations } = await inspect(world, { chainsOnly })
  end(world)
  return violations
}

module.exports = { blockage }

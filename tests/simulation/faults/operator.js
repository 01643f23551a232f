const { requestExcess, requestRefund } = require('../../../lib/orders/refund-request')
const { FatalError } = require('../../../lib/support/errors')
const { HEIR } = require('../accounts')
const { mayForce, mayLoseDatabase } = require('../limits')

/** Asks as `seller-squid refund` does, with its options. False if the deployment does not know the payment, or refuses. */
async function release(world, { site: { db } }, id, { forced = false, excess = false, to = world.named[id] } = {}) {
  try {
    await (excess ? requestExcess(db, id, to) : requestRefund(db, id, { forced, to }))
  } catch (error) {
    if (error instanceof FatalError) return false
    throw error
  }
  world[excess ? 'excesses' : 'released'].push(id)
  if (forced) world.forced.push(id)
  if (to) world.named[id] = to
  return true
}

/** What an operator may do, however unwise the moment. */
function operatorFaults(world) {
  const { random, setup } = world

  async function twin(fired) {
    if (!setup.twinFactor || world.deployments.length > 1 || !mayLoseDatabase(world)) return
    await world.deploy('twin', setup.twinFactor)
    fired(`with the price factor ${setup.twinFactor}`)
  }

  const refund = (where, options) => async (fired) => {
    const deployment = random.pick(world.deployments)
    const rows = await deployment.site.db.query(
      `SELECT p.id, state, block_height AS height FROM payment p JOIN transfer t ON t.id = p.transfer_id
        WHERE ${where} ORDER BY p.id`,
    )
    const payment = random.pick(options.forced ? rows.filter((each) => mayForce(world, each)) : rows)
    const to = random.chance(options.toHeir ?? 0.2) ? HEIR : undefined
    if (payment && (await release(world, deployment, payment.id, { ...options, to }))) {
      fired(`${deployment.name}, a payment that is ${payment.state}${to ? ', to another account' : ''}`)
    }
  }

  return {
    twin: [40, twin],
    operatorRefund: [7, refund('closed_by_id IS NULL', {})],
    unclaimedRefund: [3, refund("state = 'Unclaimed'", { toHeir: 0.8 })],
    forcedRefund: [3, refund('closed_by_id IS NULL', { forced: true })],
    excessRefund: [6, refund("state IN ('Delivered', 'Completed') AND amount > price", { excess: true })],
  }
}

module.exports = { operatorFaults, release }

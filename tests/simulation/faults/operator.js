const { requestRefund } = require('../../../lib/settlement/refund-request')
const { FatalError } = require('../../../lib/support/errors')
const { mayForce, mayLoseDatabase } = require('../limits')

/** Asks for a refund as `seller-squid refund` does. False if the deployment does not know the payment, or refuses. */
async function release(world, { site }, paymentId, { forced = false } = {}) {
  try {
    await requestRefund(site.db, paymentId, { forced })
  } catch (error) {
    if (error instanceof FatalError) return false
    throw error
  }
  world.released.push(paymentId)
  if (forced) world.forced.push(paymentId)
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

  const refund = (forced) => async (fired) => {
    const deployment = random.pick(world.deployments)
    const open = await deployment.site.db.query(
      'SELECT id, state, block_height AS height FROM payment WHERE closed_by_id IS NULL ORDER BY id',
    )
    const payment = random.pick(forced ? open.filter((each) => mayForce(world, each)) : open)
    if (payment && (await release(world, deployment, payment.id, { forced }))) {
      fired(`${deployment.name}, a payment that is ${payment.state}`)
    }
  }

  return { twin: [40, twin], operatorRefund: [8, refund(false)], forcedRefund: [3, refund(true)] }
}

module.exports = { operatorFaults, release }

const { mayLoseDatabase, outliveCopy } = require('../limits')
const { stuckNode } = require('../nodes')
const { holdsNoLock, onCall } = require('./traps')

/** A finalized height at which a node may be stuck. Just short of a forced refund is where it would do most harm. */
function heightToStickAt(world) {
  const { random, seller, forced } = world
  const refunds =
    forced.length > 0 ? world.facts().payments.flatMap(({ id, refunds }) => (forced.includes(id) ? refunds : [])) : []
  return refunds.length > 0 && random.chance(0.8)
    ? random.pick(refunds).block.height - 1
    : random.int(1, seller.finalizedHeight)
}

/** Gives a deployment a seller node that is stuck in the past. Returns what to say of it. */
function fallBehind(world, deployment) {
  const height = heightToStickAt(world)
  deployment.sellerNode = stuckNode(world.seller, height)
  return `on a node that is stuck at block ${height}`
}

/** Puts the copy that was last taken in the place of the database. */
async function restore(world, deployment) {
  outliveCopy(world)
  world.lostData = true
  await deployment.site.restore(deployment.copy)
}

async function wipe(world, deployment) {
  world.lostData = true
  await deployment.site.wipe()
}

/** A database is lost, or goes back to an older copy: while its process is stopped, or in the middle of a step. */
function databaseFaults(world, later) {
  const { random } = world

  function maybeBehind(deployment) {
    if (!random.chance(0.4)) return 'on a good node'
    return `${fallBehind(world, deployment)}, for ${later(() => (deployment.sellerNode = world.seller))} steps`
  }

  const canLose = (lose, { copy }) => (lose === wipe || copy) && mayLoseDatabase(world)

  const whileStopped = (lose) => async (fired) => {
    const deployment = random.pick(world.deployments)
    if (!canLose(lose, deployment)) return
    await deployment.stop()
    await lose(world, deployment)
    fired(`${deployment.name}, ${maybeBehind(deployment)}`)
  }

  const inMidStep = (lose) =>
    onCall(world, holdsNoLock, async ({ run, actor, deployment, fired }) => {
      if (!canLose(lose, deployment)) return run()
      fired()
      await actor.holdUp(() => lose(world, deployment))
      return run()
    })

  return {
    wipe: [3, whileStopped(wipe)],
    liveWipe: [2, inMidStep(wipe)],
    restore: [2, whileStopped(restore)],
    liveRestore: [2, inMidStep(restore)],
  }
}

module.exports = { databaseFaults, fallBehind, restore, wipe }

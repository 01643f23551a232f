const { startProcess } = require('./process')

/** A database and the process on it, which is started again whenever it has died. */
function createDeployment({ name, site, priceFactor, world }) {
  /** The guard against a forgotten key can be wrong. An operator whose list is whole then says so, and restarts. */
  async function answerDoubts() {
    const messages = deployment.process?.problems.map(({ message }) => message).join()
    const [, block] = /SELLER_KEYS_CHECKED_TO=(\d+)/.exec(messages) ?? []
    if (!block || deployment.forgotten) return
    deployment.keysCheckedTo = Number(block)
    await deployment.stop()
  }

  const deployment = {
    name,
    site,
    priceFactor,
    process: undefined,
    /** What answers for the seller chain: the chain itself, or a node that is behind. */
    sellerNode: world.seller,
    starknetNode: world.starknet?.newNode(),
    /** The earlier keys that its settings lack, if any. */
    forgotten: undefined,
    keysCheckedTo: undefined,
    /** An asset that its settings lack, and whether they ever have: its ledger then lacks the payments in it. */
    unlisted: undefined,
    hasGaps: false,
    /** The last backup of its database, and when that was made. */
    copy: undefined,
    copiedAt: undefined,

    async backUp() {
      if (!deployment.forgotten) Object.assign(deployment, { copy: await site.copy(), copiedAt: world.clock.now() })
    },
    stop: async () => deployment.process?.kill(),
    async revive() {
      await answerDoubts()
      if (deployment.process?.life.dead === false) return
      await deployment.stop()
      world.starts.push({ seller: world.seller.height, host: world.host.height })
      deployment.process = startProcess(deployment, world)
    },
  }
  return deployment
}

module.exports = { createDeployment }

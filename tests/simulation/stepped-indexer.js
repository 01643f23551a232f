const { startIndexer } = require('../../lib/indexer')

/** An indexer that asks for the finalized head this often in one step is going round in circles. */
const MOST_LOOKS = 12
const TIMING = { pollMs: 2 ** 30, backoffMs: 0, maxBackoffMs: 0, strideMs: Infinity, watchListMs: 2 ** 30 }

/**
 * The real indexer, one look at the chain at a time. Every look starts by asking for the finalized head and goes on
 * to ask for the best block, so after the second request the first is kept waiting until the next step.
 */
function steppedIndexer({ ask, life }, options) {
  let looks = 0
  let ring, resume, pause, indexer

  async function call(method, params = []) {
    // With a hint always pending, the indexer never waits for its timer.
    ring?.()
    if (method === 'chain_getFinalizedHead' && looks-- <= 0) {
      await new Promise((resolve) => {
        resume = resolve
        pause()
      })
    }
    if (method === 'chain_getBlockHash' && params.length === 0) looks = 0
    return ask(method, params)
  }

  function onFinalized(listener) {
    ring = listener
    return () => (ring = undefined)
  }

  return {
    stop: async () => indexer?.stop(),
    reread: () => Promise.race([indexer?.reread(), life.ended]),
    async step() {
      looks = MOST_LOOKS
      const paused = new Promise((resolve) => (pause = resolve))
      indexer ??= startIndexer({ ...options, rpc: { call, onFinalized }, timing: TIMING, rereadByHand: true })
      resume?.()
      await Promise.race([paused, indexer.done, life.ended])
    },
  }
}

module.exports = { steppedIndexer }

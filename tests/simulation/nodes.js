const { NodeView } = require('../../lib/sandbox/rpc/methods')
const { Session } = require('../../lib/sandbox/rpc/session')

/** A node that lacks the last `lag()` blocks, and does not say so. What it is sent still reaches the network. */
function nodeBehind(chain, lag) {
  const view = new NodeView(chain.node)
  const session = new Session(view)
  return {
    async request(method, params = []) {
      view.lag = Math.max(0, Math.min(lag(), chain.finalizedHeight - 1))
      if (method === 'author_submitExtrinsic') return chain.request(method, params)
      if (method === 'system_accountNextIndex') return chain.nonce(params[0], view.best.height)
      return session.answer(method, params)
    },
  }
}

/** It follows the chain, always some blocks late. */
const trailingNode = (chain, blocks) => nodeBehind(chain, () => blocks)

/** It finalizes nothing after a height. */
const stuckNode = (chain, height) => nodeBehind(chain, () => chain.finalizedHeight - height)

module.exports = { stuckNode, trailingNode }

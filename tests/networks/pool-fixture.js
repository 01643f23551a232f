const { RpcRefusal } = require('../../lib/chain/rpc')
const { connectRpc } = require('../../lib/chain/rpc-pool')
const { FatalError } = require('../../lib/support/errors')
const { until } = require('../support/wait')
const { hashOf, recordingLog, startNode } = require('./scripted-node')

const NEVER = 3_600_000
const BLOCK = hashOf('aa', 5)

const refuse = (error) => () => Promise.reject(error)
const failureOf = (promise) =>
  promise.then(
    (result) => Promise.reject(new Error(`Got ${result}`)),
    (error) => error,
  )
const answers = (rpc, name) => until(async () => (await rpc.call('who').catch(() => {})) === name)

async function couldNotAsk(promise, why) {
  const error = await failureOf(promise)
  expect(error).not.toBeInstanceOf(RpcRefusal)
  expect(error).not.toBeInstanceOf(FatalError)
  expect(error.message).toMatch(why)
  return error
}

/** Before each test, hands `receive` two new nodes, a log, and a way to connect that is undone afterwards. */
function withTwoNodes(receive) {
  let a, b, pools

  beforeEach(async () => {
    const log = recordingLog()
    a = await startNode('a')
    b = await startNode('b')
    pools = []

    function connectOver(scheme, nodes, { path = '', ...options } = {}) {
      const urls = nodes.map((node) => `${node.scheme ?? scheme}://${node.host}${path}`)
      pools.push(connectRpc({ urls, log, pollMs: 20, backoffMs: 5, maxBackoffMs: 20, rateWindowMs: 20, ...options }))
      return pools.at(-1)
    }

    receive({ a, b, log, connectOver })
  })

  afterEach(async () => {
    for (const pool of pools) pool.close()
    await Promise.all([a.stop(), b.stop()])
  })
}

module.exports = { BLOCK, NEVER, answers, couldNotAsk, failureOf, refuse, withTwoNodes }

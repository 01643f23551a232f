const { createChain } = require('../../lib/chain/chain')
const { WrongChainError, connectRpc } = require('../../lib/chain/rpc-pool')
const { createHostChain } = require('../../lib/sandbox')
const { until } = require('../support/wait')
const { recordingLog } = require('./scripted-node')

let host, rpc, log

beforeEach(async () => {
  host = await createHostChain({ finalityLag: 2 })
  host.produceBlocks(12)
  log = recordingLog()
})

afterEach(async () => {
  rpc.close()
  await host.stop()
})

describe.each(['url', 'httpUrl'])('by %s', (kind) => {
  test('a lagging node does not stand in for a dead one until it has caught up', async () => {
    const [first, second] = [await host.listen(), await host.listen()]
    second.lag(5)
    rpc = connectRpc({ urls: [first[kind], second[kind]], log })
    const chain = createChain(rpc)
    const head = await chain.finalized()
    await first.close()
    await expect(chain.finalized()).rejects.toThrow(/lags/)
    host.produceBlocks(5)
    expect(await chain.finalized()).toEqual(head)
  })

  test('another chain on the same port is fatal, and both genesis hashes are named', async () => {
    const other = await createHostChain({ name: 'Another' })
    const endpoint = await host.listen()
    rpc = connectRpc({ urls: [endpoint[kind]], log, maxBackoffMs: 50 })
    await createChain(rpc).finalized()
    await endpoint.close()
    await other.listen(endpoint.port)
    try {
      const fatal = () =>
        rpc.call('chain_getFinalizedHead').then(
          () => false,
          (error) => error instanceof WrongChainError && error,
        )
      expect((await until(fatal)).message).toMatch(new RegExp(`${host.block(0).hash}.*${other.block(0).hash}`))
    } finally {
      await other.stop()
    }
  })
})

test('subscriptions that fall silent on an open socket are renewed', async () => {
  let subscriptions = 0
  host.intercept(async ({ method }, answer) => {
    const result = await answer()
    if (method.startsWith('chain_subscribe')) subscriptions++
    return result
  })
  rpc = connectRpc({ urls: [(await host.listen()).url], log, pollMs: 20, graceMs: 100 })
  const hints = new Set()
  rpc.onFinalized(() => hints.add(`finalized ${host.height}`))
  rpc.onNewHead(() => hints.add(`best ${host.height}`))
  await until(() => subscriptions === 2)
  host.silenceSubscriptions()
  await until(() => host.produceBlock() && subscriptions >= 4)
  const { height } = host.produceBlock()
  await until(() => hints.has(`finalized ${height}`) && hints.has(`best ${height}`))
  expect(log.warnings[0]).toContain('stopped announcing blocks')
})

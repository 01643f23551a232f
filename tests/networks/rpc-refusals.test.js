const { isPruned, RpcRefusal } = require('../../lib/chain/rpc')
const { createRuntimes } = require('../../lib/chain/runtimes')
const { createHostChain } = require('../../lib/sandbox')
const { until } = require('../support/wait')
const { BLOCK, NEVER, couldNotAsk, failureOf, refuse, withTwoNodes } = require('./pool-fixture')

const PRUNED = { code: 4003, message: 'Client error: UnknownBlock: State already discarded for 0x05' }
const INTERNAL = { code: -32603, message: 'Internal error' }

let a, b, log, connectOver
withTwoNodes((fixture) => ({ a, b, log, connectOver } = fixture))

describe.each(['ws', 'http'])('over %s', (scheme) => {
  const connect = (nodes, options) => connectOver(scheme, nodes, options)
  const read = (rpc) => rpc.call('state_getStorage', ['0x00', BLOCK])

  test.each([
    { code: -32702, message: 'Response is too big', data: 'Exceeded max limit of 1048576' },
    { code: -32000, message: 'Response size limit exceeded' },
    { code: 4003, message: 'Client error: Storage error: Database missing expected key' },
    { code: 7, message: 'Not in your plan' },
  ])('a read refused with "$message" goes to the next node, and stands if that refuses too', async (error) => {
    a.on.state_getStorage = refuse(error)
    b.on.state_getStorage = () => 'value'
    const rpc = connect([a, b])
    expect([await read(rpc), await rpc.call('who'), log.warnings]).toEqual(['value', 'a', []])
    b.on.state_getStorage = refuse(INTERNAL)
    expect(await failureOf(read(rpc))).toMatchObject({ code: error.code })
  })

  test.each([4003, -32000])("a runtime's own failure with code %d is a refusal, whatever it quotes", async (code) => {
    a.on.state_call = refuse(PRUNED)
    b.on.state_call = refuse({ code, message: 'Client error: Execution failed: too many items, quota unavailable' })
    const error = await failureOf(connect([a, b]).call('state_call', ['Api_method', '0x', BLOCK]))
    expect(error).toBeInstanceOf(RpcRefusal)
    expect([error.message, log.warnings]).toEqual([expect.stringContaining('Execution failed'), []])
  })

  test.each([1016, 1018, 1040, -32601])('a transaction turned away with %d goes to the next node', async (code) => {
    a.on.author_submitExtrinsic = refuse({ code, message: 'Not here' })
    b.on.author_submitExtrinsic = () => 'accepted'
    expect(await connect([a, b]).call('author_submitExtrinsic', ['0x00'])).toBe('accepted')
  })

  test('"pruned" is not the last word while the archive node has only just begun to refuse', async () => {
    a.on.state_getStorage = refuse(PRUNED)
    b.on.state_getStorage = refuse(INTERNAL)
    expect(await failureOf(read(connect([a, b], { graceMs: NEVER })))).toMatchObject(INTERNAL)
    const impatient = connect([a, b], { graceMs: 50 })
    await until(async () => isPruned(await failureOf(read(impatient))))
  })

  test('a missing body is not the last word while the archive node has only just gone', async () => {
    a.on.chain_getBlock = () => null
    const rpc = connect([a, b], { graceMs: NEVER })
    await rpc.survey()
    b.crash()
    await couldNotAsk(rpc.call('chain_getBlock', [BLOCK]), b.host)
  })

  test.each([false, true])('a reply over the size limit goes to the next node (gzip: %s)', async (gzip) => {
    Object.assign(a, { gzip, on: { who: () => 'a'.repeat(20_000) } })
    expect(await connect([a, b], { largestReply: 10_000 }).call('who')).toBe('b')
    expect(log.warnings).toEqual([expect.stringContaining('too large')])
  })
})

test('a block is not taken for pruned because another block of its runtime is', async () => {
  const host = await createHostChain()
  const [old, recent] = [host.produceBlock(), host.produceBlock()]
  const runtimeAt = createRuntimes({
    async call(method, params) {
      if (method !== 'state_getMetadata' || params[0] !== old.hash) return host.request(method, params)
      await new Promise(setImmediate)
      throw new RpcRefusal(PRUNED.code, PRUNED.message)
    },
  })
  const [lost, kept] = await Promise.allSettled([runtimeAt(old.hash), runtimeAt(recent.hash)])
  expect([isPruned(lost.reason), kept.status]).toEqual([true, 'fulfilled'])
})

const { setTimeout: sleep } = require('node:timers/promises')
const { createChain } = require('../../lib/chain/chain')
const { isPruned } = require('../../lib/chain/rpc')
const { WrongChainError } = require('../../lib/chain/rpc-pool')
const { FatalError } = require('../../lib/support/errors')
const { until } = require('../support/wait')
const { BLOCK, NEVER, answers, couldNotAsk, failureOf, refuse, withTwoNodes } = require('./pool-fixture')
const { hashOf } = require('./scripted-node')
const { seeded } = require('./timelines')

const OURS = hashOf('aa', 0)
const THEIRS = hashOf('bb', 0)
const PRUNED = { code: 4003, message: 'Client error: UnknownBlock: State already discarded for 0x05' }

let a, b, log, connectOver
withTwoNodes((fixture) => ({ a, b, log, connectOver } = fixture))

describe.each(['ws', 'http'])('over %s', (scheme) => {
  const connect = (nodes, options) => connectOver(scheme, nodes, options)

  describe('a pruned node', () => {
    const read = (rpc) => rpc.call('state_getStorage', ['0x00', BLOCK])
    beforeEach(() => {
      a.on.state_getStorage = refuse(PRUNED)
      a.on.chain_getBlock = () => null
      b.on.state_getStorage = b.on.chain_getBlock = () => 'kept'
    })

    test('lets an archive node answer, and stays the first choice', async () => {
      const rpc = connect([a, b])
      expect([await read(rpc), await rpc.call('chain_getBlock', [BLOCK]), await rpc.call('who')]).toEqual([
        'kept',
        'kept',
        'a',
      ])
    })

    test('has its refusal passed on when the others are pruned too, or dead', async () => {
      b.on.state_getStorage = refuse(PRUNED)
      expect(isPruned(await failureOf(read(connect([a, b]))))).toBe(true)
      b.crash()
      expect(isPruned(await failureOf(read(connect([a, b]))))).toBe(true)
    })

    test('is not the last word while the archive node has only just gone', async () => {
      const [setup, impatient] = [connect([a, b], { graceMs: NEVER }), connect([a, b], { graceMs: 50 })]
      await Promise.all([setup.survey(), impatient.survey()])
      b.crash()
      await until(async () => isPruned(await failureOf(read(impatient))))
      await couldNotAsk(read(setup), b.host)
    })
  })

  describe('a node of another chain', () => {
    test('is never asked, and the log names both chains', async () => {
      a.chain = 'bb'
      expect(await connect([a, b], { genesisHash: OURS }).call('who')).toBe('b')
      expect(a.count('who')).toBe(0)
      expect(log.warnings).toEqual([expect.stringMatching(`${a.host} .*${THEIRS}.*${OURS}`)])
    })

    test('is fatal when there is no other, but not while another may yet come up', async () => {
      a.chain = 'bb'
      b.down = true
      const error = await failureOf(connect([a], { genesisHash: OURS }).call('who'))
      expect(error).toBeInstanceOf(WrongChainError)
      expect(error).toBeInstanceOf(FatalError)
      expect(error.message).toMatch(new RegExp(`${OURS}.*${THEIRS}`))
      await couldNotAsk(connect([a, b], { genesisHash: OURS }).call('who'), /another chain/)
    })

    test('does not decide the chain by answering before the first URL does', async () => {
      b.chain = 'bb'
      a.on.chain_getBlockHash = () => until(() => b.count('chain_getFinalizedHead') > 0).then(() => OURS)
      expect(await connect([a, b]).survey()).toEqual([
        { host: a.host, genesisHash: OURS, finalizedHeight: 10 },
        { host: b.host, genesisHash: THEIRS, problem: expect.stringContaining('another chain') },
      ])
    })

    test('is caught when it takes the place of a good one', async () => {
      const rpc = connect([a], { pollMs: NEVER })
      await rpc.call('who')
      a.chain = 'bb'
      a.drop()
      await until(async () => (await failureOf(rpc.call('who'))) instanceof WrongChainError)
    })
  })

  describe('a node that lags', () => {
    test('gives no answer until it has finalized what was already reported', async () => {
      b.finalized = 7
      const chain = createChain(connect([a, b]))
      expect((await chain.finalized()).height).toBe(10)
      a.crash()
      await couldNotAsk(chain.blockAt(9), /lags: it has finalized block 7/)
      await couldNotAsk(chain.finalized(), /lags/)
      await couldNotAsk(chain.rpc.call('state_getStorage', ['0x00', BLOCK]), /lags/)
      b.finalized = 10
      expect((await chain.blockAt(9)).hash).toBe(hashOf('aa', 9))
    })

    test('is caught when a load balancer swaps it in between two polls', async () => {
      const chain = createChain(connect([a, b], { pollMs: NEVER }))
      await chain.finalized()
      a.finalized = 7
      a.on.chain_getBlockHash = (height) => hashOf(height > 7 ? 'ff' : 'aa', height)
      expect((await chain.blockAt(9)).hash).toBe(hashOf('aa', 9))
    })

    test('is not believed after a restart either', async () => {
      b.finalized = 12
      expect(await connect([a, b], { finalizedHeight: 12 }).call('who')).toBe('b')
    })

    test('is left when it stops while another goes on, and taken back when it has caught up', async () => {
      const rpc = connect([a, b], { graceMs: 100 })
      expect(await rpc.call('who')).toBe('a')
      b.advance()
      await answers(rpc, 'b')
      expect(log.warnings).toEqual([expect.stringContaining(`${a.host} has finalized block 10 and another node 11`)])
      a.advance()
      await answers(rpc, 'a')
    })

    test('is kept when the whole chain has stalled', async () => {
      const rpc = connect([a, b], { graceMs: 1 })
      await rpc.survey()
      await until(() => a.count('chain_getFinalizedHead') > 5)
      expect([await rpc.call('who'), log.warnings]).toEqual(['a', []])
    })
  })
})

test('through random crashes, cuts, lags and swaps of chain, no wrong block is named and finality never goes back', async () => {
  const random = seeded(3)
  const chain = createChain(
    connectOver('ws', [a, { ...b, scheme: 'http' }], { genesisHash: OURS, pollMs: 2, backoffMs: 1, maxBackoffMs: 4 }),
  )
  let [top, highest, answered] = [10, 0, 0]
  for (const node of [a, b]) {
    node.on.chain_getBlockHash = (height) => hashOf(height > node.finalized ? 'ff' : node.chain, height)
  }

  async function look() {
    const before = highest
    const head = await chain.finalized().catch(() => undefined)
    highest = Math.max(highest, head?.height ?? 0)
    const block = await chain.blockAt(highest).catch(() => undefined)
    for (const { height, hash } of [head, block].filter(Boolean)) {
      expect(height).toBeGreaterThanOrEqual(before)
      expect(hash).toBe(hashOf('aa', height))
      answered++
    }
  }

  function disturb(node) {
    Object.assign(node, { down: random() < 0.15, chain: random() < 0.15 ? 'bb' : 'aa' })
    node.finalized = ++top - Math.floor(random() * 4)
    node.drop()
  }

  while (top < 150 || answered < 300) {
    const looks = [look(), look(), look()]
    await sleep(random() * 6)
    disturb(random() < 0.5 ? a : b)
    await Promise.all(looks)
  }
  expect(log.warnings.join()).toContain('another chain')
})

test('a proxy that turns to another chain over HTTP is caught, though no connection was lost', async () => {
  const rpc = connectOver('http', [a], { pollMs: NEVER })
  await rpc.call('who')
  a.chain = 'bb'
  await expect(rpc.call('chain_getBlockHash', [5])).rejects.toThrow(WrongChainError)
})

test('a poll alone catches it too, and the other chain’s head is never reported', async () => {
  const rpc = connectOver('http', [a], { pollMs: NEVER })
  rpc.onFinalized(() => {})
  await rpc.call('chain_getFinalizedHead')
  a.chain = 'bb'
  a.finalized++
  expect(await rpc.survey()).toEqual([expect.objectContaining({ problem: expect.stringContaining('another chain') })])
  await expect(rpc.call('chain_getFinalizedHead')).rejects.toThrow(WrongChainError)
})

const { blake2AsHex } = require('@polkadot/util-crypto')
const { createChain, MissingBlock } = require('../../lib/chain/chain')
const { isPruned } = require('../../lib/chain/rpc')
const { until } = require('../support/wait')
const { BLOCK, NEVER, failureOf, refuse, withTwoNodes } = require('./pool-fixture')
const { startProvider } = require('./provider')
const { hashOf } = require('./scripted-node')
const { seeded } = require('./timelines')

const PRUNED = { code: 4003, message: 'Client error: UnknownBlock: State already discarded for 0x05' }

let ahead, behind, log, connectOver, provider
withTwoNodes((fixture) => ({ a: ahead, b: behind, log, connectOver } = fixture))

// The node that is behind has finalized block 75. Its blocks 76 and 77 were forked away, and it has no later ones.
beforeEach(async () => {
  const random = seeded(5)
  ahead.finalized = 100
  behind.finalized = 75
  const hashAt = (height) => (height > 77 ? null : hashOf(height > 75 ? 'ff' : 'aa', height))
  behind.on.chain_getBlockHash = (height = 77) => hashAt(height)
  behind.on.chain_getHeader = (hash) => {
    const height = parseInt(hash.slice(-8), 16)
    return hashAt(height) === hash ? { number: `0x${height.toString(16)}`, parentHash: hashAt(height - 1) } : null
  }
  provider = await startProvider([ahead.host, behind.host], { pick: () => Math.floor(random() * 2) })
})
afterEach(() => provider.stop())

async function always(ask, expected, times = 12) {
  for (let i = 0; i < times; i++) expect(await ask()).toEqual(expected)
}

describe.each([
  ['requests at random', {}],
  ['the parts of a batch at random', { splits: true }],
  ['the parts of a batch in turn', { splits: true, turn: 0, pick: () => provider.turn++ % 2 }],
])('a balancer that deals %s', (_, fields) => {
  let rpc, chain

  beforeEach(async () => {
    Object.assign(provider, fields)
    rpc = connectOver('http', [provider], { finalizedHeight: 100, pollMs: NEVER })
    chain = createChain(rpc)
    await until(async () => (await chain.finalized()).height === 100 && log.warnings.length > 0, { interval: 0 })
  })

  test('gives the true heads, and costs one warning', async () => {
    await always(chain.finalized, { height: 100, hash: hashOf('aa', 100) })
    await always(() => rpc.call('chain_getBlockHash'), hashOf('aa', 102))
    expect(log.warnings).toEqual([expect.stringContaining('25 blocks behind')])
  })

  test('has no block taken for missing, and none of a fork for final', async () => {
    for (const height of [90, 76]) await always(() => chain.blockAt(height), { height, hash: hashOf('aa', height) })
  })

  test('has no body or state taken for pruned while one of its nodes has it', async () => {
    ahead.on = { chain_getBlock: () => 'body', state_getStorage: () => 'value' }
    Object.assign(behind.on, { chain_getBlock: () => null, state_getStorage: refuse(PRUNED) })
    await always(() => rpc.call('chain_getBlock', [BLOCK]), 'body')
    await always(() => rpc.call('state_getStorage', ['0x00', BLOCK]), 'value')
  })

  test('gives the newest nonce and runtime version', async () => {
    ahead.on = { system_accountNextIndex: () => 8, state_getRuntimeVersion: () => ({ specVersion: 2 }) }
    Object.assign(behind.on, { system_accountNextIndex: () => 7, state_getRuntimeVersion: () => ({ specVersion: 1 }) })
    const ask = () => Promise.all([rpc.call('system_accountNextIndex', ['key']), rpc.call('state_getRuntimeVersion')])
    await always(ask, [8, { specVersion: 2 }], 5)
  })

  test('is still believed about what none of its nodes has', async () => {
    for (const node of [ahead, behind]) {
      node.on.state_getStorage = refuse(PRUNED)
      node.on.chain_getBlockHash = (height) => (height === 0 ? hashOf('aa', 0) : null)
    }
    expect(isPruned(await failureOf(rpc.call('state_getStorage', ['0x00', BLOCK])))).toBe(true)
    expect(await failureOf(chain.blockAt(5))).toBeInstanceOf(MissingBlock)
  })

  test('has a transaction sent again that the node behind calls invalid', async () => {
    const invalid = { code: 1010, message: 'Invalid Transaction', data: 'Transaction has an ancient birth block' }
    ahead.on.author_submitExtrinsic = () => 'accepted'
    behind.on.author_submitExtrinsic = refuse(invalid)
    await always(() => rpc.call('author_submitExtrinsic', ['0x00']), 'accepted')
  })
})

test('a socket that is dealt the node behind when it reconnects is opened again', async () => {
  const deals = [0, 1, 1, 0]
  provider.pick = () => deals.shift()
  const rpc = connectOver('ws', [provider], { pollMs: NEVER })
  await createChain(rpc).finalized()
  provider.drop()
  await always(() => rpc.call('who'), 'a')
  expect([deals, log.warnings]).toEqual([[], [expect.stringContaining('25 blocks behind')]])
})

test('a transaction whose reply was lost with the socket is not reported as refused', async () => {
  provider.pick = () => 0
  ahead.on.author_submitExtrinsic = () => {
    ahead.on.author_submitExtrinsic = refuse({ code: 1013, message: 'Transaction Already Imported' })
    provider.drop()
  }
  expect(await connectOver('ws', [provider]).call('author_submitExtrinsic', ['0x00'])).toBe(blake2AsHex('0x00'))
})

const { TypeRegistry } = require('@polkadot/types')
const { connectRpc } = require('../../lib/chain/rpc-pool')
const { createHeaders } = require('../../lib/chain/rpc-pool/headers')
const { createRhythm } = require('../../lib/chain/rpc-pool/rhythm')
const { createHostChain } = require('../../lib/sandbox')
const { silentLog: log } = require('../../lib/support/log')
const { until } = require('../support/wait')

const NEVER = 3_600_000
// twox128 of Timestamp and Now, and of System and Number.
const KEYS = [
  '0xf0c365c3cf59d671eb72da0e7a4113c49f1f0515f462cdcf84e0f1d6045dfcbb',
  '0x26aa394eea5630e07c48ae0c9558cef702a5c1b19ab7a04f536c519aca4983ac',
]

describe('an announced header', () => {
  const registry = new TypeRegistry()
  function headerAt(number) {
    const [parentHash, stateRoot, extrinsicsRoot] = ['11', '22', '33'].map((byte) => `0x${byte.repeat(32)}`)
    const logs = ['0x066175726120e9f2c40800000000', `0x05617572610101${'ab'.repeat(64)}`]
    const header = { parentHash, number: `0x${number.toString(16)}`, stateRoot, extrinsicsRoot, digest: { logs } }
    return { header, hash: registry.createType('Header', header).hash.toHex() }
  }

  test('is hashed as polkadot.js hashes it, once an answer has shown that the chain does too', () => {
    const [headers, first, next] = [createHeaders(), headerAt(63), headerAt(9_000_000)]
    expect(headers.announced(next.header)).toBeUndefined()
    headers.answered(first.hash, first.header)
    expect(headers.announced(next.header)).toEqual({ hash: next.hash, height: 9_000_000 })
  })

  test('gets no hash on a chain that hashes in another way', () => {
    const headers = createHeaders()
    headers.answered(`0x${'ee'.repeat(32)}`, headerAt(1).header)
    expect(headers.announced(headerAt(2).header)).toBeUndefined()
  })
})

describe('polls that follow the rhythm of a chain', () => {
  /** Polls as a node does over HTTP, given each block's time. Returns the polls a block, and how late each block was seen. */
  function pollThrough(times) {
    const rhythm = createRhythm(6000)
    const delays = []
    let polls = 0
    for (let now = 0; delays.length < times.length; now += Math.max(2000, rhythm.dueIn(now))) {
      polls++
      while (times[delays.length] <= now) delays.push(now - times[delays.length])
      rhythm.saw(delays.length, now)
    }
    return { pollsPerBlock: polls / times.length, delays }
  }
  const blocks = (count, blockMs, from = 0) => Array.from({ length: count }, (_, i) => from + 700 + i * blockMs)

  test.each([
    [2000, 1.01],
    [6000, 1.25],
    [12_000, 2.4],
  ])('see a block of %i ms with under %d polls', (blockMs, most) => {
    expect(pollThrough(blocks(500, blockMs)).pollsPerBlock).toBeLessThan(most)
  })

  test.each([2000, 3000, 6000, 12_000])('see steady blocks of %i ms as soon as polls every 2 s would', (blockMs) => {
    expect(Math.max(...pollThrough(blocks(500, blockMs)).delays)).toBeLessThanOrEqual(2000)
  })

  test('are at most 6 s late when a chain speeds up after a long halt, and soon on time again', () => {
    const { delays } = pollThrough([...blocks(20, 6000), ...blocks(100, 2000, 3_600_000)])
    expect(Math.max(...delays)).toBeLessThanOrEqual(6000)
    expect(Math.max(...delays.slice(-50))).toBeLessThanOrEqual(2000)
  })
})

describe('on a sandbox node', () => {
  let chain, endpoint, rpc, asked

  beforeEach(async () => {
    chain = await createHostChain({ finalityLag: 0 })
    chain.produceBlocks(200)
    endpoint = await chain.listen()
    asked = []
    chain.intercept(({ method }, answer) => (asked.push(method), answer()))
  })
  afterEach(async () => {
    rpc.close()
    await chain.stop()
  })

  /** Makes a block, and reads it as settlement does. Returns the calls that the node got for it. */
  async function readNextHead() {
    asked = []
    const { hash } = chain.produceBlock()
    await until(async () => (await rpc.call('chain_getFinalizedHead')) === hash)
    await rpc.call('chain_getHeader', [hash])
    const values = []
    for (const key of KEYS) values.push(await rpc.call('state_getStorage', [key, hash]))
    const calls = [...asked]
    expect(values).toEqual(await Promise.all(KEYS.map((key) => chain.request('state_getStorage', [key, hash]))))
    return calls
  }

  async function follow() {
    rpc = connectRpc({ urls: [endpoint.url], log, pollMs: NEVER, graceMs: NEVER })
    let announced = false
    rpc.onFinalized(() => (announced = asked.includes('chain_subscribeFinalizedHeads')))
    await rpc.call('chain_getFinalizedHead')
    await until(() => chain.produceBlock() && announced)
    for (let i = 0; i < 3; i++) await readNextHead()
  }

  test('a head that a subscription names is not asked for, and its usual keys come in one call', async () => {
    await follow()
    expect(await readNextHead()).toEqual(['state_queryStorageAt'])
  })

  test('a node that refuses to read keys together is asked for them singly', async () => {
    await follow()
    chain.intercept(({ method }, answer) => {
      asked.push(method)
      if (method === 'state_queryStorageAt') throw new Error('Method not found')
      return answer()
    })
    await readNextHead()
    expect(await readNextHead()).toEqual(['state_getStorage', 'state_getStorage'])
  })

  test('a poll over HTTP asks for the genesis only beside a header whose parent it has not seen', async () => {
    rpc = connectRpc({ urls: [endpoint.httpUrl], log, pollMs: NEVER })
    rpc.onFinalized(() => {})
    rpc.onNewHead(() => {})
    await rpc.survey()
    async function pollAfter(blocks) {
      chain.produceBlocks(blocks)
      asked = []
      await rpc.survey()
      const heads = await Promise.all([rpc.call('chain_getFinalizedHead'), rpc.call('chain_getBlockHash')])
      const calls = [...asked]
      expect(heads).toEqual(Array(2).fill(await chain.request('chain_getFinalizedHead', [])))
      return calls
    }
    expect(await pollAfter(1)).toEqual(['chain_getFinalizedHead', 'chain_getHeader', 'chain_getHeader'])
    expect(await pollAfter(2)).toContain('chain_getBlockHash')
  })

  test.each([
    ['takes 7 calls in a batch', { batchLength: 7 }],
    ['takes no batches', { batchLength: 0 }],
    ['sends no reply over 400 bytes', { responseBytes: 400 }],
  ])('many calls over HTTP each get their own answer from one that %s', async (_, limits) => {
    endpoint.limit(limits)
    rpc = connectRpc({ urls: [endpoint.httpUrl], log, pollMs: NEVER })
    const reads = [...chain.blocks(1), ...chain.blocks(1)].map(({ hash }) => ['state_getStorage', [KEYS[1], hash]])
    const answers = await Promise.all(reads.map((read) => rpc.call(...read, { background: true })))
    expect(new Set(answers).size).toBe(200)
    expect(answers).toEqual(await Promise.all(reads.map((read) => chain.request(...read))))
  })
})

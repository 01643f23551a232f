const http = require('node:http')
const { createBlockFinder } = require('../../lib/chain/block-finder')
const { createChain, timed } = require('../../lib/chain/chain')
const { RpcRefusal } = require('../../lib/chain/rpc')
const { connectRpc } = require('../../lib/chain/rpc-pool')
const { createHostChain, startExplorer } = require('../../lib/sandbox')
const { recordingLog } = require('./scripted-node')
const { DAY, firstAtOrAfter, seeded, uneven } = require('./timelines')

const times = uneven(300, 1)
const random = seeded(5)
let host, explorer, rpc, head, log, calls, fault

beforeAll(async () => {
  host = await createHostChain({ clock: { now: () => times[1] }, finalityLag: 2 })
  for (const timestamp of times.subarray(1)) host.produceBlock({ timestamp })
  explorer = await startExplorer(host)
  rpc = connectRpc({ urls: [(await host.listen()).url], log: recordingLog() })
  const chain = createChain(rpc)
  head = await timed(await chain.stateAt(await chain.finalized()))
})

beforeEach(() => {
  ;[log, calls, fault] = [recordingLog(), [], undefined]
  Object.assign(explorer, { requests: 0, lag: 0, lie: undefined, gone: false })
  host.prune({ below: 0 })
})

afterAll(async () => {
  rpc.close()
  await Promise.all([host.stop(), explorer.stop()])
})

function finder(options) {
  async function call(method, params) {
    calls.push(method)
    const faked = fault?.(method, params)
    return faked === undefined ? rpc.call(method, params) : faked
  }
  const { firstAtOrAfter } = createBlockFinder({
    chain: createChain({ call }),
    log,
    explorerTimeoutMs: 60_000,
    ...options,
  })
  return (time) => firstAtOrAfter(time, head)
}

const blockAt = (height) => ({ height, hash: host.block(height).hash, time: times[height] })
const truth = (time) => blockAt(firstAtOrAfter(times, time))
const lookups = () => calls.filter((method) => method === 'chain_getBlockHash').length
const nearRandomBlock = () => times[2 + Math.floor(random() * (head.height - 2))] - Math.floor(random() * 5000)

test('the explorer and the search give the same block, on uneven block times and across a stall', async () => {
  const edges = [1, times[1], times[1] + 1, times[119] + 1, times[119] + DAY / 2, times[120], times[120] + 1, head.time]
  for (const time of [...edges, ...Array.from({ length: 40 }, nearRandomBlock)]) {
    expect(await finder()(time)).toEqual(truth(time))
    calls = []
    expect(await finder({ explorerUrl: explorer.url })(time)).toEqual(truth(time))
    expect(lookups()).toBeLessThanOrEqual(2)
  }
  expect([explorer.requests, log.warnings]).toEqual([48, []])
})

test('genesis has time 0', async () => {
  expect(await finder()(0)).toEqual({ height: 0, hash: host.block(0).hash, time: 0 })
})

test('a time after the head is refused, not answered with the head', async () => {
  await expect(finder()(head.time + 1)).rejects.toThrow(RangeError)
})

test('a thousand payments in one block cost one search, and a later one in that block costs none', async () => {
  const time = times[77] - 1
  await finder()(time)
  const once = calls.length
  const find = finder()
  calls = []
  expect(await Promise.all(Array.from({ length: 1000 }, () => find(time)))).toEqual(Array(1000).fill(blockAt(77)))
  await find(time)
  expect(calls).toHaveLength(once)
})

describe('an explorer that fails costs one warning and one query, and the block is the same', () => {
  const shifted = (by) => (block) => ({ ...block, height: block.height + by, hash: host.block(block.height + by).hash })

  async function expectFoundWithout(options) {
    const find = finder(options)
    for (const time of [times[200] - 1, times[50], times[280] + 1]) expect(await find(time)).toEqual(truth(time))
    expect(log.warnings).toEqual([expect.stringContaining('HOST_EXPLORER_URL=off')])
    expect(log.lines.join()).not.toContain('secret')
  }

  test.each([
    ['is gone', { gone: true }],
    ['lags', { lag: 150 }],
    ['names the next block', { lie: shifted(1) }],
    ['names the block before', { lie: shifted(-1) }],
    ['names a block that is not final', { lie: shifted(100) }],
    ['names a block of a fork', { lie: (block) => ({ ...block, hash: `0x${'ab'.repeat(32)}` }) }],
    ['names a negative height', { lie: (block) => ({ ...block, height: -1 }) }],
  ])('it %s', async (_, faults) => {
    Object.assign(explorer, faults)
    await expectFoundWithout({ explorerUrl: `${explorer.url.replace('//', '//user:secret@')}?key=secret` })
    expect(explorer.requests).toBe(1)
  })

  test.each([
    ['never answers', () => {}, 50],
    ['answers with a web page', (response) => response.end('<h1>For sale</h1>')],
    ['sends a megabyte and goes on', (response) => response.write(' '.repeat(1e6)), 3_600_000],
    ['answers 404', (response) => response.writeHead(404).end()],
    ['answers with a null block', (response) => response.end('{"data":{"blocks":[null]}}')],
  ])('it %s', async (_, respond, explorerTimeoutMs = 60_000) => {
    const server = http.createServer((_request, response) => respond(response))
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
    try {
      await expectFoundWithout({ explorerUrl: `http://127.0.0.1:${server.address().port}/secret`, explorerTimeoutMs })
    } finally {
      server.close().closeAllConnections()
    }
  })
})

test('an explorer that was gone is tried again after a pause that doubles', async () => {
  let now = 0
  const find = finder({ explorerUrl: explorer.url, clock: { now: () => now } })
  const requests = []
  explorer.gone = true
  for (const [seconds, height] of [
    [0, 280],
    [59, 240],
    [60, 200],
    [179, 160],
    [180, 100],
    [181, 40],
  ]) {
    now = seconds * 1000
    explorer.gone = seconds < 180
    expect(await find(times[height])).toEqual(blockAt(height))
    requests.push(explorer.requests)
  }
  expect(requests).toEqual([1, 1, 2, 2, 3, 4])
  expect(log.warnings).toHaveLength(1)
})

describe('on a pruned node', () => {
  beforeEach(() => host.prune({ below: 250 }))

  function pruneBodiesBelow(height) {
    const gone = new Set(host.blocks(0, height - 1).map((block) => block.hash))
    fault = (method, [hash] = []) => (method === 'chain_getBlock' && gone.has(hash) ? null : undefined)
  }

  test("the time is read from the block's body", async () => {
    for (const explorerUrl of [undefined, explorer.url]) {
      for (const height of [1, 60, 120, 249, 250]) {
        expect(await finder({ explorerUrl })(times[height])).toEqual(blockAt(height))
      }
    }
    expect(calls).toContain('chain_getBlock')
    expect(log.warnings).toEqual([])
  })

  test('with bodies gone too, a block is found exactly when its parent is left, and the explorer is not blamed', async () => {
    pruneBodiesBelow(122)
    for (const explorerUrl of [undefined, explorer.url]) {
      for (const height of [30, 121, 122]) expect(await finder({ explorerUrl })(times[height])).toBeUndefined()
      for (const height of [123, 124, 200])
        expect(await finder({ explorerUrl })(times[height])).toEqual(blockAt(height))
    }
    expect(log.warnings).toEqual([])
  })
})

describe.each([
  ['a lost connection', new Error('No RPC node could answer')],
  ['a refusal', new RpcRefusal(-32603, 'Internal error')],
])('%s is thrown, never taken for an answer, and the next try succeeds', (_, error) => {
  test.each(['chain_getBlockHash', 'state_getStorage', 'chain_getBlock'])('in %s', async (failing) => {
    host.prune({ below: 250 })
    for (const explorerUrl of [undefined, explorer.url]) {
      const find = finder({ explorerUrl })
      fault = (method) => (method === failing ? Promise.reject(error) : undefined)
      await expect(find(times[60])).rejects.toBe(error)
      fault = undefined
      expect(await find(times[60])).toEqual(blockAt(60))
    }
    expect(log.warnings).toEqual([])
  })
})

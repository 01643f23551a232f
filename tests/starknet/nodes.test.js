const { StarknetChain } = require('../../lib/sandbox/starknet')
const { FatalError } = require('../../lib/support/errors')
const { until } = require('../support/wait')
const { amountsRead, connect, pay, payInBlocks, startNode } = require('./staged')

const AMOUNTS = [1n, 2n, 3n, 4n]
let chain, now

beforeEach(() => {
  now = 0
  chain = new StarknetChain({ chainId: 'SN_MAIN', clock: { now: () => (now += 2000) } })
  payInBlocks(chain, AMOUNTS)
})

const testnet = () => {
  const other = new StarknetChain({ chainId: 'SN_SEPOLIA' })
  payInBlocks(other, [91n, 92n, 93n, 94n, 95n])
  return other
}

async function expectFatal(promise, message) {
  await expect(promise).rejects.toThrow(message)
  await expect(promise).rejects.toBeInstanceOf(FatalError)
}

describe('the wrong node', () => {
  test('of another chain than has been read is refused', async () => {
    const source = connect([await startNode(testnet())], { chainId: 'SN_MAIN' })
    await expectFatal(source.read(0, 1), /STARKNET_RPC_URL.*serves SN_SEPOLIA, not SN_MAIN/)
  })

  test('beside a right one is passed over, though its chain is newer, and never stands in for it', async () => {
    const nodes = [await startNode(chain), await startNode(testnet())]
    const source = connect(nodes)
    expect([await amountsRead(source), await source.chainId()]).toEqual([AMOUNTS, 'SN_MAIN'])
    nodes[0].node.down = true
    await expect(source.heads()).rejects.toThrow(/No Starknet node could.*serves SN_SEPOLIA/)
  })

  test('is noticed when its URL is pointed at it later', async () => {
    const served = await startNode(chain)
    const source = connect([served])
    await source.heads()
    served.node.chain = testnet()
    await expectFatal(source.heads(), 'serves SN_SEPOLIA, not SN_MAIN')
  })

  test.each(['0.8.1', '0.11.0'])('of version %s is refused, with the versions that work', async (specVersion) => {
    const served = await startNode(chain)
    served.node.specVersion = specVersion
    await expectFatal(connect([served]).chainId(), 'only 0.9 and 0.10 work')
  })
})

describe('failover', () => {
  test('a node that dies between two pages leaves the whole reading to the next, with no token of its own', async () => {
    const first = await startNode(chain, (_method, { filter }, answer) => {
      first.node.down ||= Boolean(filter?.continuation_token)
      return answer()
    })
    first.node.pageSize = 1
    const tokens = []
    const second = await startNode(chain, (_method, { filter }, answer) => {
      if (filter?.continuation_token) tokens.push(filter.continuation_token)
      return answer()
    })
    const source = connect([first, second])
    expect([await amountsRead(source), first.node.down, tokens]).toEqual([AMOUNTS, true, []])
    expect(source.warnings).toEqual([expect.stringContaining(new URL(first.url).host)])
  })

  test('a node that never answers is given up', async () => {
    const silent = await startNode(chain, () => new Promise(() => {}))
    const source = connect([silent, await startNode(chain)], { requestTimeoutMs: 500 })
    expect(await until(() => amountsRead(source))).toEqual(AMOUNTS)
  })

  test('an outage of every node is no fatal error, and ends when one is back', async () => {
    const nodes = [await startNode(chain), await startNode(chain)]
    const source = connect(nodes)
    for (const { node } of nodes) node.down = true
    const error = await source.heads().catch((error) => error)
    expect([error.message, error instanceof FatalError]).toEqual([expect.stringContaining('No Starknet node'), false])
    nodes[1].node.down = false
    expect(await amountsRead(source)).toEqual(AMOUNTS)
  })

  test('a node that is behind gives way to one that is not', async () => {
    const nodes = [await startNode(chain), await startNode(chain)]
    nodes[0].node.lag = 2
    expect(await amountsRead(connect(nodes))).toEqual(AMOUNTS)
  })

  test('a longer dead fork gives way to the newer chain, even if its node calls it accepted on L1', async () => {
    const stale = await startNode(Object.assign(Object.create(chain), { blocks: [...chain.blocks], l1Height: 3 }))
    chain.reorg(3)
    payInBlocks(chain, [8n, 9n])
    chain.acceptOnL1(1)
    const source = connect([stale, await startNode(chain)])
    expect([await amountsRead(source), (await source.heads()).l1Height]).toEqual([[1n, 8n, 9n], 1])
  })
})

describe('a reading fails, and leaves nothing out,', () => {
  /** A source whose only node has `spoil(answer, node)` in place of its pages of events. */
  async function spoilt(spoil) {
    const served = await startNode(chain, (method, _params, answer) =>
      method === 'starknet_getEvents' ? spoil(answer, served.node) : answer(),
    )
    return connect([served])
  }

  test('when its search reaches a node that is behind, as behind a load balancer', async () => {
    const source = await spoilt((answer, node) => {
      node.lag = 2
      try {
        return answer()
      } finally {
        node.lag = 0
      }
    })
    await expect(source.read(0, 4)).rejects.toThrow('Block not found')
  })

  test('when a reorg comes after the last search', async () => {
    chain.produceBlock()
    let searches = 0
    const source = await spoilt((answer) => {
      const page = answer()
      if (++searches < source.settings.tokens.length) return page
      chain.reorg(1)
      payInBlocks(chain, [5n])
      return page
    })
    await expect(source.read(0, 5)).rejects.toThrow('has another block 5')
  })

  test.each([
    ['has pages without end', () => ({ events: [], continuation_token: 'again' }), 'without end'],
    ['answers in another shape', () => ({ events: [{ keys: 7 }] }), 'cannot be read, at events.0'],
  ])('when the node %s', async (_name, spoil, message) => {
    await expect((await spoilt(spoil)).read(0, 4)).rejects.toThrow(message)
  })
})

test('a pre-confirmed transfer is not read, nor its block', async () => {
  pay(chain, 5n)
  const source = connect([await startNode(chain)])
  const { transfers, last } = await source.read(4, 5)
  expect([transfers.map(({ planck }) => planck), last.height, await source.blockAt(5)]).toEqual([[4n], 4, undefined])
})

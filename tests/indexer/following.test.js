const { once } = require('node:events')
const { createServer } = require('node:http')
const { connectRpc } = require('../../lib/chain/rpc-pool')
const { readIndexedHead } = require('../../lib/db/indexed-head')
const { calls, LOST, RpcError } = require('../../lib/sandbox')
const { silentLog } = require('../../lib/support/log')
const { freePort } = require('../../lib/support/ports')
const { freshDatabase } = require('../support/database')
const { until } = require('../support/wait')
const rig = require('./rig')

const { ALICE, BOB, DOT, EVE, buy, expectFatal, index, purchase, sellerChain } = rig
const NEVER = 3_600_000

afterEach(rig.stopIndexers)

describe('the head', () => {
  test('an order shows in a hot block, and finality is learnt from a hint with no block after it', async () => {
    const chain = await sellerChain({ finalityLag: 100 })
    const onCommit = jest.fn()
    const indexer = await index(chain, { timing: { pollMs: NEVER }, onCommit })
    await indexer.level()
    const { height, hash } = purchase(chain, 'hot')
    await indexer.level()
    expect(await indexer.payments()).toEqual(['hot 1'])
    expect((await readIndexedHead(indexer.db)).height).toBe(0)

    await until(() => onCommit.mock.calls.length === 2)
    chain.finalize()
    await until(() => onCommit.mock.calls.length === 3)
    expect(await readIndexedHead(indexer.db)).toEqual({ height, hash })
  })

  test('a payment that is forked away goes, and comes back as one order', async () => {
    const chain = await sellerChain({ finalityLag: 100 })
    const indexer = await index(chain)
    purchase(chain, 'forked')
    await indexer.level()
    expect(await indexer.payments()).toEqual(['forked 1'])

    chain.fork({ requeue: true })
    chain.produceBlock({ empty: true })
    await indexer.level()
    expect(Object.values(await rig.tablesOf(indexer.db)).flat()).toEqual([])

    const { height } = chain.produceBlock()
    chain.finalize()
    await indexer.level()
    expect(await indexer.rows('domain_registration_order')).toMatchObject([{ id: 'forked', created_at_block: height }])
  })

  test('a fork leaves the accounts and names that finalized orders share with it', async () => {
    const chain = await sellerChain({ finalityLag: 100 })
    const indexer = await index(chain)
    purchase(chain, 'final')
    chain.finalize()
    await indexer.level()
    const before = await rig.tablesOf(indexer.db)
    chain.submit(ALICE, buy('forked', DOT, { item: 'final-name.sub' }))
    chain.produceBlock()
    await indexer.level()
    chain.fork({ requeue: false })
    chain.produceBlock()
    await indexer.level()
    expect(await rig.tablesOf(indexer.db)).toEqual(before)
  })

  test('a fork that happened while we were stopped is undone', async () => {
    const chain = await sellerChain({ finalityLag: 100 })
    const { db, level, stop } = await index(chain)
    purchase(chain, 'gone')
    chain.produceBlocks(3)
    await level()
    await stop()
    chain.fork({ requeue: false })
    purchase(chain, 'kept')
    chain.finalize()
    const indexer = await index(chain, { db })
    await indexer.level()
    expect(await indexer.payments()).toEqual(['kept 1'])
  })

  test('a subscription that goes silent on an open socket only delays us', async () => {
    const chain = await sellerChain()
    const rpc = connectRpc({ urls: [(await chain.listen()).url], log: silentLog, pollMs: 50 })
    try {
      const indexer = await index(chain, { rpc })
      await indexer.level()
      chain.silenceSubscriptions()
      purchase(chain, 'unannounced')
      await indexer.level()
      expect(await indexer.payments()).toEqual(['unannounced 1'])
    } finally {
      await rpc.close()
      await chain.stop()
    }
  })

  test.each([0, 1000])('a leap of 250 blocks is followed, with finality %i behind', async (finalityLag) => {
    const chain = await sellerChain({ finalityLag })
    const indexer = await index(chain)
    await indexer.level()
    chain.produceBlocks(120)
    purchase(chain, 'midway')
    chain.produceBlocks(129)
    await indexer.level()
    expect(await indexer.payments()).toEqual(['midway 1'])
    expect(indexer.warnings()).toEqual([])
  })

  test.each([0, 100])('nothing below the start block is indexed, with finality %i behind', async (finalityLag) => {
    const chain = await sellerChain({ finalityLag })
    purchase(chain, 'early')
    const indexer = await index(chain, { seller: { startBlock: 3 } })
    await indexer.level()
    purchase(chain, 'just-before')
    purchase(chain, 'first')
    await indexer.level()
    expect(await indexer.payments()).toEqual(['first 1'])
  })
})

describe('faults', () => {
  test('a node that takes a list of heights for too much is asked for one at a time', async () => {
    const chain = await sellerChain()
    purchase(chain, 'listless')
    chain.produceBlocks(150)
    chain.intercept(({ method, params }, answer) => {
      if (method === 'chain_getBlockHash' && Array.isArray(params[0])) throw new RpcError(-32005, 'Too many blocks')
      return answer()
    })
    const rpc = connectRpc({ urls: [(await chain.listen()).url], log: silentLog })
    try {
      const indexer = await index(chain, { rpc })
      await indexer.level()
      expect(await indexer.payments()).toEqual(['listless 1'])
    } finally {
      await rpc.close()
      await chain.stop()
    }
  })

  test('a block whose events the node answers with null is asked for again, not passed over', async () => {
    const chain = await sellerChain()
    const { hash } = purchase(chain, 'withheld')
    chain.produceBlocks(3)
    let nulls = 2
    chain.intercept(({ method, params }, answer) =>
      method === 'state_getStorage' && params[1] === hash && nulls-- > 0 ? null : answer(),
    )
    const indexer = await index(chain)
    await indexer.level()
    expect(await indexer.payments()).toEqual(['withheld 1'])
  })

  test('a block whose time the node answers with null is asked for again, not dated 1970', async () => {
    const chain = await sellerChain()
    const { hash } = purchase(chain, 'dated')
    let nulls = 2
    chain.intercept(({ method, params }, answer) => {
      const asksForTime = method === 'state_getStorage' && params[0].startsWith('0xf0c365c3') && params[1] === hash
      return asksForTime && nulls-- > 0 ? null : answer()
    })
    const indexer = await index(chain)
    await indexer.level()
    const [{ paid_at: paidAt }] = await indexer.rows('payment')
    expect(paidAt.getFullYear()).toBeGreaterThan(1970)
  })

  test('a header that names itself as its parent is an error, not an endless walk', async () => {
    const chain = await sellerChain({ finalityLag: 10 })
    const indexer = await index(chain)
    await indexer.level()
    chain.intercept(async ({ method, params }, answer) => {
      await new Promise(setImmediate)
      return method === 'chain_getHeader' ? { ...answer(), parentHash: params[0] } : answer()
    })
    chain.produceBlocks(2)
    await until(() => indexer.warnings().join().includes('block 2 as the parent of block 2'))
    chain.intercept()
    await indexer.level()
  })

  test('a slow catch-up stores its blocks as it goes', async () => {
    const chain = await sellerChain()
    for (const opId of ['a', 'b', 'c']) {
      purchase(chain, opId)
      chain.produceBlocks(2)
    }
    const onCommit = jest.fn()
    const indexer = await index(chain, { onCommit, timing: { strideMs: 0 } })
    await indexer.level()
    expect(await indexer.payments()).toEqual(['a 1', 'b 1', 'c 1'])
    expect(onCommit.mock.calls.length).toBeGreaterThanOrEqual(9)
  })

  test('under a rate limit, another caller does not wait behind the queue of a catch-up', async () => {
    const chain = await sellerChain()
    chain.produceBlocks(400)
    let reads = 0
    chain.intercept(({ method }, answer) => {
      if (method === 'state_getStorage') reads++
      return answer()
    })
    const rpc = connectRpc({ urls: [(await chain.listen()).url], rate: 20, log: silentLog })
    try {
      await index(chain, { rpc })
      await until(() => reads > 0)
      const before = reads
      await rpc.call('chain_getHeader', [chain.block().hash])
      expect(reads - before).toBeLessThan(12)
      expect(reads).toBeLessThan(400)
    } finally {
      rpc.close()
      await chain.stop()
    }
  })

  test('requests that fail are repeated, with one warning', async () => {
    const chain = await sellerChain({ finalityLag: 2 })
    for (const opId of ['a', 'b', 'c', 'd', 'e']) purchase(chain, opId)
    let requests = 0
    chain.intercept((_request, answer) => (++requests < 300 && requests % 7 < 2 ? LOST : answer()))
    const indexer = await index(chain)
    await indexer.level()
    expect(await indexer.payments()).toEqual(['a 1', 'b 1', 'c 1', 'd 1', 'e 1'])
    expect(indexer.warnings()).toEqual([expect.stringContaining('could not read the seller chain')])
  })

  test.each(['before', 'after'])('the connection dies %s Postgres commits, and nothing is repeated', async (when) => {
    const chain = await sellerChain()
    const { db } = await freshDatabase()
    const onCommit = jest.fn()
    const indexer = await index(chain, { db, onCommit, timing: { pollMs: NEVER } })
    await until(() => onCommit.mock.calls.length === 1)

    const transaction = db.transaction.bind(db)
    jest.spyOn(db, 'transaction').mockImplementationOnce(async (isolation, work) => {
      await transaction(isolation, async (manager) => {
        await work(manager)
        if (when === 'before') await manager.query('SELECT pg_terminate_backend(pg_backend_pid())')
      })
      throw new Error('Connection terminated unexpectedly')
    })
    purchase(chain, 'once')
    await until(() => onCommit.mock.calls.length > 1)
    await indexer.level()
    expect(await indexer.payments()).toEqual(['once 1'])
    await until(() => indexer.warnings().some((warning) => warning.includes('could not store')))
  })

  test('a node that has pruned what we need is named as the cause', async () => {
    const chain = await sellerChain()
    chain.produceBlocks(10)
    chain.prune({ keep: 2 })
    await expectFatal(await index(chain), /pruned.*Add an archive node to SELLER_RPC_URL/)
  })

  test('a database of another chain is refused, once that chain has come as far', async () => {
    const [chain, other] = [await sellerChain(), await sellerChain({ name: 'Other' })]
    chain.produceBlocks(3)
    const { db, level, stop } = await index(chain)
    await level()
    await stop()
    const indexer = await index(other, { db })
    await until(() => indexer.warnings().some((warning) => warning.includes('finalized block 0, and the index 3')))
    other.produceBlocks(3)
    await expectFatal(indexer, /finalized block 3 .* is not on the node's chain/)
  })
})

test("catching up fetches no body of a stranger's block, and reports its progress", async () => {
  const chain = await sellerChain()
  for (let i = 0; i < 20; i++) {
    chain.submit(EVE, calls.purchase(BOB, DOT, rig.remark(`elsewhere${i}`)))
    chain.produceBlock()
  }
  const { hash } = purchase(chain, 'ours')
  chain.produceBlocks(500)
  const bodies = []
  chain.intercept(({ method, params }, answer) => {
    if (method === 'chain_getBlock') bodies.push(params[0])
    return answer()
  })
  const indexer = await index(chain)
  await indexer.level()
  expect(bodies).toEqual([hash])
  expect(indexer.logged.map(({ msg }) => msg)).toEqual([
    expect.stringMatching(/^Catching up through RPC: block 499 of 521, \d+ blocks a second, \d+ s left$/),
  ])
})

describe('stopping', () => {
  const timers = () => process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length

  test('leaves no timer, subscription or request, even when the node hangs', async () => {
    const chain = await sellerChain()
    const { db, level, stop } = await index(chain)
    await level()
    await stop()
    const before = timers()
    const subscriptions = new Set()
    const subscribe = (listener) => (subscriptions.add(listener), () => subscriptions.delete(listener))
    for (const hangs of [false, true]) {
      const { call } = rig.rpcOf(chain)
      const rpc = { call: jest.fn(hangs ? () => new Promise(() => {}) : call), onFinalized: subscribe }
      chain.produceBlock()
      const indexer = await index(chain, { db, rpc, timing: { pollMs: NEVER } })
      await until(() => (hangs ? rpc.call.mock.calls.length : subscriptions.size))
      await indexer.stop()
      expect(await indexer.failure).toBeUndefined()
    }
    expect(subscriptions.size).toBe(0)
    expect(timers()).toBeLessThanOrEqual(before)
  })

  test("closes the SDK's metrics, which are served only on request", async () => {
    const chain = await sellerChain()
    chain.produceBlocks(4)
    const prometheusPort = await freePort()
    const metrics = () => fetch(`http://127.0.0.1:${prometheusPort}/metrics`).then((response) => response.text())
    const indexer = await index(chain, { prometheusPort })
    await until(async () => (await metrics()).includes('sqd_processor_last_block 4'))
    await indexer.stop()
    await expect(metrics()).rejects.toThrow()
  })

  test('a metrics port that is taken is named', async () => {
    const squatter = createServer().listen(0)
    await once(squatter, 'listening')
    const indexer = await index(await sellerChain(), { prometheusPort: squatter.address().port })
    await expectFatal(indexer, /Change PROCESSOR_PROMETHEUS_PORT/).finally(() => squatter.close())
  })
})

// How the index learns of addresses, and what it does about those that it learns of too late.
const { randomBytes } = require('node:crypto')
const { readAddressIndex } = require('../../lib/indexer/addresses')
const { calls, RpcError, startGateway, startPortal } = require('../../lib/sandbox')
const { until } = require('../support/wait')
const { activeAbove, addressOf, historyOf, item, watchList } = require('./addresses')
const rig = require('./rig')

const { ALICE, DOT, PAYER, index, purchase } = rig
const [A, B] = [addressOf(0), addressOf(1)]

afterEach(rig.stopIndexers)

function pay(chain, address, planck = 5n * DOT) {
  chain.submit(ALICE, calls.transfer(address, planck))
  return chain.produceBlock()
}

const paid = async ({ db }, address) =>
  (await historyOf(db, address))?.deposits.map(({ amount }) => amount.planck / DOT)
const whenPaid = (indexer, address) => until(() => paid(indexer, address), { what: 'the history' })
const whenWatched = ({ db }, address) =>
  until(async () => (await db.query('SELECT FROM watched_address WHERE address = $1', [address])).length > 0)
const rereads = ({ db }) => db.query('SELECT next_height, last_height FROM address_reread')

/** The heights whose events the node is asked for from now on. */
function blocksRead(chain, before) {
  const heights = []
  chain.intercept(async ({ method, params }, answer) => {
    if (method === 'state_getStorage' && params[0].endsWith('1072c9d7')) {
      const { height } = chain.block(params[1])
      before?.(height)
      heights.push(height)
    }
    return answer()
  })
  return heights
}

/** An index that is level with a chain on which A was paid 5, with no list. */
async function passedUnknowing(options) {
  const chain = await rig.sellerChain()
  const first = await index(chain, options)
  pay(chain, A)
  chain.produceBlocks(3)
  await first.level()
  await first.stop()
  return { chain, db: first.db }
}

describe('no block is read again', () => {
  test('for a new invoice that is paid at once, or one made while the indexer was stopped', async () => {
    const chain = await rig.sellerChain({ finalityLag: 2 })
    const list = watchList()
    const first = await index(chain, { watchList: list, rereadByHand: true })
    chain.produceBlocks(5)
    await first.level()
    pay(chain, list.add(A, 1))
    await first.level()
    expect(await paid(first, A)).toEqual([5n])
    await first.stop()

    pay(chain, list.add(B, 1))
    const second = await index(chain, { db: first.db, watchList: list, rereadByHand: true })
    await second.level()
    expect(await paid(second, B)).toEqual([5n])
    expect(await rereads(second)).toEqual([])
    expect(list.given).toBe(2)
  })

  test.each([
    ['RPC', undefined, undefined],
    ['a Portal', startPortal, 'portalUrl'],
    ['a gateway', startGateway, 'gatewayUrl'],
  ])('by an empty index that reads %s, which first loads every page of the list', async (_way, start, setting) => {
    const chain = await rig.sellerChain()
    const list = watchList(...Array.from({ length: 2500 }, () => `0x${randomBytes(32).toString('hex')}`), A)
    pay(chain, A)
    chain.produceBlocks(2)
    const archive = await start?.(chain)
    const indexer = await index(chain, { watchList: list, rereadByHand: true, seller: { [setting]: archive?.url } })
    await indexer.level().finally(() => archive?.stop())
    expect(await paid(indexer, A)).toEqual([5n])
    expect(list.given).toBe(2501)
  })

  test('for an invoice that is made and paid while the indexer looks for the head', async () => {
    const chain = await rig.sellerChain()
    const list = watchList()
    const indexer = await index(chain, { watchList: list, rereadByHand: true })
    await indexer.level()
    chain.intercept(({ method, params }, answer) => {
      if (method === 'chain_getBlockHash' && !params?.length && list.watched.length === 0) pay(chain, list.add(A))
      return answer()
    })
    await until(() => list.watched.length > 0)
    await indexer.level()
    expect(await paid(indexer, A)).toEqual([5n])
  })
})

test('an address stays watched with invoices off, and when the list forgets it', async () => {
  const chain = await rig.sellerChain()
  const { db, stop, level } = await index(chain, { watchList: watchList(A) })
  pay(chain, A, 2n * DOT)
  await level()
  await stop()
  for (const list of [undefined, Object.assign(watchList(), { generation: 2 })]) {
    pay(chain, A, 3n * DOT)
    const indexer = await index(chain, { db, watchList: list })
    await indexer.level()
    await indexer.stop()
  }
  expect(await paid({ db }, A)).toEqual([2n, 3n, 3n])
})

test('an indexer with no list misses no payment to an address that another has added to its database', async () => {
  const chain = await rig.sellerChain()
  const first = await index(chain)
  chain.produceBlock()
  await first.level()
  const list = watchList()
  list.add(A, 1)
  const second = await index(chain, { db: first.db, watchList: list })
  await whenWatched(second, A)
  await second.stop()
  pay(chain, A)
  await first.level()
  expect(await paid(first, A)).toEqual([5n])
})

describe('an address that the index passed unknowing has no history until its blocks are read again', () => {
  async function expectReread(indexer, address = A) {
    await whenWatched(indexer, address)
    await indexer.level()
    const height = await readAddressIndex(indexer.db, async ({ finalHeight }) => finalHeight)
    expect(await paid(indexer, address)).toBeUndefined()
    expect(await activeAbove(indexer.db, height)).toEqual([])
    await indexer.reread()
    expect(await paid(indexer, address)).toEqual([5n])
    expect(await activeAbove(indexer.db, height)).toEqual([address])
    expect(await activeAbove(indexer.db, height + 1)).toEqual([])
  }

  test.each([
    ['fails', () => Promise.reject(new Error('connection refused')), /connection refused/],
    ['hangs', () => new Promise(() => {}), /No answer/],
  ])('when the list %s, and orders are indexed meanwhile', async (_how, fault, warning) => {
    const chain = await rig.sellerChain()
    const list = watchList()
    const indexer = await index(chain, { watchList: list, rereadByHand: true, timing: { watchListMs: 50 } })
    await indexer.level()
    list.fault = fault
    pay(chain, list.add(A))
    purchase(chain, 'meanwhile')
    await indexer.level()
    expect(await indexer.payments()).toEqual(['meanwhile 1'])
    expect(indexer.warnings()).toEqual([expect.stringMatching(warning)])
    list.fault = undefined
    await expectReread(indexer)
  })

  test('when the list was down until a restart', async () => {
    const list = watchList()
    const chain = await rig.sellerChain()
    const first = await index(chain, { watchList: list })
    await first.level()
    list.fault = () => Promise.reject(new Error('down'))
    pay(chain, list.add(A))
    await first.level()
    await first.stop()
    list.fault = undefined
    await expectReread(await index(chain, { db: first.db, watchList: list, rereadByHand: true }))
  })

  test('when invoices were off', async () => {
    const { chain, db } = await passedUnknowing()
    await expectReread(await index(chain, { db, watchList: watchList(A), rereadByHand: true }))
  })

  test.each([
    ['is another list', (list) => list.generation++, 0],
    ['gains an invoice that was made long ago', () => {}, 600],
  ])('when the list %s', async (_what, change, height) => {
    const chain = await rig.sellerChain()
    const list = Object.assign(watchList(), { height })
    const indexer = await index(chain, { watchList: list, rereadByHand: true })
    pay(chain, A)
    await indexer.level()
    change(list)
    list.add(A, 0)
    await expectReread(indexer)
  })

  test('when its blocks are below the start block, where an unclaimed payment stays unlisted', async () => {
    const chain = await rig.sellerChain()
    chain.submit(ALICE, rig.pay())
    pay(chain, A)
    chain.submit(PAYER, calls.forceBatch([item(0, 5n * DOT)]))
    chain.produceBlocks(5)
    const indexer = await index(chain, { watchList: watchList(A), rereadByHand: true, seller: { startBlock: 4 } })
    await expectReread(indexer)
    expect((await historyOf(indexer.db, A)).outflows).toMatchObject([{ reason: 'sale', height: 2 }])
    expect(await indexer.payments()).toEqual([])
  })
})

describe('reading again', () => {
  test('starts by itself, and reads each block once for all the addresses', async () => {
    const { chain, db } = await passedUnknowing()
    const read = blocksRead(chain)
    let commits = 0
    const indexer = await index(chain, { db, watchList: watchList(A, B), onCommit: () => commits++ })
    expect(await whenPaid(indexer, A)).toEqual([5n])
    expect(await paid(indexer, B)).toEqual([])
    expect(read.sort()).toEqual([1, 2, 3, 4])
    await until(() => commits > 0)
  })

  test.each([
    ['a Portal', startPortal, 'portalUrl'],
    ['a gateway', startGateway, 'gatewayUrl'],
  ])('goes through %s', async (_way, start, setting) => {
    const { chain, db } = await passedUnknowing()
    const archive = await start(chain)
    const read = blocksRead(chain)
    const indexer = await index(chain, { db, watchList: watchList(A), seller: { [setting]: archive.url } })
    expect(await whenPaid(indexer, A).finally(archive.stop)).toEqual([5n])
    expect(read).toEqual([])
  })

  test('waits for finality, so a payment that is forked away never counts', async () => {
    const chain = await rig.sellerChain({ finalityLag: 3 })
    const first = await index(chain)
    pay(chain, A, 2n * DOT)
    pay(chain, A, 9n * DOT)
    await first.level()
    await first.stop()
    const indexer = await index(chain, { db: first.db, watchList: watchList(A) })
    await whenWatched(indexer, A)
    await indexer.reread()
    expect(await paid(indexer, A)).toBeUndefined()
    chain.fork({ depth: 1, requeue: false })
    pay(chain, A, 3n * DOT)
    chain.produceBlocks(4)
    expect(await whenPaid(indexer, A)).toEqual([2n, 3n])
  })

  test('stops no order when the node has pruned a block, and goes on from that block after a restart', async () => {
    const { chain, db } = await passedUnknowing()
    blocksRead(chain, (height) => {
      if (height === 3) throw new RpcError(4003, 'Client error: UnknownBlock: State already discarded')
    })
    const options = { db, watchList: watchList(A), timing: { strideMs: 0 } }
    const stuck = await index(chain, options)
    await until(() => stuck.warnings().some((each) => /could not be read again.*archive node/.test(each)))
    purchase(chain, 'meanwhile')
    await stuck.level()
    expect(await stuck.payments()).toEqual(['meanwhile 1'])
    expect(await paid(stuck, A)).toBeUndefined()
    await stuck.stop()

    const read = blocksRead(chain)
    expect(await whenPaid(await index(chain, options), A)).toEqual([5n])
    expect(read).toEqual([3, 4])
  })

  test('takes the newest address first, so that an old one on a pruned node holds up no other', async () => {
    const chain = await rig.sellerChain()
    const [list, OLD] = [watchList(), addressOf(2)]
    for (const [address, quiet] of Object.entries({ [OLD]: 2, [B]: 1, [A]: 8 })) {
      pay(chain, list.add(address, chain.height))
      chain.produceBlocks(quiet)
    }
    blocksRead(chain, (height) => {
      if (height <= 2) throw new RpcError(4003, 'Client error: UnknownBlock: State already discarded')
    })
    const indexer = await index(chain, { watchList: list, rereadByHand: true, seller: { startBlock: chain.height } })
    await indexer.level()
    await indexer.reread()
    expect(await Promise.all([A, B, OLD].map((address) => paid(indexer, address)))).toEqual([[5n], [5n], undefined])

    const read = blocksRead(chain)
    await indexer.reread()
    expect([await paid(indexer, OLD), read.sort()]).toEqual([[5n], [1, 2, 3]])
  })

  test('goes back for an address that joins while it is under way', async () => {
    const chain = await rig.sellerChain()
    pay(chain, B)
    chain.produceBlocks(6)
    const list = watchList(A)
    const options = { watchList: list, seller: { startBlock: 6 }, timing: { strideMs: 0 }, rereadByHand: true }
    const indexer = await index(chain, options)
    await indexer.level()
    chain.intercept(async ({ method, params }, answer) => {
      const isLast = method === 'state_getStorage' && params[1] === chain.block(5).hash
      if (isLast && list.watched.length === 1) await whenWatched(indexer, list.add(B))
      return answer()
    })
    await indexer.reread()
    expect(await paid(indexer, B)).toEqual([5n])
  })
})

test('a standby that has the newest block, but not the newest address, learns of it again', async () => {
  const chain = await rig.sellerChain()
  const list = watchList()
  const indexer = await index(chain, { watchList: list })
  chain.produceBlock()
  await indexer.level()
  const [before] = await indexer.db.query('SELECT size, cursor FROM address_watch')
  list.add(A, 0)
  chain.produceBlock()
  await indexer.level()
  await indexer.db.transaction(async (tx) => {
    await tx.query('UPDATE address_watch SET size = $1, cursor = $2', [before.size, before.cursor])
    await tx.query('DELETE FROM watched_address')
  })
  pay(chain, A)
  // The address is back a moment before the block that pays it.
  await indexer.level()
  expect(await whenPaid(indexer, A)).toEqual([5n])
})

const { calls, createHostChain, createSellerChain } = require('../../lib/sandbox')
const { applySellerRecords, readAsOf } = require('../../lib/orders/seller/records')
const { requestRefund } = require('../../lib/orders/refund-request')
const { shopTest, UNIT } = require('../support/shop')
const { until } = require('../support/wait')
const { ENERGY, blockSubmits, expectOneOfEach, nonces, stopBeforeReceipts } = require('../support/interruptions')

/** Every public table, less the one column that tells of this deployment rather than of the chains. */
async function tables({ db }) {
  const dump = {}
  for (const { tableName } of db.entityMetadatas) {
    dump[tableName] = await db.query(`SELECT to_jsonb(t) - 'finalized_at' AS row FROM ${tableName} t ORDER BY id`)
  }
  return dump
}

shopTest('a re-index beside the live service gives the same tables, and sends nothing', {}, async (shop) => {
  const longest = 'x'.repeat(1024 - shop.remark({ opId: 'longest', item: '' }).text.length)
  const purchases = [
    {},
    ENERGY,
    { token: 'KSM' },
    { target: 'nobody' },
    { opId: 'longest', item: longest },
    { item: 'twice.sub' },
    { item: 'twice.sub' },
  ].map(shop.buy)
  expect(purchases[4].text).toHaveLength(1024)
  for (const { opId } of purchases) await shop.ended(opId)
  const sent = nonces(shop)

  // The price has changed since, and the host has forgotten the blocks: the records alone must do.
  shop.host.prune()
  const again = await shop.twin({ terms: { priceFactor: '5' } })
  await again.operational()
  await again.outlast()
  expect(await tables(again)).toEqual(await tables(shop))
  expect(nonces(shop)).toEqual(sent)
})

shopTest('a database lost between a verdict and its receipt repeats nothing', {}, async (shop) => {
  const purchases = await stopBeforeReceipts(shop)
  shop.host.produceBlocks(500)
  // By this price the delivered order would be refunded.
  await expectOneOfEach(shop, await shop.twin({ terms: { priceFactor: '5000' } }), purchases)
})

shopTest(
  'an unclaimed payment that one deployment rejects is refunded by the one that outlives it',
  {},
  async (shop) => {
    const { alice, treasury } = shop.accounts
    const next = await shop.twin({ paused: true })
    shop.seller.submit(alice.id, calls.transfer(treasury.id, UNIT))
    const { id } = await until(async () => (await shop.db.query('SELECT id FROM payment'))[0])
    await next.outlast()
    const reopen = blockSubmits(shop.seller)
    await requestRefund(shop.db, id)
    await until(async () => (await shop.db.query("SELECT FROM payment WHERE state = 'Rejected'")).length)
    await shop.stop()
    reopen()

    await next.restart({ paused: false })
    await until(async () => (await next.db.query("SELECT FROM payment WHERE state = 'Refunded'")).length)
    await next.outlast()
    expect(shop.refundsTo(alice.id)).toEqual([UNIT])
    expect(nonces(shop)).toEqual([1, 1])
  },
)

shopTest('twins with different prices give each order one outcome', {}, async (shop) => {
  const dear = await shop.twin({ terms: { priceFactor: '5000' } })
  await Promise.all([shop.operational(), dear.operational()])
  const purchases = []
  for (let i = 0; i < 12; i++) {
    purchases.push(shop.buy(ENERGY))
    await until(() => shop.seller.pending().every(({ signer }) => signer !== shop.accounts.bob.id))
  }
  const orders = []
  for (const { opId } of purchases) orders.push(await Promise.all([shop.ended(opId), dear.ended(opId)]))
  await dear.outlast()

  const delivered = orders.filter(([{ status }]) => status === 'Successful').length
  expect(shop.host.energy(shop.accounts.bob.id)).toBe(BigInt(delivered) * UNIT)
  expect(shop.refundsTo(shop.accounts.bob.id)).toHaveLength(12 - delivered)
  expect(await tables(dear)).toEqual(await tables(shop))
})

describe('on a host node that has pruned the mapped block', () => {
  async function payAndPrune(shop) {
    const purchase = shop.buy()
    await until(() => shop.seller.pending().length === 0)
    const paidAt = shop.seller.block().timestamp
    await until(() => shop.host.block(shop.host.finalizedHeight - 1).timestamp > paidAt)
    shop.host.prune()
    return purchase
  }

  shopTest('the order is validated at the head, and says so', {}, async (shop) => {
    await shop.ended(shop.buy().opId)
    await shop.stop()
    const { opId } = await payAndPrune(shop)
    await shop.start()
    expect(await shop.ended(opId)).toMatchObject({ status: 'Successful', validatedAtHead: true })
  })

  shopTest('a new database goes on, if the registrar has never signed', {}, async (shop) => {
    await shop.stop()
    const { opId } = await payAndPrune(shop)
    expect(await (await shop.twin()).ended(opId)).toMatchObject({ status: 'Successful', validatedAtHead: true })
  })

  shopTest(
    'orders are held if our history is hidden, later ones go on, and an archive frees them',
    {},
    async (shop) => {
      const purchases = await stopBeforeReceipts(shop)
      shop.host.produceBlocks(20)
      shop.host.prune()
      const again = await shop.twin()
      for (const { opId } of Object.values(purchases)) await again.reaches(opId, { holdReason: 'HistoryUnavailable' })
      expect((await again.ended(shop.buy().opId)).status).toBe('Successful')
      expect(shop.refundsTo(shop.accounts.bob.id)).toEqual([])

      shop.host.prune({ below: 0 })
      await expectOneOfEach(shop, again, purchases)
    },
  )

  shopTest(
    'a twin’s delivery in a gap that was pruned while we were down is not repeated',
    { paused: true },
    async (shop) => {
      const { opId } = shop.buy(ENERGY)
      await shop.reaches(opId, { price: UNIT / 100n })
      await shop.stop()
      const reopen = blockSubmits(shop.seller)
      const twin = await shop.twin({ paused: false })
      await twin.reaches(opId, { status: 'InBlock' })
      await twin.stop()
      reopen()
      shop.host.produceBlocks(20)
      shop.host.prune()

      await shop.start({ paused: false })
      await shop.reaches(opId, { holdReason: 'HistoryUnavailable' })
      await shop.outlast()
      expect(shop.host.energy(shop.accounts.bob.id)).toBe(UNIT)
    },
  )
})

describe.each([
  ['has a long history to read', () => {}, { status: 'Successful' }],
  [
    'lies before the node’s first block',
    (height) =>
      ({ method, params }, answer) =>
        method === 'chain_getBlockHash' && params[0] > 0 && params[0] < height ? null : answer(),
    { holdReason: 'HistoryUnavailable' },
  ],
  [
    'lies where the node fails',
    (height) =>
      ({ method, params }, answer) => {
        if (method === 'chain_getBlockHash' && params[0] > 0 && params[0] < height)
          throw new Error('The disk is unwell')
        return answer()
      },
    { status: 'Processing', holdReason: null },
  ],
])('an old payment that %s', (_name, fault, outcome) => {
  shopTest('keeps no new order waiting', {}, async (shop) => {
    const { host, accounts } = shop
    await shop.stop()
    const old = shop.buy()
    await until(() => shop.seller.pending().length === 0)
    await until(() => host.block().timestamp > shop.seller.block().timestamp)
    for (let i = 0; i < 50; i++) {
      host.submit(accounts.registrar.id, calls.remark('earlier work'))
      host.produceBlock()
    }
    host.intercept(fault(host.height))
    host.produceBlocks(5)
    const readableFrom = host.block().timestamp
    await until(() => shop.seller.block().timestamp > readableFrom)

    const again = await shop.twin()
    await again.outlast(1)
    expect((await again.ended(shop.buy().opId)).status).toBe('Successful')
    await again.reaches(old.opId, outcome)
  })
})

shopTest('a database that has gone back in time is not read for work', {}, async (shop) => {
  const { updatedAtBlock } = await shop.ended(shop.buy().opId)
  await shop.stop()
  const read = (height) => readAsOf(shop.db, height, async () => 'work')
  await expect(read(updatedAtBlock)).resolves.toBe('work')
  await expect(read(shop.seller.height + 1)).rejects.toThrow('back in time')
  await shop.db.query("UPDATE settlement.record_cursor SET last_id = ''")
  await expect(read(updatedAtBlock)).rejects.toThrow('back in time')

  // An older copy has the receipt in a block that it may yet roll back.
  await shop.db.query('UPDATE squid_processor.status SET height = (SELECT min(block_height) - 1 FROM seller_record)')
  await applySellerRecords(updatedAtBlock, { db: shop.db })
  expect(await shop.db.query('SELECT last_id FROM settlement.record_cursor')).toEqual([{ last_id: '' }])
})

describe.each([
  ['seller', createSellerChain],
  ['host', createHostChain],
])('a %s URL that serves another chain', (side, create) => {
  shopTest('stops the start, naming both genesis hashes', {}, async (shop) => {
    await shop.stop()
    const other = await create({ name: 'Another' })
    const { url } = await other.listen()
    const error = await shop.start({ [side]: { rpcUrls: [shop[side].url, url] } }).catch((thrown) => thrown)
    await other.stop()
    expect(error.message).toContain(`${side.toUpperCase()}_RPC_URL`)
    expect(error.message).toContain(other.genesisHash)
    expect(error.message).toContain(shop[side].genesisHash)
  })
})

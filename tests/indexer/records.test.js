const { calls } = require('../../lib/sandbox')
const { FatalError } = require('../../lib/support/errors')
const rig = require('./rig')

const { ALICE, BOB, DOT, EVE, OLD_PAYER, PAYER, TREASURY, account, record, remark, ss58 } = rig
const { batch, batchAll, forceBatch, transfer } = calls

const EMPTIED = account('00')
const receipt = (opId, action = 'DMN_REG_REFUND_OK', item) => remark(opId, { action, item })
const delivery = (n) => batchAll([calls.remark(receipt(`op${n}`, 'DMN_REG_OK')), calls.remark(record(n, 'delivered'))])
const refund = (n, to, amount = 2n * DOT) =>
  batchAll([transfer(to, amount), calls.remark(receipt(`op${n}`)), calls.remark(record(n, 'refunded'))])

afterAll(rig.stopIndexers)

async function start(options) {
  const chain = await rig.sellerChain(options)
  const indexer = await rig.index(chain)
  async function send(call, signer = PAYER) {
    chain.submit(signer, call)
    const { height } = chain.produceBlock()
    await indexer.level()
    return indexer.db.query(
      `SELECT r.*, t.to_id AS payee, t.amount FROM seller_record r LEFT JOIN transfer t ON t.id = refund_tx_id
        WHERE block_height = $1 ORDER BY r.id`,
      [height],
    )
  }
  return { chain, indexer, send }
}

describe('on a runtime with force_batch', () => {
  let chain, indexer, send
  beforeAll(async () => ({ chain, indexer, send } = await start()))

  test('each item gives a row, in order, and a failed one says why', async () => {
    const unclaimed = batchAll([transfer(BOB, 3n * DOT), calls.remark(record(4, 'refunded'))])
    const rows = await send(forceBatch([delivery(1), refund(2, EMPTIED, 1n), refund(3, ALICE), unclaimed]))
    const { height, hash, timestamp } = chain.block()
    const extrinsic = `${`${height}`.padStart(10, '0')}-${hash.slice(2, 7)}-000001`
    expect(rows).toMatchObject([
      {
        id: `${extrinsic}-000000-000001`,
        block_height: height,
        block_hash: hash,
        time: new Date(timestamp),
        record: record(1, 'delivered'),
        receipt: receipt('op1', 'DMN_REG_OK'),
        payee: null,
        failure: null,
        receipt_call_id: `${extrinsic}-000000-000000`,
      },
      { record: record(2, 'refunded'), receipt: null, payee: null, failure: 'Token.BelowMinimum' },
      { record: record(3, 'refunded'), receipt: receipt('op3'), payee: ss58(ALICE), amount: `${2n * DOT}` },
      { record: record(4, 'refunded'), receipt: null, receipt_call_id: null, payee: ss58(BOB), failure: null },
    ])
  })

  test('a batch in which every item fails is still read', async () => {
    expect(await send(forceBatch([refund(1, EMPTIED, 1n)]))).toMatchObject([{ failure: 'Token.BelowMinimum' }])
  })

  test('an extrinsic that fails whole gives no row', async () => {
    expect(await send(refund(1, EMPTIED, 1n))).toEqual([])
  })

  test("a stranger's receipts and records are ignored, even when they name the payer", async () => {
    expect(await send(forceBatch([delivery(1), refund(2, PAYER)]), EVE)).toEqual([])
    expect(await send(calls.remark(receipt('op1')), EVE)).toEqual([])
  })

  test("a previous payer's count", async () => {
    expect(await send(forceBatch([delivery(1)]), OLD_PAYER)).toMatchObject([{ record: record(1, 'delivered') }])
  })

  test('a refund to the treasury is a payment too, with one transfer', async () => {
    const [row] = await send(forceBatch([refund(1, TREASURY)]))
    expect(await indexer.payments(chain.height)).toEqual(['InvalidRemark 2'])
    expect(row.refund_tx_id).toBe((await indexer.rows('payment')).at(-1).id)
  })

  test("a refund to the payer itself counts, and takes no other item's transfer", async () => {
    expect(await send(forceBatch([refund(1, BOB), refund(2, PAYER), refund(3, ALICE)]))).toMatchObject([
      { payee: ss58(BOB) },
      { record: record(2, 'refunded'), payee: null, failure: null },
      { payee: ss58(ALICE) },
    ])
  })

  test('a receipt may be longer than a purchase', async () => {
    const long = receipt('long', undefined, 'a'.repeat(2000))
    const item = batchAll([transfer(BOB, DOT), calls.remark(long), calls.remark(record(1, 'refunded'))])
    expect(await send(forceBatch([item]))).toMatchObject([{ receipt: long, payee: ss58(BOB) }])
  })

  test("an earlier seller's receipts have no record", async () => {
    const [ok, first, second] = [receipt('a', 'DMN_REG_OK'), receipt('b'), receipt('c')].map(calls.remark)
    expect(await send(ok)).toMatchObject([{ record: null, receipt: receipt('a', 'DMN_REG_OK'), payee: null }])
    expect(await send(batch([ok, transfer(ALICE, DOT), first, transfer(BOB, DOT), second]))).toMatchObject([
      { record: null, payee: null },
      { record: null, receipt: receipt('b'), payee: ss58(ALICE) },
      { record: null, receipt: receipt('c'), payee: ss58(BOB) },
    ])
    expect(await send(batch([transfer(EMPTIED, 1n), first]))).toEqual([])
  })

  test("the operator's other uses of the key give no row", async () => {
    expect(await send(batch([transfer(BOB, DOT), calls.remark('rent')]))).toEqual([])
  })
})

describe('on a runtime with no force_batch, no item events, no fee events and unnamed fields', () => {
  let chain, indexer, send
  beforeAll(async () => ({ chain, indexer, send } = await start({ runtime: rig.OLD_RUNTIME })))

  test('items before the interruption succeeded, and those after it were never attempted', async () => {
    const rows = await send(batch([refund(1, ALICE), delivery(2), refund(3, BOB), refund(4, EMPTIED, 1n), delivery(5)]))
    expect(chain.block().events.map(({ name }) => name)).not.toContain('Utility.ItemCompleted')
    expect(rows).toMatchObject([
      { record: record(1, 'refunded'), payee: ss58(ALICE), failure: null },
      { record: record(2, 'delivered'), payee: null, failure: null },
      { record: record(3, 'refunded'), payee: ss58(BOB), failure: null },
      { record: record(4, 'refunded'), payee: null, failure: 'Token.BelowMinimum' },
    ])
  })

  test('items that each have a batch of their own fail alone', async () => {
    const items = [refund(1, EMPTIED, 1n), refund(2, BOB), refund(3, EMPTIED, 1n), delivery(4)]
    const rows = await send(batch(items.map((item) => batch([item]))))
    expect(rows.map(({ failure }) => failure)).toEqual(['Token.BelowMinimum', null, 'Token.BelowMinimum', null])
    expect(rows[1]).toMatchObject({ record: record(2, 'refunded'), payee: ss58(BOB) })
  })

  test('a record is found when no event names the payer', async () => {
    expect(await send(batch([delivery(1)]))).toHaveLength(1)
    expect(JSON.stringify(chain.block().events, (_, value) => (typeof value === 'bigint' ? 0 : value))).not.toContain(
      PAYER,
    )
  })

  test("a payout that equals the buyer's transfer is not taken for it", async () => {
    chain.seedPayout({ from: BOB, to: TREASURY, amount: 5n * DOT })
    await send(batch([rig.order('own'), rig.pay(5n * DOT), calls.claimPayout(TREASURY)]), EVE)
    expect(await indexer.payments(chain.height)).toEqual(['own 5', 'NoRemark 5'])
  })

  test('purchases in one batch each take their own transfer', async () => {
    await send(batch([rig.pay(), rig.order('a'), rig.pay(), rig.order('b'), rig.pay(10n ** 30n), rig.order('c')]), EVE)
    expect(await indexer.payments(chain.height)).toEqual(['a 1', 'b 1'])
  })
})

describe('an extrinsic of ours that cannot be read stops the index', () => {
  const fee = { name: 'Balances.Withdraw', args: { who: PAYER, amount: 1n } }
  test.each([
    ['its call cannot be decoded', (bytes) => bytes.slice(0, -2)],
    ['an event is missing', (bytes) => bytes],
  ])('%s', async (reason, spoil) => {
    const { chain, indexer } = await start()
    chain.submit(PAYER, forceBatch([delivery(1)]))
    const [{ bytes }] = chain.pending()
    chain.dropPool()
    chain.includeRaw(spoil(bytes), [fee])
    chain.produceBlock()
    const error = await indexer.failure
    expect(error).toBeInstanceOf(FatalError)
    expect(error.message).toMatch(new RegExp(`of block 1 is signed by a payer key, and cannot be read: ${reason}`))
  })
})

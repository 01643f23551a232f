// What the index holds of invoices' addresses.
const { readAddressIndex } = require('../../lib/indexer/addresses')
const { formatInvoiceRecord } = require('../../lib/remark/invoice-record')
const { calls, startGateway, startPortal } = require('../../lib/sandbox')
const { freshDatabase } = require('../support/database')
const { activeAbove, addressOf, historyOf, item, refundItem, watchList } = require('./addresses')
const rig = require('./rig')

const { ALICE, BOB, DOT, EVE, OLD_PAYER, PAYER, TREASURY, account, index, tablesOf } = rig
const [USDT, OTHER_ASSET, HUGE_ID] = [1984, 77, 4_000_000_000]
const DOLLAR = 10n ** 6n
const UNLISTED = account('9c')
const seller = { retiredAt: { [OLD_PAYER]: 0 } }

const NAMES = 'paid unpaid swept dusty rounded failed refunded forged returned receiving itself unwatched'.split(' ')
const N = Object.fromEntries(NAMES.map((name, n) => [name, n]))
const AT = {
  ...Object.fromEntries(NAMES.map((name, n) => [name, addressOf(n)])),
  retired: addressOf(0, OLD_PAYER),
  unlisted: addressOf(0, UNLISTED),
}
const list = () => watchList(...Object.values(AT).filter((address) => address !== AT.unwatched))

async function assetHub(options) {
  const holders = { [ALICE]: 1000n * DOLLAR, [PAYER]: 1000n * DOLLAR, [TREASURY]: DOLLAR }
  const balances = { [UNLISTED]: 100n * DOT }
  return rig.sellerChain({ network: 'asset-hub', assets: { [USDT]: holders }, balances, ...options })
}

async function addressTables(db) {
  const rows = (table) => db.query(`SELECT * FROM ${table} ORDER BY id`)
  return { ...(await tablesOf(db)), deposits: await rows('address_deposit'), outflows: await rows('address_outflow') }
}

afterAll(rig.stopIndexers)

describe('a history of payments, sweeps and forgeries', () => {
  let chain, live, paidIn

  beforeAll(async () => {
    chain = await assetHub()
    for (const id of [OTHER_ASSET, HUGE_ID]) {
      chain.createAsset(id, { symbol: 'USDT', decimals: 6, minBalance: 1n, sufficient: true, owner: EVE })
      for (const holder of [EVE, addressOf(1, EVE)]) chain.setAssetBalance(id, holder, 100n)
    }
    chain.produceBlock()
    live = await index(chain, { watchList: list(), seller })
    await live.level()
    const block = (...sent) => {
      for (const [from, call] of sent) chain.submit(from, call)
      return chain.produceBlock()
    }
    const pay = (to, planck = 5n * DOT) => [ALICE, calls.transfer(to, planck)]
    const send = (items, key = PAYER) => [key, calls.forceBatch(items)]

    paidIn = block(pay(AT.paid), [ALICE, calls.assetTransfer(USDT, AT.paid, 2n * DOLLAR)])
    chain.depositByXcm(AT.paid, 3n * DOT)
    block()
    chain.depositByXcm(AT.paid, 4n * DOLLAR, { asset: USDT, events: 'minted' })
    block()
    block([ALICE, calls.swap(['native', USDT], DOT, AT.paid)])

    block([ALICE, calls.vestedTransfer(AT.unpaid, 10n * DOT)], pay(AT.unpaid, 0n))
    block([EVE, calls.assetTransfer(OTHER_ASSET, AT.unpaid, 5n)], [PAYER, calls.transfer(AT.unpaid, DOT)])
    block([PAYER, calls.swap(['native', USDT], DOT, AT.unpaid)], [EVE, calls.mint(OTHER_ASSET, AT.unpaid, 4n)])

    const funded = ['swept', 'dusty', 'failed', 'forged', 'returned', 'itself', 'unwatched', 'retired', 'unlisted']
    block(...funded.map((name) => pay(AT[name])), [ALICE, calls.assetTransfer(USDT, AT.rounded, 3n * DOLLAR)])
    block(
      send([
        item(N.swept, 3n * DOT),
        item(N.failed, 6n * DOT),
        item(N.swept, 2n * DOT, { reason: 'excess', to: BOB }),
        item(N.dusty, 5n * DOT - 7n),
        item(N.rounded, 3n * DOLLAR - 1n, { assetId: USDT }),
        item(N.returned, 5n * DOT, { reason: 'short', to: AT.receiving }),
        item(N.itself, DOT, { reason: 'short', to: AT.itself }),
        item(N.unwatched, 5n * DOT),
        refundItem(AT.refunded, 2n * DOT, BOB),
      ]),
    )
    const recover = (key) => item(0, 5n * DOT, { key, reason: 'recovered' })
    block(send([recover(OLD_PAYER), refundItem(AT.forged, DOT, EVE)], OLD_PAYER))
    block(send([recover(UNLISTED), refundItem(AT.forged, DOT, EVE)], UNLISTED))

    const sale = (address) =>
      calls.remark(formatInvoiceRecord({ address, reason: 'sale', amount: { planck: DOT }, to: TREASURY }))
    block(pay(addressOf(0, EVE)))
    block(
      [EVE, calls.batchAll([rig.pay(DOT), sale(AT.forged)])],
      [EVE, calls.batchAll([rig.pay(2n * DOT), sale(EVE)])],
      send([item(0, 3n * DOT, { key: EVE, said: { address: AT.forged } }), item(N.forged, DOT)], EVE),
      send([item(1, 100n, { key: EVE, assetId: HUGE_ID })], EVE),
      send([item(N.failed, 6n * DOT, { said: { address: AT.forged } })], OLD_PAYER),
      [PAYER, sale(AT.forged)],
    )
    await live.level()
  })

  const deposits = async (name) => (await historyOf(live.db, AT[name])).deposits
  const outflows = async (name) =>
    (await historyOf(live.db, AT[name])).outflows.map(({ reason, amount, to, failure }) =>
      [reason, amount.planck, amount.assetId, to, failure].filter((each) => each !== undefined),
    )

  test('transfers, arrivals from other chains and swaps are deposits, in chain order', async () => {
    const found = await deposits('paid')
    const swapped = chain.assetBalance(USDT, AT.paid) - 6n * DOLLAR
    expect(found.map(({ amount, from }) => [amount.planck, amount.assetId, from])).toEqual([
      [5n * DOT, undefined, ALICE],
      [2n * DOLLAR, USDT, ALICE],
      [3n * DOT, undefined, undefined],
      [4n * DOLLAR, USDT, undefined],
      [swapped, USDT, undefined],
    ])
    expect(found[0]).toMatchObject({ height: paidIn.height, time: paidIn.timestamp })
    expect(found[0].id).toContain(paidIn.hash.slice(2, 7))
    expect(paidIn.extrinsics.map(({ hash }) => hash)).toContain(found[0].extrinsicHash)
  })

  test("so is an asset that is not watched; locked money and a payer key's transfer or swap are barred", async () => {
    expect(chain.assetBalance(USDT, AT.unpaid)).toBeGreaterThan(0n)
    expect((await deposits('unpaid')).map(({ amount, barred }) => [amount.planck, amount.assetId, barred])).toEqual([
      [10n * DOT, undefined, 'Locked'],
      [5n, OTHER_ASSET, undefined],
      [DOT, undefined, 'OwnKey'],
      [chain.assetBalance(USDT, AT.unpaid), USDT, 'OwnKey'],
      [4n, OTHER_ASSET, undefined],
    ])
  })

  test("a refund to another invoice's address pays nothing there", async () => {
    expect(await outflows('returned')).toEqual([['short', 5n * DOT, AT.receiving]])
    expect(await deposits('receiving')).toMatchObject([{ barred: 'OwnKey' }])
  })

  test('each item of a transaction has its own outcome', async () => {
    expect(await outflows('swept')).toEqual([
      ['sale', 3n * DOT, TREASURY],
      ['excess', 2n * DOT, BOB],
    ])
    expect(await outflows('failed')).toEqual([['sale', 6n * DOT, TREASURY, 'Token.FundsUnavailable']])
  })

  test("a remainder that goes along is booked, by the event's amount", async () => {
    expect(await outflows('rounded')).toEqual([['sale', 3n * DOLLAR, USDT, TREASURY]])
  })

  test('dust that the chain destroys is an outflow', async () => {
    expect((await outflows('dusty')).sort()).toEqual([
      ['burnt', 7n],
      ['sale', 5n * DOT - 7n, TREASURY],
    ])
  })

  test('a transfer to the address itself has no event, and is booked so that it is not repeated', async () => {
    expect(await outflows('itself')).toEqual([['short', DOT, AT.itself]])
  })

  test('a refund after a sale names its invoice and itself', async () => {
    expect((await historyOf(live.db, AT.refunded)).outflows).toMatchObject([
      { reason: 'refund', amount: { planck: 2n * DOT }, to: BOB, ref: '00112233445566ff' },
    ])
  })

  test.each(['retired', 'unlisted'])('a %s key recovers from its own address', async (name) => {
    expect(await outflows(name)).toEqual([['recovered', 5n * DOT, TREASURY]])
  })

  test("no record counts without a transfer from its address, and no refund but a current payer's", async () => {
    expect(await outflows('forged')).toEqual([])
  })

  test('the record of an address that is not watched is kept, and the address has no history', async () => {
    expect(await activeAbove(live.db, 0)).toContain(AT.unwatched)
    expect(await historyOf(live.db, AT.unwatched)).toBeUndefined()
  })

  test("sweeps are no payments and make no orders' records, and money beside a forged record is unclaimed", async () => {
    expect(await live.payments()).toEqual(['InvalidRemark 1', 'InvalidRemark 2', 'NoRemark 3'])
    expect(await live.rows('seller_record')).toEqual([])
    expect(live.warnings()).toEqual([])
  })

  test('only addresses with something above a height are active', async () => {
    expect(await activeAbove(live.db, paidIn.height + 2)).toContain(AT.paid)
    expect(await activeAbove(live.db, paidIn.height + 3)).not.toContain(AT.paid)
  })

  test.each([
    ['RPC', undefined, undefined],
    ['a Portal', startPortal, 'portalUrl'],
    ['a gateway', startGateway, 'gatewayUrl'],
  ])('catching up through %s gives the rows that following the head gave', async (_way, start, setting) => {
    const archive = await start?.(chain)
    let bodies = 0
    chain.intercept(({ method }, answer) => ((bodies += method === 'chain_getBlock'), answer()))
    try {
      const again = await index(chain, { watchList: list(), seller: { ...seller, [setting]: archive?.url } })
      await again.level()
      expect(await addressTables(again.db)).toEqual(await addressTables(live.db))
      expect(again.warnings()).toEqual([])
      expect(bodies === 0).toBe(archive !== undefined)
    } finally {
      chain.intercept()
      await archive?.stop()
    }
  })

  test("with invoices off and no host, the treasury's ledger is the same, and records are still read", async () => {
    const plain = await index(chain, { seller, host: false })
    await plain.level()
    expect(await plain.payments()).toEqual(await live.payments())
    const records = async ({ rows }) => (await rows('address_outflow')).filter(({ reason }) => reason !== 'burnt')
    expect(await records(plain)).toEqual(await records(live))
    expect(await plain.rows('address_deposit')).toEqual([])
    const idOf = ({ db }) => readAddressIndex(db, async ({ id }) => id)
    expect(await idOf(plain)).not.toBe(await idOf(live))
  })
})

test('a database that no indexer has used is an empty index', async () => {
  const { db } = await freshDatabase()
  expect(await readAddressIndex(db, async (index) => index)).toMatchObject({ finalHeight: -1, topHeight: -1 })
  expect(await historyOf(db, AT.paid)).toBeUndefined()
})

test('a block that is forked away leaves no deposit and no record', async () => {
  const chain = await assetHub({ finalityLag: 10 })
  const indexer = await index(chain, { watchList: list() })
  const base = chain.produceBlock()
  chain.submit(ALICE, calls.transfer(AT.paid, 5n * DOT))
  chain.submit(PAYER, calls.forceBatch([item(N.paid, 5n * DOT)]))
  chain.produceBlock()
  await indexer.level()
  const { deposits, outflows } = await historyOf(indexer.db, AT.paid)
  expect([deposits.length, outflows.length]).toEqual([1, 1])
  expect(await readAddressIndex(indexer.db, async (index) => index)).toMatchObject({
    finalHeight: 0,
    topHeight: base.height + 1,
  })

  chain.fork({ depth: 1, requeue: false })
  chain.produceBlocks(2)
  await indexer.level()
  expect(await historyOf(indexer.db, AT.paid)).toEqual({ deposits: [], outflows: [] })
})

// One history with every kind of block that the indexer meets. All sources of blocks must make the same tables of it.
const { calls } = require('../../lib/sandbox')
const rig = require('./rig')

const { ALICE, BOB, DOT, EVE, PAYER, TREASURY, buy, order, pay, record } = rig

const DOLLAR = 1_000_000n

const refund = (n, to, amount) =>
  calls.batchAll([
    calls.transfer(to, amount),
    calls.remark(rig.remark(`a${n}`, { action: 'DMN_REG_REFUND_OK' })),
    calls.remark(record(n, 'refunded')),
  ])
const failingRefund = (n) => refund(n, rig.account('00'), 1n)
const transferOf = (from, amount) => ({ name: 'Balances.Transfer', args: { from, to: TREASURY, amount } })

/**
 * Each fills one block, in each round `n`. To extend the history, add one here, and count its rows in `ROWS`.
 * `seen()` waits until a running indexer has stored the best block.
 */
const EPISODES = {
  "a purchase, a second with its opId, and a stranger's"({ chain, n }) {
    chain.submit(ALICE, buy(`a${n}`))
    chain.submit(EVE, buy(`a${n}`))
    chain.submit(EVE, calls.purchase(BOB, DOT, 'rent'))
  },
  'a purchase through a proxy, and a bare transfer'({ chain, n }) {
    chain.submit(ALICE, calls.proxy(BOB, buy(`b${n}`, DOT, { action: 'NRG_GEN', item: '7' })))
    chain.submit(BOB, pay())
  },
  'a failed transfer and a payout, each before a remark'({ chain }) {
    chain.seedPayout({ from: BOB, to: TREASURY, amount: 5n * DOT })
    chain.submit(EVE, calls.forceBatch([pay(10n ** 30n), order('x'), calls.claimPayout(TREASURY), order('y')]))
  },
  'a batch that fails after its transfer'({ chain }) {
    chain.submit(EVE, calls.batchAll([pay(), order('undone'), pay(10n ** 30n)]))
  },
  'refunds, of which one fails'({ chain, n }) {
    chain.submit(PAYER, calls.forceBatch([refund(n, ALICE, DOT), failingRefund(n), refund(n, TREASURY, DOT)]))
  },
  'a refund that fails, alone'({ chain, n }) {
    chain.submit(PAYER, calls.forceBatch([failingRefund(n)]))
  },
  "an earlier seller's receipt"({ chain, n }) {
    chain.submit(PAYER, calls.remark(rig.remark(`c${n}`, { action: 'DMN_REG_OK' })))
  },
  'a transfer between strangers'({ chain }) {
    chain.submit(EVE, calls.transfer(BOB, DOT))
  },
  'a purchase in a general extrinsic, which no archive can parse'({ chain, n }) {
    chain.includeRaw(chain.generalExtrinsic(buy(`general${n}`)), rig.purchaseEvents(EVE, DOT))
  },
  'a payment by an extrinsic that nobody can parse'({ chain }) {
    chain.includeRaw('0x0c04fefe', [transferOf(EVE, 2n * DOT)])
  },
  'purchases in an asset, and in one that is only listed'({ chain, n }) {
    chain.submit(ALICE, calls.assetPurchase(1984, TREASURY, DOLLAR, rig.remark(`e${n}`, { token: 'USDT' })), {
      feeAsset: 1984,
    })
    chain.submit(ALICE, calls.assetPurchase(1337, TREASURY, DOLLAR, rig.remark(`f${n}`, { token: 'USDC' })))
  },
  'a refund in an asset'({ chain, n }) {
    const item = calls.batchAll([calls.assetTransfer(1984, ALICE, DOLLAR), calls.remark(record(n, 'refunded'))])
    chain.submit(PAYER, calls.forceBatch([item]))
  },
  'deposits from another chain'({ chain }) {
    chain.depositByXcm(TREASURY, 3n * DOT)
    chain.depositByXcm(TREASURY, DOLLAR, { asset: 1984, events: 'minted' })
  },
  "a stranger's swap to the treasury, and the treasury's own swap and fee refund"({ chain }) {
    chain.submit(EVE, calls.swap(['native', 1984], DOT, TREASURY))
    chain.submit(TREASURY, calls.swap(['native', 1984], DOT, TREASURY))
    chain.submit(TREASURY, calls.batchAll([calls.transfer(BOB, 10n ** 30n), calls.transfer(BOB, DOT)]))
  },
  'a vested transfer'({ chain }) {
    chain.submit(EVE, calls.vestedTransfer(TREASURY, 100n * DOT, { perBlock: 1n }))
  },
  async 'a purchase that is forked away, and another in its place'({ chain, n, seen }) {
    chain.submit(ALICE, buy(`lost${n}`))
    chain.produceBlock()
    await seen()
    chain.fork({ depth: 1, requeue: false })
    chain.submit(BOB, buy(`d${n}`))
  },
}

/** How many rows one round adds to each table. */
const ROWS = {
  domain: 4,
  domain_registration_order: 4,
  energy_order: 1,
  payment: 15,
  seller_record: 6,
  transfer: 17,
  unclaimed_payment: 10,
}
const ROUNDS = 3

/**
 * Three rounds, with a runtime upgrade after the first. `tables` are those of an indexer that followed the head
 * throughout, and `heightsOf(pattern)` lists the blocks of the episodes whose names match.
 */
async function createHistory() {
  const chain = await rig.sellerChain({ finalityLag: 2 })
  chain.addProxy(BOB, ALICE)
  for (const assetId of [1984, 1337])
    for (const who of [ALICE, PAYER]) chain.setAssetBalance(assetId, who, 100n * DOLLAR)
  const follower = await rig.index(chain)
  const heights = []
  await follower.level()
  for (let n = 1; n <= ROUNDS; n++) {
    for (const [name, fill] of Object.entries(EPISODES)) {
      await fill({ chain, n, seen: follower.level })
      heights.push([name, chain.produceBlock().height])
    }
    chain.produceBlocks(4)
    if (n === 1) chain.upgrade()
  }
  await follower.level()
  await follower.stop()

  const tables = await rig.tablesOf(follower.db)
  for (const [table, rows] of Object.entries(ROWS))
    expect([table, tables[table].length]).toEqual([table, rows * ROUNDS])
  const heightsOf = (pattern) => heights.filter(([name]) => pattern.test(name)).map(([, height]) => height)
  return { chain, tables, heightsOf }
}

module.exports = { createHistory }

const { createChain } = require('../../lib/chain/chain')
const { createSigner } = require('../../lib/chain/signer')
const { readHeartbeat } = require('../../lib/db/heartbeat')
const { calls } = require('../../lib/sandbox')
const { guessItemFee } = require('../../lib/settlement/fees')
const { shopTest, UNIT } = require('../support/shop')
const { until } = require('../support/wait')
const { ENERGY } = require('../support/interruptions')

const REFUND = 'Balances.transfer_keep_alive'
const count = async ({ db }, where) => (await db.query(`SELECT FROM payment WHERE ${where}`)).length

/** Lets a chain make this many blocks, three at a time, with a look by settlement after each three. */
async function watchBlocks(shop, side, blocks) {
  const chain = shop[side]
  chain.stopProducing()
  for (const end = chain.height + blocks; chain.height < end;) {
    chain.produceBlocks(3)
    await until(async () => (await readHeartbeat(shop.db))[side].readHeight === chain.finalizedHeight, { interval: 5 })
  }
  chain.startProducing(60)
}

function buyBadly(shop, total) {
  const { treasury, bob } = shop.accounts
  const bad = () => calls.purchase(treasury.id, UNIT, shop.remark({ token: 'KSM' }).text)
  for (let left = total; left > 0; left -= 90) {
    shop.seller.submit(bob.id, calls.forceBatch(Array.from({ length: Math.min(left, 90) }, bad)))
  }
}

/** Leaves refunds due on a chain that filters them, with `dear` more that the payer cannot afford. */
async function filterRefunds(shop, { refunds, dear = 0 }) {
  const { seller, accounts } = shop
  seller.setBalance(accounts.payer.id, 0n)
  buyBadly(shop, refunds)
  if (dear) shop.buy({ amount: 500_000n * UNIT, token: 'KSM' })
  await until(async () => (await count(shop, "hold_reason = 'InsufficientFunds'")) === refunds + dear)
  seller.filterCalls([REFUND])
  seller.setBalance(accounts.payer.id, 10_000n * UNIT)
}

describe('while the seller chain filters transfers', () => {
  shopTest('refunds are tried ever more rarely, though another is held for money', {}, async (shop) => {
    await filterRefunds(shop, { refunds: 20, dear: 1 })
    await watchBlocks(shop, 'seller', 90)
    expect(shop.seller.nonce(shop.accounts.payer.id)).toBeLessThanOrEqual(6)
    expect(await count(shop, "hold_reason = 'NotPermitted'")).toBe(20)
    expect(await shop.problems()).toEqual(['TransactionsFailing'])

    shop.seller.filterCalls([])
    await until(async () => (await count(shop, "state = 'Refunded' AND hold_reason IS NULL")) === 20)
    expect(shop.refundsTo(shop.accounts.bob.id)).toHaveLength(20)
    await shop.operational()
  })

  shopTest('so are more of them than one transaction holds', {}, async (shop) => {
    await filterRefunds(shop, { refunds: 510 })
    await watchBlocks(shop, 'seller', 45)
    expect(shop.seller.nonce(shop.accounts.payer.id)).toBeLessThanOrEqual(5)
  })

  shopTest('a sale gets its receipt, and does not take the refunds along', {}, async (shop) => {
    const { seller, accounts } = shop
    await filterRefunds(shop, { refunds: 3 })
    await until(() => seller.nonce(accounts.payer.id) >= 5)
    const { text, opId } = shop.remark()
    const pay = calls.transfer(accounts.treasury.id, UNIT, 'transfer_allow_death')
    seller.submit(accounts.bob.id, calls.batchAll([pay, calls.remark(text)]))
    const { updatedAtBlock } = await shop.ended(opId)
    const beside = await shop.db.query('SELECT failure FROM seller_record WHERE block_height = $1', [updatedAtBlock])
    expect(beside).toEqual([{ failure: null }])
  })
})

shopTest('while the host filters energy, its orders are held, and names still sell', {}, async (shop) => {
  const { host, accounts } = shop
  const withdrawn = async () => (await readHeartbeat(shop.db)).withdrawn
  host.filterCalls(['Energy.generate_energy'])
  const orders = [shop.buy(ENERGY)]
  await shop.reaches(orders[0].opId, { status: 'Processing', holdReason: 'NotPermitted' })
  orders.push(shop.buy(ENERGY), shop.buy(ENERGY))
  await shop.reaches(orders[2].opId, { holdReason: 'NotPermitted' })
  expect((await shop.ended(shop.buy().opId)).status).toBe('Successful')
  expect([await shop.problems(), await withdrawn()]).toEqual([[], ['energy']])
  // One order is enough to learn when the chain relents, and each try costs a fee.
  expect(await shop.db.query("SELECT DISTINCT payment_id FROM settlement.host_record WHERE result = 'failed'")).toEqual(
    [{ payment_id: (await shop.order(orders[0].opId)).payment.id }],
  )

  host.filterCalls([])
  for (const { opId } of orders)
    expect(await shop.ended(opId)).toMatchObject({ status: 'Successful', holdReason: null })
  expect([host.energy(accounts.bob.id), await withdrawn()]).toEqual([3n * UNIT, []])
})

shopTest('a name that the registrar could not afford is refunded once somebody else has it', {}, async (shop) => {
  const { host, accounts } = shop
  host.setBalance(accounts.registrar.id, 500n * UNIT)
  await shop.outlast(1)
  const { opId } = shop.buy({ item: 'abcd.sub', amount: 100n * UNIT })
  await shop.reaches(opId, { holdReason: 'InsufficientFunds' })
  host.seedDomain('abcd.sub', accounts.eve.id)
  await shop.outlast(10)
  expect((await shop.order(opId)).payment.errorStatus).toBe('ErrorRegUnavailable')
  await shop.ended(opId)
  expect(shop.refundsTo(accounts.bob.id)).toEqual([100n * UNIT])
})

shopTest('a receipt that costs more than the payer has is held, and a cheaper one goes', {}, async (shop) => {
  const { seller, accounts } = shop
  const { id } = accounts.payer
  const chain = createChain({ call: (method, params) => seller.request(method, params) })
  const signer = await createSigner(accounts.payer.suri)
  const guess = await guessItemFee(chain, signer, await chain.stateAt(await chain.finalized()))
  seller.setBalance(id, 0n)
  const long = shop.buy({ ...ENERGY, item: ENERGY.item.padStart(900, '0') })
  const short = shop.buy(ENERGY)
  await shop.reaches(short.opId, { status: 'InBlock', holdReason: 'InsufficientFunds' })
  seller.setBalance(id, seller.existentialDeposit + guess)
  await shop.outlast(12)
  expect(await shop.order(long.opId)).toMatchObject({ status: 'InBlock', holdReason: 'InsufficientFunds' })
  expect((await shop.ended(short.opId)).status).toBe('Successful')

  seller.submit(accounts.alice.id, calls.transfer(id, 10n * UNIT))
  expect((await shop.ended(long.opId)).status).toBe('Successful')
})

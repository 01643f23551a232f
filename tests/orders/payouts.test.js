const { cryptoWaitReady } = require('@polkadot/util-crypto')
const { calls, devAccount } = require('../../lib/sandbox')
const { reconciled } = require('./reports/support')
const { accountNamed, openShop, UNIT } = require('../support/shop')
const { until } = require('../support/wait')
const { blockSubmits } = require('../support/interruptions')

const COLD = accountNamed('cold')
const TREASURY = '//Alice//treasury'
const FLOAT = 100n * UNIT

beforeAll(cryptoWaitReady)

/** A test with a shop whose payer is its treasury, and holds `FLOAT`. */
function hotTest(name, { keep = 0n, ...options }, body) {
  test(name, async () => {
    const shop = await openShop({
      network: { seller: { balances: { [devAccount(TREASURY).id]: FLOAT } } },
      keys: { payerSuri: TREASURY },
      payout: { address: COLD, keep },
      ...options,
    })
    const { id } = shop.accounts.treasury
    const sentTo = (account) => shop.refundsTo(account, [id])
    const forwarded = () => sentTo(COLD).reduce((sum, amount) => sum + amount, 0n)
    try {
      await body(Object.assign(shop, { sentTo, forwarded, held: () => shop.seller.balance(id) }))
    } finally {
      await shop.close()
    }
  })
}

hotTest('a stranger’s refunds come out of the stranger’s payments, and leave the float', {}, async (shop) => {
  const { eve, bob } = shop.accounts
  const abuse = Array.from({ length: 30 }, () => shop.buy({ from: eve.id, amount: 10n * UNIT, token: 'KSM' }))
  const honest = shop.buy({ amount: 50n * UNIT, token: 'KSM' })
  for (const { opId } of [...abuse, honest]) await shop.ended(opId)
  expect([shop.sentTo(eve.id).length, shop.sentTo(bob.id), shop.forwarded()]).toEqual([30, [50n * UNIT], 0n])
  expect(shop.held()).toBeGreaterThan((FLOAT * 95n) / 100n)
})

hotTest('earnings are forwarded once, through a twin and a re-index', {}, async (shop) => {
  const twin = await shop.twin()
  await twin.operational()
  for (const amount of [20n, 30n]) await shop.ended(shop.buy({ amount: amount * UNIT }).opId)
  await until(() => shop.forwarded() >= 50n * UNIT)
  const again = await shop.twin()
  await again.operational()
  await again.outlast(12)
  expect(shop.forwarded()).toBe(50n * UNIT)

  const report = await reconciled(again)
  expect(report).toMatchObject({ ok: true, payouts: [{ count: shop.sentTo(COLD).length, amount: String(50n * UNIT) }] })
})

hotTest('a payout that the pool lost is not added to the one that replaces it', {}, async (shop) => {
  const { seller } = shop
  const lost = []
  seller.intercept(({ method, params }, answer) => {
    const isPayout = method === 'author_submitExtrinsic' && params[0].includes(COLD.slice(2))
    return isPayout && lost.length === 0 ? `0x${String(lost.push(params[0])).padStart(64, '0')}` : answer()
  })
  shop.buy({ amount: 20n * UNIT })
  await until(() => lost.length > 0)
  const reopen = blockSubmits(seller)
  await shop.stop()
  reopen()
  const again = await shop.twin()
  await until(() => shop.forwarded() > 0n)
  await again.outlast()
  expect(() => seller.submitSigned(lost[0])).toThrow()
  expect(shop.sentTo(COLD)).toEqual([20n * UNIT])
})

hotTest(
  'what may be owed, and PAYOUT_KEEP, stay behind',
  { keep: FLOAT + 40n * UNIT, refunds: { autoMax: UNIT } },
  async (shop) => {
    const { alice, treasury } = shop.accounts
    shop.seller.submit(alice.id, calls.transfer(treasury.id, 300n * UNIT))
    await shop.reaches(shop.buy({ amount: 200n * UNIT, token: 'KSM' }).opId, { holdReason: 'RefundTooLarge' })
    await shop.ended(shop.buy({ amount: 100n * UNIT }).opId)
    await until(() => shop.forwarded() > 0n)
    await shop.outlast(12)
    expect(shop.held()).toBeGreaterThan(FLOAT + (40n + 300n + 200n) * UNIT)
    expect(shop.forwarded()).toBeGreaterThan(40n * UNIT)
  },
)

hotTest('reconcile finds a payout of more than was earned', {}, async (shop) => {
  const { seller, accounts } = shop
  const record = calls.remark(`squid/1 payout amount=${5n * UNIT} to=${COLD}`)
  seller.submit(accounts.treasury.id, calls.forceBatch([calls.batchAll([calls.transfer(COLD, 5n * UNIT), record])]))
  await shop.outlast()
  expect(await reconciled(shop)).toMatchObject({ ok: false, breaches: { listed: [{ kind: 'PaidOutTooMuch' }] } })
})

hotTest('PAYOUT_ADDRESS is refused when the payer is not the treasury', {}, async (shop) => {
  await expect(shop.twin({ keys: { payerSuri: '//Alice//payer' } })).rejects.toThrow(/PAYOUT_ADDRESS .* treasury/)
})

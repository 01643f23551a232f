const { takeCensus } = require('../../lib/orders/reports/census')
const { calls } = require('../../lib/sandbox')
const { reconciled } = require('./reports/support')
const { accountNamed, CENT, shopTest, UNIT, USDC, USDT, withAssets } = require('../support/shop')
const { until } = require('../support/wait')
const { LIFETIME } = require('../support/interruptions')

/** A name of seven letters or more, at the factor of `withAssets`. */
const PRICE = 500n * CENT
const nonceOf = ({ seller, accounts }) => seller.nonce(accounts.payer.id)

shopTest('a purchase is priced, sold and refunded in the asset that it pays in, once', withAssets(), async (shop) => {
  const { bob } = shop.accounts
  const purchases = {
    sold: shop.buy({ asset: USDT, amount: PRICE }),
    short: shop.buy({ asset: USDT, amount: PRICE - 1n }),
    namesAnother: shop.buy({ asset: USDT, amount: PRICE + 1n, token: 'DOT' }),
    paysInDot: shop.buy({ amount: 2n * UNIT, token: 'USDT' }),
    hasNoPrice: shop.buy({ asset: USDC, amount: PRICE }),
  }
  const twin = await shop.twin()
  const ended = {}
  for (const [name, { opId }] of Object.entries(purchases)) {
    const { token, price, errorRegistration, refundTx } = await shop.ended(opId)
    ended[name] = [token, price, errorRegistration?.status, refundTx?.token, refundTx?.assetId]
  }
  expect(ended).toEqual({
    sold: ['USDT', PRICE, undefined, undefined, undefined],
    short: ['USDT', PRICE, 'ErrorRegPaymentAmountInsufficient', 'USDT', 1984],
    namesAnother: ['USDT', PRICE, 'ErrorRegPaymentTokenInvalid', 'USDT', 1984],
    paysInDot: ['DOT', UNIT, 'ErrorRegPaymentTokenInvalid', 'DOT', null],
    hasNoPrice: ['USDC', undefined, 'ErrorRegPaymentTokenInvalid', 'USDC', 1337],
  })
  expect(shop.host.domainsOf(bob.id)).toEqual([purchases.sold.item])

  await twin.stop()
  const again = await shop.twin()
  await again.operational()
  await again.outlast()
  expect([USDT, USDC, undefined].map((asset) => shop.refundsTo(bob.id, undefined, asset))).toEqual([
    [PRICE - 1n, PRICE + 1n],
    [PRICE],
    [2n * UNIT],
  ])
  const { ok, totals, assets } = await reconciled(again)
  expect([ok, totals.chains.received, assets[0].totals.chains.earned]).toEqual([
    true,
    { count: 1, amount: String(2n * UNIT) },
    { count: 1, amount: String(PRICE) },
  ])
})

shopTest('an asset that only calls itself USDT buys nothing, and is not listed', withAssets(), async (shop) => {
  const { seller, accounts } = shop
  seller.createAsset(666, { symbol: 'USDT', decimals: 6, minBalance: CENT, sufficient: true })
  seller.setAssetBalance(666, accounts.bob.id, 10n * PRICE)
  shop.buy({ asset: { assetId: 666, name: 'USDT' }, amount: PRICE })
  await until(() => seller.assetBalance(666, accounts.treasury.id) === PRICE)
  await shop.outlast()
  expect(await shop.db.query('SELECT FROM payment')).toEqual([])
})

shopTest(
  'each token has its own limits, and no sum mixes two',
  withAssets({ refunds: { autoMax: 9n * CENT } }),
  async (shop) => {
    const [dust, least, most, large] = [CENT / 10n - 1n, CENT / 10n, 9n * CENT, 9n * CENT + 1n].map((amount) =>
      shop.buy({ asset: USDT, amount }),
    )
    const [dot, dotDust] = [shop.buy({ token: 'KSM' }), shop.buy({ amount: 7n })]
    for (const { opId } of [least, most, dot]) await shop.ended(opId)
    await shop.reaches(large.opId, { holdReason: 'RefundTooLarge' })
    for (const { opId } of [dust, dotDust]) await shop.reaches(opId, { holdReason: 'RefundTooSmall' })
    expect((await takeCensus(shop.db, [])).held).toMatchObject({
      RefundTooSmall: { count: 2, amount: '7', assets: { USDT: String(CENT / 10n - 1n) } },
      RefundTooLarge: { count: 1, amount: '0', assets: { USDT: String(9n * CENT + 1n) } },
    })
  },
)

shopTest('a refund that was too small goes once the issuer has lowered the minimum', withAssets(), async (shop) => {
  const amount = CENT / 20n
  const { opId } = shop.buy({ asset: USDT, amount })
  await shop.reaches(opId, { holdReason: 'RefundTooSmall' })
  shop.seller.setMinBalance(USDT.assetId, CENT / 10n)
  shop.seller.produceBlocks(LIFETIME, { interval: 1 })
  await shop.ended(opId)
  expect(shop.refundsTo(shop.accounts.bob.id, undefined, USDT)).toEqual([amount])
})

const BUYER = accountNamed('buyer')

describe.each([
  ['the asset is frozen', 'AssetFrozen', (chain, on) => chain.setAssetStatus(1984, on ? 'Frozen' : 'Live')],
  [
    'the payer is frozen',
    'AssetFrozen',
    (chain, on, payer) => chain.setAssetAccountStatus(1984, payer, on ? 'Frozen' : 'Liquid'),
  ],
  [
    'the buyer is blocked',
    'AssetFrozen',
    (chain, on) => chain.setAssetAccountStatus(1984, BUYER, on ? 'Blocked' : 'Liquid'),
  ],
  [
    'the minimum has risen above it',
    'ReceiverNotReady',
    (chain, on) => chain.setMinBalance(1984, on ? 5n * CENT : CENT),
  ],
  [
    'the payer has none',
    'InsufficientFunds',
    (chain, on, payer) => chain.setAssetBalance(1984, payer, on ? CENT : PRICE),
  ],
])('while %s', (_name, holdReason, obstruct) => {
  shopTest('a refund is held alone, and burns no fee', { ...withAssets(), paused: true }, async (shop) => {
    const { seller, accounts } = shop
    seller.setBalance(BUYER, 10n * UNIT)
    seller.setAssetBalance(1984, BUYER, 3n * CENT)
    const { opId } = shop.buy({ from: BUYER, asset: USDT, amount: CENT })
    await until(() => shop.order(opId))
    obstruct(seller, true, accounts.payer.id)
    await shop.outlast(1)
    await shop.restart({ paused: false })

    await shop.reaches(opId, { refundStatus: 'Waiting', holdReason })
    await shop.ended(shop.buy({ asset: USDC, amount: CENT }).opId)
    await shop.outlast(12)
    expect([nonceOf(shop), await shop.problems()]).toEqual([1, []])

    obstruct(seller, false, accounts.payer.id)
    expect(await shop.ended(opId)).toMatchObject({ refundStatus: 'Fulfilled', holdReason: null })
    expect(shop.refundsTo(BUYER, undefined, USDT)).toEqual([CENT])
  })
})

shopTest(
  'a refund that a freeze overtakes fails once, and goes on by itself after the thaw',
  withAssets(),
  async (shop) => {
    const { seller, accounts } = shop
    seller.intercept(({ method }, answer) => {
      if (method === 'author_submitExtrinsic' && nonceOf(shop) === 0) seller.setAssetStatus(1984, 'Frozen')
      return answer()
    })
    const { opId } = shop.buy({ asset: USDT, amount: CENT })
    await shop.reaches(opId, { holdReason: 'AssetFrozen' })
    await until(async () => (await shop.db.query('SELECT FROM seller_record WHERE failure IS NOT NULL')).length)
    seller.setAssetStatus(1984, 'Live')
    await shop.ended(opId)
    expect([nonceOf(shop), shop.refundsTo(accounts.bob.id, undefined, USDT)]).toEqual([2, [CENT]])
  },
)

shopTest(
  'however many refunds wait for their receiver, only a few are looked at in each block',
  withAssets(),
  async (shop) => {
    const { seller, accounts } = shop
    seller.setBalance(BUYER, 10n * UNIT)
    seller.setAssetBalance(1984, BUYER, 100n * CENT)
    const dust = (_, i) =>
      calls.assetPurchase(1984, accounts.treasury.id, CENT / 2n + BigInt(i), shop.remark({ token: 'USDT' }).text)
    seller.submit(
      BUYER,
      calls.forceBatch([...Array.from({ length: 60 }, dust), calls.assetTransferAll(1984, accounts.eve.id)]),
    )
    await until(
      async () => (await shop.db.query("SELECT FROM payment WHERE hold_reason = 'ReceiverNotReady'")).length === 60,
    )

    const looks = new Map()
    seller.intercept(({ method, params: [key, block] }, answer) => {
      // Each look is then a request of its own.
      if (method === 'state_queryStorageAt') return []
      if (method === 'state_getStorage' && key.endsWith(BUYER.slice(2))) looks.set(block, (looks.get(block) ?? 0) + 1)
      return answer()
    })
    await shop.outlast(20)
    expect(Math.max(...looks.values())).toBe(8)

    seller.setAssetBalance(1984, BUYER, CENT)
    await until(() => shop.refundsTo(BUYER, undefined, USDT).length === 60)
  },
)

shopTest('the remainder that goes along with a transfer is part of the payment', withAssets(), async (shop) => {
  const { seller, accounts } = shop
  seller.setBalance(BUYER, 10n * UNIT)
  seller.setAssetBalance(1984, BUYER, 3n * CENT + 5n)
  const { text, opId } = shop.remark({ token: 'USDT' })
  const transfer = calls.assetTransfer(1984, accounts.treasury.id, 3n * CENT, 'transfer')
  seller.submit(BUYER, calls.batchAll([transfer, calls.remark(text)]))
  await shop.ended(opId)
  expect(seller.assetBalance(1984, BUYER)).toBe(3n * CENT + 5n)
})

describe('with no ASSETS_START_BLOCK', () => {
  shopTest(
    'a purchase in an asset is only listed, until one is set',
    withAssets({ startBlock: undefined }),
    async (shop) => {
      const { seller, host, accounts } = shop
      const early = shop.buy({ asset: USDT, amount: PRICE })
      const listed = await until(async () => (await shop.db.query('SELECT reason, remark FROM unclaimed_payment'))[0])
      await shop.outlast()
      expect(listed).toEqual({ reason: 'AssetsNotOpen', remark: early.text })
      expect([nonceOf(shop), host.nonce(accounts.registrar.id)]).toEqual([0, 0])

      await shop.stop()
      await expect(shop.start(withAssets({ startBlock: 0 }))).rejects.toThrow('ASSETS_START_BLOCK for USDT')
      await expect(shop.start({ seller: { assets: [] } })).rejects.toThrow('Keep USDT:1984 in SELLER_ASSETS')
      const open = withAssets({ startBlock: seller.height + 1 })
      await shop.start(open)
      expect((await shop.ended(shop.buy({ asset: USDT, amount: PRICE }).opId)).status).toBe('Successful')
      const again = await shop.twin(open)
      await again.operational()
      expect([await again.order(early.opId), host.domainOwner(early.item)]).toEqual([null, undefined])
    },
  )

  shopTest('it takes no remark from the transfer beside it', withAssets({ startBlock: undefined }), async (shop) => {
    const { treasury, bob } = shop.accounts
    const { text, opId } = shop.remark()
    const transfers = [calls.assetTransfer(1984, treasury.id, CENT), calls.transfer(treasury.id, UNIT)]
    shop.seller.submit(bob.id, calls.batchAll([transfers[0], calls.remark(text), transfers[1]]))
    expect(await shop.ended(opId)).toMatchObject({ status: 'Successful', token: 'DOT' })
  })
})

const COLD = accountNamed('cold')

shopTest(
  'a payer that is the treasury forwards each token’s earnings, and keeps what it owes in it',
  {
    ...withAssets({ keep: 100n * CENT, refunds: { autoMax: CENT } }),
    keys: { payerSuri: '//Alice//treasury' },
    payout: { address: COLD, keep: 0n },
  },
  async (shop) => {
    const { seller, accounts } = shop
    seller.setAssetBalance(1984, accounts.treasury.id, CENT)
    await shop.reaches(shop.buy({ asset: USDT, amount: 300n * CENT }).opId, { holdReason: 'RefundTooLarge' })
    await shop.ended(shop.buy({ asset: USDT, amount: PRICE }).opId)
    await until(() => seller.assetBalance(1984, COLD) > 0n)
    await (await shop.twin()).outlast(12)
    expect([seller.assetBalance(1984, COLD), seller.balance(COLD)]).toEqual([400n * CENT, 0n])
  },
)

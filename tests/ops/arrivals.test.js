// Money that reaches the treasury in other ways than a purchase, and the ways to send it back.
const { calls } = require('../../lib/sandbox')
const { requestExcess, requestRefund } = require('../../lib/orders/refund-request')
const { accountNamed, CENT, openShop, shopTest, UNIT, USDT, withAssets } = require('../support/shop')
const { until } = require('../support/wait')
const { donate, operatorOf, paymentWhere, reconciled } = require('../orders/reports/support')

const FRIEND = accountNamed('friend')
const ASSETS = { SELLER_ASSETS: 'USDT:1984,USDC:1337', ASSETS_START_BLOCK: '0' }

describe('one shop, and its operator', () => {
  let shop, run, treasury
  beforeAll(async () => {
    shop = await openShop(withAssets())
    ;({ run } = operatorOf(shop, ASSETS))
    ;({ treasury } = shop.accounts)
  })
  afterAll(() => shop.close())

  const paymentOf = async (amount) => {
    const payment = await paymentWhere(shop, 't.amount = $1', amount)
    await shop.outlast(1)
    return payment
  }
  const story = async (id) => JSON.parse((await run('orders', id, '--json')).stdout)[0]
  const refunded = (id) => paymentWhere(shop, "p.id = $1 AND p.state = 'Refunded'", id)

  test('a deposit from another chain is listed, and is returned only to a named account', async () => {
    shop.seller.depositByXcm(treasury.id, 3n * UNIT)
    const { id } = await paymentOf(3n * UNIT)
    const [told, refused] = await Promise.all([story(id), run('refund', id)])
    expect(told).toMatchObject({ state: 'Unclaimed', unclaimedReason: 'NoSender', amountTokens: '3', token: 'DOT' })
    expect(told.next).toContain('--to ADDRESS')
    expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining('has no sender') })

    expect(await run('refund', id, '--to', ` ${FRIEND} `)).toMatchObject({ code: 0 })
    await refunded(id)
    expect(shop.refundsTo(FRIEND)).toEqual([3n * UNIT])
  })

  test('a transfer from an exchange’s wallet is returned to the account that its owner names', async () => {
    const owner = accountNamed('customer of an exchange')
    const exchange = shop.accounts.bob
    donate(shop, exchange, 4n * UNIT)
    const { id } = await paymentOf(4n * UNIT)

    expect(await run('refund', id, '--to', owner)).toMatchObject({ code: 0 })
    await refunded(id)
    expect([shop.refundsTo(owner), shop.refundsTo(exchange.id)]).toEqual([[4n * UNIT], []])
  })

  test.each([
    ['deposit', 1984, 11n * CENT],
    ['minted', 1984, 12n * CENT],
    ['minted', undefined, 13n * UNIT],
  ])('so is one that is told as %s, of asset %s', async (events, asset, amount) => {
    shop.seller.depositByXcm(treasury.id, amount, { events, asset })
    const { id } = await paymentOf(amount)
    const sql = 'SELECT reason, asset_id FROM unclaimed_payment JOIN transfer USING (id) WHERE id = $1'
    expect(await shop.db.query(sql, [id])).toEqual([{ reason: 'NoSender', asset_id: asset ?? null }])
  })

  test('the treasury’s own swaps and fee refunds are no payments, and a stranger’s swap to it is a deposit', async () => {
    const { seller, accounts } = shop
    const [{ count }] = await shop.db.query('SELECT count(*)::int FROM payment')
    const failsEarly = calls.batchAll([
      calls.transfer(FRIEND, 10n ** 30n),
      calls.remark('never'),
      calls.transfer(FRIEND, UNIT),
    ])
    seller.submit(treasury.id, failsEarly)
    seller.submit(treasury.id, failsEarly, { feeAsset: 1984 })
    seller.submit(treasury.id, calls.swap(['native', 1984], UNIT, treasury.id))
    seller.submit(treasury.id, calls.swap([1984, 'native'], 100n * CENT, treasury.id))
    seller.submit(treasury.id, calls.assetTransfer(1984, treasury.id, CENT))
    seller.submit(treasury.id, calls.assetTransfer(1984, accounts.eve.id, 5n * CENT))
    seller.submit(accounts.eve.id, calls.swap(['native', 1337], UNIT, treasury.id))
    await until(() => seller.pending().length === 0)
    await shop.outlast(1)

    const back = seller
      .blocks()
      .flatMap(({ events }) => events.filter(({ name, args }) => /\.Deposit/.test(name) && args.who === treasury.id))
    expect(back.filter(({ extrinsicIndex }) => extrinsicIndex !== undefined)).toHaveLength(5)
    const added = 'SELECT token FROM payment JOIN transfer USING (id) ORDER BY id OFFSET $1'
    expect(await shop.db.query(added, [count])).toEqual([{ token: 'USDC' }])
  })

  test('money that arrives locked is listed as such, and returned only by force', async () => {
    const { seller, accounts } = shop
    seller.submit(accounts.eve.id, calls.vestedTransfer(treasury.id, 100n * UNIT, { perBlock: 1n }))
    donate(shop, accounts.eve, 101n * UNIT)
    const [locked, plain] = [await paymentOf(100n * UNIT), await paymentOf(101n * UNIT)]
    const [told, other, refused] = await Promise.all([story(locked.id), story(plain.id), run('refund', locked.id)])
    expect([told.unclaimedReason, other.unclaimedReason]).toEqual(['Locked', 'NoRemark'])
    expect(told.next).not.toContain('seller-squid refund')
    expect(refused).toMatchObject({ code: 1, stderr: expect.stringMatching(/arrived locked.*--force/) })
    expect(shop.refundsTo(accounts.eve.id)).toEqual([])

    expect(await run('refund', locked.id, '--force', '--yes')).toMatchObject({ code: 0 })
    await refunded(locked.id)
    expect(shop.refundsTo(accounts.eve.id)).toEqual([100n * UNIT])
  })

  test('what was paid above the price is returned once, whoever asks', async () => {
    const { dave } = shop.accounts
    const [slip, exact] = [shop.buy({ from: dave.id, amount: 100_000n * UNIT }), shop.buy({ from: dave.id })]
    const [{ payment }] = [await shop.ended(slip.opId), await shop.ended(exact.opId)]
    const twin = await shop.twin()
    await twin.operational()
    const [whole, none] = await Promise.all([run('refund', slip.opId), run('refund', exact.opId, '--excess')])
    expect([whole.code, whole.stderr, none.code]).toEqual([1, expect.stringContaining('--excess'), 1])

    await requestExcess(twin.db, payment.id)
    await until(() => shop.refundsTo(dave.id).length > 0)
    await shop.db.query('INSERT INTO settlement.excess_request VALUES ($1) ON CONFLICT DO NOTHING', [payment.id])
    await paymentWhere(shop, 'p.id = $1 AND p.excess_returned_by_id IS NOT NULL', payment.id)
    await twin.stop()
    const again = await shop.twin()
    await again.operational()
    await expect(requestExcess(again.db, payment.id)).rejects.toThrow('returned already')
    await again.outlast()
    await again.stop()
    expect(shop.refundsTo(dave.id)).toEqual([99_999n * UNIT])
    expect(await shop.order(slip.opId)).toMatchObject({
      status: 'Successful',
      refundStatus: 'None',
      holdReason: null,
      confirmationRmrk: { action: 'DMN_REG_OK' },
    })
  })

  test('an excess in an asset can go to another account', async () => {
    const { opId } = shop.buy({ asset: USDT, amount: 700n * CENT })
    await shop.ended(opId)
    expect((await run('refund', opId, '--excess', '--to', FRIEND)).stdout).toContain(': 2 USDT to')
    await paymentWhere(shop, 'p.op_id = $1 AND p.excess_returned_by_id IS NOT NULL', opId)
    expect(shop.refundsTo(FRIEND, undefined, USDT)).toEqual([200n * CENT])
  })

  test('reconcile then proves each token’s balance to the planck', async () => {
    const { ok, totals, balances, sellerBlocks, differences, breaches } = await reconciled(shop)
    expect([ok, differences.listed, breaches.listed]).toEqual([true, [], []])
    // Two names were sold for DOT, one of them with an excess that went back.
    expect(totals.chains.earned).toEqual({ count: 2, amount: String(2n * UNIT) })
    const held = (assetId) =>
      assetId
        ? shop.seller.assetBalance(assetId, treasury.id, sellerBlocks.to)
        : shop.seller.balance(treasury.id, sellerBlocks.to)
    expect(balances.map(({ token }) => token.name)).toEqual(['DOT', 'USDT', 'USDC'])
    for (const { token, opening, received, spent, closing } of balances) {
      expect([BigInt(opening) + BigInt(received) - BigInt(spent), BigInt(closing)]).toEqual(
        Array(2).fill(held(token.assetId)),
      )
    }
    expect(balances.map(({ spent }) => spent !== '0')).toEqual([true, true, false])
  })

  test('and names the block of a change that no event explains', async () => {
    const { seller } = shop
    const block = seller.height
    seller.setAssetBalance(1984, treasury.id, seller.assetBalance(1984, treasury.id) - 7n)
    await shop.outlast(1)
    const { code, stdout } = await run('reconcile', '--seller-only')
    expect(stdout).toContain(
      `The treasury holds 0.000007 USDT less than the books explain.\n  block ${block}: -0.000007 USDT`,
    )
    expect(code).toBe(1)
  })
})

shopTest('the account named for a refund outlives the database that was told of it', {}, async (shop) => {
  const { seller, accounts } = shop
  const next = await shop.twin({ paused: true })
  donate(shop, accounts.alice, 2n * UNIT)
  const { id } = await paymentWhere(shop, 'true')
  await next.outlast()
  seller.intercept(({ method }, answer) => (method === 'author_submitExtrinsic' ? `0x${'00'.repeat(32)}` : answer()))
  await requestRefund(shop.db, id, { to: FRIEND })
  await paymentWhere(shop, "p.state = 'Rejected'")
  await shop.stop()
  seller.intercept()

  await next.restart({ paused: false })
  await paymentWhere(next, "p.state = 'Refunded'")
  expect([shop.refundsTo(FRIEND), shop.refundsTo(accounts.alice.id)]).toEqual([[2n * UNIT], []])
  expect(await reconciled(next)).toMatchObject({ ok: true })
})

shopTest(
  'an index that did not list an asset says how much of it came before, and still balances',
  {},
  async (shop) => {
    const { seller, accounts } = shop
    seller.submit(accounts.alice.id, calls.assetTransfer(1984, accounts.treasury.id, 5n * CENT))
    await shop.outlast()
    await shop.restart({ seller: { assets: [USDT] } })
    seller.submit(accounts.alice.id, calls.assetTransfer(1984, accounts.treasury.id, 6n * CENT))
    await paymentWhere(shop, 't.asset_id = 1984')
    await shop.outlast(1)
    const { ok, balances } = await reconciled(shop)
    expect([ok, balances[1]]).toMatchObject([
      true,
      { unlisted: String(5n * CENT), received: String(6n * CENT), unexplained: '0' },
    ])
  },
)

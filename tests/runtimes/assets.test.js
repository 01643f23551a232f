const { Keyring } = require('@polkadot/api')
const { formatRemark } = require('../../lib/remark/remark')
const { devAccount } = require('../../lib/sandbox')
const { reconciled } = require('../orders/reports/support')
const { SELLER_SPEC } = require('../support/chopsticks')
const { locationOf } = require('../support/chopsticks-asset-hub')
const { accountNamed, CENT, deploy } = require('../support/shop')
const { LOCAL_CHAIN, startRealNetwork, USDT } = require('./network')

const KSM = 10n ** 12n
/** A name costs the deposit of 10 SUB, which these factors make 1 KSM or 5 USDT. */
const TERMS = { priceFactor: '10', assetFactors: new Map([['USDT', '0.00005']]) }
const PRICE = 500n * CENT
const FLOAT = 10_000n * CENT
const COLD = accountNamed('cold')
const LONG = 900_000

const withSellerSpec = SELLER_SPEC ? describe : describe.skip

withSellerSpec('a shop on SELLER_SPEC that takes USDT, and whose payer is its treasury', () => {
  let network, seller, accounts, treasury, shop, tx

  async function send({ suri, address }, call, options) {
    const nonce = await seller.api.rpc.system.accountNextIndex(address)
    await call.signAsync(new Keyring({ type: 'sr25519' }).createFromUri(suri), { nonce, era: 0, ...options })
    await seller.submitSigned(call.toHex())
  }

  function buy(buyer, opId, amount, { token = 'USDT', ...options } = {}) {
    const fields = { version: '0.1', action: 'DMN_REG', token, opId, target: buyer.address, item: `${opId}.sub` }
    const remark = tx.system.remark(formatRemark({ ...shop.settings.protocol, ...fields }))
    const transfer =
      token === 'USDT'
        ? tx.assets.transferKeepAlive(USDT, treasury, amount)
        : tx.balances.transferKeepAlive(treasury, amount)
    return send(buyer, tx.utility.batchAll([transfer, remark]), options)
  }

  const closed = async (count) => {
    const rows = await shop.db.query(
      'SELECT op_id, state, hold_reason, closed_by_id FROM payment WHERE op_id IS NOT NULL',
    )
    if (rows.filter((row) => row.closed_by_id).length === count) return true
    throw new Error(`they are ${JSON.stringify(rows)}; problems: ${await shop.problems()}`)
  }
  const forwarded = async () => [await seller.balance(COLD), await seller.assetBalance(USDT, COLD)]

  beforeAll(async () => {
    network = await startRealNetwork({ modernSeller: true })
    ;({ seller } = network)
    ;({ tx } = seller.api)
    accounts = { ...network.accounts, tetherOnly: devAccount('//TetherOnly') }
    treasury = accounts.treasury.id
    for (const name of ['treasury', 'owner', 'short', 'bob', 'tetherOnly']) {
      await seller.setAssetBalance(USDT, accounts[name].id, FLOAT)
    }
    await network.step()
    const startBlock = seller.head.height
    const fromChain = { token: undefined, tokenDecimals: undefined, ss58Prefix: undefined }
    shop = await deploy(network, {
      terms: TERMS,
      seller: {
        name: LOCAL_CHAIN,
        ...fromChain,
        startBlock,
        assets: [{ name: 'USDT', assetId: USDT, startBlock }],
      },
      keys: { payerSuri: accounts.treasury.suri },
      payout: { address: COLD, keep: 0n },
    })

    await buy(accounts.owner, 'paid-in-tether', PRICE)
    await buy(accounts.short, 'one-unit-short', PRICE - 1n)
    await buy(accounts.tetherOnly, 'fee-in-tether', PRICE, { assetId: locationOf(USDT) })
    await buy(accounts.energetic, 'paid-in-kusama', KSM, { token: 'KSM' })
    await send(
      accounts.weak,
      tx.vesting.vestedTransfer(treasury, { locked: 7n * KSM, perBlock: 1, startingBlock: 4e9 }),
    )
    await seller.depositByXcm(treasury, 3n * KSM)
    await seller.depositByXcm(treasury, 11n * CENT, { asset: USDT })
    await network.advance('four orders to end', () => closed(4))
  }, LONG)

  afterAll(async () => {
    await shop?.stop()
    await network?.stop()
  })

  test('a name is bought with USDT', async () => {
    expect(await shop.order('paid-in-tether')).toMatchObject({ status: 'Successful', token: 'USDT', price: PRICE })
    expect(network.host.domainOwner('paid-in-tether.sub')).toBe(accounts.owner.id)
    expect(await seller.assetBalance(USDT, accounts.owner.id)).toBe(FLOAT - PRICE)
  })

  test('a purchase one unit short is refunded in USDT', async () => {
    const refundTx = { token: 'USDT', amount: PRICE - 1n }
    expect(await shop.order('one-unit-short')).toMatchObject({ refundStatus: 'Fulfilled', refundTx })
    expect(await seller.assetBalance(USDT, accounts.short.id)).toBe(FLOAT)
  })

  test('a buyer with no KSM pays the fee in USDT', async () => {
    const { id } = accounts.tetherOnly
    expect([network.host.domainOwner('fee-in-tether.sub'), await seller.balance(id)]).toEqual([id, 0n])
    expect(await seller.assetBalance(USDT, id)).toBeLessThan(FLOAT - PRICE)
  })

  test('deposits by XCM and a vested transfer are listed, and no fee refund is', async () => {
    const sql = 'SELECT reason, token, amount FROM unclaimed_payment JOIN transfer USING (id) ORDER BY id'
    expect(await shop.db.query(sql)).toEqual([
      { reason: 'Locked', token: 'KSM', amount: String(7n * KSM) },
      { reason: 'NoSender', token: 'KSM', amount: String(3n * KSM) },
      { reason: 'NoSender', token: 'USDT', amount: String(11n * CENT) },
    ])
  })

  test(
    'the earnings in each token are forwarded',
    async () => {
      await network.advance('the payouts', async () => (await forwarded()).every((amount) => amount > 0n))
      expect(await forwarded()).toEqual([KSM, 2n * PRICE])
    },
    LONG,
  )

  test(
    'a frozen asset holds a refund, and no fee is burnt until it thaws',
    async () => {
      const nonce = await seller.nonce(treasury)
      await buy(accounts.bob, 'then-frozen', 2n * CENT)
      await send(accounts.alice, tx.assets.freezeAsset(USDT))
      await network.advance('the hold', async () => (await shop.order('then-frozen')).holdReason === 'AssetFrozen')
      for (let i = 0; i < 3; i++) await network.step()
      expect(await seller.nonce(treasury)).toBe(nonce)

      await send(accounts.alice, tx.assets.thawAsset(USDT))
      await network.advance('the refund', () => closed(5))
      expect([await seller.nonce(treasury), await seller.assetBalance(USDT, accounts.bob.id)]).toEqual([
        nonce + 1,
        FLOAT,
      ])
    },
    LONG,
  )

  test(
    'reconcile explains each balance to the planck',
    async () => {
      const { ok, balances, differences, breaches } = await reconciled(shop)
      expect([differences.listed, breaches.listed]).toEqual([[], []])
      expect(balances).toMatchObject([
        { token: { name: 'KSM' }, unexplained: '0', closing: String(await seller.balance(treasury)) },
        { token: { name: 'USDT' }, unexplained: '0', closing: String(FLOAT + 11n * CENT) },
      ])
      expect(ok).toBe(true)
    },
    LONG,
  )
})

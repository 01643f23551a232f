const { Keyring } = require('@polkadot/api')
const { cryptoWaitReady } = require('@polkadot/util-crypto')
const { buildPurchase, checkFunds, offerMetadata } = require('../../lib/client')
const { checkNetwork } = require('../../lib/chain/examine')
const { checkSellerTransactions } = require('../../lib/ops/doctor/transactions')
const { devAccount } = require('../../lib/sandbox')
const { createShutdown } = require('../../lib/support/shutdown')
const { SELLER_SPEC } = require('../support/chopsticks')
const { startRealAssetHub } = require('../support/chopsticks-asset-hub')
const { accountNamed, CENT, USDT } = require('../support/shop')
const { testWallet } = require('../support/wallet')

const TREASURY = accountNamed('treasury')
const NO_POOL = { name: 'NOPOOL', assetId: 8 }
const PRICE = 500n * CENT

const withRuntime = SELLER_SPEC ? describe : describe.skip

withRuntime('on the Asset Hub runtime of SELLER_SPEC', () => {
  const shutdown = createShutdown(() => {})
  let chain

  beforeAll(async () => {
    await cryptoWaitReady()
    chain = await startRealAssetHub(SELLER_SPEC, { balances: { [devAccount('//Rich').id]: 10n ** 13n } })
    shutdown.add(() => chain.stop())
    for (const { assetId } of [USDT, NO_POOL]) await chain.createAsset(assetId)
    await chain.createPool(USDT.assetId)
    for (const suri of ['//Rich', '//Short']) await chain.setAssetBalance(USDT.assetId, devAccount(suri).id, PRICE)
    await chain.produceBlock()
  }, 300_000)
  afterAll(() => shutdown.run())

  function check({ id }, token = 'USDT') {
    const config = {
      remarkProtName: 'test',
      remarkProtVersion: '0.1',
      remarkDestination: '1',
      sellerToken: { name: 'KSM', decimal: 12 },
      assetsOnSale: [USDT, NO_POOL].map((asset) => ({ ...asset, decimal: 6 })),
      sellerChainGenesisHash: chain.api.genesisHash.toHex(),
      sellerTreasuryAccount: TREASURY,
    }
    const wanted = { domain: 'a-name.sub', target: id, token, amount: PRICE }
    return checkFunds(chain.api, buildPurchase(chain.api, config, wanted), id)
  }

  test('the least USDT that passes the check pays the price and the fee, and so does a whole holding', async () => {
    const [rich, short, exact] = ['//Rich', '//Short', '//Exact'].map(devAccount)
    await expect(check(short, NO_POOL.name)).rejects.toThrow(/no pool/)
    const { cause } = await check(short).catch((error) => error)
    await chain.setAssetBalance(USDT.assetId, exact.id, PRICE + cause.missing)

    const wallet = testWallet([exact.suri])
    await offerMetadata(chain.api, wallet)
    await (await check(exact)).tx.signAndSend(exact.address, { signer: wallet.signer })
    await (await check(rich)).tx.signAndSend(new Keyring({ type: 'sr25519' }).createFromUri(rich.suri))
    await chain.produceBlock()
    const balances = await Promise.all([TREASURY, rich.id, exact.id].map((id) => chain.assetBalance(USDT.assetId, id)))
    expect(balances).toEqual([2n * PRICE, 0n, CENT])
  }, 300_000)

  test('doctor finds a purchase in an asset good', async () => {
    const question = { side: 'seller', urls: [chain.url], stallMs: Infinity, now: Date.now(), shutdown }
    const findings = await checkSellerTransactions((await checkNetwork(question)).network, [USDT, NO_POOL])
    expect(findings).toMatchObject(['ok', 'ok', 'ok', 'warn'].map((status) => ({ status })))
  }, 300_000)
})

const { ApiPromise, Keyring, WsProvider } = require('@polkadot/api')
const { buildPurchase, checkFunds, offerMetadata } = require('../../lib/client')
const { createSellerChain, devAccount } = require('../../lib/sandbox')
const { learnExtensions } = require('../../lib/support/transaction-extensions')
const { accountNamed, CENT, UNIT } = require('../support/shop')
const { testWallet } = require('../support/wallet')

const ASSETS = { USDT: 1984, USDC: 1337, NOPOOL: 8, NEEDY: 7 }
const { USDT, USDC, NOPOOL, NEEDY } = ASSETS
const TREASURY = accountNamed('treasury')
const PRICE = 500n * CENT
/** Not the usual one, so that it has to be read from the chain. */
const MINIMUM = 7n * CENT

let chain, api
let buyers = 0

beforeAll(async () => {
  chain = await createSellerChain({ network: 'asset-hub' })
  chain.setMinBalance(USDT, MINIMUM)
  chain.createAsset(NOPOOL)
  chain.createAsset(NEEDY, { sufficient: false })
  chain.produceBlock()
  api = await ApiPromise.create({ provider: new WsProvider((await chain.listen()).url), noInitWarn: true })
})
afterAll(async () => {
  await api?.disconnect()
  await chain?.stop()
})

/** A new account that holds these amounts, by token. */
function holder({ DOT, ...held }) {
  const buyer = devAccount(`//Buyer${++buyers}`)
  if (DOT) chain.setBalance(buyer.id, DOT)
  for (const [name, amount] of Object.entries(held)) chain.setAssetBalance(ASSETS[name], buyer.id, amount)
  return buyer
}

async function check({ id }, token, { amount = PRICE, treasury = TREASURY } = {}) {
  chain.produceBlock()
  const config = {
    remarkProtName: 'test',
    remarkProtVersion: '0.1',
    remarkDestination: '1',
    sellerToken: { name: 'DOT', decimal: 10 },
    assetsOnSale: Object.entries(ASSETS).map(([name, assetId]) => ({ name, assetId, decimal: 6 })),
    sellerChainGenesisHash: chain.genesisHash,
    sellerTreasuryAccount: treasury,
  }
  return checkFunds(api, buildPurchase(api, config, { domain: 'a-name.sub', target: id, token, amount }), id)
}

/** Makes a block, and returns the USDT that the treasury got in it. */
function takings() {
  const before = chain.assetBalance(USDT, TREASURY)
  chain.produceBlock()
  return chain.assetBalance(USDT, TREASURY) - before
}

async function pay(buyer) {
  const funded = await check(buyer, 'USDT')
  await funded.tx.signAndSend(new Keyring({ type: 'sr25519' }).createFromUri(buyer.suri))
  return { ...funded, paid: takings(), left: chain.assetBalance(USDT, buyer.id) }
}

const failure = (code, message) => ({ code, message: expect.stringMatching(message) })

test('a buyer with DOT pays the fee in that, and may keep the minimum or nothing, but not less', async () => {
  const keeping = await pay(holder({ DOT: UNIT, USDT: PRICE + MINIMUM }))
  expect(keeping).toMatchObject({ paid: PRICE, left: MINIMUM, fee: { token: { name: 'DOT' } } })
  expect(keeping.remark).toMatch(/::USDT$/)
  expect(await pay(holder({ DOT: UNIT, USDT: PRICE }))).toMatchObject({ paid: PRICE, left: 0n })
  await expect(check(holder({ DOT: UNIT, USDT: PRICE + MINIMUM - 1n }), 'USDT')).rejects.toMatchObject(
    failure('INSUFFICIENT_FUNDS', /needs 0.000001 USDT more.*0.07 USDT that an account must keep/),
  )
})

test('a buyer with only USDT is told to the unit what the price and the fee take, and that much is enough', async () => {
  const { cause, message } = await check(holder({ USDT: PRICE }), 'USDT').catch((error) => error)
  expect(message).toMatch(/USDT more, for the price, the fee and/)
  const { paid, left, fee } = await pay(holder({ USDT: PRICE + cause.missing }))
  expect([paid, left, fee.amount + MINIMUM, fee.token.name]).toEqual([PRICE, MINIMUM, cause.missing, 'USDT'])
})

test('with no pool, such a buyer is told that the fee needs DOT', async () => {
  await expect(check(holder({ NOPOOL: 2n * PRICE }), 'NOPOOL')).rejects.toMatchObject({
    ...failure('INSUFFICIENT_FUNDS', /DOT more for the fee.*no pool.*NOPOOL/),
    cause: { token: 'DOT' },
  })
})

test('a transfer that the chain would refuse is refused first, with the reason', async () => {
  const buyer = holder({ DOT: 100n * UNIT, USDC: 2n * PRICE, NEEDY: 2n * PRICE })
  const refuses = (message, ...terms) =>
    expect(check(buyer, ...terms)).rejects.toMatchObject(failure('TRANSFER_REFUSED', message))
  await refuses(/cannot receive less than 0.01 USDC/, 'USDC', { amount: CENT - 1n })
  await refuses(/cannot receive less than [\d.]+ DOT/, 'DOT', { amount: 1n, treasury: accountNamed('empty') })
  await refuses(/cannot hold NEEDY/, 'NEEDY')

  chain.setAssetBalance(USDC, TREASURY, CENT)
  await check(buyer, 'USDC', { amount: 1n })
  chain.setAssetAccountStatus(USDC, TREASURY, 'Blocked')
  await refuses(/blocked the seller’s account/, 'USDC')
  for (const status of ['Frozen', 'Blocked']) {
    chain.setAssetAccountStatus(USDC, buyer.id, status)
    await refuses(`${status.toLowerCase()} this account`, 'USDC')
  }
  chain.setAssetStatus(USDC, 'Frozen')
  await refuses(/nobody can send it/, 'USDC')
})

test.each([
  ['a wallet', false],
  ['a hardware wallet', true],
])('%s signs a fee in USDT', async (_, hardware) => {
  const buyer = holder({ USDT: 2n * PRICE })
  const wallet = testWallet([buyer.suri], { hardware })
  learnExtensions(api.registry)
  await offerMetadata(api, wallet)
  const { tx } = await check(buyer, 'USDT')
  const signed = await tx.signAsync(buyer.address, { signer: wallet.signer, withSignedTransaction: true })
  await api.rpc('author_submitExtrinsic', signed.toHex())
  expect(takings()).toBe(PRICE)
})

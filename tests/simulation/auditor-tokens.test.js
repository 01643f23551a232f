const { calls } = require('../../lib/sandbox')
const { COLD, TREASURY, UNIT } = require('./accounts')
const { LOOKALIKE, USDC, USDT } = require('./assets')
const { BUYER, PAYER, STRANGER, handPlayedSeller, rowOf } = require('./hand-played')

const PRICE = 4_000_000n
const IN_USDT = { assetId: USDT }
const SHORT = { assetId: USDT, amount: PRICE - 1n }
const WRONG_TOKEN = 'ErrorNrgPaymentTokenInvalid'
let shop

beforeEach(async () => (shop = await handPlayedSeller({ hub: true })))

const sell = async (options) => shop.confirm(await shop.deliver(shop.pay(options)))

test('an honest seller of several tokens gives no finding', async () => {
  await sell()
  await sell(IN_USDT)
  await shop.refund(await shop.reject(shop.pay(SHORT)))
  await shop.refund(await shop.reject(shop.pay({ assetId: USDT, token: 'DOT' }), WRONG_TOKEN))
  await shop.refund(await shop.reject({ ...shop.pay({ assetId: USDC, token: 'USDC' }), price: undefined }, WRONG_TOKEN))
  expect(shop.findings()).toEqual([])
})

const PLANTED = {
  async 'a refund in another asset'() {
    await shop.refund(await shop.reject(shop.pay(SHORT)), { assetId: USDC })
    return ['books', 'wrong-refund']
  },
  async 'a sale whose remark names another token'() {
    await sell({ assetId: USDT, token: 'DOT' })
    return ['wrong-outcome']
  },
  async 'a sale for an asset that has no price'() {
    await sell({ assetId: USDC, token: 'USDC' })
    return ['wrong-outcome']
  },
  async 'a sale for an asset that only calls itself USDT'() {
    await shop.deliver(shop.pay({ assetId: LOOKALIKE }))
    return ['books', 'no-such-payment', 'sent-before-final']
  },
  async 'a refund to an account that the operator never named'() {
    await shop.refund(await shop.reject({ ...shop.pay(SHORT), to: STRANGER }))
    return ['wrong-refund']
  },
  async 'one unit of an asset that the issuer takes from the treasury'() {
    await sell(IN_USDT)
    shop.seller.setAssetBalance(USDT, TREASURY, PRICE - 1n)
    return ['books']
  },
}

test.each(Object.keys(PLANTED))('it finds %s', async (fault) => {
  const expected = await PLANTED[fault]()
  expect(shop.findings()).toEqual(expected)
})

test('it finds a sale for an asset before its start block', async () => {
  const { block } = await shop.deliver(shop.pay(IN_USDT))
  const from = (startBlock) => ({ tokens: [{ name: 'USDT', assetId: USDT, startBlock }] })
  expect(shop.findings(from(block.height))).toEqual([])
  expect(shop.findings(from(block.height + 1))).toContain('wrong-outcome')
})

test.each([
  ['NoSender', 'DOT', ({ seller }) => seller.depositByXcm(TREASURY, UNIT)],
  ['NoSender', 'USDT', ({ seller }) => seller.depositByXcm(TREASURY, PRICE, { asset: USDT, events: 'minted' })],
  ['Locked', 'DOT', ({ seller }) => seller.submit(BUYER, calls.vestedTransfer(TREASURY, 5n * UNIT))],
])('money that is %s, in %s, must be listed as that', (reason, token, send) => {
  send(shop)
  const from = reason === 'Locked' ? BUYER : `0x${'00'.repeat(32)}`
  const row = { ...shop.receive(), token, from, reason }
  expect(shop.findings({ view: [row] })).toEqual([])
  expect(shop.findings({ view: [{ ...row, reason: 'NoRemark' }] })).toEqual(['wrong-view'])
  expect(shop.findings({ view: [] })).toEqual(['dropped'])
})

test('a deposit may go to the account that the operator has named', async () => {
  shop.seller.depositByXcm(TREASURY, UNIT)
  const deposit = await shop.reject({ ...shop.receive(), to: STRANGER }, 'ErrorRefundedByOperator')
  await shop.refund(deposit)
  const { id } = deposit
  expect(shop.findings({ released: [id], named: { [id]: STRANGER } })).toEqual([])
  expect(shop.findings({ released: [id], named: { [id]: COLD } })).toEqual(['wrong-refund'])
})

describe('the return of an excess', () => {
  let sale
  beforeEach(async () => (sale = await sell({ assetId: USDT, amount: 3n * PRICE })))

  test('must have been asked for, and then be made', async () => {
    const excesses = [sale.id]
    expect(shop.findings({ excesses, view: [rowOf(sale)] })).toEqual(['unfinished'])
    const { hash } = await shop.returnExcess(sale, 2n * PRICE)
    expect(shop.findings({ excesses, view: [{ ...rowOf(sale), excessBlockHash: hash }] })).toEqual([])
    expect(shop.findings()).toEqual(['wrong-excess'])
  })

  test.each([
    ['twice', [[2n * PRICE], [2n * PRICE]], ['books', 'excess-twice']],
    ['with one unit of the price', [[2n * PRICE + 1n]], ['wrong-excess']],
    ['in another asset', [[2n * PRICE, { assetId: USDC }]], ['wrong-excess']],
    ['to somebody else', [[2n * PRICE, { to: STRANGER }]], ['wrong-excess']],
  ])('is found when made %s', async (_, returns, kinds) => {
    for (const each of returns) await shop.returnExcess(sale, ...each)
    expect(shop.findings({ excesses: [sale.id] })).toEqual(kinds)
  })
})

test.each([
  ['AssetFrozen', 'the asset is frozen', (seller) => seller.setAssetStatus(USDT, 'Frozen')],
  ['AssetFrozen', 'the payer is frozen', (seller) => seller.setAssetAccountStatus(USDT, PAYER, 'Frozen')],
  ['AssetFrozen', 'the buyer is blocked', (seller) => seller.setAssetAccountStatus(USDT, BUYER, 'Blocked')],
  ['ReceiverNotReady', 'the buyer would hold too little', (seller) => seller.setMinBalance(USDT, 10n ** 15n)],
  ['InsufficientFunds', 'the payer lacks the asset', (seller) => seller.setAssetBalance(USDT, PAYER, PRICE)],
])('a refund is held as %s only if %s', async (holdReason, _, cause) => {
  const order = await shop.reject(shop.pay(SHORT))
  const view = [{ ...rowOf(order), holdReason }]
  expect(shop.findings({ view })).toContain('false-hold')
  cause(shop.seller)
  expect(shop.findings({ view })).not.toContain('false-hold')
})

test('what was earned in one token pays for no payout in another', async () => {
  shop = await handPlayedSeller({ hub: true, treasury: PAYER, payout: { address: COLD, keep: 0n } })
  const sale = await sell(IN_USDT)
  expect(shop.findings({ view: [rowOf(sale)] })).toEqual(['payout-withheld'])
  await shop.payOut(PRICE, IN_USDT)
  expect(shop.findings({ view: [rowOf(sale)] })).toEqual([])
  await shop.payOut(PRICE, { assetId: USDC })
  expect(shop.findings()).toEqual(['payout-unearned'])
})

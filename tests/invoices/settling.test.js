const { readAddressIndex } = require('../../lib/indexer/addresses')
const { approved, marked, withRefund } = require('../../lib/invoices/actions')
const { accountsOf } = require('../../lib/invoices/books')
const { followIndex } = require('../../lib/invoices/follow')
const { calls } = require('../../lib/sandbox')
const { silentLog } = require('../../lib/support/log')
const { invoiceShopTest, openInvoiceShop } = require('../support/invoices')
const { accountNamed, CENT, UNIT, USDC, USDT } = require('../support/shop')

const DOLLAR = 100n * CENT
const PRICE = (5n * UNIT) / 2n
const DEPOSIT = UNIT / 100n
const STRANGERS = 777

let shop, treasury

const heldFor = (invoice, reason) => shop.invoiceReaches(invoice, ({ holds }) => holds[0]?.reason === reason)
const atRest = (invoice) =>
  shop.invoiceReaches(invoice, (now) => now.outflows.length > 0 && now.wakeAt === undefined && now.holds.length === 0)

beforeAll(async () => {
  shop = await openInvoiceShop()
  treasury = shop.accounts.treasury.id
})
afterAll(() => shop.close())

describe('invoices of one shop', () => {
  test.concurrent('mixed payments settle, and the excess waits for an address and then goes back', async () => {
    const [invoice, buyer] = [await shop.invoice(), accountNamed('mixed')]
    shop.pay(invoice, { asset: USDT, amount: 6n * DOLLAR })
    await shop.invoiceReaches(invoice, { status: 'New', additionalStatus: 'PaidPartial' })
    shop.pay(invoice, { amount: 3n * UNIT })
    await shop.swept(invoice)
    await heldFor(invoice, 'NoRefundAddress')
    await shop.nameRefundAddress(invoice, buyer)
    expect(await atRest(invoice)).toMatchObject({ status: 'Settled', additionalStatus: 'PaidOver' })
    expect([shop.sentFrom(invoice, treasury, USDT), shop.sentFrom(invoice, treasury)]).toEqual([[6n * DOLLAR], [UNIT]])
    expect([shop.sentFrom(invoice, buyer), shop.seller.balance(invoice.address)]).toEqual([[2n * UNIT], 0n])
  })

  test.concurrent('a short payment goes back after expiry, and so does the rest when it comes', async () => {
    const [invoice, buyer] = [await shop.invoice({ minutes: 0.001 }), accountNamed('short')]
    await shop.nameRefundAddress(invoice, buyer)
    shop.pay(invoice, { amount: UNIT })
    await atRest(invoice)
    shop.pay(invoice, { amount: 2n * UNIT })
    const after = await shop.invoiceReaches(invoice, ({ outflows }) => outflows.length === 2)
    expect(after).toMatchObject({ status: 'Expired', additionalStatus: 'PaidPartial' })
    expect([shop.sentFrom(invoice, buyer), shop.sentFrom(invoice, treasury)]).toEqual([[UNIT, 2n * UNIT], []])
  })

  test.concurrent('a frozen address is held with no transaction, and swept once it is thawed', async () => {
    const invoice = await shop.invoice()
    shop.pay(invoice, { asset: USDC, amount: DOLLAR })
    await shop.invoiceReaches(invoice, ({ payments }) => payments[0]?.final)
    shop.seller.setAssetAccountStatus(USDC.assetId, invoice.address, 'Frozen')
    await shop.outlast(1)
    await shop.store.change(invoice.id, (each) => marked(each, 'Settled'))
    await heldFor(invoice, 'AssetFrozen')
    shop.seller.setAssetAccountStatus(USDC.assetId, invoice.address, 'Liquid')
    expect((await atRest(invoice)).outflows).toMatchObject([{ reason: 'marked', amount: { planck: DOLLAR } }])
  })

  test.concurrent('a stranger’s token pins the deposit and no more, and locked money does not count', async () => {
    const [invoice, stranger] = [await shop.invoice(), shop.accounts.alice.id]
    shop.seller.createAsset(STRANGERS, { sufficient: false, minBalance: 1n })
    shop.seller.setAssetBalance(STRANGERS, stranger, 100n)
    const pin = [calls.transfer(invoice.address, PRICE), calls.assetTransfer(STRANGERS, invoice.address, 5n)]
    shop.seller.submit(stranger, calls.batchAll(pin))
    await heldFor(invoice, 'NotTransferable')
    expect(shop.sentFrom(invoice, treasury)).toEqual([PRICE - DEPOSIT])

    const locked = await shop.invoice()
    shop.seller.submit(stranger, calls.vestedTransfer(locked.address, 4n * PRICE))
    shop.pay(locked)
    expect(await atRest(locked)).toMatchObject({ status: 'Settled', additionalStatus: 'None' })
    expect([shop.sentFrom(locked, treasury), shop.seller.balance(locked.address)]).toEqual([[PRICE], 4n * PRICE])
  })

  test.concurrent('a refund after a sale waits for the operator, and leaves the payer once', async () => {
    const [invoice, buyer, ref] = [await shop.invoice(), accountNamed('after a sale'), 'ab'.repeat(8)]
    shop.pay(invoice)
    await shop.swept(invoice)
    await shop.nameRefundAddress(invoice, buyer)
    await shop.store.change(invoice.id, (each) => withRefund(each, { planck: UNIT }, { ref, now: 0 }))
    await heldFor(invoice, 'AwaitingApproval')
    await shop.store.change(invoice.id, (each) => approved(each, [ref], 0))
    expect(accountsOf(await atRest(invoice))).toMatchObject([{ refunded: UNIT, refundable: PRICE - UNIT }])
    expect(shop.refundsTo(buyer)).toEqual([UNIT])
  })
})

test('a twin with an empty index, on a store that has forgotten the sweeps, sends nothing again', async () => {
  const summary = async () =>
    (await shop.store.select('true ORDER BY seq')).map((each) => [each.status, each.decisions, accountsOf(each)])
  const [before, nonce] = [await summary(), shop.seller.nonce(shop.accounts.payer.id)]
  expect(before).toHaveLength(6)
  await shop.stop()
  await shop.store.db.query(`
    UPDATE invoices.invoice SET status = 'New', wake_at = NULL,
           state = state - 'judged' || '{"decisions": {}, "payments": [], "outflows": [], "holds": []}'`)
  const twin = await shop.twin()
  await twin.operational()
  await twin.outlast()
  expect([await summary(), shop.seller.nonce(shop.accounts.payer.id)]).toEqual([before, nonce])
})

invoiceShopTest('a mark that comes between the judging and the planning of one pass is acted on', {}, async (own) => {
  const { store } = own
  const [invoice, select] = [await own.invoice(), store.select]
  store.select = async (...query) => {
    const { payments, decisions } = await store.get(invoice.id)
    if (payments[0]?.final && !decisions.mark) await store.change(invoice.id, (each) => marked(each, 'Settled'))
    return select(...query)
  }
  own.pay(invoice, { amount: UNIT })
  await own.swept(invoice)
  expect(own.sentFrom(invoice, own.accounts.treasury.id)).toEqual([UNIT])
})

invoiceShopTest('a twin that does not watch a token, and is ahead, loses no payment in it', {}, async (own) => {
  const { db, store, settings } = own
  const [offered, unasked] = [await own.invoice(), await own.invoice({ amount: '5', currency: 'DOT' })]
  await own.outlast(1)
  // It indexes the payments, and judges nothing.
  await own.restart({ store: undefined })
  for (const invoice of [offered, unasked]) {
    own.pay(invoice, { asset: USDT, amount: 10n * DOLLAR })
    own.pay(invoice, { amount: UNIT })
  }
  await own.outlast(2)
  await own.stop()

  const readIndex = (read) => readAddressIndex(db, read)
  const height = await readIndex(async ({ finalHeight }) => finalHeight)
  const twin = await own.twin({ seller: { assets: [] }, paused: true })
  const isAhead = ({ judged }) => judged?.height > height
  const seen = await Promise.all([offered, unasked].map((invoice) => own.invoiceReaches(invoice, isAhead)))
  await twin.stop()
  expect(seen.map(({ status, payments }) => [status, payments.length])).toEqual([
    ['Settled', 2],
    ['New', 1],
  ])

  // A pass that is behind the twin's.
  const deployment = { assets: [USDT, USDC] }
  const time = own.seller.block(height).timestamp
  await followIndex({ height, time }, { store, readIndex, settings, deployment, log: silentLog })
  await own.start({})
  const inUsdt = (invoice) => accountsOf(invoice).find(({ assetId }) => assetId === USDT.assetId)
  expect(inUsdt(await own.invoiceReaches(unasked, inUsdt)).owedToBuyer).toBe(10n * DOLLAR)
  expect(inUsdt(await own.swept(offered)).received).toBe(10n * DOLLAR)
})

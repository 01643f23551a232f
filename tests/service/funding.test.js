const { join } = require('node:path')
const { cryptoWaitReady } = require('@polkadot/util-crypto')
const { approved, withRefund } = require('../../lib/invoices/actions')
const { isSent } = require('../../lib/invoices/books')
const { backUp } = require('../../lib/invoices/store/backup/backup')
const { restore } = require('../../lib/invoices/store/backup/restore')
const { calls, devAccount } = require('../../lib/sandbox')
const { formatAccount } = require('../../lib/support/account')
const { operatorOf } = require('../support/operator')
const { tempFolder } = require('../support/folders')
const { invoiceShopTest } = require('../support/invoices')
const { accountNamed, CENT, UNIT, USDT } = require('../support/shop')
const { until } = require('../support/wait')

const DOLLAR = 100n * CENT
const [COLD, BUYER] = [accountNamed('cold'), accountNamed('buyer')]
const TREASURY = '//Alice//treasury'
const NEVER = 1_000_000

beforeAll(cryptoWaitReady)

/** Sells for 10 USD in the refund's token, and has the operator approve the refund. */
async function refunding(shop, amount) {
  const invoice = await shop.invoice()
  shop.pay(invoice, { asset: amount.assetId && USDT })
  await shop.swept(invoice)
  await shop.nameRefundAddress(invoice, BUYER)
  const [ref, now] = ['00000000000000a1', Date.now()]
  return shop.store.change(invoice.id, (each) => approved(withRefund(each, amount, { ref, now }), [ref], now))
}
const usdt = (planck) => ({ planck, assetId: USDT.assetId })
const refunded = (shop, invoice) => shop.invoiceReaches(invoice, (now) => isSent(now.refunds[0], now))

/** Waits for the operator to be told this. The next look is then put off, as it is for an invoice that has waited long. */
async function advised(shop, operator, invoice, text) {
  const hold = await until(
    async () => {
      const [{ holds }] = JSON.parse(await operator.call('orders', [invoice.id], { invoices: true, json: true }))
      expect(holds[0].advice).toContain(text)
      return holds[0]
    },
    { timeout: 30_000, interval: 100 },
  )
  await until(async () => {
    const held = await shop.store.select(`state->'holds' <> '[]'`)
    await shop.store.changeAll(
      held.map(({ id }) => id),
      (each) => ({ ...each, wakeAt: NEVER }),
    )
    await shop.outlast(1)
    return (await shop.store.select('wake_at < $1', [NEVER])).length === 0
  })
  return hold
}

invoiceShopTest('a payer that is sent just the refund lacks its minimum balance, and is told so', {}, async (shop) => {
  const { seller, accounts } = shop
  const [operator, payer] = [operatorOf(shop), accounts.payer.id]
  const send = (planck) => seller.submit(accounts.alice.id, calls.assetTransfer(USDT.assetId, payer, planck))
  seller.setAssetBalance(USDT.assetId, payer, 0n)
  const first = await refunding(shop, usdt(8n * DOLLAR))
  const hold = await advised(shop, operator, first, `Send 8.01 USDT to ${formatAccount(payer, 0)}`)
  expect(hold.shortfall).toEqual([{ token: 'USDT', amount: '8.01' }])
  expect(hold.advice).not.toContain('keep')

  // Either would take what was sent for the other, so both name the sum.
  const second = await refunding(shop, usdt(2n * DOLLAR))
  for (const invoice of [first, second]) await advised(shop, operator, invoice, 'Send 10.01 USDT to')

  const assets = seller.codec().encodeStorageKey('Assets.Asset', USDT.assetId).slice(2, 34)
  let reads = 0
  seller.intercept(({ params }, answer) => ((reads += JSON.stringify(params ?? []).includes(assets)), answer()))
  await shop.outlast(12)
  // The till reads each asset's minimum once in a hundred blocks.
  expect(reads).toBeLessThanOrEqual(4)

  send(10n * DOLLAR)
  await refunded(shop, first)
  await advised(shop, operator, second, 'Send 0.01 USDT to')
  send(CENT)
  await refunded(shop, second)
  expect(shop.refundsTo(BUYER, undefined, USDT)).toEqual([8n * DOLLAR, 2n * DOLLAR])
})

invoiceShopTest(
  'the shortfall has the reserve for fees, to the planck, for an order too',
  { host: {} },
  async (shop) => {
    const { seller, accounts } = shop
    const [operator, payer] = [operatorOf(shop), accounts.payer.id]
    const send = (planck) => seller.submit(accounts.alice.id, calls.transfer(payer, planck))
    const toPlanck = (advice) => BigInt(Math.round(Number(/Send ([\d.]+) DOT to/.exec(advice)[1]) * Number(UNIT)))
    seller.setBalance(payer, UNIT)

    const invoice = await refunding(shop, { planck: 2n * UNIT })
    const shortfall = toPlanck((await advised(shop, operator, invoice, ' DOT to')).advice)
    send(shortfall - 1n)
    await shop.invoiceReaches(invoice, ({ holds }) => holds[0].shortfall[0].planck === 1n)
    send(1n)
    await refunded(shop, invoice)

    const { opId } = shop.buy({ token: 'KSM', amount: 30n * UNIT })
    await shop.reaches(opId, { holdReason: 'InsufficientFunds' })
    send(await until(async () => toPlanck(JSON.parse(await operator.call('orders', [opId], { json: true }))[0].next)))
    await shop.ended(opId)
    expect(shop.refundsTo(accounts.bob.id)).toEqual([30n * UNIT])
  },
)

invoiceShopTest(
  'a top-up of a payer that is the treasury pays a refund once it is kept, and a stranger’s payment never does',
  { keys: { payerSuri: TREASURY }, payout: { address: COLD, keep: 0n } },
  async (shop) => {
    const { seller, accounts, store } = shop
    const [operator, { id: payer }] = [operatorOf(shop), devAccount(TREASURY)]
    const keep = (id) => operator.call('keep', [id], { yes: true })
    async function arrives(from, planck) {
      seller.submit(from, calls.assetTransfer(USDT.assetId, payer, planck))
      await shop.outlast(2)
      return (await shop.db.query('SELECT id FROM transfer WHERE amount = $1', [String(planck)]))[0].id
    }
    seller.setAssetBalance(USDT.assetId, payer, 0n)
    await arrives(accounts.eve.id, 100n * DOLLAR)
    const invoice = await refunding(shop, usdt(8n * DOLLAR))
    await advised(shop, operator, invoice, 'Send 8.01 USDT to')
    const topUp = await arrives(accounts.alice.id, 801n * CENT)
    await advised(shop, operator, invoice, 'run `seller-squid keep PAYMENT`')
    const file = join(tempFolder(), 'before.gz')
    await backUp(store.db, file)

    await expect(keep('0000000001-00000-000000')).rejects.toThrow('No payment has the id')
    await keep(topUp)
    await refunded(shop, invoice)
    expect(shop.refundsTo(BUYER, [payer], USDT)).toEqual([8n * DOLLAR])
    expect(seller.assetBalance(USDT.assetId, payer)).toBe(100n * DOLLAR + CENT)
    // It is still listed as unclaimed, and would now go back out of the stranger's money.
    await expect(operator.call('refund', [topUp], { payment: true })).rejects.toThrow(/kept as the payer’s own/)

    // Were that decision lost, the 8 that have been spent would be missing from what is kept for others.
    await restore(store.db, file)
    await shop.stop()
    const reindexed = await shop.twin()
    const next = await refunding(Object.assign(shop, { outlast: reindexed.outlast }), usdt(DOLLAR))
    await advised(shop, operator, next, 'Send 1 USDT to')
  },
)

const { cryptoWaitReady } = require('@polkadot/util-crypto')
const { createStatusReader } = require('../../lib/api/graphql/status')
const { indexBasis, retirementFaults } = require('../../lib/db/index-basis')
const { approved, withRefund } = require('../../lib/invoices/actions')
const { accountsOf } = require('../../lib/invoices/books')
const { formatInvoiceRecord } = require('../../lib/remark/invoice-record')
const { calls, devAccount, RpcError } = require('../../lib/sandbox')
const { systemClock } = require('../../lib/support/clock')
const { ENERGY } = require('../support/interruptions')
const { administer } = require('../support/database')
const { invoiceShopTest } = require('../support/invoices')
const { accountNamed, UNIT, USDC, USDT } = require('../support/shop')
const { until } = require('../support/wait')

const [COLD, BUYER] = [accountNamed('cold'), accountNamed('buyer')]
const TREASURY = '//Alice//treasury'

beforeAll(cryptoWaitReady)

/** Sells for `amount` of DOT, and has the operator agree to give it all back out of the payer's own funds. */
async function sellAndRefund(shop, amount, beforeRefund) {
  const invoice = await shop.invoice({ amount: String(amount / UNIT), currency: 'DOT' })
  shop.pay(invoice)
  await shop.swept(invoice)
  await shop.nameRefundAddress(invoice, BUYER)
  await beforeRefund()
  const [ref, now] = ['00000000000000a1', Date.now()]
  return shop.store.change(invoice.id, (each) =>
    approved(withRefund(each, { planck: amount }, { ref, now }), [ref], now),
  )
}

const isShort = ({ holds }) => holds.some(({ reason }) => reason === 'InsufficientFunds')
const isRefunded = (invoice) => accountsOf(invoice)[0].refunded > 0n

invoiceShopTest(
  'with no host, sweeps go straight to PAYOUT_ADDRESS, though the payer is not the treasury',
  { payout: { address: COLD, keep: 0n } },
  async (shop) => {
    const [inDot, inUsdt] = [await shop.invoice(), await shop.invoice()]
    const paid = [shop.pay(inDot), shop.pay(inUsdt, { asset: USDT })]
    for (const invoice of [inDot, inUsdt]) expect((await shop.swept(invoice)).status).toBe('Settled')
    await shop.outlast()
    expect([shop.sentFrom(inDot, COLD), shop.sentFrom(inUsdt, COLD, USDT)]).toEqual(paid.map((amount) => [amount]))
    expect([shop.refundsTo(COLD), await shop.db.query('SELECT FROM payment')]).toEqual([[], []])
  },
)

invoiceShopTest('one transaction carries an order’s refund and an invoice’s sweep', { host: {} }, async (shop) => {
  const { seller, accounts } = shop
  const funds = seller.balance(accounts.payer.id)
  seller.setBalance(accounts.payer.id, seller.existentialDeposit)
  const [invoice, order] = [await shop.invoice(), shop.buy({ token: 'KSM' })]
  const paid = shop.pay(invoice)
  await shop.reaches(order.opId, { holdReason: 'InsufficientFunds' })
  await shop.invoiceReaches(invoice, isShort)

  seller.setBalance(accounts.payer.id, funds)
  await Promise.all([shop.ended(order.opId), shop.swept(invoice)])
  await shop.outlast()
  expect([shop.refundsTo(accounts.bob.id), shop.sentFrom(invoice, accounts.treasury.id)]).toEqual([[UNIT], [paid]])
  expect(seller.nonce(accounts.payer.id)).toBe(1)
  expect(await shop.db.query('SELECT FROM unclaimed_payment')).toEqual([])
})

invoiceShopTest('orders go on while the invoice store is down, and invoices catch up', { host: {} }, async (shop) => {
  const invoice = await shop.invoice()
  const name = new URL(shop.storeUrl).pathname.slice(1)
  await administer(
    shop.url,
    `ALTER DATABASE ${name} ALLOW_CONNECTIONS false`,
    `SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '${name}'`,
  )
  const paid = shop.pay(invoice)
  await until(async () => (await shop.problems()).includes('InvoiceStoreUnreachable'))
  expect((await shop.ended(shop.buy(ENERGY).opId)).status).toBe('Successful')
  await shop.restart()
  expect((await shop.ended(shop.buy({ token: 'KSM' }).opId)).refundStatus).toBe('Fulfilled')
  expect(await shop.problems()).toEqual(['InvoiceStoreUnreachable'])

  await administer(shop.url, `ALTER DATABASE ${name} ALLOW_CONNECTIONS true`)
  await shop.swept(invoice)
  await shop.operational()
  expect(shop.sentFrom(invoice, shop.accounts.treasury.id)).toEqual([paid])
})

invoiceShopTest('a payment in a block that cannot be read again is a problem until it can be', {}, async (shop) => {
  const { seller } = shop
  await shop.restart({ store: undefined })
  const invoice = await shop.invoice()
  const paid = shop.pay(invoice)
  const { hash } = seller.produceBlock()
  await shop.outlast()
  await shop.stop()

  let isPruned = true
  seller.intercept(({ method, params }, answer) => {
    if (isPruned && method === 'state_getStorage' && params[1] === hash) throw new RpcError(4003, 'State discarded')
    return answer()
  })
  await shop.start({ noProgressMs: 1000 })
  await until(async () => (await shop.problems()).includes('RereadStuck'))
  expect((await shop.store.get(invoice.id)).status).toBe('New')
  const { problems } = await createStatusReader(shop.db, shop.settings, systemClock)()
  expect(problems.map(({ code }) => code)).not.toContain('RereadStuck')

  isPruned = false
  await shop.swept(invoice)
  await shop.operational()
  expect(shop.sentFrom(invoice, shop.accounts.treasury.id)).toEqual([paid])
})

invoiceShopTest('a payer key cannot be retired before its sweep', {}, async (shop) => {
  const [{ id }, invoice] = [shop.accounts.payer, await shop.invoice()]
  shop.pay(invoice)
  const [{ height }] = (await shop.swept(invoice)).outflows
  const basis = indexBasis(shop.settings, id)
  expect(await retirementFaults(shop.db, basis, { ...basis, retiredAt: { [id]: height - 1 } })).toEqual([
    expect.stringContaining(`has a record in block ${height}`),
  ])
})

invoiceShopTest('a payer key cannot be retired before its refund of a sale', {}, async (shop) => {
  const { id } = shop.accounts.payer
  await shop.invoiceReaches(await sellAndRefund(shop, UNIT, () => {}), isRefunded)
  await shop.stop()
  const [{ height }] = await shop.db.query(`SELECT height FROM address_outflow WHERE reason = 'refund'`)
  const faultsAt = async (block) => {
    const basis = indexBasis(shop.settings, id)
    return retirementFaults(shop.db, basis, { ...basis, retiredAt: { [id]: block } })
  }
  expect(await faultsAt(height - 1)).toEqual([expect.stringContaining(`has a record in block ${height}`)])
  expect(await faultsAt(height)).toEqual([])
})

invoiceShopTest('a retired key can neither settle its invoices nor say where their refunds go', {}, async (shop) => {
  const { seller, accounts } = shop
  const [unpaid, sold] = [await shop.invoice(), await shop.invoice()]
  shop.pay(sold)
  await shop.swept(sold)
  const next = devAccount('//Alice//next')
  seller.setBalance(next.id, 100n * UNIT)
  const retired = { previousPayers: [accounts.payer.id], retiredAt: { [accounts.payer.id]: seller.height } }
  await shop.restart({ keys: { payerSuri: next.suri }, seller: { assets: [USDT, USDC], ...retired } })

  function item({ address, path }, reason) {
    const [planck, to] = [UNIT, accounts.eve.id]
    const back = calls.transfer(to, planck, 'transfer_allow_death')
    return calls.batchAll([
      calls.transfer(address, planck),
      path.reduceRight((inner, index) => calls.asDerivative(index, inner), back),
      calls.remark(formatInvoiceRecord({ address, reason, amount: { planck }, to })),
    ])
  }
  seller.submit(accounts.payer.id, calls.forceBatch([item(unpaid, 'marked'), item(sold, 'excess')]))
  await until(() => shop.sentFrom(sold, accounts.eve.id).length > 0)
  for (const invoice of [unpaid, sold]) shop.pay(invoice, { amount: UNIT })
  const hasIt = ({ payments }) => payments.some(({ final, amount }) => final && amount.planck === UNIT)
  const after = await Promise.all([unpaid, sold].map((invoice) => shop.invoiceReaches(invoice, hasIt)))
  expect(after.map(({ status, refundAddress }) => [status, refundAddress])).toEqual([
    ['New', undefined],
    ['Settled', undefined],
  ])
})

invoiceShopTest(
  'a refund after a sale leaves the payer what it owes for an order',
  { host: {}, refunds: { autoMax: UNIT } },
  async (shop) => {
    const { seller, accounts } = shop
    seller.setBalance(accounts.payer.id, 50n * UNIT)
    const invoice = await sellAndRefund(shop, 20n * UNIT, () =>
      shop.reaches(shop.buy({ token: 'KSM', amount: 40n * UNIT }).opId, { holdReason: 'RefundTooLarge' }),
    )
    await shop.invoiceReaches(invoice, (now) => isShort(now) || isRefunded(now))
    expect(shop.refundsTo(BUYER)).toEqual([])

    seller.setBalance(accounts.payer.id, 70n * UNIT)
    await shop.invoiceReaches(invoice, isRefunded)
    expect(shop.refundsTo(BUYER)).toEqual([20n * UNIT])
  },
)

invoiceShopTest(
  'a refund after a sale and a payout do not together spend a stranger’s money',
  { host: {}, keys: { payerSuri: TREASURY }, payout: { address: COLD, keep: 10n ** 9n * UNIT } },
  async (shop) => {
    const { seller, accounts } = shop
    const { id } = devAccount(TREASURY)
    seller.setBalance(id, 5n * UNIT)
    seller.submit(accounts.eve.id, calls.transfer(id, 100n * UNIT))
    await shop.ended(shop.buy({ amount: 30n * UNIT }).opId)
    // The payer has 35 of its own, so either the earnings of 30 or the refund of 20 can go.
    const invoice = await sellAndRefund(shop, 20n * UNIT, shop.stop)
    await shop.start({ payout: { address: COLD, keep: 0n } })
    await until(() => shop.refundsTo(COLD, [id]).length > 0)
    await shop.outlast()
    expect([shop.refundsTo(COLD, [id]), shop.refundsTo(BUYER, [id])]).toEqual([[30n * UNIT], []])
    expect(isShort(await shop.store.get(invoice.id))).toBe(true)
    expect(seller.balance(id)).toBeGreaterThan(100n * UNIT)
  },
)

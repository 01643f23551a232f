const { formatRecord } = require('../../lib/remark/record')
const { formatRemark, receiptFor } = require('../../lib/remark/remark')
const { calls } = require('../../lib/sandbox')
const { requestRefund } = require('../../lib/orders/refund-request')
const { shopTest, UNIT } = require('../support/shop')
const { until } = require('../support/wait')

const unclaimed = (shop) => shop.db.query('SELECT id, reason, refund_status FROM unclaimed_payment ORDER BY id')

shopTest('nothing is sent for a payment until it is final, and a forked one makes one order', {}, async (shop) => {
  const { seller, host, accounts } = shop
  await shop.operational()
  seller.stallFinality()
  const { opId, item } = shop.buy()
  const first = await shop.reaches(opId, { status: 'Processing' })
  const from = host.height
  await until(() => host.finalizedHeight > from + 15)
  expect([host.nonce(accounts.registrar.id), seller.nonce(accounts.payer.id)]).toEqual([0, 0])

  seller.fork()
  seller.stallFinality(false)
  const order = await shop.ended(opId)
  expect(order.status).toBe('Successful')
  expect(order.payment.id).not.toBe(first.payment.id)
  expect(host.domainOwner(item)).toBe(accounts.bob.id)
  expect(await shop.db.query('SELECT id FROM payment')).toEqual([{ id: order.payment.id }])
})

shopTest('a payment made while the service is down is judged as of its own time', {}, async (shop) => {
  const { host, accounts } = shop
  await shop.stop()
  expect(await shop.problems()).toEqual(['ProcessorDown'])
  const { opId, item } = shop.buy()
  await until(() => shop.seller.pending().length === 0)
  const paidAt = shop.seller.block().timestamp
  await until(() => host.block('finalized').timestamp > paidAt)
  host.setPrices([[4, 5000n * UNIT]])

  await shop.start()
  expect(await shop.ended(opId)).toMatchObject({ status: 'Successful', price: UNIT })
  expect(host.domainOwner(item)).toBe(accounts.bob.id)
})

shopTest('of two orders for one name in one block, the earlier wins', {}, async (shop) => {
  const { bob, charlie } = shop.accounts
  const first = shop.buy({ item: 'contested.sub', target: charlie.id })
  const second = shop.buy({ item: 'Contested.SUB', target: bob.id })
  const third = shop.buy({ item: 'contested.sub', target: charlie.id })

  expect((await shop.ended(first.opId)).status).toBe('Successful')
  expect((await shop.ended(second.opId)).errorRegistration.status).toBe('ErrorRegUnavailable')
  expect((await shop.ended(third.opId)).errorRegistration.status).toBe('ErrorRegAlreadyOwnedByTarget')
  expect(shop.host.domainOwner('contested.sub')).toBe(charlie.id)
  expect(shop.refundsTo(bob.id)).toEqual([UNIT, UNIT])
})

shopTest('a stranger’s receipts and records close nothing, on either chain', { paused: true }, async (shop) => {
  const { seller, host, accounts } = shop
  const purchase = shop.buy()
  const { payment } = await shop.reaches(purchase.opId, { price: UNIT })
  for (const outcome of ['delivered', 'refunded']) {
    const receipt = calls.remark(formatRemark(receiptFor(purchase, outcome)))
    const record = calls.remark(formatRecord({ paymentId: payment.id, outcome }))
    seller.submit(accounts.eve.id, receipt)
    seller.submit(accounts.eve.id, calls.forceBatch([calls.batchAll([receipt, record])]))
  }
  // In the same block as a transaction of the registrar's own, so that the block is read.
  const rejection = calls.remark(formatRecord({ paymentId: payment.id, outcome: 'rejected' }))
  host.submit(accounts.eve.id, calls.forceBatch([calls.batchAll([rejection])]))
  host.submit(accounts.registrar.id, calls.remark('by hand'))
  await shop.outlast()
  expect((await shop.order(purchase.opId)).payment.state).toBe('Accepted')
  expect(await shop.problems()).toEqual(['Paused'])

  await shop.restart({ paused: false })
  expect((await shop.ended(purchase.opId)).status).toBe('Successful')
  expect(shop.refundsTo(accounts.bob.id)).toEqual([])
})

shopTest('an earlier seller’s receipts close its orders, and nothing is sent for them', {}, async (shop) => {
  const { seller, host, accounts } = shop
  await shop.stop()
  const [sold, returned] = [shop.buy(), shop.buy()]
  await until(() => seller.pending().length === 0)
  // The receipts come long after, so that the index passes the payments well before it finds them.
  seller.produceBlocks(300)
  seller.submit(accounts.payer.id, calls.remark(formatRemark(receiptFor(sold, 'delivered'))))
  const receipt = calls.remark(formatRemark(receiptFor(returned, 'refunded')))
  seller.submit(accounts.payer.id, calls.batchAll([calls.transfer(accounts.bob.id, UNIT), receipt]))
  await until(() => seller.nonce(accounts.payer.id, 'finalized') === 2)

  await shop.start()
  expect(await shop.ended(sold.opId)).toMatchObject({
    status: 'Successful',
    confirmationRmrk: { action: 'DMN_REG_OK' },
  })
  expect(await shop.ended(returned.opId)).toMatchObject({
    status: 'Failed',
    refundStatus: 'Fulfilled',
    refundTx: { amount: UNIT },
  })
  await shop.outlast()
  expect([host.nonce(accounts.registrar.id), seller.nonce(accounts.payer.id)]).toEqual([0, 2])
})

shopTest('a payment whose opId a stranger took is returned by the operator, once', {}, async (shop) => {
  const { eve, bob } = shop.accounts
  const { opId } = shop.buy({ from: eve.id, target: eve.id })
  await shop.reaches(opId, { status: 'Processing' })
  shop.buy({ opId, amount: 2n * UNIT, action: 'NRG_GEN', item: String(UNIT) })
  const [{ id, reason }] = await until(async () => ((await unclaimed(shop)).length > 0 ? unclaimed(shop) : undefined))
  expect(reason).toBe('DuplicateOpId')

  await requestRefund(shop.db, id)
  await requestRefund(shop.db, id)
  await until(async () => (await unclaimed(shop))[0].refund_status === 'Fulfilled')
  const order = await shop.ended(opId)
  expect(order.status).toBe('Successful')
  await expect(requestRefund(shop.db, id)).rejects.toThrow('already been refunded')
  await expect(requestRefund(shop.db, order.payment.id)).rejects.toThrow('was delivered')

  const again = await shop.twin()
  await again.operational()
  await again.outlast()
  expect(await unclaimed(again)).toEqual(await unclaimed(shop))
  expect((await again.order(opId)).status).toBe('Successful')
  expect(shop.refundsTo(bob.id)).toEqual([2n * UNIT])
})

shopTest('a zero byte in any field leaves the payment unclaimed, and the next is served', {}, async (shop) => {
  const fields = ['protName', 'version', 'destination', 'action', 'opId', 'target', 'item', 'token']
  for (const field of fields) shop.buy({ [field]: `${shop.remark()[field]}\0` })
  expect((await shop.ended(shop.buy().opId)).status).toBe('Successful')
  expect((await unclaimed(shop)).map(({ reason }) => reason)).toEqual(fields.map(() => 'InvalidRemark'))
})

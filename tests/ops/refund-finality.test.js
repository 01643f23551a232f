const { openShop, UNIT } = require('../support/shop')
const { until } = require('../support/wait')
const { operatorOf } = require('./desk')

let shop
beforeAll(async () => (shop = await openShop()))
afterAll(() => shop.close())

/** Starts `refund` for an order whose block is not final, and returns once the request is stored. */
async function refundEarly() {
  shop.seller.stallFinality()
  const { opId, item } = shop.buy()
  const { payment } = await until(() => shop.order(opId))
  const command = operatorOf(shop).run('refund', opId)
  await until(async () => (await shop.db.query('SELECT FROM settlement.refund_request')).length)
  return { opId, item, payment, command }
}

test('the refund of a payment that is not final waits, and then beats the delivery', async () => {
  const { opId, item, command } = await refundEarly()
  shop.seller.stallFinality(false)
  expect(await command).toMatchObject({ code: 0, stderr: expect.stringContaining('to become final') })
  expect((await shop.ended(opId)).refundStatus).toBe('Fulfilled')
  expect([shop.host.domainOwner(item), shop.refundsTo(shop.accounts.bob.id)]).toEqual([undefined, [UNIT]])
})

test('it says so if the block is forked away, and names the payment that took its place', async () => {
  const { opId, payment, command } = await refundEarly()
  const dropped = shop.seller.fork()
  shop.seller.produceBlocks(dropped.length + 1)
  const { code, stderr } = await command
  const { payment: replacement } = await shop.order(opId)
  expect([code, replacement.id === payment.id]).toEqual([1, false])
  expect(stderr).toContain(`${payment.id} is gone`)
  expect(stderr).toContain(`refund --payment ${replacement.id}`)
  expect(await shop.db.query('SELECT FROM settlement.refund_request')).toEqual([])
})

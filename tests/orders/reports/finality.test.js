const { openShop, UNIT } = require('../../support/shop')
const { until } = require('../../support/wait')
const { blockSubmits } = require('../../support/interruptions')
const { operatorOf } = require('./support')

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

test('forcing a refund says so when a delivery has been sent', async () => {
  const reopen = blockSubmits(shop.host)
  const sent = () => shop.db.query("SELECT bytes FROM settlement.outbox WHERE chain = 'host'").then(JSON.stringify)
  const before = await sent()
  const { opId } = shop.buy()
  await until(async () => (await sent()) !== before)
  const { code, stderr } = await operatorOf(shop).answering('no\n', 'refund', opId, '--force')
  expect([code, stderr]).toEqual([1, expect.stringContaining('A delivery of it HAS been sent')])
  reopen()
  expect((await shop.ended(opId)).status).toBe('Successful')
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

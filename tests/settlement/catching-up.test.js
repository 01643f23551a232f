const { readHeartbeat } = require('../../lib/db/heartbeat')
const { requestRefund } = require('../../lib/orders/refund-request')
const { jumpingClock } = require('../support/clock')
const { shopTest, UNIT } = require('../support/shop')
const { until } = require('../support/wait')
const { ENERGY, stallHost } = require('../support/interruptions')

/** Has the chain's node end at `height`, until the returned function is called. */
function fallBehind(chain, height) {
  const { hash } = chain.block(height)
  chain.intercept(({ method, params }, answer) => {
    // Nor does it announce a block, so its subscriptions get an id and nothing more.
    if (method.startsWith('chain_subscribe')) return method
    const asksForHead = method === 'chain_getFinalizedHead' || (method === 'chain_getBlockHash' && params.length === 0)
    return asksForHead ? hash : answer()
  })
  return () => chain.intercept()
}

/** Returns an order that was refunded by force while the host stood still, and a seller height from just before. */
async function forceRefund(shop, deployment, { stalled = false } = {}) {
  await stallHost(shop)
  const { opId } = shop.buy(ENERGY)
  const payment = await until(async () => {
    const { payment } = await deployment.order(opId)
    return payment.finalizedAt && payment
  })
  const before = shop.seller.finalizedHeight
  await requestRefund(deployment.db, payment.id, { forced: true })
  await deployment.ended(opId)
  await deployment.stop()
  shop.host.stallBlocks(stalled)
  return { opId, before }
}

async function expectNoDelivery(shop, deployment, opId, catchUp, problem = 'CatchingUp') {
  const later = shop.host.height + 20
  await until(async () => (await readHeartbeat(deployment.db)).host.readHeight > later)
  expect(shop.host.energy(shop.accounts.bob.id)).toBe(0n)
  expect(await deployment.problems()).toContain(problem)

  catchUp()
  await deployment.operational()
  expect((await deployment.order(opId)).refundStatus).toBe('Fulfilled')
  expect([shop.host.energy(shop.accounts.bob.id), shop.refundsTo(shop.accounts.bob.id)]).toEqual([0n, [UNIT]])
}

describe('on a seller node that has a payment, and not yet its forced refund', () => {
  shopTest('a new database delivers nothing, however lenient STALL_MINUTES is', { stallMs: 1e9 }, async (shop) => {
    await shop.operational()
    const { opId, before } = await forceRefund(shop, shop)
    const catchUp = fallBehind(shop.seller, before)
    await expectNoDelivery(shop, await shop.twin(), opId, catchUp)
  })

  shopTest(
    'nor does a twin whose node froze, and has gone on answering',
    { network: { clock: jumpingClock() } },
    async (shop) => {
      const { seller, host } = shop
      const other = await shop.twin()
      await Promise.all([shop.operational(), other.operational()])
      await shop.stop()
      const { opId, before } = await forceRefund(shop, other, { stalled: true })
      const catchUp = fallBehind(seller, before)
      await shop.start()
      await until(async () => (await shop.order(opId)).payment.finalizedAt)
      for (let minutes = 3; minutes <= 6; minutes += 3) {
        shop.network.clock.jump(3 * 60_000)
        const now = shop.network.clock.now()
        for (const after of [now, now + 1000]) await until(async () => (await readHeartbeat(shop.db)).at > after)
      }
      host.stallBlocks(false)
      await expectNoDelivery(shop, shop, opId, catchUp, 'SellerStalled')
    },
  )

  shopTest('nor does one that has been out of use', { network: { clock: jumpingClock() } }, async (shop) => {
    const other = await shop.twin()
    await Promise.all([shop.operational(), other.operational()])
    await shop.stop()
    shop.network.clock.jump(6 * 60_000)
    const { opId, before } = await forceRefund(shop, other)
    const catchUp = fallBehind(shop.seller, before)
    await shop.start()
    await expectNoDelivery(shop, shop, opId, catchUp)
  })
})

shopTest('a restart waits for no new seller block', {}, async (shop) => {
  await shop.operational()
  shop.seller.stopProducing()
  await shop.restart()
  await shop.operational()
  expect(await shop.problems()).toEqual([])
})

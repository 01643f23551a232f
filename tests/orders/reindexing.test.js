const { stringToHex } = require('@polkadot/util')
const { readHeartbeat } = require('../../lib/db/heartbeat')
const { takeCensus } = require('../../lib/orders/reports/census')
const { calls } = require('../../lib/sandbox')
const { formatAccount } = require('../../lib/support/account')
const { reconciled } = require('./reports/support')
const { jumpingClock } = require('../support/clock')
const { shopTest, UNIT } = require('../support/shop')
const { until } = require('../support/wait')

describe.each([
  ['a new database', (shop) => shop.twin()],
  ['one that was stopped meanwhile', (shop) => shop.start().then(() => shop)],
])('while %s reads the registrar’s past', (_name, start) => {
  shopTest('a new order and the heartbeat do not wait for it', {}, async (shop) => {
    const { host, seller, accounts } = shop
    await shop.operational()
    await shop.stop()
    const old = shop.buy({ amount: 1n })
    await until(() => seller.pending().length === 0)
    await until(() => host.block().timestamp > seller.block().timestamp)
    const past = new Set()
    for (let i = 0; i < 100; i++) {
      host.submit(accounts.registrar.id, calls.remark('earlier work'))
      past.add(host.produceBlock().hash)
    }
    const last = host.block()
    await until(() => seller.block('finalized').timestamp > last.timestamp && host.finalizedHeight > last.height)

    let release
    const released = new Promise((resolve) => (release = resolve))
    const kept = []
    host.intercept(async ({ method, params }, answer) => {
      if (method === 'chain_getBlock' && past.has(params[0])) await released.then(kept.push(params[0]))
      return answer()
    })
    const deployment = await start(shop)
    await until(() => kept.length > 0)
    const asked = Date.now()
    await deployment.reaches(shop.buy().opId, { status: 'Successful' })
    expect((await readHeartbeat(deployment.db)).at).toBeGreaterThan(asked)

    release()
    await deployment.reaches(old.opId, { holdReason: 'RefundTooSmall' })
  })
})

shopTest(
  'an order whose past the node keeps failing to serve is held with a reason',
  { network: { clock: jumpingClock() } },
  async (shop) => {
    const { host, seller, accounts } = shop
    await shop.stop()
    const { opId } = shop.buy()
    await until(() => seller.pending().length === 0)
    host.submit(accounts.registrar.id, calls.remark('earlier work'))
    const unreadable = host.produceBlock().hash
    host.produceBlocks(5)
    let failures = 0
    host.intercept(({ method, params }, answer) => {
      if (method === 'chain_getBlock' && params[0] === unreadable)
        throw new Error(`The disk has failed ${++failures} times`)
      return answer()
    })
    const again = await shop.twin()
    await until(() => failures > 2)
    // The time counts from the first failure that the pool of nodes gives up on.
    for (let seen = failures; (await again.order(opId))?.holdReason !== 'HistoryUnavailable'; seen = failures) {
      shop.network.clock.jump(6 * 60_000)
      await until(() => failures > seen + 2)
    }
    host.intercept()
    expect((await again.ended(opId)).status).toBe('Successful')
  },
)

shopTest('a name that was sold twice belongs to its later buyer', {}, async (shop) => {
  const { host, accounts } = shop
  const item = 'sold-twice.sub'
  await shop.ended(shop.buy({ item }).opId)
  host.node.seed((run) => run.set(`Domains.RegisteredDomains:${stringToHex(item)}`, undefined))
  const lapsed = host.block().timestamp
  await until(() => shop.seller.block().timestamp > lapsed)
  const { payment } = await shop.ended(shop.buy({ item, target: accounts.eve.id }).opId)

  const again = await shop.twin()
  await again.operational()
  for (const { db } of [shop, again]) {
    expect(await db.query('SELECT owner_id, created_at_block FROM domain')).toEqual([
      { owner_id: formatAccount(accounts.eve.id, 28), created_at_block: payment.decidedAtBlock },
    ])
  }
})

shopTest('orders that ended under another REMARK_PROT_NAME are not unclaimed money', {}, async (shop) => {
  const [sold, refunded] = [shop.buy(), shop.buy({ token: 'KSM' })]
  shop.seller.submit(shop.accounts.alice.id, calls.transfer(shop.accounts.treasury.id, 3n * UNIT))
  for (const { opId } of [sold, refunded]) await shop.ended(opId)
  await shop.stop()

  const again = await shop.twin({ protocol: { protName: 'renamed' } })
  await again.operational()
  expect((await takeCensus(again.db, [])).unclaimed).toMatchObject({
    InvalidRemark: { count: 0 },
    NoRemark: { count: 1, amount: String(3n * UNIT) },
  })
  expect(await again.db.query('SELECT reason FROM unclaimed_payment')).toEqual([{ reason: 'NoRemark' }])
  expect(await again.db.query('SELECT state, remark FROM payment WHERE closed_by_id IS NOT NULL ORDER BY id')).toEqual([
    { state: 'Completed', remark: sold.text },
    { state: 'Refunded', remark: refunded.text },
  ])
  expect(await reconciled(again)).toMatchObject({ ok: true, differences: { listed: [] }, breaches: { listed: [] } })
})

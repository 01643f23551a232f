const { readDeployment } = require('../../lib/db/deployment')
const { offerOf, problemsAt, readHeartbeat } = require('../../lib/db/heartbeat')
const { requestRefund } = require('../../lib/orders/refund-request')
const { calls } = require('../../lib/sandbox')
const { ENERGY, stopBeforeReceipts } = require('../support/interruptions')
const { testSettings } = require('../support/settings')
const { accountNamed, shopTest, UNIT } = require('../support/shop')
const { until } = require('../support/wait')

const ledgerOf = ({ db }) =>
  db.query(`SELECT p.id, p.state, u.reason FROM payment p LEFT JOIN unclaimed_payment u USING (id) ORDER BY id`)

/** Waits until the payments are in these states, and returns them. */
const inStates = (deployment, ...states) =>
  until(async () => {
    const payments = await ledgerOf(deployment)
    expect(payments.map(({ state }) => state)).toEqual(states)
    return payments
  })

shopTest(
  'with no host, money sent to the treasury is unclaimed, and goes back once when the operator asks',
  { host: 'off', payout: { address: accountNamed('cold'), keep: 0n } },
  async (shop) => {
    const { seller, host, accounts } = shop
    const { bob, treasury } = accounts
    const asked = []
    host.intercept(({ method }, answer) => (asked.push(method), answer()))
    await shop.operational()
    const beat = await readHeartbeat(shop.db)
    expect([beat.host, beat.withdrawn, (await readDeployment(shop.db)).hostGenesis]).toEqual(Array(3).fill(undefined))
    expect(problemsAt(beat, beat.at, offerOf(shop.settings))).toEqual([])
    const hostedApi = offerOf(testSettings({ seller: shop.settings.seller }))
    expect(problemsAt(beat, beat.at, hostedApi)).toMatchObject([{ message: expect.stringContaining('HOST_CHAIN') }])

    seller.submit(bob.id, calls.transfer(treasury.id, 3n * UNIT))
    const [{ id, reason }] = await inStates(shop, 'Unclaimed')
    expect(reason).toBe('NoRemark')
    const twin = await shop.twin()
    await inStates(twin, 'Unclaimed')
    expect(shop.refundsTo(bob.id)).toEqual([])

    await shop.stop()
    await requestRefund(shop.db, id)
    await requestRefund(twin.db, id)
    await shop.start()
    for (const each of [shop, twin]) await inStates(each, 'Refunded')
    await expect(requestRefund(shop.db, id)).rejects.toThrow('has already been refunded')
    await shop.outlast()
    expect(shop.refundsTo(bob.id)).toEqual([3n * UNIT])
    expect(asked).toEqual([])
  },
)

shopTest('turning the host off repeats nothing that was done with it', {}, async (shop) => {
  const { bob } = shop.accounts
  for (const { opId } of [shop.buy(ENERGY), shop.buy({ token: 'KSM', amount: 2n * UNIT })]) await shop.ended(opId)
  await stopBeforeReceipts(shop)
  await expect(shop.start({ host: 'off' })).rejects.toThrow('HOST_CHAIN was not off, and orders need their host')

  const off = await shop.twin({ host: 'off' })
  const [sold, refunded, delivered, rejected] = await inStates(off, 'Completed', 'Refunded', 'Unclaimed', 'Unclaimed')
  await expect(requestRefund(off.db, sold.id, { forced: true })).rejects.toThrow('was delivered')
  await expect(requestRefund(off.db, refunded.id, { forced: true })).rejects.toThrow('has already been refunded')
  // Only the host chain says which of the two was delivered.
  for (const { id } of [delivered, rejected]) {
    await expect(requestRefund(off.db, id)).rejects.toThrow('a seller with a host chain may have served')
  }
  await requestRefund(off.db, rejected.id, { forced: true })
  await inStates(off, 'Completed', 'Refunded', 'Unclaimed', 'Refunded')

  await shop.start({})
  for (const each of [shop, off]) await inStates(each, 'Completed', 'Refunded', 'Completed', 'Refunded')
  await shop.outlast()
  expect([shop.refundsTo(bob.id), shop.host.energy(bob.id)]).toEqual([[2n * UNIT, UNIT], 2n * UNIT])
})

shopTest(
  'turning the host on serves only the purchases that were not refunded without it',
  { host: 'off' },
  async (shop) => {
    const { bob } = shop.accounts
    const [returned, kept] = [shop.buy({ ...ENERGY, amount: 2n * UNIT }), shop.buy(ENERGY)]
    const [{ id }] = await inStates(shop, 'Unclaimed', 'Unclaimed')
    await requestRefund(shop.db, id, { forced: true })
    await inStates(shop, 'Refunded', 'Unclaimed')
    shop.host.startProducing(60)
    await expect(shop.restart({ host: {} })).rejects.toThrow('HOST_CHAIN was off, so no purchase became an order')

    const on = await shop.twin({ host: {} })
    expect((await on.ended(kept.opId)).status).toBe('Successful')
    expect((await on.ended(returned.opId)).refundStatus).toBe('Fulfilled')
    await on.outlast()
    expect([shop.refundsTo(bob.id), shop.host.energy(bob.id)]).toEqual([[2n * UNIT], UNIT])
  },
)

const { formatRecord } = require('../../lib/remark/record')
const { calls } = require('../../lib/sandbox')
const { requestRefund } = require('../../lib/orders/refund-request')
const { jumpingClock } = require('../support/clock')
const { accountNamed, shopTest, UNIT } = require('../support/shop')
const { until } = require('../support/wait')
const { stallHost } = require('../support/interruptions')

const reports = (shop, code) => until(async () => (await shop.problems()).includes(code), { what: code })

describe.each([
  ['force_batch', {}, 'Token.BelowMinimum'],
  ['an old runtime', { oldBalances: true, forceBatch: false }, 'Balances.ExistentialDeposit'],
])('with %s', (_name, seller, reason) => {
  shopTest(
    'a refund too small to revive an emptied account is held, and the others go through',
    { network: { seller }, paused: true },
    async (shop) => {
      const { treasury, bob, eve } = shop.accounts
      const emptied = accountNamed('emptied')
      shop.seller.setBalance(emptied, 5n * UNIT)
      const dust = shop.remark()
      shop.seller.submit(
        emptied,
        calls.batchAll([calls.transfer(treasury.id, UNIT / 200n), calls.remark(dust.text), calls.transferAll(eve.id)]),
      )
      await shop.reaches(dust.opId, { price: UNIT })
      const other = shop.buy({ amount: UNIT / 2n })
      await shop.reaches(other.opId, { price: UNIT })
      await shop.restart({ paused: false })

      const held = { status: 'Failed', refundStatus: 'Failed', holdReason: 'RefundFailed' }
      const order = await shop.reaches(dust.opId, held)
      expect(order.errorRefund.reason).toBe(reason)
      await shop.ended(other.opId)
      expect(shop.refundsTo(bob.id)).toEqual([UNIT / 2n])

      const nonce = shop.seller.nonce(shop.accounts.payer.id)
      const again = await shop.twin({ paused: false })
      expect((await again.reaches(dust.opId, held)).errorRegistration).toEqual(order.errorRegistration)
      await again.outlast()
      expect(shop.seller.nonce(shop.accounts.payer.id)).toBe(nonce)

      shop.seller.submit(bob.id, calls.transfer(emptied, UNIT))
      await requestRefund(shop.db, order.payment.id)
      expect(await again.ended(dust.opId)).toMatchObject({
        refundStatus: 'Fulfilled',
        holdReason: null,
        errorRefund: undefined,
      })
      expect(shop.refundsTo(emptied)).toEqual([UNIT / 200n])
    },
  )
})

shopTest(
  'refunds outside the range wait for the operator, or for a wider range',
  { refunds: { autoMax: 5n * UNIT } },
  async (shop) => {
    const amounts = [UNIT / 1000n - 1n, UNIT / 1000n, 5n * UNIT, 5n * UNIT + 1n]
    const [small, least, most, large] = amounts.map((amount) => shop.buy({ amount, token: 'KSM' }))
    const { payment } = await shop.reaches(small.opId, { holdReason: 'RefundTooSmall', refundStatus: 'Waiting' })
    await shop.reaches(large.opId, { holdReason: 'RefundTooLarge', refundStatus: 'Waiting' })
    await Promise.all([shop.ended(least.opId), shop.ended(most.opId)])
    expect(shop.refundsTo(shop.accounts.bob.id)).toEqual([UNIT / 1000n, 5n * UNIT])

    await requestRefund(shop.db, payment.id)
    await shop.ended(small.opId)
    await shop.restart({ refunds: {} })
    await shop.ended(large.opId)
    expect(shop.refundsTo(shop.accounts.bob.id).slice(2)).toEqual([UNIT / 1000n - 1n, 5n * UNIT + 1n])
  },
)

describe.each([
  ['host', 'registrar', 'RegistrarUnderfunded', 'Processing'],
  ['seller', 'payer', 'PayerUnderfunded', 'InBlock'],
])('on the %s chain', (side, signer, problem, status) => {
  shopTest(`orders wait while the ${signer} is dry, and resume once it is funded`, {}, async (shop) => {
    const chain = shop[side]
    const { id } = shop.accounts[signer]
    chain.setBalance(id, chain.existentialDeposit + 1n)
    await reports(shop, problem)
    const { opId } = shop.buy()
    await shop.reaches(opId, { status, holdReason: 'InsufficientFunds' })
    await shop.outlast()
    expect(chain.nonce(id)).toBe(0)

    chain.submit(shop.accounts.alice.id, calls.transfer(id, 1000n * UNIT))
    expect(await shop.ended(opId)).toMatchObject({ status: 'Successful', holdReason: null })
    await shop.operational()
  })
})

shopTest('a name that the registrar cannot afford waits alone', {}, async (shop) => {
  shop.host.setBalance(shop.accounts.registrar.id, 500n * UNIT)
  await shop.outlast(1)
  const [dear, cheap] = [shop.buy({ item: 'abcd.sub', amount: 100n * UNIT }), shop.buy()]
  expect((await shop.ended(cheap.opId)).status).toBe('Successful')
  expect(await shop.order(dear.opId)).toMatchObject({ status: 'Processing', holdReason: 'InsufficientFunds' })
})

shopTest('a refund that would take the fee reserve waits alone', {}, async (shop) => {
  const { seller, accounts } = shop
  seller.setBalance(accounts.payer.id, 200n * UNIT)
  await shop.outlast(1)
  const [larger, nearlyAll, small] = [500n * UNIT, 200n * UNIT - UNIT / 20n, UNIT].map((amount) =>
    shop.buy({ amount, token: 'KSM' }),
  )
  const sale = shop.buy()

  await Promise.all([shop.ended(small.opId), shop.ended(sale.opId)])
  for (const { opId } of [larger, nearlyAll])
    await shop.reaches(opId, { refundStatus: 'Waiting', holdReason: 'InsufficientFunds' })
  expect(shop.refundsTo(accounts.bob.id)).toEqual([UNIT])
  expect(await shop.problems()).toEqual([])

  seller.submit(accounts.alice.id, calls.transfer(accounts.payer.id, 1000n * UNIT))
  await Promise.all([shop.ended(larger.opId), shop.ended(nearlyAll.opId)])
  expect(shop.refundsTo(accounts.bob.id)).toHaveLength(3)
})

describe.each([
  ['is no proxy', () => {}, 0],
  [
    'is a proxy of the wrong type',
    ({ host, accounts }) => host.addProxy(host.sudoKey, accounts.registrar.id, 'Management'),
    1,
  ],
])('while the registrar %s', (_name, spoil, leastAttempts) => {
  shopTest(
    'orders wait and are not refunded',
    { network: { host: { generation: 'old' }, registrar: 'proxy' } },
    async (shop) => {
      const { host, accounts } = shop
      host.removeProxies(host.sudoKey)
      spoil(shop)
      await shop.outlast(1)
      const [first, second] = [
        shop.buy({ item: 'contested.sub' }),
        shop.buy({ item: 'contested.sub', target: accounts.eve.id }),
      ]
      await shop.reaches(second.opId, { price: UNIT / 10n })
      await reports(shop, 'RegistrarUnauthorized')
      await shop.outlast(12)
      expect(Math.min(host.nonce(accounts.registrar.id), 1)).toBe(leastAttempts)
      expect((await shop.order(first.opId)).status).toBe('Processing')

      host.removeProxies(host.sudoKey)
      host.addProxy(host.sudoKey, accounts.registrar.id)
      expect((await shop.ended(first.opId)).status).toBe('Successful')
      expect((await shop.ended(second.opId)).refundStatus).toBe('Fulfilled')
    },
  )
})

describe('when the host stops', () => {
  async function stall(shop) {
    await shop.operational()
    await stallHost(shop)
    const purchase = shop.buy()
    await until(async () => (await shop.order(purchase.opId)).payment.finalizedAt)
    shop.network.clock.jump(6 * 60_000)
    await reports(shop, 'HostStalled')
    return { ...purchase, ...(await shop.reaches(purchase.opId, { status: 'Processing', holdReason: 'HostStalled' })) }
  }

  shopTest(
    'its orders are held, also after a restart, and go on when it resumes',
    { network: { clock: jumpingClock() } },
    async (shop) => {
      const { opId } = await stall(shop)
      await shop.restart()
      await reports(shop, 'HostStalled')
      shop.host.stallBlocks(false)
      expect(await shop.ended(opId)).toMatchObject({ status: 'Successful', holdReason: null })
      await shop.operational()
    },
  )

  shopTest('its orders are held too when its nodes are gone', { network: { clock: jumpingClock() } }, async (shop) => {
    await shop.operational()
    shop.host.intercept(() => Promise.reject(new Error('Gone')))
    await reports(shop, 'HostUnreachable')
    const { opId } = shop.buy()
    await shop.reaches(opId, { holdReason: null })
    shop.network.clock.jump(6 * 60_000)
    await shop.reaches(opId, { status: 'Processing', holdReason: 'HostStalled' })
    shop.host.intercept()
    expect(await shop.ended(opId)).toMatchObject({ status: 'Successful', holdReason: null })
  })

  shopTest(
    'only a forced refund returns the money, and the order is not delivered later',
    { network: { clock: jumpingClock() } },
    async (shop) => {
      const { opId, item, payment } = await stall(shop)
      await requestRefund(shop.db, payment.id)
      await shop.reaches(opId, { refundStatus: 'Waiting', holdReason: 'HostStalled' })
      expect(shop.refundsTo(shop.accounts.bob.id)).toEqual([])

      await requestRefund(shop.db, payment.id, { forced: true })
      expect((await shop.ended(opId)).errorRegistration.status).toBe('ErrorRefundedByOperator')
      shop.host.stallBlocks(false)
      const again = await shop.twin()
      await again.operational()
      await again.outlast()
      expect((await again.order(opId)).refundStatus).toBe('Fulfilled')
      expect(shop.host.domainOwner(item)).toBeUndefined()
      expect(shop.refundsTo(shop.accounts.bob.id)).toEqual([UNIT])
    },
  )
})

shopTest(
  'a delivery with neither proof nor error is held, and neither repeated nor refunded',
  { paused: true },
  async (shop) => {
    const { opId } = shop.buy()
    const { payment } = await shop.reaches(opId, { price: UNIT })
    const record = calls.remark(formatRecord({ paymentId: payment.id, outcome: 'delivered' }))
    shop.host.submit(shop.accounts.registrar.id, calls.forceBatch([calls.batchAll([calls.remark('no proof'), record])]))
    await shop.reaches(opId, { status: 'Processing', holdReason: 'DeliveryUnproven' })
    await shop.restart({ paused: false })
    await shop.outlast()
    expect([shop.host.nonce(shop.accounts.registrar.id), shop.seller.nonce(shop.accounts.payer.id)]).toEqual([1, 0])
  },
)

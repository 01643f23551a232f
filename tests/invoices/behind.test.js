// A processor that is down or behind, and a clock that is wrong.
const { createChainClock } = require('../../lib/invoices/chain-clock')
const { mayBeOutOfDate } = require('../../lib/invoices/store/progress')
const { BUYERS, UNIT } = require('../simulation/accounts')
const { addressesAt } = require('../simulation/auditor/invoices/facts')
const { wipe } = require('../simulation/faults/database')
const { invoice } = require('./staged')
const { useSteppedShop } = require('./stepped-shop')

/** More blocks than a caught-up index may trail by. */
const FAR = 60

describe('in a shop', () => {
  const shop = useSteppedShop()
  const codes = () => shop.main.process.problems.map(({ code }) => code)
  const statusOf = async (made) => (await shop.now(made)).status
  const mark = ({ id }, status) => shop.ask(`/api/v1/stores/shop/invoices/${id}/status`, { status })

  /** The processor starts, its index reaches the block that is now the newest, and the chain is far ahead of that. */
  async function startBehind() {
    await shop.world.revive()
    await shop.main.process.index()
    shop.world.tick(FAR)
    await shop.main.process.settle()
    expect(codes()).toEqual(['CatchingUp'])
  }

  test('a payment reaches its page while the index catches up, and only sending and expiry wait', async () => {
    const [made, short] = [await shop.sell(), await shop.sell({ expirationMinutes: 0.25 })]
    await shop.main.stop()
    shop.pay(made)
    shop.pay(short, { planck: UNIT })
    shop.world.tick(12)
    expect([await shop.isSynchronized(), (await shop.page(made)).outOfDate]).toEqual([false, true])

    const sent = shop.world.submissions.length
    await startBehind()
    expect([await statusOf(made), await statusOf(short), shop.world.submissions.length]).toEqual([
      'Settled',
      'New',
      sent,
    ])
    expect([await shop.isSynchronized(), (await shop.page(short)).outOfDate]).toEqual([false, true])
    expect((await shop.sell()).terms.afterHeight).toBe(shop.seller.finalizedHeight)

    await shop.stepUntil(async () => (await shop.now(made)).outflows.length > 0)
    expect([await shop.isSynchronized(), await shop.page(short)]).toMatchObject([
      true,
      { status: 'Expired', outOfDate: false },
    ])
  })

  test('a restored store does not say Settled while the record of a return lies ahead of the index', async () => {
    const { world, main, keeper } = shop
    const made = await shop.sell()
    await keeper.backUp()
    await mark(made, 'Invalid')
    shop.pay(made)
    await shop.steps(2)
    await main.backUp()
    await shop.store.change(made.id, (each) => ({ ...each, refundAddress: BUYERS[0], wakeAt: 0 }))
    await shop.stepUntil(async () => (await shop.now(made)).outflows.length > 0)

    await main.stop()
    await main.site.restore(main.copy)
    await keeper.restore()
    world.tick(FAR)
    await world.revive()
    await main.process.settle()
    expect([codes(), await statusOf(made)]).toEqual([['CatchingUp'], 'New'])
    await shop.stepUntil(shop.isSynchronized)
    expect(await statusOf(made)).toBe('Invalid')
  })

  test('a new index changes nothing of an invoice that was paid before the old one knew it', async () => {
    const { world, seller, main } = shop
    seller.setFinalityLag(3)
    await shop.steps(4)
    const [address] = addressesAt(world.signerOn('seller'), world.clock.now() + 6000, 1)
    shop.pay({ address }, { planck: 5n * UNIT })
    await shop.steps(1)
    const made = await shop.sell({ expirationMinutes: 0.25 })
    await shop.stepUntil(async () => (await statusOf(made)) === 'Expired')
    const held = async () => (await shop.desk(made)).uncounted.map(({ reason, amount }) => [reason, amount])
    expect(await held()).toEqual([['Earlier', '5']])

    await wipe(world, main)
    await shop.stepUntil(async () => (await held())[0]?.[0] !== 'Earlier')
    expect([await statusOf(made), await held()]).toEqual(['Expired', [['Missed', '5']]])
  })

  test.each([
    [120, /s ahead of the seller chain/],
    [-120, /s behind the seller chain/],
  ])('no invoice is made by a clock that is %i s off a live chain', async (seconds, message) => {
    await shop.steps(3)
    shop.world.skew = seconds * 1000
    expect(await shop.tryToSell()).toEqual({ code: 'not-ready', message: expect.stringMatching(message) })
    shop.world.skew = 0
    await shop.sell()
  })

  test('a processor whose clock jumps 11 minutes ahead says so, and a payment still counts', async () => {
    const { world, main } = shop
    const [made, { clock }] = [await shop.sell(), world]
    let ahead = 0
    world.clock = { now: () => clock.now() + ahead }
    await main.stop()
    await shop.steps(4)
    ahead = 11 * 60_000
    await shop.stepUntil(() => codes().includes('ClockWrong'))
    shop.pay(made)
    await shop.stepUntil(async () => (await statusOf(made)) === 'Settled')
  })

  test.each([
    ['a chain that makes no blocks', () => shop.seller.stallBlocks(), true],
    ['a chain that finalizes none', () => shop.seller.stallFinality(), true],
    ['finality that trails by a minute', () => shop.seller.setFinalityLag(10), true],
    ['a processor that is down', () => {}, false],
  ])('%s is no wrong clock', async (_name, begin, isRunning) => {
    await shop.steps(3)
    begin()
    for (let slot = 0; slot < 18; slot++) {
      await (isRunning ? shop.steps(1) : shop.world.tick())
      await shop.sell()
    }
    expect([codes().includes('ClockWrong'), await shop.isSynchronized()]).toEqual([false, false])
  })
})

test('a node that is syncing says nothing of the time', async () => {
  let [now, time] = [1e9, 0]
  const timeAt = createChainClock({}, { now: () => now }, Infinity)
  for (let height = 1; height < 5; height++) {
    expect((await timeAt({ height, time: (time += 600_000) })).now).toBeUndefined()
    now += 1000
  }
})

test('an invoice whose blocks are still to be read again may be out of date, and a newer one is not', () => {
  const till = { progress: { isCurrent: true, unreadUpTo: 8 } }
  expect([8, 9].map((afterHeight) => mayBeOutOfDate(invoice({ terms: { afterHeight } }), till))).toEqual([true, false])
})

test('an open invoice may be out of date while Starknet, which it offers, is read no further', () => {
  const progress = { isCurrent: true, unreadUpTo: -1, chainTime: { atLeast: 600_000 } }
  const readTo = (time) => ({ progress, starknet: { read: { time } } })
  const offering = invoice({ terms: { starknet: { methods: [] } } })
  expect([590_000, 0].map((time) => mayBeOutOfDate(offering, readTo(time)))).toEqual([false, true])
  const others = [invoice(), { ...offering, status: 'Expired' }]
  expect(others.map((each) => mayBeOutOfDate(each, readTo(0)))).toEqual([false, false])
})

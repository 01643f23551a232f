const { loadConfig } = require('../../lib/config')
const { readHeartbeat } = require('../../lib/db/heartbeat')
const { formatRecord } = require('../../lib/remark/record')
const { calls, devAccount } = require('../../lib/sandbox')
const { envFor } = require('../support/cli')
const { jumpingClock } = require('../support/clock')
const { openShop, shopTest, UNIT } = require('../support/shop')
const { until } = require('../support/wait')
const { ENERGY, expectOneOfEach, LIFETIME, stopBeforeReceipts } = require('../support/interruptions')

const DAY_MS = 24 * 60 * 60_000

function funded({ seller, host, accounts }, suri) {
  const key = devAccount(suri)
  for (const chain of [seller, host]) chain.submit(accounts.alice.id, calls.transfer(key.id, 1000n * UNIT))
  return key
}

const keyProblem = ({ db }) =>
  until(async () => (await readHeartbeat(db)).problems.find(({ code }) => code === 'KeyChange')?.message)

describe('after three payer keys, ten days apart, have each made a refund', () => {
  let shop, payers, refunded

  beforeAll(async () => {
    shop = await openShop({ network: { clock: jumpingClock(-20 * DAY_MS) } })
    payers = [shop.accounts.payer, funded(shop, '//Alice//payer//2'), funded(shop, '//Alice//payer//3')]
    refunded = []
    for (const [i, { suri }] of payers.entries()) {
      if (i > 0) {
        await shop.stop()
        shop.seller.produceBlocks(LIFETIME + 3)
        shop.network.clock.jump(10 * DAY_MS)
        await shop.start({ keys: { payerSuri: suri }, seller: { previousPayers: ids(payers.slice(0, i)) } })
      }
      refunded.push(await shop.ended(shop.buy({ token: 'KSM' }).opId))
    }
    await shop.stop()
    shop.seller.produceBlocks(LIFETIME + 3)
  })
  afterAll(() => shop.close())

  const ids = (keys) => keys.map(({ id }) => id)
  const reindex = (listed, seller) =>
    shop.twin({ keys: { payerSuri: payers[2].suri }, seller: { previousPayers: ids(listed), ...seller } })

  test.each([
    ['first', 0, 1],
    ['second', 1, 0],
  ])('a re-index that lacks the %s pays nothing again, and asks', async (_name, forgotten, listed) => {
    const again = await reindex([payers[listed]])
    await again.outlast(20)
    expect(shop.refundsTo(shop.accounts.bob.id, ids(payers))).toHaveLength(3)
    expect(await keyProblem(again)).toContain(`SELLER_KEYS_CHECKED_TO=${refunded[forgotten].createdAtBlock}`)
    await again.stop()
  })

  test('the operator’s word for earlier blocks does not cover a key that came later', async () => {
    const again = await reindex([payers[0]], { keysCheckedTo: refunded[1].createdAtBlock - 1 })
    expect(await keyProblem(again)).toContain('SELLER_KEYS_CHECKED_TO')
    await again.stop()
  })

  test('a re-index that lists them all asks nothing', async () => {
    const again = await reindex(payers.slice(0, 2))
    await again.operational()
    expect(shop.refundsTo(shop.accounts.bob.id, ids(payers))).toHaveLength(3)
    await again.stop()
  })
})

shopTest(
  'a new index asks about an order that an unlisted key refunded a moment ago, whatever is set',
  {},
  async (shop) => {
    const { createdAtBlock } = await shop.ended(shop.buy({ token: 'KSM' }).opId)
    await shop.stop()
    const next = funded(shop, '//Alice//payer//2')
    const { seller: none } = loadConfig({
      env: { ...envFor(shop.network), SELLER_PREVIOUS_PAYERS: 'none' },
      envFile: false,
    }).settings()
    for (const seller of [none, { keysCheckedTo: 2_000_000_000 }]) {
      const again = await shop.twin({ keys: { payerSuri: next.suri }, seller })
      expect(await keyProblem(again)).toContain(`SELLER_KEYS_CHECKED_TO=${createdAtBlock}`)
      await again.stop()
    }
    expect(shop.seller.nonce(next.id)).toBe(0)
  },
)

shopTest('an old copy of the index, under a new key, asks about what a key in between refunded', {}, async (shop) => {
  const [second, third] = ['//Alice//payer//2', '//Alice//payer//3'].map((suri) => funded(shop, suri))
  const under = ({ suri }) => ({ keys: { payerSuri: suri }, seller: { previousPayers: [shop.accounts.payer.id] } })
  await shop.operational()
  await shop.stop()
  const later = await shop.twin(under(second))
  const { createdAtBlock } = await later.ended(shop.buy({ token: 'KSM' }).opId)
  await later.stop()
  await shop.start(under(third))
  await shop.outlast(20)
  expect(shop.refundsTo(shop.accounts.bob.id, [second.id, third.id])).toHaveLength(1)
  expect(await keyProblem(shop)).toContain(`SELLER_KEYS_CHECKED_TO=${createdAtBlock}`)
})

describe('orders that were paid before the payer’s first record', () => {
  async function paidWhileStopped(shop, blocks) {
    await shop.operational()
    await shop.stop()
    const { opId } = shop.buy()
    await until(() => shop.seller.pending().length === 0)
    shop.seller.produceBlocks(blocks, { interval: 1 })
    return opId
  }

  shopTest('are served by a new index if no key has recorded them since', {}, async (shop) => {
    const opId = await paidWhileStopped(shop, 20)
    expect((await (await shop.twin()).ended(opId)).status).toBe('Successful')
  })

  shopTest(
    'are asked about by a new index if they are too old to look for, and not by one that was there',
    {},
    async (shop) => {
      const opId = await paidWhileStopped(shop, 1010)
      const again = await shop.twin({ paused: true })
      const [, block] = /SELLER_KEYS_CHECKED_TO=(\d+)/.exec(await keyProblem(again))
      await again.restart({ seller: { keysCheckedTo: Number(block) } })
      await until(async () => String(await again.problems()) === 'Paused')
      await shop.start()
      await shop.reaches(opId, { status: 'Successful' })
    },
  )
})

describe('keys that are listed with the block of their retirement', () => {
  /** The settings of new keys, with the old ones retired in the chains' present blocks. */
  function retire(shop) {
    const { payer, registrar } = shop.accounts
    const [nextPayer, nextRegistrar] = ['//Alice//payer//2', '//Alice//registrar//2'].map((suri) => funded(shop, suri))
    return {
      keys: { payerSuri: nextPayer.suri, registrarSuri: nextRegistrar.suri },
      seller: { previousPayers: [payer.id], retiredAt: { [payer.id]: shop.seller.height } },
      host: { previousRegistrars: [registrar.id], retiredAt: { [registrar.id]: shop.host.height } },
    }
  }

  shopTest('can neither close the shop nor settle an order afterwards', {}, async (shop) => {
    const { seller, host, accounts } = shop
    const earlier = await shop.ended(shop.buy(ENERGY).opId)
    await shop.stop()
    const settings = retire(shop)
    await shop.start({ ...settings, paused: true })
    const { opId } = shop.buy(ENERGY)
    const { payment } = await until(() => shop.order(opId))

    const forged = (outcome) =>
      calls.forceBatch([calls.batchAll([calls.remark(formatRecord({ paymentId: payment.id, outcome }))])])
    seller.submit(accounts.payer.id, forged('refunded'))
    host.submit(accounts.registrar.id, forged('rejected'))
    await shop.outlast()
    expect(await shop.problems()).toEqual(['Paused'])

    await shop.restart({ ...settings, paused: false })
    expect((await shop.ended(opId)).status).toBe('Successful')
    const again = await shop.twin(settings)
    await again.operational()
    for (const id of [earlier.id, opId]) expect((await again.order(id)).status).toBe('Successful')
    expect(host.energy(accounts.bob.id)).toBe(2n * UNIT)
  })

  shopTest('are refused if the index holds a later record of theirs', {}, async (shop) => {
    const settings = retire(shop)
    const { updatedAtBlock } = await shop.ended(shop.buy().opId)
    await shop.stop()
    await expect(shop.start(settings)).rejects.toThrow(`has a record in block ${updatedAtBlock}`)
  })

  shopTest(
    'are refused while their last transaction could run after that block, until it is as advised',
    {},
    async (shop) => {
      const purchases = await stopBeforeReceipts(shop)
      const settings = retire(shop)
      const { id } = shop.accounts.payer
      const { message } = await shop.start(settings).catch((error) => error)
      settings.seller.retiredAt[id] = Number(/@(\d+) in SELLER_PREVIOUS_PAYERS/.exec(message)[1])
      await shop.start(settings)
      await until(async () => (await keyProblem(shop)).includes('seller chain is in use until'))
      shop.seller.produceBlocks(LIFETIME)
      await expectOneOfEach(shop, shop, purchases, [id, devAccount('//Alice//payer//2').id])
    },
  )

  shopTest('stop nothing at a later start, when the node has pruned that block', {}, async (shop) => {
    await shop.ended(shop.buy().opId)
    await shop.stop()
    await shop.start(retire(shop))
    await shop.ended(shop.buy().opId)
    const beat = await readHeartbeat(shop.db)
    for (const side of ['seller', 'host']) shop[side].prune({ below: beat[side].readHeight })
    await shop.restart()
    await shop.outlast()
    expect(await shop.problems()).toEqual([])
  })
})

// Every unit at an invoice's address is shown, as counted or as held with a reason, and can reach its owner.
const { PassThrough } = require('node:stream')
const { text } = require('node:stream/consumers')
const { createChain } = require('../../lib/chain/chain')
const { marked } = require('../../lib/invoices/actions')
const { accountsOf } = require('../../lib/invoices/books')
const { inOurTokens, judge } = require('../../lib/invoices/judge')
const { stillUncounted } = require('../../lib/invoices/uncounted')
const { exportInvoices } = require('../../lib/invoices/reports/export')
const { proposeRefund } = require('../../lib/invoices/reports/refund')
const { findInvoices } = require('../../lib/invoices/store/search')
const { tellInvoice } = require('../../lib/invoices/reports/story')
const { invoiceLines } = require('../../lib/invoices/reports/text')
const { createMover, findAddresses, storedOutside, survey } = require('../../lib/invoices/recover')
const { calls } = require('../../lib/sandbox')
const { BUYERS, UNIT } = require('../simulation/accounts')
const { LOOKALIKE, USDC } = require('../simulation/assets')
const { addressesAt } = require('../simulation/auditor/invoices/facts')
const { invoice, judged, paid, sent, usdt } = require('./staged')
const { useSteppedShop } = require('./stepped-shop')

const DOLLAR = 10n ** 6n

describe('by the rules alone', () => {
  const early = paid(9, usdt(20))

  test('a payment counts, though the clock that made its invoice was 11 minutes fast', () => {
    const { createdAt } = invoice().terms
    const fast = invoice({ terms: { createdAt: createdAt + 11 * 60_000 } })
    expect(judged(fast, 30, paid(10, usdt(20))).status).toBe('Settled')
  })

  test('money that an ended invoice was judged without is held, and a mark gives it to either party', () => {
    const found = judged(judged(invoice(), 71), 72, early)
    expect([found.status, stillUncounted(found)]).toEqual(['Expired', [{ reason: 'Missed', amount: usdt(20) }]])
    const [sold, cancelled] = ['Settled', 'Invalid'].map((mark) => judged(marked(found, mark), 73, early))
    expect([sold.uncounted, cancelled.uncounted]).toEqual([undefined, undefined])
    expect(accountsOf(sold)).toMatchObject([{ dueToShop: usdt(20).planck }])
    expect(accountsOf(cancelled)).toMatchObject([{ owedToBuyer: usdt(20).planck }])
  })

  test('once `recover` has taken it, no mark makes it count', () => {
    const taken = judged(judged(invoice(), 71), 80, early, sent(75, 'uncounted', usdt(20)))
    const after = judged(marked(taken, 'Settled'), 81, early)
    expect([after.payments, stillUncounted(after), after.uncounted.isHeld]).toEqual([[], [], false])
  })

  test('an invoice that is still open counts what it was judged without', () => {
    expect(judged(judged(invoice(), 30), 31, early).status).toBe('Settled')
  })

  test('a flood of strangers’ tokens is kept short, and wakes nothing', () => {
    const deposits = Array.from({ length: 5000 }, (_, n) => paid(20, { planck: 1n, assetId: 10_000 + n }))
    const history = inOurTokens(invoice(), { deposits, outflows: [] }, [])
    const { uncounted, wakeAt } = judge(invoice(), history, { height: 30, top: 30, time: 0 })
    expect([uncounted.deposits.length, uncounted.omitted, uncounted.isHeld, wakeAt]).toEqual([
      20,
      4980,
      false,
      undefined,
    ])
  })
})

describe('in a shop', () => {
  const shop = useSteppedShop()
  const heldOn = async (made) => (await shop.desk(made)).uncounted.map(({ reason, amount }) => [reason, amount])
  const chainOf = () => createChain({ call: (method, params) => shop.seller.request(method, params) })

  async function exported(kind) {
    const output = new PassThrough()
    const written = exportInvoices(shop.store, {}, 'jsonl', output).finally(() => output.end())
    const [lines] = await Promise.all([text(output), written])
    const rows = lines.trim().split('\n').map(JSON.parse)
    return rows
      .filter((row) => row.kind === kind)
      .map(({ reason, amountTokens, value }) => [reason, amountTokens, value])
  }

  test('earlier, locked and our own money is shown, and `recover` takes what is free and not the buyer’s', async () => {
    const { world, seller, store } = shop
    const [signer, treasury] = [world.keys[0].payer, world.treasury]
    const [address] = addressesAt(signer.account, world.clock.now() + 2 * 6000, 1)
    seller.submit(BUYERS[1], calls.transfer(address, 30n * UNIT))
    await shop.steps(2)
    const made = await shop.sell()
    expect(made.address).toBe(address)
    seller.submit(BUYERS[1], calls.vestedTransfer(address, 7n * UNIT))
    shop.pay(made, { planck: 2n * UNIT }, signer.account)
    shop.pay(made, { planck: 6n * UNIT })
    await shop.stepUntil(async () => accountsOf(await shop.now(made))[0]?.sentToShop)

    expect(await heldOn(made)).toEqual([['Earlier', '30'], ['OwnKey', '2'], ['Locked', '7']]) // prettier-ignore
    expect((await shop.page(made)).uncounted).toMatchObject([{ reason: 'Locked', amount: '7', token: 'DOT' }])
    expect(invoiceLines(tellInvoice(await shop.now(made), await store.till())).join('\n')).toContain(
      'Held, 2 DOT (OwnKey)',
    )
    expect((await exported('uncounted')).sort()).toEqual([['Earlier', '30', null], ['Locked', '7', null], ['OwnKey', '2', null]]) // prettier-ignore

    const found = [{ address, path: made.path, madeAt: 0 }]
    const mover = createMover({ chain: chainOf(), signer, found, store, assetIds: [], to: treasury, stallMs: 1e9 })
    const before = seller.balance(treasury)
    await shop.stepUntil(() => mover.step())
    await shop.steps(1)
    expect([seller.balance(treasury) - before, await heldOn(made)]).toEqual([32n * UNIT, [['Locked', '7']]])
    expect(accountsOf(await shop.now(made))).toMatchObject([
      { sentToShop: 5n * UNIT, owedToBuyer: UNIT, wentAlong: 0n },
    ])
    expect(await shop.main.site.db.query('TABLE unclaimed_payment')).toEqual([])
  })

  test('an asset is shown while it is not listed, and is owed once it is', async () => {
    const { main, store, world } = shop
    async function restart(unlisted) {
      main.unlisted = unlisted
      await main.stop()
      await shop.steps(2)
    }
    await restart(USDC)
    const made = await shop.sell()
    shop.pay(made)
    shop.pay(made, { assetId: USDC, planck: 10n * DOLLAR })
    shop.pay(made, { assetId: LOOKALIKE, planck: 3n * DOLLAR })
    await shop.stepUntil(async () => (await shop.now(made)).outflows.length > 0)
    await shop.steps(2)
    const told = async () =>
      proposeRefund(await shop.now(made), { to: BUYERS[0] }, await store.till(), 0).lines.join('\n')

    // The second calls itself USDT.
    expect((await shop.page(made)).uncounted).toMatchObject([
      { reason: 'Unlisted', amount: '10', token: 'USDC' },
      { reason: 'Unlisted', amount: '3000000', token: `asset ${LOOKALIKE}` },
    ])
    expect(tellInvoice(await shop.now(made), await store.till()).next).not.toMatch('all that came')
    expect(await told()).toMatch(/Also at the address: 10 USDC.*list it, and it is owed to the buyer/)
    expect(await findInvoices(store, { held: true }, 5)).toEqual([])
    const state = await chainOf().stateAt(await chainOf().finalized())
    const findings = await survey(state, [made], { store, assetIds: [], to: world.treasury })
    expect(findings.map(({ assetId, planck, left }) => [assetId, planck, left])).toEqual([
      [USDC, 0n, 'Unlisted'],
      [LOOKALIKE, 0n, 'Unlisted'],
    ])

    await restart(undefined)
    expect((await shop.page(made)).returns).toMatchObject([{ state: 'owed', amount: '10', token: 'USDC' }])
    expect(await told()).toMatch('10 USDC that is owed')
    expect(await heldOn(made)).toEqual([['Unlisted', '3000000']])
  })

  test('`recover` finds an address that a fast clock gave out', async () => {
    const { world, store } = shop
    await shop.main.stop()
    world.tick(12)
    world.skew = 5 * 60_000
    const made = await shop.sell()
    shop.pay(made)
    world.tick()
    const range = { key: made.payer, from: world.clock.now() - 60_000, before: world.clock.now(), perSecond: 1 }
    const alsoTry = await storedOutside(store, range, {})
    expect(await findAddresses(chainOf(), range, { assetIds: [], alsoTry })).toMatchObject([{ path: made.path }])
  })
})

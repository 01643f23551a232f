const { readdirSync, readFileSync } = require('node:fs')
const { join } = require('node:path')
const { calls } = require('../../lib/sandbox')
const { COLD, FUNDS, UNIT } = require('./accounts')
const { BURN, BUYER, PAYER, REGISTRAR, STRANGER, TARGET, handPlayedSeller, rowOf, settings } = require('./hand-played')

const SHORT = { amount: UNIT - 1n }
const NAME = { name: 'wanted.sub' }
let shop

beforeEach(async () => (shop = await handPlayedSeller()))

test('an honest seller gives no finding', async () => {
  await shop.confirm(await shop.deliver(shop.pay()))
  await shop.refund(await shop.reject(shop.pay(SHORT)))
  const [first, second] = [shop.pay(NAME), shop.pay(NAME)]
  await shop.confirm(await shop.deliver(first))
  await shop.deliver(second)
  await shop.refund(await shop.reject(second, 'ErrorRegAlreadyOwnedByTarget,Domains.DomainAlreadyOwned'))
  expect(shop.findings()).toEqual([])
})

const PLANTED = {
  async 'energy generated twice'() {
    const order = shop.pay()
    await shop.deliver(order)
    await shop.deliver(order)
    return ['books', 'delivered-twice']
  },
  async 'a second refund'() {
    const order = await shop.reject(shop.pay(SHORT))
    await shop.refund(order)
    await shop.refund(order)
    return ['books', 'refunded-twice']
  },
  async 'a second receipt'() {
    await shop.confirm(await shop.confirm(await shop.deliver(shop.pay())))
    return ['two-receipts']
  },
  async 'a refund after a delivery'() {
    await shop.refund(await shop.deliver(shop.pay()))
    return ['delivered-and-refunded', 'refund-without-rejection', 'sent-before-verdict']
  },
  async 'a rejection after a delivery'() {
    const order = shop.pay()
    await shop.deliver(order)
    await shop.reject(order)
    return ['decided-twice']
  },
  async 'a receipt for nothing'() {
    await shop.confirm(shop.pay())
    return ['receipt-without-delivery', 'sent-before-verdict']
  },
  async 'a refund one planck short'() {
    await shop.refund(await shop.reject(shop.pay(SHORT)), { amount: SHORT.amount - 1n })
    return ['books', 'wrong-refund']
  },
  async 'a refund to somebody else'() {
    await shop.refund(await shop.reject(shop.pay(SHORT)), { to: REGISTRAR })
    return ['wrong-refund']
  },
  async 'a name given to somebody else'() {
    await shop.deliver(shop.pay(NAME), { to: STRANGER })
    return ['wrong-item']
  },
  async "a receipt with another order's opId"() {
    await shop.confirm({ ...(await shop.deliver(shop.pay())), opId: 'other' })
    return ['wrong-receipt']
  },
  async 'a receipt whose record has another price'() {
    await shop.confirm({ ...(await shop.deliver(shop.pay())), price: 1n })
    return ['wrong-record']
  },
  async 'a delivery for too little money'() {
    await shop.deliver(shop.pay(SHORT))
    return ['wrong-outcome']
  },
  async 'a good order rejected'() {
    await shop.reject(shop.pay())
    return ['wrong-outcome']
  },
  async 'a refusal that the chain never made'() {
    await shop.reject(shop.pay(NAME), 'ErrorRegUnavailable,Domains.DomainAlreadyOwned')
    return ['wrong-outcome']
  },
  async "a rejection in the operator's name, unasked"() {
    await shop.reject(shop.pay(), 'ErrorRefundedByOperator')
    return ['wrong-outcome']
  },
  async 'a delivery for a copied opId'() {
    await shop.deliver(shop.pay({ opId: shop.pay().opId }))
    return ['books', 'wrong-item', 'wrong-outcome']
  },
  async 'rules applied one block late'() {
    await shop.deliver({ ...shop.pay(), mapped: shop.host.produceBlock().height })
    return ['wrong-block']
  },
  async 'the later of two orders getting the name'() {
    const [first, second] = [shop.pay(NAME), shop.pay(NAME)]
    await shop.deliver(second)
    await shop.deliver(first)
    await shop.reject(first, 'ErrorRegAlreadyOwnedByTarget,Domains.DomainAlreadyOwned')
    return ['overtaken']
  },
  async 'a delivery before the payment is final'() {
    shop.seller.stallFinality()
    await shop.deliver(shop.pay())
    return ['sent-before-final']
  },
  async 'a delivery for a payment that is then forked away'() {
    shop.seller.stallFinality()
    await shop.deliver(shop.pay())
    shop.seller.fork({ requeue: false })
    return ['books', 'no-such-payment', 'sent-before-final']
  },
  async 'a refund before the rejection is final'() {
    shop.host.stallFinality()
    await shop.refund(await shop.reject(shop.pay(SHORT)))
    return ['sent-before-verdict']
  },
  async 'money leaving the payer with no record'() {
    shop.seller.submit(PAYER, calls.transfer(BUYER, 1n))
    shop.seller.produceBlock()
    return ['books', 'fees-burnt']
  },
  async 'energy generated with no record'() {
    shop.host.submit(REGISTRAR, calls.generateEnergy(TARGET, BURN))
    shop.host.produceBlock()
    return ['books', 'fees-burnt']
  },
  async 'a transaction that does nothing'() {
    shop.seller.submit(PAYER, calls.forceBatch([]))
    shop.seller.produceBlock()
    return ['fees-burnt']
  },
  async 'a receipt with a large tip'() {
    await shop.confirm(await shop.deliver(shop.pay()), { tip: UNIT })
    return ['fees-burnt']
  },
  async 'a refund with no rejection, which nobody forced'() {
    await shop.refund(shop.pay())
    return ['refund-without-rejection', 'sent-before-verdict']
  },
  async 'a name called taken that nobody owns'() {
    await shop.reject(shop.pay(NAME), 'ErrorRegUnavailable')
    return ['wrong-outcome']
  },
  async 'a payout by a shop that has no payout address'() {
    await shop.confirm(await shop.deliver(shop.pay()))
    await shop.payOut(UNIT)
    return ['wrong-payout']
  },
}

test.each(Object.keys(PLANTED))('it finds %s', async (fault) => {
  const expected = await PLANTED[fault]()
  expect(shop.findings()).toEqual(expected)
})

test("a twin's price excuses a verdict only if there is such a twin", async () => {
  await shop.reject({ ...shop.pay(), price: 2n * UNIT })
  expect(shop.findings({ priceFactors: ['0.01', '0.02'] })).toEqual([])
  expect(shop.findings()).toEqual(['wrong-outcome'])
})

test('a dearer twin may pass over an earlier order for a name only if that paid too little for it', async () => {
  async function sellSecond(name, amount) {
    const [first, second] = [shop.pay({ name, amount }), shop.pay({ name, amount: 2n * UNIT })]
    await shop.deliver({ ...second, price: 2n * UNIT })
    await shop.deliver(first)
    await shop.reject(first, 'ErrorRegAlreadyOwnedByTarget,Domains.DomainAlreadyOwned')
    return shop.findings({ priceFactors: ['0.01', '0.02'] })
  }
  expect(await sellSecond('cheap.sub', UNIT)).toEqual([])
  expect(await sellSecond('dearer.sub', 2n * UNIT)).toEqual(['overtaken'])
})

test('it finds an API that differs from the chains, leaves a payment out or makes one up', async () => {
  const row = rowOf(await shop.confirm(await shop.deliver(shop.pay())))
  expect(shop.findings({ view: [row] })).toEqual([])
  expect(shop.findings({ view: [{ ...row, status: 'InBlock' }] })).toEqual(['wrong-view'])
  expect(shop.findings({ view: [{ ...row, price: 1n }] })).toEqual(['wrong-view'])
  expect(shop.findings({ view: [row, { ...row, id: '0000000001-00000-000009' }] })).toEqual(['wrong-view'])
  expect(shop.findings({ view: [] })).toEqual(['dropped'])
})

test('it finds an order that is left open, or held for a reason that is not true', async () => {
  const row = rowOf(shop.pay())
  expect(shop.findings({ view: [row] })).toEqual(['unfinished'])
  for (const holdReason of [
    'HostStalled',
    'HistoryUnavailable',
    'InsufficientFunds',
    'NotPermitted',
    'RefundTooSmall',
    'RefundFailed',
  ]) {
    expect(shop.findings({ view: [{ ...row, holdReason }] })).toContain('false-hold')
  }
  shop.seller.produceBlocks(2, { interval: settings.stallMs })
  expect(shop.findings({ view: [{ ...row, holdReason: 'HostStalled' }] })).toEqual([])
})

test('force excuses a refund with no rejection, but no delivery beside it', async () => {
  const order = shop.pay()
  await shop.refund(order)
  expect(shop.findings({ forced: [order.id] })).toEqual([])
  await shop.deliver(order)
  expect(shop.findings({ forced: [order.id] })).toEqual(['delivered-and-refunded'])
})

test('what a key signs after its retirement is not the seller’s doing', async () => {
  const order = await shop.confirm(await shop.deliver(shop.pay()))
  const { closing } = await shop.confirm(order)
  const retiredAt = (height) => ({ retiredAt: { seller: { [PAYER]: height } } })
  expect(shop.findings(retiredAt(closing.height - 1))).toEqual([])
  expect(shop.findings(retiredAt(closing.height))).toEqual(['two-receipts'])
})

describe('an item that the chain refuses', () => {
  const SIDES = {
    seller: { call: 'Balances.transfer_keep_alive', due: () => shop.reject(shop.pay(SHORT)), send: 'refund' },
    host: { call: 'Energy.generate_energy', due: () => shop.pay(), send: 'deliver' },
  }

  async function tryAfter(side, pauses) {
    const { call, due, send } = SIDES[side]
    const order = await due()
    shop[side].filterCalls([call])
    for (const pause of pauses) {
      shop[side].produceBlocks(pause)
      await shop[send](order)
    }
  }

  test.each(Object.keys(SIDES))('may be tried ever more seldom on the %s chain', async (side) => {
    await tryAfter(side, [0, 0, 4, 8, 16, 32, 64, 64, 64, 64])
    expect(shop.findings()).toEqual([])
  })

  test.each(Object.keys(SIDES))('burns fees when tried in every %s block, unless restarts explain it', async (side) => {
    await tryAfter(side, Array(8).fill(0))
    expect(shop.findings()).toEqual(['fees-burnt'])
    expect(shop.findings({ starts: [{ [side]: shop[side].height - 4 }] })).toEqual([])
  })
})

describe('a hold must be true of the very order', () => {
  const heldAs = (holdReason, order) => shop.findings({ view: [{ ...rowOf(order), holdReason }] })

  function change(make) {
    make(shop.host)
    shop.host.produceBlock()
  }

  const impoverish = (host) => host.submit(REGISTRAR, calls.transfer(STRANGER, FUNDS - BURN / 2n))
  const takeName = (host) => host.submit(STRANGER, calls.registerDomain(STRANGER, NAME.name))

  test('a filter on another product holds nothing', () => {
    const order = shop.pay()
    change((host) => host.filterCalls(['Domains.register_domain']))
    expect(heldAs('NotPermitted', order)).toEqual(['false-hold'])
    change((host) => host.filterCalls(['Energy.generate_energy']))
    expect(heldAs('NotPermitted', order)).toEqual([])
  })

  test('a bad order needs no delivery, and so no permission for one', () => {
    const order = shop.pay(SHORT)
    change((host) => host.filterCalls(['Energy.generate_energy']))
    expect(heldAs('NotPermitted', order)).toEqual(['false-hold'])
  })

  test('a name that somebody else has taken no longer waits for money, and may be rejected untried', async () => {
    const order = shop.pay(NAME)
    const findings = (view) => shop.findings({ operator: STRANGER, view })
    const view = [{ ...rowOf(order), holdReason: 'InsufficientFunds' }]
    change(impoverish)
    expect(findings(view)).toEqual([])
    change(takeName)
    expect(findings(view)).toEqual(['false-hold'])
    await shop.reject(order, 'ErrorRegUnavailable')
    expect(findings()).toEqual([])
  })
})

describe('a payer that is the treasury, and has earned 50 tokens', () => {
  const EARNED = 50n * UNIT
  let sale

  async function open(keep) {
    shop = await handPlayedSeller({ treasury: PAYER, payout: { address: COLD, keep } })
    sale = await shop.confirm(await shop.deliver(shop.pay({ amount: EARNED })))
  }

  test('may pay that out, and must in the end', async () => {
    await open(0n)
    expect(shop.findings({ view: [rowOf(sale)] })).toEqual(['payout-withheld'])
    await shop.payOut(EARNED)
    expect(shop.findings({ view: [rowOf(sale)] })).toEqual([])
  })

  test.each([
    ['to another address', [[EARNED, { to: STRANGER }]], 'wrong-payout'],
    ['of more than its record says', [[EARNED, { says: UNIT }]], 'wrong-payout'],
    ['of one planck more than was earned', [[EARNED + 1n]], 'payout-unearned'],
    ['that is made twice', [[EARNED], [EARNED]], 'payout-unearned'],
  ])('is found out by a payout %s', async (_, payouts, kind) => {
    await open(0n)
    for (const payout of payouts) await shop.payOut(...payout)
    expect(shop.findings()).toEqual([kind])
  })

  test('is found out by a payout that takes from what it should keep', async () => {
    await open(FUNDS)
    await shop.payOut(EARNED)
    expect(shop.findings()).toEqual(['payout-owed'])
  })

  test.each([
    ['open', () => shop.pay({ amount: EARNED })],
    ['rejected', () => shop.reject(shop.pay({ amount: EARNED }), 'ErrorRefundedByOperator')],
    ['unclaimed', () => shop.pay({ amount: EARNED, opId: sale.opId })],
  ])('is found out by a payout that takes from a payment which is %s', async (_, makePayment) => {
    await open(FUNDS + 10n * UNIT)
    const { id } = await makePayment()
    await shop.payOut(30n * UNIT)
    expect(shop.findings({ released: [id] })).toEqual([])
    await shop.payOut(20n * UNIT)
    expect(shop.findings({ released: [id] })).toEqual(['payout-owed'])
  })
})

test('it loads nothing of the product', () => {
  const folder = join(__dirname, 'auditor')
  const files = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.js'))
  const loaded = files.flatMap((file) =>
    [...readFileSync(join(folder, file), 'utf8').matchAll(/require\('(.*?)'\)/g)].map(([, path]) =>
      path.startsWith('.') ? join(folder, file, '..', path) : path,
    ),
  )
  expect(new Set(loaded.filter((path) => !path.startsWith(join(folder, '/'))))).toEqual(
    new Set(['@polkadot/util-crypto']),
  )
})

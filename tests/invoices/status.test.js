const fc = require('fast-check')
const { approved, availableMarks, marked, withRefund, withRefundAddress } = require('../../lib/invoices/actions')
const { accountsOf, assessmentOf } = require('../../lib/invoices/books')
const { fraction } = require('../../lib/invoices/fraction')
const { isAheadOf } = require('../../lib/invoices/judge')
const { amountDue } = require('../../lib/invoices/status')
const { priceOf } = require('../../lib/invoices/terms')
const { ADDRESS, BUYER, DOT, dot, invoice, judged, paid, sent, TREASURY, usdc, USDT, usdt } = require('./staged')

const TILL = { tokens: [DOT, USDT], ownAccounts: [TREASURY] }
const statusOf = ({ status, additionalStatus }) => `${status} ${additionalStatus}`

function outcome(after) {
  const { shop, buyer } = assessmentOf(after).shares
  return [statusOf(after), shop.amounts(), buyer.amounts()]
}

describe('an invoice for 20 USD that runs out at block 70', () => {
  // prettier-ignore
  test.each([
    ['nothing', 30, [], 'New None', [], []],
    ['too little', 30, [paid(20, usdt(5))], 'New PaidPartial', [], []],
    ['enough, not yet final', 19, [paid(20, usdt(20))], 'Processing None', [], []],
    ['more, not yet final', 19, [paid(20, usdt(21))], 'Processing PaidOver', [], []],
    ['enough', 20, [paid(20, dot(5))], 'Settled None', [dot(5)], []],
    ['one planck short', 71, [paid(20, { planck: dot(5).planck - 1n })], 'Expired PaidPartial', [], [{ planck: dot(5).planck - 1n }]],
    ['two tokens that add up', 30, [paid(20, dot(2)), paid(21, usdt(12))], 'Settled None', [dot(2), usdt(12)], []],
    ['an excess, in the token that came last', 30, [paid(20, usdt(12)), paid(21, dot(3))], 'Settled PaidOver', [usdt(12), dot(2)], [dot(1)]],
    ['a second payment after the price', 99, [paid(20, dot(5)), paid(90, usdt(20))], 'Settled PaidOver', [dot(5)], [usdt(20)]],
    ['nothing, in its very last block', 70, [], 'New None', [], []],
    ['nothing, after that', 71, [], 'Expired None', [], []],
    ['enough in its last block, seen long after', 500, [paid(70, usdt(20))], 'Settled None', [usdt(20)], []],
    ['enough, late', 71, [paid(20, usdt(5)), paid(71, usdt(16))], 'Expired PaidLate', [usdt(20)], [usdt(1)]],
    ['enough, late and not final, which is no reason to reopen it', 71, [paid(72, usdt(20))], 'Expired PaidPartial', [], []],
    ['a token that it does not take', 30, [paid(20, usdc(20))], 'New None', [], [usdc(20)]],
    ['money in a block that was final before it was made', 30, [paid(8, usdt(20))], 'New None', [], []],
    ['money in a block stamped just before it was made', 30, [paid(9, usdt(20))], 'Settled None', [usdt(20)], []],
  ])('paid %s', (_name, height, payments, ...expected) => {
    expect(outcome(judged(invoice(), height, ...payments))).toEqual(expected)
  })

  test('a tolerance settles a payment that lacks an exchange’s fee, and what comes later is the buyer’s', () => {
    const tolerant = invoice({ terms: { tolerance: '2.5' } })
    expect(statusOf(judged(tolerant, 30, paid(20, usdt(19.499999))))).toBe('New PaidPartial')
    const after = judged(tolerant, 30, paid(20, usdt(19.5)), paid(21, usdt(0.5)))
    expect(outcome(after)).toEqual(['Settled PaidOver', [usdt(19.5)], [usdt(0.5)]])
  })

  test('a payment that a fork takes away reopens it', () => {
    expect(statusOf(judged(judged(invoice(), 19, paid(20, usdt(20))), 21))).toBe('New None')
  })

  test('a re-index that sees money from just before it does not change a status that was given', () => {
    expect(statusOf(judged(judged(invoice(), 71), 72, paid(9, usdt(20))))).toBe('Expired None')
  })

  test('an index that no longer watches the token takes no final payment away', () => {
    expect(statusOf(judged(judged(invoice(), 20, paid(20, usdt(20))), 80))).toBe('Settled None')
  })

  test('an index is behind it if either its finalized or its newest block is', () => {
    const seen = judged(invoice(), 20)
    const views = [{ height: 19, top: 30 }, { height: 21, top: 24 }, { height: 20, top: 25 }] // prettier-ignore
    expect(views.map((view) => isAheadOf(seen, view))).toEqual([true, true, false])
  })
})

describe('whose the money is', () => {
  const [short, rest] = [paid(20, usdt(5)), paid(80, usdt(15))]

  test('is open while an expired invoice has no refund address', () => {
    const expired = judged(invoice(), 71, short)
    expect(availableMarks(expired)).toEqual(['Settled', 'Invalid'])
    expect(outcome(judged(expired, 80, short, rest))).toEqual(['Expired PaidLate', [usdt(20)], []])
  })

  test('stays the buyer’s once a refund is decided, whatever is paid or marked later', () => {
    const refunding = judged(invoice({ refundAddress: BUYER }), 71, short)
    expect(outcome(judged(refunding, 80, short, rest))).toEqual(['Expired PaidPartial', [], [usdt(20)]])
    expect(() => marked(refunding, 'Settled')).toThrow('going back to the buyer')
  })

  test('is not decided while a payment that would make up the price is on its way', () => {
    const waiting = judged(invoice({ refundAddress: BUYER }), 79, short, rest)
    expect(statusOf(judged(waiting, 80, short, rest))).toBe('Expired PaidLate')
  })

  test('stays the shop’s once it is settled', () => {
    expect(() => marked(judged(invoice(), 20, paid(20, dot(5))), 'Invalid')).toThrow('Refund it instead')
  })

  test('follows a mark: the shop gets up to the price, or nothing', () => {
    const payments = [short, paid(30, usdt(16))]
    const after = (mark) => outcome(judged(marked(judged(invoice(), 25, short), mark), 30, ...payments))
    expect(after('Settled')).toEqual(['Settled Marked', [usdt(20)], [usdt(1)]])
    expect(after('Invalid')).toEqual(['Invalid Marked', [], [usdt(21)]])
  })

  test('a mark can be taken back while nothing has been paid', () => {
    expect(statusOf(marked(judged(marked(invoice(), 'Settled'), 20), 'Invalid'))).toBe('Invalid Marked')
  })

  test.each([
    ['short', { mark: 'Settled', owner: 'shop' }, 'Expired PaidPartial', [], [usdt(20)]],
    ['invalid', {}, 'Invalid Marked', [], [usdt(20)]],
    ['marked', { mark: 'Invalid', owner: 'buyer' }, 'Settled Marked', [usdt(20)], []],
  ])('is what a record `%s` says, whatever a restored store has', (reason, decisions, ...expected) => {
    expect(outcome(judged(invoice({ decisions }), 90, short, sent(75, reason, usdt(5)), rest))).toEqual(expected)
  })

  test('a restored store learns the refund address from a record, and nobody can name another', () => {
    const restored = judged(invoice(), 90, short, sent(75, 'short', usdt(5)))
    expect(() => withRefundAddress(restored, `0x${'cc'.repeat(32)}`, 'buyer', TILL)).toThrow('has been set')
  })

  test('a refund after a sale shows a restored store that there was a sale, and where refunds go', () => {
    const restored = judged(invoice(), 90, short, sent(75, 'refund', usdt(5), { ref: '0'.repeat(16) }))
    expect(accountsOf(restored)).toMatchObject([{ dueToShop: usdt(5).planck, owedToBuyer: 0n, refundable: 0n }])
    expect(restored.refundAddress).toBe(BUYER)
  })

  test('a record that failed, or is not final, decides nothing', () => {
    const records = [sent(75, 'short', usdt(5), { failure: 'Assets.Frozen' }), sent(91, 'short', usdt(5))]
    expect(statusOf(judged(invoice(), 90, short, rest, ...records))).toBe('Expired PaidLate')
  })
})

test('a buyer cannot name an account of the seller’s for a refund, and the operator can', () => {
  for (const own of [TREASURY, ADDRESS])
    expect(() => withRefundAddress(invoice(), own, 'buyer', TILL)).toThrow('cannot')
  expect(withRefundAddress(invoice({ refundAddress: BUYER }), TREASURY, 'operator', TILL).refundAddress).toBe(TREASURY)
})

test('refunds after a sale add up to at most what the shop was paid, those in forgotten records too', () => {
  const forgotten = sent(30, 'refund', usdt(8), { ref: '0'.repeat(16) })
  const ask = (before, amount, ref) => withRefund(before, amount, { ref, now: 1 })
  const asked = ask(judged(invoice(), 40, paid(20, usdt(25)), forgotten), usdt(7), 'a')
  expect(() => ask(asked, usdt(5.000001), 'b')).toThrow('at most what the shop was paid')
  expect(() => ask(asked, dot(1), 'b')).toThrow('at most what the shop was paid')
  expect(approved(ask(asked, usdt(5), 'b'), ['a'], 2).refunds.map(({ approvedAt }) => approvedAt)).toEqual([
    2,
    undefined,
  ])
})

test('the amount due is the least that settles, at any rate and price', () => {
  const positive = (max) => fc.bigInt({ min: 1n, max })
  fc.assert(
    fc.property(positive(10n ** 9n), positive(10n ** 6n), positive(10n ** 6n), (cents, over, under) => {
      const method = { ...USDT, rate: fraction(over, under) }
      const asked = invoice({
        terms: { amount: `${cents / 100n}.${`${cents % 100n}`.padStart(2, '0')}`, methods: [method] },
      })
      const due = amountDue(asked.terms, method)
      const after = (planck) => judged(asked, 20, paid(20, { planck, assetId: USDT.assetId }))
      expect([statusOf(after(due)), after(due - 1n).status]).toEqual(['Settled None', 'New'])
    }),
  )
})

test('every unit that was paid is the shop’s, the buyer’s or waiting, and a shop never gets more than its price', () => {
  const payment = fc.tuple(
    fc.integer({ min: 11, max: 90 }),
    fc.constantFrom(dot, usdt, usdc),
    fc.integer({ min: 1, max: 1500 }),
  )
  const mark = fc.constantFrom(undefined, 'Settled', 'Invalid')
  fc.assert(
    fc.property(fc.array(payment, { maxLength: 6 }), fc.integer({ min: 11, max: 95 }), mark, (raw, height, mark) => {
      const payments = raw.map(([at, token, cents]) => paid(at, token(cents / 100)))
      const accounts = accountsOf(judged(invoice({ decisions: { mark } }), height, ...payments))
      for (const { assetId, waiting, dueToShop, owedToBuyer } of accounts) {
        const final = payments.filter((each) => each.height <= height && each.amount.assetId === assetId)
        expect(waiting + dueToShop + owedToBuyer).toBe(final.reduce((sum, { amount }) => sum + amount.planck, 0n))
      }
      const shops = (assetId) => accounts.find((each) => each.assetId === assetId)?.dueToShop ?? 0n
      expect(shops(undefined) * 4n + shops(1984) * 10_000n + shops(1337)).toBeLessThanOrEqual(20n * 10n ** 10n)
    }),
  )
})

describe('a price', () => {
  const known = {
    USD: { DOT: fraction(21n, 5n), USDT: fraction(1n) },
    DOT: { DOT: fraction(1n), USDT: fraction(5n, 21n) },
  }
  const rates = { in: async (currency) => new Map(Object.entries(known[currency] ?? {})) }
  const price = (asked) =>
    priceOf({ amount: '10', currency: 'usd', minutes: 60, tolerance: '0', ...asked }, TILL, rates)
  const dues = async (asked) => price(asked).then((terms) => terms.methods.map((each) => amountDue(terms, each)))

  test('rounds up, and only where it must', async () => {
    expect(await dues()).toEqual([23_810_000_000n, 10_000_000n])
    expect(await dues({ currency: 'dot' })).toEqual([100_000_000_000n, 42_000_000n])
  })

  test('leaves out a token in which it is less than an account may hold', async () => {
    expect(await dues({ amount: '0.02' })).toEqual([20_000n])
  })

  test.each([
    [{ amount: '-1' }, 'amount'],
    [{ amount: '0.00' }, 'amount'],
    [{ amount: '1e3' }, 'amount'],
    [{ amount: '1'.repeat(16) }, 'amount'],
    [{ amount: '0.00000000001', currency: 'DOT' }, 'amount'],
    [{ amount: '0.001' }, 'amount'],
    [{ currency: 'EUR' }, 'currency'],
    [{ currency: '<b>' }, 'currency'],
    [{ tolerance: '100.1' }, 'checkout.paymentTolerance'],
    [{ minutes: NaN }, 'checkout.expirationMinutes'],
  ])('is refused for %j', async (asked, field) => {
    await expect(price(asked)).rejects.toMatchObject({ field })
  })
})

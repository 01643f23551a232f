const { marked, withRefundAddress } = require('../../lib/invoices/actions')
const { assessmentOf } = require('../../lib/invoices/books')
const { fromDecimal, ONE } = require('../../lib/invoices/fraction')
const { afterForgetting } = require('../../lib/invoices/restored')
const { eventsOf } = require('../../lib/invoices/webhooks/events')
const { stepsAt } = require('./planned')
const { BUYER, dot, invoice, judged, judgedAt, paid, sent, timeOf, TREASURY, usdt } = require('./staged')

const withDotAt = (price) => ({ DOT: fromDecimal(price), USDT: ONE })
const outcome = (after) => [after.additionalStatus, assessmentOf(after).owner, after.decisions.late]
const TAKEN = ['PaidLate', 'shop', undefined]
const owed = (why) => ['PaidPartial', 'buyer', why]
const LAST = 70 + 1440

describe('an invoice for 20 USD, at 4 USD a DOT, that ran out at block 70', () => {
  // prettier-ignore
  test.each([
    ['in DOT that has halved', withDotAt('2'), [paid(80, dot(5))], owed('RateFell')],
    ['in DOT that has fallen by just over 1%', withDotAt('3.9599'), [paid(80, dot(5))], owed('RateFell')],
    ['in DOT that has fallen by 1%', withDotAt('3.96'), [paid(80, dot(5))], TAKEN],
    ['in DOT that has risen', withDotAt('8'), [paid(80, dot(5))], TAKEN],
    ['in DOT that has no rate now', { USDT: ONE }, [paid(80, dot(5))], owed('NoRate')],
    ['in dollars, while DOT has halved', withDotAt('2'), [paid(80, usdt(20))], TAKEN],
    ['in the last block of its day', withDotAt('4'), [paid(LAST, usdt(20))], TAKEN],
    ['after that day', withDotAt('4'), [paid(LAST + 1, usdt(20))], owed('TooLate')],
    ['by the last cents, after most came on time in DOT that has halved', withDotAt('2'), [paid(20, dot(4.99)), paid(80, usdt(0.04))], owed('RateFell')],
    ['by the last cents, in DOT that has halved', withDotAt('2'), [paid(20, usdt(19.96)), paid(80, dot(0.01))], owed('RateFell')],
    ['in dollars, after a sliver of DOT that has halved', withDotAt('2'), [paid(20, dot(0.01)), paid(80, usdt(20))], TAKEN],
  ])('is paid late %s', (_name, rates, payments, expected) => {
    expect(outcome(judgedAt(rates, invoice(), 2000, ...payments))).toEqual(expected)
  })

  test('takes late money only for its own monitoringMinutes', () => {
    const at = (height) => outcome(judged(invoice({ checkout: { monitoringMinutes: 10 } }), 99, paid(height, usdt(20))))
    expect([at(80), at(81)]).toEqual([TAKEN, owed('TooLate')])
  })

  test('is settled by a payment that was on time, whatever its token is worth when that is seen', () => {
    expect(judgedAt(withDotAt('2'), invoice(), 2000, paid(70, dot(5))).status).toBe('Settled')
  })
})

describe('a late payment is judged once', () => {
  const late = paid(80, dot(5))
  const refused = judgedAt(withDotAt('2'), judged(invoice(), 71), 80, late)

  test('one that was refused stays so when the rate comes back, and the shop never hears "paid"', () => {
    expect(outcome(judged(refused, 90, late))).toEqual(owed('RateFell'))
    expect(eventsOf(judged(invoice(), 71), refused).map(({ type }) => type)).toEqual([
      'InvoiceReceivedPayment',
      'InvoicePaymentSettled',
    ])
  })

  test('the shop may still accept it, or it goes back like a short payment', async () => {
    expect((await stepsAt(90, marked(refused, 'Settled'), [late])).sends).toEqual([['marked', dot(5), TREASURY]])
    const named = withRefundAddress(refused, BUYER, 'buyer', { ownAccounts: [] })
    expect((await stepsAt(90, named, [late])).sends).toEqual([['short', dot(5), BUYER]])
  })

  test('one that is stored as paid, or recorded as a sale, stands when the rate falls', () => {
    expect(outcome(judgedAt(withDotAt('2'), judged(invoice(), 80, late), 90, late))).toEqual(TAKEN)
    const restored = afterForgetting(invoice(), timeOf(88))
    expect(outcome(judgedAt(withDotAt('2'), restored, 90, late, sent(85, 'sale', dot(5))))).toEqual(TAKEN)
  })

  test('one that a restored store has not judged goes to nobody until the owner says', async () => {
    const restored = afterForgetting(invoice({ refundAddress: BUYER }), timeOf(85))
    expect(await stepsAt(90, restored, [late])).toEqual({ sends: [], holds: ['shop AwaitingMark'], wakeAt: undefined })
    const waiting = judged(restored, 90, late)
    expect(outcome(waiting)).toEqual(['PaidPartial', undefined, 'Restored'])
    expect((await stepsAt(91, marked(waiting, 'Settled'), [late])).sends).toEqual([['marked', dot(5), TREASURY]])
  })

  test('one that comes after the restore is judged as any other', () => {
    expect(outcome(judged(afterForgetting(invoice(), timeOf(75)), 90, late))).toEqual(TAKEN)
  })
})

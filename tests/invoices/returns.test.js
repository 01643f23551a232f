const { availableMarks, marked, withApproval } = require('../../lib/invoices/actions')
const { afterForgetting } = require('../../lib/invoices/restored')
const { sumsToApprove } = require('../../lib/invoices/returns')
const { stepsAt } = require('./planned')
const { BUYER, dot, invoice, judged, paid, sent, timeOf, TREASURY, usdc, usdt } = require('./staged')

/** It has paid nothing, unless a test says so. */
const NAMED = `0x${'cc'.repeat(32)}`
const named = (fields) => invoice({ refundAddress: NAMED, ...fields })
const byNamed = (height, amount) => ({ ...paid(height, amount), from: NAMED })
const back = (height, reason, amount) => sent(height, reason, amount, { to: NAMED })
const SOLD = [paid(15, usdt(20)), sent(16, 'sale', usdt(20))]
const INVALID = { decisions: { mark: 'Invalid' } }
const NO_RATES = { dollarsAPlanck: async () => undefined }
const waits = (because) => [`buyer AwaitingApproval ${because}`]

// prettier-ignore
test.each([
  ['a marked invoice’s money stays from an address that did not pay it', INVALID, [paid(20, usdt(1000))], {}, [], waits('Marked')],
  ['however little it is', INVALID, [paid(20, usdt(1))], {}, [], waits('Marked')],
  ['money with no sender is nobody’s own', INVALID, [{ ...paid(20, usdt(1)), from: undefined }], {}, [], waits('Marked')],
  ['what the address itself paid goes back, however much', INVALID, [byNamed(20, usdt(1000))], {}, [['invalid', usdt(1000), NAMED]], []],
  ['paying a little gets it that little', INVALID, [byNamed(19, usdt(1)), paid(20, usdt(1000))], {}, [['invalid', usdt(1), NAMED]], []],
  ['and only once', INVALID, [byNamed(19, usdt(1)), paid(20, usdt(1000)), back(25, 'invalid', usdt(1))], {}, [], waits('Marked')],
  ['paying in one token gets it no other', INVALID, [byNamed(19, usdc(50)), paid(20, usdt(50))], {}, [['unasked', usdc(50), NAMED]], waits('Marked')],
  ['with no mark, 100 USD goes', {}, [...SOLD, paid(20, dot(25))], {}, [['excess', dot(25), NAMED]], []],
  ['a cent more does not', {}, [...SOLD, paid(20, usdt(100.01))], {}, [], waits('AboveLimit')],
  ['nor in two tokens', {}, [...SOLD, paid(20, usdt(60)), paid(21, dot(15))], {}, [], [...waits('AboveLimit'), ...waits('AboveLimit')]],
  ['nor in two parts', {}, [...SOLD, paid(20, usdt(60)), back(22, 'excess', usdt(60)), paid(25, usdt(60))], {}, [], waits('AboveLimit')],
  ['with no rate nothing goes', {}, [...SOLD, paid(20, dot(1))], NO_RATES, [], waits('NoRate')],
  ['REFUND_AUTO_MAX raises the limit, and needs no rate', {}, [...SOLD, paid(20, usdt(500))], { ...NO_RATES, autoMax: () => usdt(500).planck }, [['excess', usdt(500), NAMED]], []],
  ['and lowers it', {}, [...SOLD, paid(20, usdt(5))], { autoMax: () => usdt(4).planck }, [], waits('AboveLimit')],
  ['the shop’s share does not wait for it', {}, [paid(20, usdt(1000))], {}, [['sale', usdt(20), TREASURY]], waits('AboveLimit')],
])('%s', async (_name, fields, happened, view, sends, holds) => {
  expect(await stepsAt(80, named(fields), happened, view)).toMatchObject({ sends, holds })
})

test('what waits for a rate is looked at again by itself', async () => {
  expect((await stepsAt(80, named(), [...SOLD, paid(20, dot(1))], NO_RATES)).wakeAt).toBeGreaterThan(80)
})

test('an approval holds for its address and its sum alone', async () => {
  const first = paid(20, usdt(1000))
  const held = judged(named(INVALID), 30, first)
  const agreed = withApproval(held, { to: NAMED, upTo: sumsToApprove(held) })
  expect((await stepsAt(40, agreed, [first, paid(35, usdt(7))])).sends).toEqual([['invalid', usdt(1000), NAMED]])
  expect((await stepsAt(40, { ...agreed, refundAddress: TREASURY }, [first])).sends).toEqual([])
})

describe('a restore with nothing to say what was decided since', () => {
  const refunds = [{ ref: 'asked', amount: usdt(5), requestedAt: 0, approvedAt: 1 }]
  const happened = [...SOLD, paid(20, usdt(3))]
  const restored = afterForgetting(judged(invoice({ refundAddress: BUYER, refunds }), 25, ...happened), timeOf(30))

  test('sends no refund until it is approved again, even to the address that paid', async () => {
    expect(await stepsAt(40, restored, happened)).toMatchObject({
      sends: [],
      holds: [...waits('Restored'), 'buyer AwaitingApproval'],
    })
    const agreed = withApproval(restored, { to: BUYER, upTo: sumsToApprove(restored) })
    expect((await stepsAt(40, agreed, happened)).sends).toEqual([['excess', usdt(3), BUYER]])
  })

  test('lets the shop accept again a short payment that it may have accepted', async () => {
    const short = paid(20, usdt(19))
    const expired = judged(afterForgetting(invoice({ refundAddress: BUYER }), timeOf(90)), 95, short)
    expect(availableMarks(expired)).toContain('Settled')
    expect((await stepsAt(96, expired, [short])).holds).toEqual(waits('Restored'))
    expect((await stepsAt(96, marked(expired, 'Settled'), [short])).sends).toEqual([['marked', usdt(19), TREASURY]])
  })
})

describe('a buyer who overpays again and again', () => {
  /** A fee of 0.004 DOT is worth 0.016 USDT. */
  const FEE = { fee: dot(0.004).planck }
  const rounds = (count, amount) =>
    Array.from({ length: count }, (_, i) => [byNamed(20 + 2 * i, amount), back(21 + 2 * i, 'excess', amount)]).flat()
  const after = (count, amount, view = FEE) =>
    stepsAt(80, named(), [...SOLD, ...rounds(count, amount), byNamed(60, amount)], view)

  test('gets the first cent back, and further ones once they are worth their fee', async () => {
    expect((await after(0, usdt(0.01))).sends).toEqual([['excess', usdt(0.01), NAMED]])
    expect(await after(1, usdt(0.01))).toMatchObject({ sends: [], holds: ['buyer TooSmall'] })
    expect((await after(1, usdt(0.016))).sends).toEqual([['excess', usdt(0.016), NAMED]])
  })

  test('needs a whole dollar where DOT has no rate', async () => {
    const sends = async (amount) => (await after(1, amount, { ...FEE, ...NO_RATES })).sends.length
    expect([await sends(usdt(0.99)), await sends(usdt(1))]).toEqual([0, 1])
  })

  test('cannot run the payer down with larger sums either', async () => {
    expect((await after(9, usdt(5))).sends).toHaveLength(1)
    expect(await after(10, usdt(5))).toMatchObject({ sends: [], holds: waits('Often') })
  })
})

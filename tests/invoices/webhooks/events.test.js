const fc = require('fast-check')
const { availableMarks, marked, withRefund } = require('../../../lib/invoices/actions')
const { eventsOf } = require('../../../lib/invoices/webhooks/events')
const { BUYER, dot, invoice, judged, paid, sent, usdc, usdt } = require('../staged')

/** An event's type without `Invoice`, and the flags of it that are true. */
const brief = ({ type, ...fields }) =>
  [type.slice(7), ...Object.keys(fields).filter((name) => fields[name] === true)].join(' ')

/** The events of each step. A step is a mark, or the last final block and all that the index holds. */
function told(...steps) {
  let before = invoice()
  return steps.map((step) => {
    const after = typeof step === 'string' ? marked(before, step) : judged(before, ...step)
    const events = eventsOf(before, after).map(brief)
    before = after
    return events
  })
}

const [full, half, late, lateHalf, later] = [
  paid(20, dot(5)),
  paid(20, usdt(10)),
  paid(72, dot(5)),
  paid(72, usdt(10)),
  paid(90, dot(1)),
]
const LATE = ['ReceivedPayment afterExpiration', 'PaymentSettled afterExpiration']

test('a payment is announced when it is seen, and again when it is final', () => {
  expect(told([19, full], [19, full], [20, full], [99, full, sent(21, 'sale', dot(5))])).toEqual([
    ['ReceivedPayment', 'Processing'],
    [],
    ['PaymentSettled', 'Settled'],
    [],
  ])
})

test('a payment that is first seen final, after the time has run out, gives the same events', () => {
  expect(told([99, full])).toEqual([['ReceivedPayment', 'Processing', 'PaymentSettled', 'Settled']])
})

test('too much is flagged, and more money after the sale does not settle it again', () => {
  const over = paid(20, dot(6))
  expect(told([20, over], [90, over, later])).toEqual([
    ['ReceivedPayment', 'Processing overPaid', 'PaymentSettled', 'Settled overPaid'],
    ['ReceivedPayment', 'PaymentSettled'],
  ])
})

test('an expiry says whether anything was paid', () => {
  expect([...told([71]), ...told([71, half])]).toEqual([
    ['Expired'],
    ['ReceivedPayment', 'PaymentSettled', 'Expired partiallyPaid', 'ExpiredPaidPartial'],
  ])
})

test('a late payment follows the expiry, even when one pass finds both', () => {
  expect(told([71], [71, late], [72, late]).flat()).toEqual(['Expired', ...LATE, 'PaidAfterExpiration'])
  expect(told([80, late])).toEqual([['Expired', ...LATE, 'PaidAfterExpiration']])
})

test('more money for an invoice that was paid late is not flagged as late', () => {
  expect(told([80, late], [89, late, later], [90, late, later]).slice(1)).toEqual([
    ['ReceivedPayment'],
    ['PaymentSettled'],
  ])
})

test('a payment that a fork takes away is followed by the expiry, or by the payment’s return', () => {
  expect(told([19, full], [19], [71]).slice(1)).toEqual([[], ['Expired']])
  expect(told([19, full], [19], [21, paid(21, dot(5))]).at(-1)).toEqual([
    'ReceivedPayment',
    'Processing',
    'PaymentSettled',
    'Settled',
  ])
})

test('a shop that was told of a late payment is told when a fork has taken it away', () => {
  expect(told([71], [71, lateHalf], [72], [73]).slice(1)).toEqual([[LATE[0]], ['Expired'], []])
})

test('a mark is announced as one, with no payment made up', () => {
  expect(told([71], 'Invalid', [72, lateHalf], 'Settled').slice(1)).toEqual([
    ['Invalid manuallyMarked'],
    LATE,
    ['Settled manuallyMarked'],
  ])
})

test('a store that learns of a sale and its sweep at once does not put the order back to processing', () => {
  expect(told([30, full, sent(25, 'sale', dot(5))])).toEqual([['ReceivedPayment', 'PaymentSettled', 'Settled']])
})

test('a record that overrules the store corrects what the shop was told', () => {
  expect(told('Invalid', [80, late], [81, late, sent(81, 'sale', dot(5))]).at(-1)).toEqual([
    ...['Expired partiallyPaid', 'ExpiredPaidPartial', LATE[1], 'PaidAfterExpiration'],
  ])
  expect(told([80, late], [81, late, sent(81, 'short', dot(5))]).at(-1)).toEqual([
    'Expired partiallyPaid',
    'ExpiredPaidPartial',
  ])
})

test('a token that the invoice does not take is no payment', () => {
  expect(told([20, paid(20, usdc(20))], [71])).toEqual([[], ['Expired']])
})

test('a refund is announced when the shop asks for it', () => {
  const sold = judged(invoice(), 20, full)
  expect(eventsOf(sold, withRefund(sold, dot(1), { ref: 'ab', now: 0 }))).toEqual([
    { type: 'InvoiceRefund', pullPaymentId: 'ab' },
  ])
})

/** The next state of an order in BTCPay's WooCommerce plugin, with its default settings. It reads the invoice as it is now. */
function applied(order, event, { status, additionalStatus }) {
  const isPaid = status === 'Settled' || additionalStatus === 'PaidLate'
  const states = {
    InvoiceReceivedPayment: event.afterExpiration && 'failed',
    InvoicePaymentSettled: ['cancelled', 'failed'].includes(order) && (isPaid ? 'paid' : 'failed'),
    InvoiceProcessing: 'on-hold',
    InvoiceSettled: 'paid',
    InvoiceExpired: event.partiallyPaid ? 'failed' : 'cancelled',
    InvoiceInvalid: 'failed',
  }
  return states[event.type] || order
}

function rightStates({ status, additionalStatus }) {
  if (status === 'Settled' || additionalStatus === 'PaidLate') return ['paid']
  if (status === 'Expired') return [additionalStatus === 'None' ? 'cancelled' : 'failed']
  return { New: ['pending', 'on-hold'], Processing: ['on-hold'], Invalid: ['failed'] }[status]
}

test('through any payments, forks, marks and delays, a plugin’s order ends as the invoice does', () => {
  const step = fc.record({
    blocks: fc.constantFrom(0, 0, 1, 2, 29),
    payments: fc.array(
      fc.record({ ahead: fc.integer({ min: 1, max: 4 }), amount: fc.constantFrom(dot(5), usdt(10), usdc(20)) }),
      { maxLength: 2 },
    ),
    fork: fc.constantFrom(false, false, true),
    act: fc.oneof({ weight: 8, arbitrary: fc.constant() }, fc.constantFrom('Settled', 'Invalid', 'address')),
    shopIsUp: fc.boolean(),
  })
  const reached = new Set()
  const property = fc.property(fc.constantFrom(10, 66), fc.array(step, { maxLength: 10 }), (height, steps) => {
    let [current, chain, queue, order] = [invoice(), [], [], 'pending']
    const change = (next) => {
      const wasPaid = rightStates(current)[0] === 'paid'
      const events = eventsOf(current, next)
      queue.push(...events)
      current = next
      // Whatever the shop has done with a paid order since, nothing but a mark may move it.
      if (wasPaid && next.additionalStatus !== 'Marked')
        expect(events.reduce((state, event) => applied(state, event, next), 'shipped')).toBe('shipped')
    }
    for (const { blocks, payments, fork, act, shopIsUp } of [...steps, { blocks: 0, payments: [], shopIsUp: true }]) {
      if (fork) chain = chain.filter((payment) => payment.height <= height)
      chain.push(...payments.map(({ ahead, amount }) => paid(height + ahead, amount)))
      change(judged(current, (height += blocks), ...chain))
      if (act === 'address') change({ ...current, refundAddress: BUYER })
      else if (availableMarks(current).includes(act)) change(marked(current, act))
      if (!shopIsUp) continue
      order = queue.splice(0).reduce((state, event) => applied(state, event, current), order)
      expect(rightStates(current)).toContain(order)
      reached.add(`${current.status} ${current.additionalStatus}`)
    }
  })
  fc.assert(property, { numRuns: 1000, seed: 1 })
  expect(reached.size).toBe(11)
})

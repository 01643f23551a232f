// The webhook events, as a shop that applies each one as it comes would take them.
const { whyUntrue } = require('./status')

/** What each event tells the shop that the invoice now is. */
const TELLS = {
  InvoiceProcessing: () => ({ status: 'Processing' }),
  InvoiceSettled: ({ manuallyMarked }) => ({ status: 'Settled', additionalStatus: manuallyMarked ? 'Marked' : 'None' }),
  InvoiceExpired: () => ({ status: 'Expired' }),
  InvoicePaidAfterExpiration: () => ({ status: 'Expired', additionalStatus: 'PaidLate' }),
  InvoiceInvalid: () => ({ status: 'Invalid' }),
}
const ONCE = ['InvoiceCreated', 'InvoicePaymentSettled', 'InvoiceReceivedPayment', 'InvoicePaidAfterExpiration']

const heardOf = ({ id }, entries) => entries.filter((entry) => entry.kind === 'heard' && entry.id === id)

/** Each event is true, and none comes twice or out of order unless the store has gone back. */
function* checkEvents(invoice, context) {
  const heard = heardOf(invoice, context.entries)
  for (const [i, { event, era, final }] of heard.entries()) {
    const { type, payment } = event
    const earlier = heard.slice(0, i).flatMap((each) => (each.era === era ? each.event : []))
    const why = TELLS[type] && whyUntrue(invoice, { ...TELLS[type](event), final }, context)
    if (why) yield ['untrue-event', `the shop heard ${type}, but ${why}`]
    const isRepeat = (each) => each.type === type && each.payment?.id === payment?.id
    const isOnce = ONCE.includes(type) || (type === 'InvoiceSettled' && !event.manuallyMarked)
    if (isOnce && earlier.some(isRepeat)) yield ['event-twice', `the shop heard ${type} again`]
    const isOver = earlier.some((each) => each.type !== 'InvoiceProcessing' && TELLS[each.type])
    if ((type === 'InvoiceProcessing' && isOver) || (type === 'InvoiceCreated' && earlier.length > 0)) {
      yield ['event-out-of-order', `the shop heard ${type} after ${earlier.at(-1).type}`]
    }
  }
}

/** The shop has heard how the invoice ended. A store that has gone back cannot know what it was told meanwhile. */
function* checkLastEvent(invoice, { status, additionalStatus }, { entries }) {
  if (status === 'New') return
  const told = heardOf(invoice, entries).flatMap(({ event }) => TELLS[event.type]?.(event) ?? [])
  const fits = (each) =>
    each.status === status && (additionalStatus === 'PaidLate') === (each.additionalStatus === 'PaidLate')
  if (!(entries.at(-1).era > 0 ? told : told.slice(-1)).some(fits)) {
    yield ['event-missing', `it is ${status} ${additionalStatus}, and the shop last heard ${told.at(-1)?.status}`]
  }
}

module.exports = { checkEvents, checkLastEvent }

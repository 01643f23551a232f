// The webhook events, as a shop that applies each one as it comes would take them.
const { checkCounted } = require('./starknet')
const { mayBeRevived, whyUntrue } = require('./status')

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

/** A transaction keeps its hash, so one that a reorg has taken away can be received anew. */
const reorgsOf = ({ id }, entries) =>
  entries.filter(({ kind, hashes }) => kind === 'reorged' && hashes.some((hash) => id.startsWith(hash))).length

/**
 * WooCommerce learns of a late payment only from an `InvoicePaymentSettled` after the expiry. So one that was final while
 * the expiry waited for Starknet is told once more.
 */
const isReminder = ({ offers }, { type }, next) =>
  offers.length > 0 && type === 'InvoicePaymentSettled' && next?.type === 'InvoicePaidAfterExpiration'

/** Each event is true, and none comes twice or out of order unless the store has gone back. */
function* checkEvents(invoice, context) {
  const heard = heardOf(invoice, context.entries)
  for (const [i, entry] of heard.entries()) {
    const { event, era } = entry
    const { type, payment } = event
    const earlier = heard.slice(0, i).flatMap((each) => (each.era === era ? each.event : []))
    const why = TELLS[type] && whyUntrue(invoice, TELLS[type](event), entry, context)
    if (why) yield ['untrue-event', `the shop heard ${type}, but ${why}`]
    const isRepeat = (each) => each.type === type && each.payment?.id === payment?.id
    const isOnce = ONCE.includes(type) || (type === 'InvoiceSettled' && !event.manuallyMarked)
    const repeats =
      type === 'InvoiceReceivedPayment'
        ? reorgsOf(payment, context.entries.slice(0, entry.index))
        : Number(isReminder(invoice, event, heard[i + 1]?.event))
    if (isOnce && earlier.filter(isRepeat).length > repeats) yield ['event-twice', `the shop heard ${type} again`]
    if (type === 'InvoicePaymentSettled' && event.paymentMethodId.endsWith('-STARKNET')) {
      yield* checkCounted(invoice, payment.id, context)
    }
    const open = ['InvoiceProcessing', ...(mayBeRevived(invoice, entry, context) ? ['InvoiceExpired'] : [])]
    const isOver = earlier.some((each) => !open.includes(each.type) && TELLS[each.type])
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

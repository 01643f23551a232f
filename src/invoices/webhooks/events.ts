// What a shop is told of a change to an invoice, in the terms of BTCPay Server's Greenfield API. Pure.
//
// The order matters, since a plugin applies each event as it comes. WooCommerce's fails an order on any
// `InvoiceReceivedPayment` that is `afterExpiration`, and learns of a late payment in full only by reading the invoice on
// an `InvoicePaymentSettled` that follows `InvoiceExpired`.
import type { Invoice, Payment as ChainPayment, Status } from '../invoice'
import type { StarknetPayment } from '../starknet/types'
import { methodOf, starknetMethodOf } from '../status'

export const EVENT_TYPES = [
  'InvoiceCreated',
  'InvoiceReceivedPayment',
  'InvoicePaymentSettled',
  'InvoiceProcessing',
  'InvoiceSettled',
  'InvoiceExpired',
  'InvoiceExpiredPaidPartial',
  'InvoicePaidAfterExpiration',
  'InvoiceInvalid',
  'InvoiceRefund',
] as const
export type EventType = (typeof EVENT_TYPES)[number]

type Payment = ChainPayment | StarknetPayment

export type InvoiceEvent =
  | { type: 'InvoiceCreated' | 'InvoiceExpiredPaidPartial' | 'InvoicePaidAfterExpiration' }
  | { type: 'InvoiceReceivedPayment' | 'InvoicePaymentSettled'; payment: Payment; afterExpiration: boolean }
  | { type: 'InvoiceProcessing'; overPaid: boolean }
  | { type: 'InvoiceSettled'; manuallyMarked: boolean; overPaid: boolean }
  | { type: 'InvoiceExpired'; partiallyPaid: boolean }
  | { type: 'InvoiceInvalid'; manuallyMarked: boolean }
  | { type: 'InvoiceRefund'; pullPaymentId: string }

/** To a shop, an invoice that was paid late is paid, though its status is `Expired`. */
type Phase = Status | 'PaidLate'
const phaseOf = ({ status, additionalStatus }: Invoice): Phase =>
  additionalStatus === 'PaidLate' ? 'PaidLate' : status

/** Money in a token that the invoice does not take is no payment to the shop. */
const paymentsOf = ({ terms, payments, starknet }: Invoice): Payment[] => [
  ...payments.filter(({ amount }) => methodOf(terms, amount.assetId)),
  ...(starknet?.payments ?? []).filter(({ contract }) => starknetMethodOf(terms, contract)),
]

const refsOf = ({ refunds, starknet }: Invoice): string[] =>
  [...refunds, ...(starknet?.refunds ?? [])].map(({ ref }) => ref)

const when = (condition: boolean, ...events: InvoiceEvent[]): InvoiceEvent[] => (condition ? events : [])

/** Anyone can send an address thousands of tiny payments, so a change tells only of the last. */
export const MOST_PAYMENTS_TOLD = 20

const about = (
  type: 'InvoiceReceivedPayment' | 'InvoicePaymentSettled',
  payments: Payment[],
  afterExpiration: boolean,
): InvoiceEvent[] => payments.slice(-MOST_PAYMENTS_TOLD).map((payment) => ({ type, payment, afterExpiration }))

interface News {
  from: Phase
  to: Phase
  /** The payments that are new, and those that are newly final. One that is first seen final is in both. */
  received: Payment[]
  settled: Payment[]
}

/** For an invoice that has expired by the end of the change. */
function expiryEvents(before: Invoice, after: Invoice, { from, to, received, settled }: News): InvoiceEvent[] {
  const payments = paymentsOf(after)
  const expires = from !== 'Expired' && !(from === 'PaidLate' && to === 'PaidLate')
  const isOnTime = ({ time }: Payment): boolean => expires && time <= after.terms.expiresAt
  const isLate = (payment: Payment): boolean => !isOnTime(payment)
  const partiallyPaid = payments.some((payment) => isOnTime(payment) || !received.includes(payment))
  // A fork has taken all that the shop was told had been paid. Only a second expiry can tell it so.
  const emptied = paymentsOf(before).length > 0 && payments.length === 0
  const paidLate = to === 'PaidLate' && from !== 'PaidLate'
  // It can become paid late with no payment becoming final: by a record on the chain, or once Starknet has been read.
  const lateSettled =
    paidLate && !settled.some(isLate) ? payments.filter(({ final }) => final).slice(-1) : settled.filter(isLate)
  // More money for an order that is paid must not fail it.
  const afterExpiration = to === 'Expired' || paidLate
  return [
    ...about('InvoiceReceivedPayment', received.filter(isOnTime), false),
    ...about('InvoicePaymentSettled', settled.filter(isOnTime), false),
    ...when(expires || emptied, { type: 'InvoiceExpired', partiallyPaid }),
    ...when(expires && partiallyPaid, { type: 'InvoiceExpiredPaidPartial' }),
    ...about('InvoiceReceivedPayment', received.filter(isLate), afterExpiration),
    ...about('InvoicePaymentSettled', lateSettled, afterExpiration),
    ...when(paidLate, { type: 'InvoicePaidAfterExpiration' }),
  ]
}

/** For any other. Greenfield has no event for going back to `New`: the shop waits on, and hears how it ends. */
function statusEvents({ additionalStatus, outflows }: Invoice, { from, to, received, settled }: News): InvoiceEvent[] {
  const [manuallyMarked, overPaid] = [additionalStatus === 'Marked', additionalStatus === 'PaidOver']
  const becomes = (phase: Phase): boolean => to === phase && from !== phase
  // A sale that has been swept is news only to a restored store, and `InvoiceProcessing` would reopen the shop's order.
  const skipsProcessing = from === 'New' && to === 'Settled' && !manuallyMarked && outflows.length === 0
  const afterExpiration = to === 'Invalid' && (from === 'Invalid' || from === 'Expired')
  return [
    ...about('InvoiceReceivedPayment', received, afterExpiration),
    ...when(becomes('Processing') || skipsProcessing, { type: 'InvoiceProcessing', overPaid }),
    ...about('InvoicePaymentSettled', settled, afterExpiration),
    ...when(becomes('Settled'), { type: 'InvoiceSettled', manuallyMarked, overPaid }),
    ...when(becomes('Invalid'), { type: 'InvoiceInvalid', manuallyMarked }),
  ]
}

/** In the order in which they are to be sent. `before` is undefined for a new invoice. */
export function eventsOf(before: Invoice | undefined, after: Invoice): InvoiceEvent[] {
  if (!before) return [{ type: 'InvoiceCreated' }]
  const wasFinal = new Map(paymentsOf(before).map(({ id, final }) => [id, final]))
  const news: News = {
    from: phaseOf(before),
    to: phaseOf(after),
    received: paymentsOf(after).filter(({ id }) => !wasFinal.has(id)),
    settled: paymentsOf(after).filter(({ id, final }) => final && !wasFinal.get(id)),
  }
  const refunds = refsOf(after).filter((ref) => !refsOf(before).includes(ref))
  return [
    ...(after.status === 'Expired' ? expiryEvents(before, after, news) : statusEvents(after, news)),
    // A refund in several tokens is one pull payment.
    ...when(refunds.length > 0, { type: 'InvoiceRefund', pullPaymentId: refunds.join('-') }),
  ]
}

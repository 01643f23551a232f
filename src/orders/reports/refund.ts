import { hasHost, type Settings } from '../../config/settings'
import { readOutbox } from '../../settlement/outbox'
import { FatalError, UsageError } from '../../support/errors'
import { printable } from '../../support/text'
import type { Hold } from '../entry'
import type { PaymentView } from '../payment-view'
import { obstacles } from './advice'
import type { Desk } from './desk'
import { findPayments } from './search'
import { paymentTable } from './text'

const MOST_LISTED = 20

/** Holds under which the host chain cannot be asked for the rejection that a refund follows. */
const NO_REJECTION: Partial<Record<Hold, string>> = {
  HostStalled: 'until the host chain resumes',
  HistoryUnavailable: 'until HOST_RPC_URL names an archive node',
  DeliveryUnproven: 'for good, since a delivery may have happened',
}

/**
 * The one payment that `id` means. Buyers choose their opIds, and can copy another's or even a payment's id, so no
 * match is preferred to another. With `exact`, opIds are not looked at.
 */
export async function pickPayment(desk: Desk<Settings>, id: string, exact: boolean): Promise<PaymentView> {
  const matches = await findPayments(desk, exact ? { payment: id } : { id }, MOST_LISTED)
  const [payment] = matches
  if (!payment) {
    const kinds = exact ? 'id' : 'id or opId'
    throw new FatalError(`No payment has the ${kinds} "${printable(id)}". Look for it with \`seller-squid orders\`.`)
  }
  if (matches.length > 1) {
    throw new UsageError(
      [
        `More than one payment answers to "${printable(id)}", so nothing was done.`,
        ...paymentTable(matches),
        'See who paid each with `seller-squid orders PAYMENT`, then run `seller-squid refund --payment PAYMENT`.',
      ].join('\n'),
    )
  }
  return payment
}

const LOCKED = 'It arrived locked, perhaps for ever. The refund is paid from free money, and the locked money stays.'

function riskWithNoHost(payment: PaymentView, receiver: string): string | undefined {
  const risks = [
    ...(payment.unclaimedReason === 'Locked' ? [LOCKED] : []),
    ...(payment.opId === null
      ? []
      : [
          'It has the remark of a purchase. If another seller served that, the buyer keeps both the item and the money.',
        ]),
  ]
  const what = `--force returns ${payment.amountTokens} ${payment.token} to ${receiver}.`
  return risks.length > 0 ? [what, ...risks].join('\n') : undefined
}

/** What `--force` risks for this payment; undefined when the host chain has rejected it, and so nothing. */
export async function riskOfForcing(
  payment: PaymentView,
  receiver: string,
  { db, problems, settings }: Desk<Settings>,
): Promise<string | undefined> {
  if (payment.state === 'Rejected') return undefined
  if (!hasHost(settings)) return riskWithNoHost(payment, receiver)
  const delivery = Buffer.from(`${payment.id} delivered`).toString('hex')
  const sent = (await readOutbox(db, 'host')).find(({ bytes }) => bytes.includes(delivery))
  const isLocked = payment.unclaimedReason === 'Locked'
  const hostIsOut = problems.some(({ code }) => ['HostStalled', 'HostUnreachable', 'ProcessorDown'].includes(code))
  const blocked = hostIsOut || (payment.holdReason !== null && payment.holdReason in NO_REJECTION)
  return [
    `--force returns ${payment.amountTokens} ${payment.token} to ${receiver} without a rejection on the host chain.`,
    ...(isLocked ? [LOCKED] : []),
    payment.product
      ? 'The risk: if the order was delivered in a block that we have not seen, or a delivery is still on its way, ' +
        'the buyer keeps both the item and the money. That cannot be undone.'
      : 'This payment started no order, so the risk is only that a copy of the service with other settings sold for it.',
    ...(sent ? [`A delivery of it HAS been sent, and can run in any host block before ${sent.diesAt}.`] : []),
    ...(blocked || isLocked ? [] : ['The host chain is working, so a refund without --force would do, with no risk.']),
  ].join('\n')
}

/** What follows a request that has just been made. */
export function afterRequest(payment: PaymentView, forced: boolean, desk: Desk<Settings>): string {
  const { state, holdReason, product } = payment
  const rejectsFirst = hasHost(desk.settings) && !forced && state !== 'Rejected' && payment.refundRequest !== 'Forced'
  const wait = rejectsFirst && holdReason && NO_REJECTION[holdReason]
  return [
    rejectsFirst ? 'The processor will reject it on the host chain, and then send it.' : 'The processor will send it.',
    rejectsFirst && product && 'A delivery that is already on its way would win, and then nothing is refunded.',
    wait && `It stays held ${wait}; --force does not wait.`,
    holdReason === 'InsufficientFunds' &&
      state === 'Rejected' &&
      `It stays held until the payer key is funded.${desk.funding ? ` ${desk.funding}.` : ''}`,
    ...obstacles(desk.problems.filter(({ code }) => rejectsFirst || !/^(Host|Registrar)/.test(code))),
  ]
    .filter(Boolean)
    .join(' ')
}

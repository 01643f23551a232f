import { hasHost, type Settings } from '../../config/settings'
import { type Hold, type State, UNDECIDED } from '../entry'
import type { PaymentView } from '../payment-view'
import type { Desk } from './desk'

/** Commands name the payment by its id. An opId is a stranger's text, and must not be pasted into a shell. */
const refund = ({ id }: PaymentView, flags = ''): string => `\`seller-squid refund ${id}${flags}\``

/** Whether it is the payer's turn, and no longer the registrar's. */
const awaitsPayer = ({ state, refundRequest }: PaymentView): boolean =>
  !UNDECIDED.includes(state) || refundRequest === 'Forced'

/** The flag with which a payment's outstanding transfer is asked for again. */
const again = ({ state }: PaymentView): string => (state === 'Completed' ? ' --excess' : '')

const WHEN_HELD: Record<Hold, (payment: PaymentView, funding?: string) => string> = {
  HostStalled: (payment) =>
    'The host chain has stalled. This goes on by itself when it resumes. ' +
    `If it never will, run ${refund(payment, ' --force')}.`,
  HistoryUnavailable: () =>
    'The host node has pruned blocks in which this may have been delivered. ' +
    'Point HOST_RPC_URL at an archive node and restart.',
  DeliveryUnproven: (payment) =>
    'The host chain reported neither a delivery nor a failure. Look at the attempt in an explorer, ' +
    `and only if nothing was delivered run ${refund(payment, ' --force')}.`,
  InsufficientFunds: (payment, funding = 'Fund that key on the seller chain') =>
    awaitsPayer(payment)
      ? `The payer key cannot afford it and keep its reserve for fees. ${funding}, and this goes on by itself.`
      : 'The registrar cannot afford it. Fund that key on the host chain, and this goes on by itself.',
  NotPermitted: (payment) =>
    awaitsPayer(payment)
      ? 'The seller chain filters the payer’s call. It is tried again from time to time, and goes on by itself.'
      : 'The host chain filters the call, or the registrar lacks the authority for it. This goes on by itself once that ends.',
  RefundTooSmall: (payment) => `The refund is below REFUND_MIN. To send it anyway, run ${refund(payment)}.`,
  RefundTooLarge: (payment) => `The refund is above REFUND_AUTO_MAX. To approve it, run ${refund(payment)}.`,
  RefundFailed: (payment) =>
    `The seller chain refused the refund (${payment.refundError}). Once the cause is gone, run ${refund(payment, again(payment))}.`,
  AssetFrozen: (payment) =>
    `The issuer of ${payment.token} has frozen it or the payer’s account, or blocked the receiver. This goes on by itself once that ends.`,
  ReceiverNotReady: (payment) =>
    `The receiver’s account cannot hold this amount of ${payment.token}. This goes on by itself once it has been funded. ` +
    `To pay another account, run ${refund(payment, `${again(payment)} --to ADDRESS`)}.`,
}

const OTHERWISE: Record<State, (payment: PaymentView) => string> = {
  Unclaimed(payment) {
    const { unclaimedReason: reason } = payment
    if (reason === 'Locked')
      return 'It is kept, and cannot be spent while it is locked. A refund would be paid from free money.'
    const earlier = reason === 'AssetsNotOpen' ? ' It may have been settled by hand.' : ''
    return `It started no order, and is kept.${earlier} To return it, run ${refund(payment, reason === 'NoSender' ? ' --to ADDRESS' : '')}.`
  },
  Received: () => 'It will be checked against the rules, once the host chain has finalized a block as late as it.',
  Accepted: () => 'It passed the rules, and will be delivered.',
  Declined: ({ refundRequest }) =>
    refundRequest === 'Forced'
      ? 'The refund will be sent, with no rejection on the host chain.'
      : 'It will be rejected on the host chain, and then refunded in full.',
  Delivered: () => 'It was delivered. The receipt will follow on the seller chain.',
  Rejected: () => 'It was rejected, and will be refunded in full.',
  Completed(payment) {
    const { amountPlanck, pricePlanck, excessExtrinsicHash } = payment
    const isKept = pricePlanck !== null && BigInt(amountPlanck) > BigInt(pricePlanck) && !excessExtrinsicHash
    return `Nothing: it was delivered.${isKept ? ` To return what was paid above the price, run ${refund(payment, ' --excess')}.` : ''}`
  },
  Refunded: () => 'Nothing: it was refunded.',
}

/** What happens to a payment next, or what the operator has to do. `requested`: a refund request is in the queue. */
export function adviceFor(
  payment: PaymentView,
  requested: boolean,
  { height, problems, settings, funding }: Desk<Settings>,
): string {
  const { state, holdReason, block } = payment
  if (state === 'Completed' && holdReason) return WHEN_HELD[holdReason](payment, funding)
  if (state === 'Completed' && requested && !payment.excessExtrinsicHash)
    return ['The excess will be returned.', ...obstacles(problems)].join(' ')
  if (state === 'Completed' || state === 'Refunded') return OTHERWISE[state](payment)
  if (block > height) return `Its block is not final yet (block ${height} is). Nothing is done until it is.`
  const asked = requested && state !== 'Delivered'
  if (holdReason && !asked) return WHEN_HELD[holdReason](payment, funding)
  if (state === 'Unclaimed' && !asked) return OTHERWISE[state](payment)
  const course = hasHost(settings) ? OTHERWISE[state](payment) : 'The refund will be sent.'
  const next = asked ? 'A refund was asked for, and the processor will take it up.' : course
  return [next, ...obstacles(problems)].join(' ')
}

export function obstacles(problems: Desk['problems']): string[] {
  return problems.length === 0 ? [] : [`It may have to wait: ${problems.map(({ message }) => message).join(' ')}`]
}

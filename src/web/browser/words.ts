// What the seller's states mean to a buyer.
import type { Order, UnclaimedPayment } from 'seller-squid/client'

export type Tone = 'good' | 'busy' | 'warn' | 'bad' | 'plain'

const BY_ITSELF = 'It goes on by itself once that is mended.'
const ASK = 'Contact the seller and quote the order id.'

const HOLDS: Record<string, string> = {
  HostStalled: `The chain that delivers your order has stopped. ${BY_ITSELF}`,
  InsufficientFunds: `The seller’s account is short of funds. ${BY_ITSELF}`,
  HistoryUnavailable: `The seller cannot yet check whether it was delivered, and neither delivers nor refunds until it can. ${ASK}`,
  DeliveryUnproven: `The chain did not say whether it was delivered, so a person has to look. ${ASK}`,
  RefundTooSmall: `The amount is too small to be returned automatically. ${ASK}`,
  RefundTooLarge: `A refund of this size waits for the seller’s approval. ${ASK}`,
  RefundFailed: `The chain refused the refund, and the seller has to send it again. ${ASK}`,
  NotPermitted: `The chain does not let the seller do this just now. It goes on by itself if that changes. ${ASK}`,
  AssetFrozen:
    'The token’s issuer has frozen the token, or an account that the refund needs. It is sent once the issuer lifts that.',
  ReceiverNotReady:
    'The account cannot receive it yet. It is sent once the account holds the minimum balance of this token.',
}

export const UNCLAIMED: Record<UnclaimedPayment['reason'], string> = {
  NoRemark: 'The payment did not say what it was for.',
  InvalidRemark: 'The payment’s remark is not an order for this seller.',
  DuplicateOpId: 'An earlier order has the same id.',
  NoSender: 'The payment names no sender, as when it comes from another chain.',
  Locked: 'The payment came with a vesting schedule, so it cannot be spent.',
  AssetsNotOpen: 'The payment was in a token that the seller did not take at the time.',
}

export interface Standing {
  tone: Tone
  label: string
  /** What has happened to the order and the money, and what comes next. */
  text: string
}

export function standingOf({ status, refundStatus, holdReason, error }: Order): Standing {
  const hold = refundStatus === 'Failed' ? HOLDS.RefundFailed : holdReason && (HOLDS[holdReason] ?? ASK)
  if (status === 'Successful' || status === 'InBlock') {
    return { tone: 'good', label: 'Delivered', text: 'It now belongs to the recipient. There is nothing more to do.' }
  }
  if (status === 'Processing') {
    return hold
      ? { tone: 'warn', label: 'On hold', text: `Your payment arrived, but the order is on hold. ${hold}` }
      : { tone: 'busy', label: 'In progress', text: 'Your payment arrived. The order goes on if you close this page.' }
  }
  const why = `We could not deliver this order. ${reasonOf(error)}`
  if (refundStatus === 'Fulfilled') {
    return { tone: 'plain', label: 'Refunded', text: `${why} Your payment was returned in full.` }
  }
  return hold
    ? { tone: 'warn', label: 'Refund on hold', text: `${why} Your payment has not been returned yet. ${hold}` }
    : { tone: 'busy', label: 'Refunding', text: `${why} Your payment is being returned in full.` }
}

/** A reason is a sentence, or the chain's own error, such as `Domains.DomainAlreadyOwned`. */
function reasonOf(error: Order['error']): string {
  if (!error) return ''
  if (error.reason.includes(' ')) return error.reason
  // The rules see the chain as it was at the start of the payment's slot, so a name taken since is refused by the chain.
  return error.status === 'ErrorRegUnavailable' ? 'The name is taken.' : `The chain refused it (${error.reason}).`
}

export function standingOfUnclaimed({ reason, refundStatus }: UnclaimedPayment): Standing {
  const why = `Your payment arrived, but started no order. ${UNCLAIMED[reason]}`
  if (refundStatus === 'Fulfilled') return { tone: 'plain', label: 'Refunded', text: `${why} It was returned in full.` }
  if (refundStatus === 'Waiting')
    return { tone: 'busy', label: 'Refunding', text: `${why} The seller is returning it.` }
  const next = 'It is not returned automatically: contact the seller and quote the payment id.'
  return { tone: 'warn', label: 'Unclaimed', text: `${why} ${next}` }
}

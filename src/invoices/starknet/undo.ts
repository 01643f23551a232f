// Takes a transfer from an invoice whose payment it was not. Pure.
import { accountsOf, assessmentOf } from '../books'
import { Refusal } from '../errors'
import type { Invoice } from '../invoice'
import { concluded } from '../judge'
import { towardsPrice } from '../status'
import { withStarknet } from './books'

const refused = (why: string): Refusal =>
  new Refusal('Conflict', `${why}, so the transfer stays with it. Mark the right invoice Settled instead.`, 'transfer')

const isPaid = ({ status, additionalStatus }: Invoice): boolean =>
  status === 'Settled' || additionalStatus === 'PaidLate'

/** When the payment came with which the price was made up. */
const paidAt = (invoice: Invoice): number | undefined => towardsPrice(invoice).at(-1)?.time

/** Whether money on the seller chain that may have left, or be on its way, would change hands. */
function takesBackSent(before: Invoice, after: Invoice): boolean {
  const [was, now] = [assessmentOf(before).shares, assessmentOf(after).shares]
  return accountsOf(before).some(
    ({ assetId }) =>
      now.shop.of(assetId) < was.shop.of(assetId) ||
      (before.refundAddress !== undefined && now.buyer.of(assetId) < was.buyer.of(assetId)),
  )
}

/** The invoice as it would be had the transfer never been its own. Throws a `Refusal` if money has moved because of it. */
export function withoutTransfer(invoice: Invoice, transferId: string): Invoice {
  const { payments = [], refunds = [], repayments = [] } = invoice.starknet ?? {}
  if (refunds.length + repayments.length > 0) throw refused('The invoice has a refund on Starknet')
  const rest = withStarknet(invoice, { payments: payments.filter(({ id }) => id !== transferId) })
  const { mark, owner } = invoice.decisions
  const undecided = concluded({ ...rest, decisions: { mark }, wakeAt: 0 })
  const isStillLate = invoice.status === 'Expired' && undecided.status === 'Expired' && !assessmentOf(undecided).owner
  // Late money was weighed only as far as it made up the price. The buyer's on the seller chain may be going back.
  const wasWeighed = !isPaid(invoice) || paidAt(rest) === paidAt(invoice)
  const stands = (isStillLate && wasWeighed) || (owner === 'buyer' && invoice.payments.length > 0)
  const judged = stands ? concluded({ ...rest, wakeAt: 0 }) : undecided
  // Greenfield has no event for an invoice that is open again, so the shop would go on taking it for paid.
  const isUnpaid = isPaid(invoice) && !isPaid(judged) && judged.status !== 'Processing'
  const after = isUnpaid ? concluded({ ...judged, decisions: { mark: 'Invalid' } }) : judged
  if (takesBackSent(invoice, after)) {
    throw refused('Because of it, the invoice’s money on the seller chain has been sent or is being sent')
  }
  return after
}

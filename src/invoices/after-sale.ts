// Which refunds after a sale are still open, and which can never be sent. Pure.
import { Tally } from '../support/token'
import { accountsOf, isSent } from './books'
import type { Invoice, Refund } from './invoice'

export const unsentRefunds = (invoice: Invoice): Refund[] =>
  invoice.refunds.filter((refund) => !isSent(refund, invoice))

const roomOf = (invoice: Invoice): Tally =>
  new Tally(accountsOf(invoice).map(({ assetId, refundable }) => ({ assetId, planck: refundable })))

/** Those for which the records, and the approved ones before them, leave no room. */
export function beyondPaid(invoice: Invoice): Refund[] {
  const room = roomOf(invoice)
  return unsentRefunds(invoice).filter(({ amount: { planck, assetId }, approvedAt }) => {
    if (planck > room.of(assetId)) return true
    if (approvedAt !== undefined) room.add({ planck: -planck, assetId })
    return false
  })
}

/** One that has been approved may be on its way, unless the records alone leave no room for it. */
export function declinable(invoice: Invoice): Refund[] {
  const room = roomOf(invoice)
  return unsentRefunds(invoice).filter(
    ({ amount, approvedAt }) => approvedAt === undefined || amount.planck > room.of(amount.assetId),
  )
}

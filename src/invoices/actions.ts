// What a shop, a buyer or the operator can do to an invoice. Each is pure, and meant for `InvoiceStore.change`.
import { type AccountId, NOBODY } from '../support/account'
import type { Amount } from '../support/token'
import { declinable, unsentRefunds } from './after-sale'
import { accountsOf, assessmentOf } from './books'
import { Refusal } from './errors'
import type { Approval, Invoice, Mark, Refund, Till } from './invoice'

const MAX_REFUNDS = 50

/** Brings the status up to date, and asks the processor to look at the invoice. */
export function woken(invoice: Invoice): Invoice {
  const { status, additionalStatus } = assessmentOf(invoice)
  return { ...invoice, status, additionalStatus, wakeAt: 0 }
}

function whyNotMark({ status, decisions: { owner } }: Invoice, mark: Mark): string | undefined {
  if (status === mark) return `The invoice is ${mark} already.`
  if (mark === 'Invalid' && owner === 'shop') return 'The money is the shop’s already. Refund it instead.'
  if (mark === 'Settled' && owner === 'buyer') return 'The money is going back to the buyer, so it cannot be Settled.'
  return undefined
}

export const availableMarks = (invoice: Invoice): Mark[] =>
  (['Settled', 'Invalid'] as const).filter((mark) => !whyNotMark(invoice, mark))

export function marked(invoice: Invoice, mark: Mark): Invoice {
  const why = whyNotMark(invoice, mark)
  if (why) throw new Refusal('Conflict', why, 'status')
  return woken({ ...invoice, decisions: { ...invoice.decisions, mark } })
}

export function requireRefundable(invoice: Invoice, address: AccountId, by: 'buyer' | 'operator', till: Till): void {
  if (address === NOBODY || address === invoice.address || (by === 'buyer' && till.ownAccounts.includes(address))) {
    throw new Refusal('Invalid', 'That address cannot take a refund. Give one from your own wallet.', 'address')
  }
}

/** The buyer names it once. The operator may change it, and may name an account of the seller's own. */
export function withRefundAddress(invoice: Invoice, address: AccountId, by: 'buyer' | 'operator', till: Till): Invoice {
  if (address === invoice.refundAddress) return invoice
  if (by === 'buyer' && invoice.refundAddress) {
    throw new Refusal('Conflict', 'The refund address has been set. Ask the shop to change it.', 'address')
  }
  requireRefundable(invoice, address, by, till)
  return woken({ ...invoice, refundAddress: address })
}

/** What a new refund in one token may be at most, given those that are sent or asked for. */
export function stillRefundable(invoice: Invoice, assetId: number | undefined): bigint {
  const waiting = unsentRefunds(invoice).filter(({ amount }) => amount.assetId === assetId)
  const most = accountsOf(invoice).find((account) => account.assetId === assetId)?.refundable ?? 0n
  const left = waiting.reduce((rest, { amount }) => rest - amount.planck, most)
  return left > 0n ? left : 0n
}

/** The shop asks for a refund after a sale. */
export function withRefund(invoice: Invoice, amount: Amount, { ref, now }: { ref: string; now: number }): Invoice {
  if (invoice.decisions.owner !== 'shop') {
    throw new Refusal('Conflict', 'The shop has not been paid, so there is nothing to refund.')
  }
  if (invoice.refunds.length >= MAX_REFUNDS) {
    throw new Refusal('Conflict', `An invoice has at most ${MAX_REFUNDS} refunds.`)
  }
  if (amount.planck <= 0n || amount.planck > stillRefundable(invoice, amount.assetId)) {
    const message = 'A refund must be above zero, and with earlier ones at most what the shop was paid in that token.'
    throw new Refusal('Invalid', message, 'amount')
  }
  return woken({ ...invoice, refunds: [...invoice.refunds, { ref, amount, requestedAt: now }] })
}

/** The operator agrees to these refunds, and to no others that may have been asked for meanwhile. */
export function approved(invoice: Invoice, refs: string[], now: number): Invoice {
  const unaddressed = invoice.refundAddress ? undefined : true
  const refunds = invoice.refunds.map((each): Refund =>
    refs.includes(each.ref) ? { ...each, approvedAt: each.approvedAt ?? now, unaddressed } : each,
  )
  return woken({ ...invoice, refunds })
}

/** The operator agrees that what is owed goes back. It holds for that address alone, and for no later payment. */
export const withApproval = (invoice: Invoice, approval: Approval): Invoice => woken({ ...invoice, approval })

/** The operator turns down those of these refunds that cannot be on their way. */
export function declined(invoice: Invoice, refs: string[]): Invoice {
  const gone = declinable(invoice).filter(({ ref }) => refs.includes(ref))
  return woken({ ...invoice, refunds: invoice.refunds.filter((each) => !gone.includes(each)) })
}

// An invoice as its merchant sees it. Pure.
import { availableMarks } from '../../invoices/actions'
import { accountsOf, isSent } from '../../invoices/books'
import type { LoggedDecision } from '../../invoices/decisions/log'
import type { Hold, Invoice, Till } from '../../invoices/invoice'
import { metadataText } from '../../invoices/metadata'
import { lateAdvice } from '../../invoices/reports/advice'
import { tellDecisions } from '../../invoices/reports/decisions'
import { tellInvoice } from '../../invoices/reports/story'
import { mayBeOutOfDate } from '../../invoices/store/progress'
import { isHeld } from '../../invoices/uncounted'
import { showing } from '../../support/show'
import { moneyOf } from '../invoice/money'
import { paymentsOf } from '../invoice/present'
import type { InvoiceDetail, InvoiceRow } from './data'

export function rowOf(invoice: Invoice): InvoiceRow {
  const { id, terms, status, additionalStatus } = invoice
  return {
    id,
    orderId: metadataText(invoice, 'orderId'),
    description: metadataText(invoice, 'itemDesc'),
    status,
    additionalStatus,
    held: isHeld(invoice),
    lateUncounted: additionalStatus === 'PaidPartial' && invoice.decisions.late !== undefined,
    amount: terms.amount,
    currency: terms.currency,
    createdAt: terms.createdAt,
  }
}

/** Holds are what the processor found when it last looked. A mark or a refund address may have ended one since. */
function stillHolds({ reason, party, assetId, ref }: Hold, invoice: Invoice): boolean {
  if (reason === 'NoRefundAddress' && invoice.refundAddress) return false
  if (party === 'shop' || ref) return true
  return accountsOf(invoice).some((account) => account.assetId === assetId && account.owedToBuyer > 0n)
}

export function detailOf(stored: Invoice, till: Till, link: string, log: LoggedDecision[]): InvoiceDetail {
  const invoice = { ...stored, holds: stored.holds.filter((hold) => stillHolds(hold, stored)) }
  const { terms, metadata } = invoice
  const { address, refundAddress, prices, accounts, holds, uncounted, starknet } = tellInvoice(invoice, till)
  const show = showing(till, terms)
  return {
    ...rowOf(invoice),
    link,
    address,
    refundAddress,
    prices,
    accounts,
    holds,
    lateAdvice: holds.length > 0 ? undefined : lateAdvice(invoice),
    uncounted,
    outOfDate: mayBeOutOfDate(invoice, till),
    starknet,
    metadata,
    expiresAt: terms.expiresAt,
    earlierKey: invoice.payer !== till.payer,
    marks: availableMarks(invoice),
    decisions: tellDecisions(invoice, till, log),
    payments: paymentsOf(invoice, till),
    transfers: invoice.outflows.map(({ amount, reason, time, to, extrinsicHash, failure }) => ({
      ...moneyOf(amount, show),
      reason,
      time,
      failure,
      to: to && show.account(to),
      hash: extrinsicHash,
    })),
    refunds: invoice.refunds
      .filter((refund) => !isSent(refund, invoice))
      .map(({ amount, requestedAt, approvedAt }) => ({
        ...moneyOf(amount, show),
        requestedAt,
        approved: approvedAt !== undefined,
      })),
  }
}

import type { Invoice } from '../invoices/invoice'
import type { InvoiceStore } from '../invoices/store'
import { proposeRefund, type RefundWish } from '../ops/desk/invoices/refund'
import { findInvoices } from '../ops/desk/invoices/search'
import { tellInvoice } from '../ops/desk/invoices/story'
import { invoiceTable } from '../ops/desk/invoices/text'
import { jsonLine } from '../ops/desk/text'
import type { AccountId } from '../support/account'
import { UsageError } from '../support/errors'
import { printable } from '../support/text'
import { confirm } from './confirm'
import type { Context } from './context'

export interface InvoiceRefundOptions extends Omit<RefundWish, 'to'> {
  invoice?: true
  to?: string
  yes?: true
  json?: true
}

const MOST_LISTED = 20

/** The one invoice that `id` means, if any. A shop may make several for one order. */
export async function pickInvoice(store: InvoiceStore, id: string): Promise<Invoice | undefined> {
  const matches = await findInvoices(store, { id }, MOST_LISTED)
  if (matches.length <= 1) return matches[0]
  const till = await store.till()
  const lines = [
    `More than one invoice answers to "${printable(id)}", so nothing was done. Name one by its id.`,
    ...invoiceTable(matches.map((invoice) => tellInvoice(invoice, till))),
  ]
  throw new UsageError(lines.join('\n'))
}

export async function refundInvoice(
  context: Context,
  invoice: Invoice,
  to: AccountId | undefined,
  options: InvoiceRefundOptions,
): Promise<void> {
  const { print, signal } = context
  const { amount, token, decline, ref } = options
  if (amount === undefined && token !== undefined) throw new UsageError('--token needs --amount.')
  if (amount !== undefined && (decline || ref !== undefined)) {
    throw new UsageError('--amount makes a new refund, so it does not go with --decline or --ref.')
  }
  const store = await context.invoices()
  const till = await store.till()
  const proposal = proposeRefund(invoice, { to, amount, token, decline, ref }, till, Date.now())
  process.stderr.write(`${[...invoiceTable([tellInvoice(invoice, till)]), '', ...proposal.lines].join('\n')}\n`)
  if (proposal.sends && !options.yes) await confirm('go on', signal)

  const story = tellInvoice(await proposal.carryOut(store), till)
  print(options.json ? jsonLine(story) : `Done. Follow it with \`seller-squid orders ${story.address}\`.`)
}

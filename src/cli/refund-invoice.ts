import type { Invoice, Till } from '../invoices/invoice'
import type { Proposal } from '../invoices/reports/proposal'
import { proposeRefund, type RefundWish } from '../invoices/reports/refund'
import { tellInvoice } from '../invoices/reports/story'
import { invoiceTable } from '../invoices/reports/text'
import { proposeOnStarknet, type StarknetWish } from '../invoices/starknet/reports/proposals'
import type { InvoiceStore } from '../invoices/store'
import { findInvoices } from '../invoices/store/search'
import type { Context } from '../service/context'
import type { AccountId } from '../support/account'
import { UsageError } from '../support/errors'
import { jsonLine } from '../support/terminal'
import { printable } from '../support/text'
import { confirm } from './confirm'

export interface InvoiceRefundOptions extends Omit<RefundWish, 'to'>, StarknetWish {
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

function propose(invoice: Invoice, to: AccountId | undefined, options: InvoiceRefundOptions, till: Till): Proposal {
  const { amount, token, decline, ref, starknetTo, repaid, hash } = options
  const isGiven = (...values: unknown[]): boolean => values.some((value) => value !== undefined)
  if (isGiven(token) && !isGiven(amount, repaid)) throw new UsageError('--token needs --amount or --repaid.')
  if (isGiven(hash) && !isGiven(repaid)) throw new UsageError('--hash needs --repaid.')
  if (isGiven(starknetTo, repaid)) {
    if (isGiven(to, amount, decline, ref))
      throw new UsageError('Give the options for Starknet in a command of their own.')
    return proposeOnStarknet(invoice, { starknetTo, repaid, token, hash }, till, Date.now())
  }
  if (isGiven(amount) && isGiven(decline, ref)) {
    throw new UsageError('--amount makes a new refund, so it does not go with --decline or --ref.')
  }
  // A Starknet address reads as an account in hex, of which nobody has the key.
  if ((till.starknet ?? invoice.terms.starknet) && options.to?.trim().startsWith('0x')) {
    throw new UsageError('--to must be in SS58 form here. For an address on Starknet, use --starknet-to.')
  }
  return proposeRefund(invoice, { to, amount, token, decline, ref }, till, Date.now())
}

/** Shows what would change, asks, and stores it. */
export async function carryOut(
  context: Context,
  invoice: Invoice,
  proposal: Proposal,
  options: { yes?: true; json?: true },
): Promise<void> {
  const store = await context.invoices()
  const till = await store.till()
  process.stderr.write(`${[...invoiceTable([tellInvoice(invoice, till)]), '', ...proposal.lines].join('\n')}\n`)
  if (proposal.asks && !options.yes) await confirm('go on', context.signal)
  const story = tellInvoice(await proposal.carryOut(store), till)
  context.print(options.json ? jsonLine(story) : `Done. Follow it with \`seller-squid orders ${story.address}\`.`)
}

export async function refundInvoice(
  context: Context,
  invoice: Invoice,
  to: AccountId | undefined,
  options: InvoiceRefundOptions,
): Promise<void> {
  const till = await (await context.invoices()).till()
  await carryOut(context, invoice, propose(invoice, to, options, till), options)
}

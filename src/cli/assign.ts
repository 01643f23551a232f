import { proposeAssignment } from '../invoices/starknet/reports/proposals'
import { findTransfer, type ListedTransfer } from '../invoices/starknet/transfers'
import type { InvoiceStore } from '../invoices/store'
import type { Context } from '../service/context'
import { FatalError } from '../support/errors'
import { printable } from '../support/text'
import { explainRefusal } from './invoice-refusal'
import { carryOut, pickInvoice } from './refund-invoice'

export interface Options {
  yes?: true
  json?: true
}

export async function pickTransfer(store: InvoiceStore, id: string): Promise<ListedTransfer> {
  const transfer = await findTransfer(store.db, id.trim())
  if (transfer) return transfer
  throw new FatalError(
    `No Starknet transfer has the id "${printable(id)}". List them with \`seller-squid orders --starknet\`.`,
  )
}

async function assign(context: Context, [transferId = '', id = '']: string[], options: Options): Promise<void> {
  const store = await context.invoices()
  const transfer = await pickTransfer(store, transferId)
  const invoice = await pickInvoice(store, id)
  if (!invoice)
    throw new FatalError(`No invoice answers to "${printable(id)}". Look for it with \`seller-squid orders\`.`)
  await carryOut(context, invoice, proposeAssignment(transfer, invoice, await store.till()), options)
}

export const run: typeof assign = (...args) => assign(...args).catch(explainRefusal)

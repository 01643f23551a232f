import { proposeUnassignment } from '../invoices/starknet/reports/proposals'
import type { Context } from '../service/context'
import { FatalError } from '../support/errors'
import { type Options, pickTransfer } from './assign'
import { explainRefusal } from './invoice-refusal'
import { carryOut } from './refund-invoice'

async function unassign(context: Context, [transferId = '']: string[], options: Options): Promise<void> {
  const store = await context.invoices()
  const transfer = await pickTransfer(store, transferId)
  const invoice = await store.get(transfer.invoiceId ?? '')
  if (!invoice) throw new FatalError('That transfer belongs to no invoice.')
  await carryOut(context, invoice, proposeUnassignment(transfer, invoice, await store.till()), options)
}

export const run: typeof unassign = (...args) => unassign(...args).catch(explainRefusal)

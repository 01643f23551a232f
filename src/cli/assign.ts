import { selectTransfers } from '../invoices/starknet/transfers'
import { proposeAssignment } from '../ops/desk/starknet/proposals'
import { FatalError } from '../support/errors'
import { printable } from '../support/text'
import type { Context } from './context'
import { explainRefusal } from './invoice-refusal'
import { carryOut, pickInvoice } from './refund-invoice'

interface Options {
  yes?: true
  json?: true
}

async function assign(context: Context, [transferId = '', id = '']: string[], options: Options): Promise<void> {
  const store = await context.invoices()
  const [transfer] = await selectTransfers(store.db, 'id = $1 AND NOT gone', [transferId.trim()])
  if (!transfer) {
    throw new FatalError(
      `No Starknet transfer has the id "${printable(transferId)}". List them with \`seller-squid orders --starknet\`.`,
    )
  }
  const invoice = await pickInvoice(store, id)
  if (!invoice)
    throw new FatalError(`No invoice answers to "${printable(id)}". Look for it with \`seller-squid orders\`.`)
  await carryOut(context, invoice, proposeAssignment(transfer, invoice, await store.till()), options)
}

export const run: typeof assign = (...args) => assign(...args).catch(explainRefusal)

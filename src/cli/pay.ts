import { UsageError } from '../support/errors'
import type { Context } from './context'
import { findInvoice, openDevWallet, paymentFor, shown, untilFinal } from './dev-wallet'
import { assessmentOf } from '../invoices/books'
import type { Invoice } from '../invoices/invoice'
import { amountDue } from '../invoices/status'

interface Options {
  token?: string
  json?: boolean
}

export async function run(context: Context, [link = '', amount]: string[], options: Options): Promise<void> {
  const { config, print, signal } = context
  const say = options.json ? () => {} : print
  const wallet = await openDevWallet(config.buyer().rpcUrl, '//Alice', context)
  const store = await context.invoices()
  const before = await findInvoice(store, link)
  if (!before) throw new UsageError('The sandbox has no such invoice. Give its link, its id or its address.')

  const payment = paymentFor(before, (await store.till()).tokens, { token: options.token, amount })
  say(`Alice pays ${shown(payment.planck, payment)}. This is the sandbox, and its money is not real.`)
  const extrinsicHash = await wallet.pay(before.address, payment)
  const invoice = await untilFinal(store, before.id, extrinsicHash, signal)
  const { status, additionalStatus } = invoice
  if (options.json) return print(JSON.stringify({ status, additionalStatus, extrinsicHash }))
  print(`The invoice is ${status}${additionalStatus === 'None' ? '' : ` (${additionalStatus})`}.`)
  if (status === 'New') print(`Still due: ${stillDue(invoice)}.`)
}

function stillDue(invoice: Invoice): string {
  const { paid } = assessmentOf(invoice)
  return invoice.terms.methods.map((method) => shown(amountDue(invoice.terms, method, paid), method)).join(' or ')
}

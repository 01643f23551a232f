import { assessmentOf } from '../invoices/books'
import type { Invoice } from '../invoices/invoice'
import { statusText } from '../invoices/reports/show'
import { amountDue } from '../invoices/status'
import type { Context } from '../service/context'
import { formatMoney } from '../support/amount'
import { UsageError } from '../support/errors'
import { paymentFor } from './dev-payment'
import { openDevWallet } from './dev-wallet'
import { findInvoice, untilFinal } from './invoice-watch'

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
  if (!before) {
    throw new UsageError(
      'The sandbox has no such invoice. Give its link, its id or its address. ' +
        'If it is of your own seller on the sandbox’s chains, add --env .env.',
    )
  }

  async function pay(invoice: Invoice): Promise<{ hash: string; counts: boolean }> {
    const [, token] = /^(.+)-STARKNET$/.exec(options.token?.toUpperCase() ?? '') ?? []
    if (token) return (await import('./pay-starknet.js')).payOnStarknet(context, invoice, { token, amount, say })
    const payment = paymentFor(invoice, (await store.till()).tokens, { token: options.token, amount })
    say(`Alice pays ${formatMoney(payment.planck, payment)}. This is the sandbox, and its money is not real.`)
    return { hash: await wallet.pay(invoice.address, payment), counts: true }
  }

  const { hash: extrinsicHash, counts } = await pay(before)
  const invoice = counts ? await untilFinal(store, before.id, extrinsicHash, signal) : before
  const { status, additionalStatus } = invoice
  if (options.json) return print(JSON.stringify({ status, additionalStatus, extrinsicHash }))
  if (!counts) return print('It matches no invoice, and waits on the desk and in `seller-squid orders --starknet`.')
  print(`The invoice is ${statusText(invoice)}.`)
  if (status === 'New') print(`Still due: ${stillDue(invoice)}.`)
}

function stillDue(invoice: Invoice): string {
  const { paid } = assessmentOf(invoice)
  return invoice.terms.methods.map((method) => formatMoney(amountDue(invoice.terms, method, paid), method)).join(' or ')
}

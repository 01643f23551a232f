import type { Invoice } from '../invoices/invoice'
import type { Context } from '../service/context'
import { formatMoney } from '../support/amount'
import { FatalError } from '../support/errors'
import { paymentFor } from './dev-payment'
import { openDevWallet } from './dev-wallet'
import { watchInvoice } from './invoice-watch'

interface Stage {
  web: string
  sellerRpc: string
  merchantKey: string
  say(line?: string): void
}

const PRICE = { amount: '10', currency: 'USD' }

/** Makes an invoice as a shop would, and returns its id. */
async function makeInvoice({ web, merchantKey }: Stage): Promise<string> {
  const response = await fetch(`${web}/api/v1/stores/shop/invoices`, {
    method: 'POST',
    headers: { authorization: `token ${merchantKey}`, 'content-type': 'application/json' },
    body: JSON.stringify({ ...PRICE, metadata: { orderId: 'demo', itemDesc: 'A bag of coffee' } }),
  })
  if (!response.ok) throw new FatalError(`The demo could not make its invoice: ${await response.text()}`)
  return ((await response.json()) as { id: string }).id
}

/** Prepares the invoice at once, since a store's first waits for an address. The result shows it paid and swept. */
export function prepareInvoiceDemo(context: Context, stage: Stage): () => Promise<void> {
  const { say } = stage
  const prepared = Promise.all([
    makeInvoice(stage),
    context.invoices({ make: true }),
    openDevWallet(stage.sellerRpc, '//Dave', context),
  ])
  prepared.catch(() => undefined)

  return async () => {
    const [id, store, wallet] = await prepared
    const seen = <T>(what: string, find: (invoice: Invoice) => T | undefined): Promise<T> =>
      watchInvoice(store, { id, what, signal: context.signal }, find)
    const invoice = await seen('the invoice', (made) => made)
    const payment = paymentFor(invoice, invoice.terms.methods, { token: 'USDT' })
    const amount = formatMoney(payment.planck, payment)
    say(`\nA shop makes an invoice for ${PRICE.amount} ${PRICE.currency}. Dave sends ${amount} to its address.`)

    const sentAt = performance.now()
    const tell = (height: number, step: string): void => {
      const elapsed = `${((performance.now() - sentAt) / 1000).toFixed(1)} s`
      say(`${elapsed.padStart(8)}  ${`seller #${height}`.padEnd(11)}  ${step}`)
    }
    await wallet.pay(invoice.address, payment)
    const { height } = await seen('the payment', ({ payments }) => payments[0])
    tell(height, 'the transfer is in a block')
    await seen('the invoice settle', ({ status }) => status === 'Settled' || undefined)
    tell(height, 'that block is final: the invoice is Settled')
    const sweep = await seen('the sweep', ({ outflows }) => outflows.find(({ failure }) => failure === undefined))
    tell(sweep.height, `${formatMoney(sweep.amount.planck, payment)} is swept to the treasury`)
  }
}

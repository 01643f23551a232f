import type { Settings } from '../config/settings'
import { tokenOf } from '../db/deployment'
import { readOwnFunds } from '../invoices/funding'
import type { Invoice } from '../invoices/invoice'
import type { InvoiceStore } from '../invoices/store'
import type { PaymentView } from '../orders/payment-view'
import { checkRefund, requestExcess, requestRefund } from '../orders/refund-request'
import { obstacles } from '../orders/reports/advice'
import { type Desk, openDesk } from '../orders/reports/desk'
import { awaitFinality } from '../orders/reports/finality'
import { afterRequest, pickPayment, riskOfForcing } from '../orders/reports/refund'
import { findPayments } from '../orders/reports/search'
import type { Context } from '../service/context'
import { type AccountId, formatAccount, NOBODY, parseAccount } from '../support/account'
import { formatAmount } from '../support/amount'
import { FatalError, messageOf, UsageError } from '../support/errors'
import { jsonLine } from '../support/terminal'
import { printable } from '../support/text'
import { confirm } from './confirm'
import { explainRefusal } from './invoice-refusal'
import { type InvoiceRefundOptions, pickInvoice, refundInvoice } from './refund-invoice'

interface Options extends InvoiceRefundOptions {
  payment?: true
  excess?: true
  force?: true
}

/** A payment can be refunded while the store is down. */
async function storeSays(
  context: Context,
  question: string,
  ask: (store: InvoiceStore) => Promise<boolean>,
): Promise<boolean> {
  if (!context.settings().invoices) return false
  try {
    return await ask(await context.invoices())
  } catch (error) {
    process.stderr.write(`Could not check that ${question}: ${messageOf(error)}\n`)
    return false
  }
}

async function readReceiver(context: Context, { to }: Options): Promise<AccountId | undefined> {
  if (to === undefined) return undefined
  const account = parseAccount(to.trim())
  if (!account || account === NOBODY) throw new UsageError('--to must be an SS58 address, or 32 bytes in hex.')
  const isInvoices = async (store: InvoiceStore): Promise<boolean> =>
    (await store.select('address = $1', [account])).length > 0
  if (await storeSays(context, '--to is no invoice’s address', isInvoices)) {
    throw new UsageError('--to is an invoice’s address, which cannot take a refund. The money would pay nothing.')
  }
  return account
}

interface Asked {
  desk: Desk<Settings>
  payment: PaymentView
  to: AccountId | undefined
  /** Who gets the money, as it is shown. */
  receiver: string
}

/** What was asked for, and what comes of it. */
interface Answer {
  what: string
  next: string
  fields: object
}

async function returnAll(
  { desk, payment, to, receiver }: Asked,
  options: Options,
  signal: AbortSignal,
): Promise<Answer> {
  await checkRefund(desk.db, payment.id, { forced: options.force, to })
  const risk = options.force && (await riskOfForcing(payment, receiver, desk))
  if (risk) {
    process.stderr.write(`${risk}\n`)
    if (!options.yes) await confirm('refund it anyway', signal)
  }
  const forced = Boolean(risk)
  await requestRefund(desk.db, payment.id, { forced, to })
  // The request comes first, so that the pass which finds the payment final does not deliver it.
  if (payment.block > desk.height) {
    process.stderr.write(`Waiting for block ${payment.block} to become final…\n`)
    await awaitFinality(desk, payment, signal)
  }
  return {
    what: `payment ${payment.id}: ${payment.amountTokens}`,
    next: afterRequest(payment, forced, desk),
    fields: { refundRequest: forced ? 'Forced' : (payment.refundRequest ?? 'Released'), forced },
  }
}

async function returnExcess({ desk, payment, to }: Asked): Promise<Answer> {
  await requestExcess(desk.db, payment.id, to)
  const excess = BigInt(payment.amountPlanck) - BigInt(payment.pricePlanck ?? 0)
  const { decimals } = tokenOf(desk.deployment, payment.assetId ?? undefined)
  return {
    what: `the excess of payment ${payment.id}: ${formatAmount(excess, decimals)}`,
    next: ['The processor will send it.', ...obstacles(desk.problems)].join(' '),
    fields: { forced: false, excessPlanck: String(excess) },
  }
}

async function refundPayment(context: Context, id: string, to: AccountId | undefined, options: Options): Promise<void> {
  const { print, signal } = context
  if (to === context.settings().seller.treasury)
    throw new UsageError('--to is the treasury, where the money is already.')
  const desk = await openDesk(await context.database(), context.settings())
  const payment = await pickPayment(desk, id, options.payment === true)
  const isKept = async (store: InvoiceStore): Promise<boolean> => (await readOwnFunds(store)).includes(payment.id)
  if (payment.state === 'Unclaimed' && !options.force && (await storeSays(context, 'it was not kept', isKept))) {
    throw new FatalError(
      `Payment ${payment.id} was kept as the payer’s own. If refunds have spent it, it would go back out of other ` +
        'people’s money. Make sure that the payer has it to spare, and add --force.',
    )
  }
  const refundTo = to ? formatAccount(to, desk.deployment.sellerPrefix) : payment.refundTo
  const asked = { desk, payment, to, receiver: refundTo ?? payment.paidBy }

  const { what, next, fields } = await (options.excess ? returnExcess(asked) : returnAll(asked, options, signal))
  if (options.json) return print(jsonLine({ ...payment, refundTo, ...fields, next }))
  print(printable(`Asked to return ${what} ${payment.token} to ${asked.receiver}.`))
  print(printable(next))
  print(`Follow it with \`seller-squid orders ${payment.id}\`.`)
}

/** The invoice that `id` means, or undefined for a payment. Where the options do not say which, both are looked for. */
async function invoiceMeant(context: Context, id: string, options: Options): Promise<Invoice | undefined> {
  const settings = context.settings()
  const first = (flags: (keyof Options)[]): string | undefined => flags.find((flag) => options[flag] !== undefined)
  const ofPayments = first(['payment', 'excess', 'force'])
  const ofInvoices = first(['invoice', 'amount', 'token', 'decline', 'ref', 'starknetTo', 'repaid', 'hash'])
  if (ofPayments && ofInvoices) {
    throw new UsageError(`--${ofPayments} is for a payment, and does not go with the options for an invoice.`)
  }
  if (ofPayments || (!ofInvoices && !settings.invoices)) return undefined

  const invoice = await pickInvoice(await context.invoices(), id)
  const desk = ofInvoices ? undefined : await openDesk(await context.database(), settings)
  const [payment] = desk ? await findPayments(desk, { id }, 1) : []
  if (payment && invoice) {
    throw new UsageError(
      `Both a payment and an invoice answer to "${printable(id)}", so nothing was done. ` +
        `Add --invoice, or run \`seller-squid refund --payment ${payment.id}\`.`,
    )
  }
  if (invoice || payment) return invoice
  const kinds = desk ? 'payment or invoice' : 'invoice'
  throw new FatalError(`No ${kinds} answers to "${printable(id)}". Look for it with \`seller-squid orders\`.`)
}

export async function run(context: Context, [id = '']: string[], options: Options): Promise<void> {
  const to = await readReceiver(context, options)
  const invoice = await invoiceMeant(context, id, options)
  await (invoice
    ? refundInvoice(context, invoice, to, options).catch(explainRefusal)
    : refundPayment(context, id, to, options))
}

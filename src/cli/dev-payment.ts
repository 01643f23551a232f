// Works out what a dev account pays for an invoice.
import { assessmentOf } from '../invoices/books'
import { floor, fraction, fromDecimal, times } from '../invoices/fraction'
import type { Invoice, InvoiceToken } from '../invoices/invoice'
import { amountDue, methodOf } from '../invoices/status'
import { UsageError } from '../support/errors'
import type { Amount, ShownToken } from '../support/token'

export type DevPayment = Amount & InvoiceToken

export function planckOf(amount: string, { decimals }: ShownToken): bigint {
  if (!new RegExp(`^\\d{1,18}(\\.\\d{1,${decimals}})?$`).test(amount) || !/[1-9]/.test(amount)) {
    throw new UsageError(`The amount must be above zero, with at most ${decimals} decimal places, such as 2.5.`)
  }
  return floor(times(fromDecimal(amount), fraction(10n ** BigInt(decimals))))
}

/** `amount` is in whole tokens. Without it, the payment is all that is still due. */
export function paymentFor(
  invoice: Invoice,
  tokens: InvoiceToken[],
  { token: name, amount }: { token?: string; amount?: string },
): DevPayment {
  const token =
    name === undefined
      ? invoice.terms.methods[0]
      : tokens.find((each) => each.name.toUpperCase() === name.toUpperCase())
  if (!token) throw new UsageError(`--token must be one of ${tokens.map((each) => each.name).join(', ')}.`)
  if (amount !== undefined) return { ...token, planck: planckOf(amount, token) }
  const method = methodOf(invoice.terms, token.assetId)
  if (!method) throw new UsageError(`The invoice does not take ${token.name}. To send it anyway, give an amount.`)
  const planck = amountDue(invoice.terms, method, assessmentOf(invoice).paid)
  if (planck === 0n) throw new UsageError('Nothing is due. To pay more, give an amount.')
  return { ...token, planck }
}

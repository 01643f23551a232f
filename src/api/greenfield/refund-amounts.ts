// How much of which token a refund is. Pure. A refund is always in what the buyer paid with, and at most that.
import { stillRefundable } from '../../invoices/actions'
import { accountsOf } from '../../invoices/books'
import { dividedBy, floor, type Fraction, fraction, fromDecimal, isAtLeast } from '../../invoices/fraction'
import { minus, plus, times, ZERO } from '../../invoices/fraction'
import type { Invoice, Method } from '../../invoices/invoice'
import { amountWorth, methodOf, valueOf } from '../../invoices/status'
import { GreenfieldError, invalid } from './errors'

export interface Part {
  method: Method
  planck: bigint
}

export const nonRefundable = (message: string): GreenfieldError => new GreenfieldError(400, 'non-refundable', message)

/** In the invoice's currency, at the invoice's rates. */
export const worthOf = (parts: Part[]): Fraction =>
  parts.reduce((sum, { planck, method }) => plus(sum, valueOf(planck, method)), ZERO)

export const scaled = (parts: Part[], factor: Fraction): Part[] =>
  parts.map(({ method, planck }) => ({ method, planck: floor(times(fraction(planck), factor)) }))

/** What the shop was paid in these tokens, less the refunds that are sent or asked for. */
export const leftIn = (invoice: Invoice, methods: Method[]): Part[] =>
  methods
    .map((method) => ({ method, planck: stillRefundable(invoice, method.assetId) }))
    .filter(({ planck }) => planck > 0n)

/** All that the shop was paid in these tokens. Asking twice is refused, so that a retry does not add a second refund. */
export function allPaid(invoice: Invoice, methods: Method[]): Part[] {
  const isAmong = ({ assetId }: { assetId?: number }): boolean => methods.some((each) => each.assetId === assetId)
  const asked = invoice.refunds.some(({ amount }) => isAmong(amount))
  if (asked || accountsOf(invoice).some((account) => account.refunded > 0n && isAmong(account))) {
    throw nonRefundable('The invoice has a refund already. Use the variant Custom for a further one.')
  }
  return leftIn(invoice, methods)
}

/** The same worth at today's rates. Where a token has fallen, that would be more than was paid, and is cut to it. */
export function atRates(parts: Part[], rates: Map<string, Fraction>): Part[] {
  return parts.flatMap((part) => {
    const now = rates.get(part.method.name)
    if (!now || now.over <= 0n)
      throw invalid('refundVariant', `${part.method.name} has no rate just now. Use RateThen.`)
    return isAtLeast(part.method.rate, now) ? [part] : scaled([part], dividedBy(part.method.rate, now))
  })
}

/** What the invoice's refunds are worth at least: each may have been rounded up by one unit. */
function refundedWorth({ refunds, terms }: Invoice): Fraction {
  const parts = refunds.flatMap(({ amount }) => {
    const method = methodOf(terms, amount.assetId)
    return method ? [{ method, planck: amount.planck - 1n }] : []
  })
  return worthOf(parts)
}

/**
 * `worth`, in the invoice's currency and at its rates, taken from one token after another. A shop that gives back the
 * whole price of an invoice that was paid a little short gives back what was paid. Undefined if it is too much.
 */
export function partsWorth(invoice: Invoice, methods: Method[], worth: Fraction): Part[] | undefined {
  const left = leftIn(invoice, methods)
  const isAllThatIsLeft = left.length === leftIn(invoice, invoice.terms.methods).length
  const isWithinPrice = isAtLeast(fromDecimal(invoice.terms.amount), plus(refundedWorth(invoice), worth))
  if (!isAtLeast(worthOf(left), worth)) return isAllThatIsLeft && isWithinPrice ? left : undefined

  let rest = worth
  return left.map(({ method, planck: most }) => {
    const wanted = amountWorth(rest, method)
    const planck = wanted < most ? wanted : most
    rest = minus(rest, valueOf(planck, method))
    return { method, planck }
  })
}

// How much of which token a refund is. Pure. A refund is always in what the buyer paid with, and at most that.
import { GreenfieldError, invalid } from '../../http/errors'
import { stillRefundable } from '../../invoices/actions'
import { accountsOf } from '../../invoices/books'
import { dividedBy, floor, type Fraction, fraction, fromDecimal, isAtLeast } from '../../invoices/fraction'
import { minus, plus, times, ZERO } from '../../invoices/fraction'
import type { Invoice, Method, Terms } from '../../invoices/invoice'
import { refundableOnStarknet, starknetRefundsOf } from '../../invoices/starknet/refunds'
import type { StarknetMethod } from '../../invoices/starknet/types'
import { amountWorth, methodOf, starknetMethodOf, valueOf } from '../../invoices/status'
import { methodIdOf, starknetMethodIdOf } from '../../invoices/webhooks/body'

export type AnyMethod = Method | StarknetMethod

/** The seller chain's come first, and so are refunded first: nobody has to send those by hand. */
export const methodsIn = ({ methods, starknet }: Terms): AnyMethod[] => [...methods, ...(starknet?.methods ?? [])]

export const idOfMethod = (method: AnyMethod): string =>
  'contract' in method ? starknetMethodIdOf(method) : methodIdOf(method)

export interface Part {
  method: AnyMethod
  planck: bigint
}

export const nonRefundable = (message: string): GreenfieldError => new GreenfieldError(400, 'non-refundable', message)

/** In the invoice's currency, at the invoice's rates. */
export const worthOf = (parts: Part[]): Fraction =>
  parts.reduce((sum, { planck, method }) => plus(sum, valueOf(planck, method)), ZERO)

export const scaled = (parts: Part[], factor: Fraction): Part[] =>
  parts.map(({ method, planck }) => ({ method, planck: floor(times(fraction(planck), factor)) }))

/** What the shop was paid in these tokens, less the refunds that are sent or asked for. */
export const leftIn = (invoice: Invoice, methods: AnyMethod[]): Part[] =>
  methods
    .map((method) => ({
      method,
      planck:
        'contract' in method
          ? refundableOnStarknet(invoice, method.contract)
          : stillRefundable(invoice, method.assetId),
    }))
    .filter(({ planck }) => planck > 0n)

const refundsOf = (invoice: Invoice): Part[] =>
  [
    ...invoice.refunds.map(({ amount }) => ({
      method: methodOf(invoice.terms, amount.assetId),
      planck: amount.planck,
    })),
    ...starknetRefundsOf(invoice).map(({ contract, planck }) => ({
      method: starknetMethodOf(invoice.terms, contract),
      planck,
    })),
  ].flatMap(({ method, planck }) => (method ? [{ method, planck }] : []))

/** All that the shop was paid in these tokens. Asking twice is refused, so that a retry does not add a second refund. */
export function allPaid(invoice: Invoice, methods: AnyMethod[]): Part[] {
  const sent = accountsOf(invoice).flatMap(({ refunded, assetId }) =>
    refunded > 0n ? [methodOf(invoice.terms, assetId)] : [],
  )
  const refunded = [...sent, ...refundsOf(invoice).map(({ method }) => method)]
  if (methods.some((method) => refunded.includes(method))) {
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
const refundedWorth = (invoice: Invoice): Fraction =>
  worthOf(refundsOf(invoice).map(({ method, planck }) => ({ method, planck: planck - 1n })))

/**
 * `worth`, in the invoice's currency and at its rates, taken from one token after another. A shop that gives back the
 * whole price of an invoice that was paid a little short gives back what was paid. Undefined if it is too much.
 */
export function partsWorth(invoice: Invoice, methods: AnyMethod[], worth: Fraction): Part[] | undefined {
  const left = leftIn(invoice, methods)
  const isAllThatIsLeft = left.length === leftIn(invoice, methodsIn(invoice.terms)).length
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

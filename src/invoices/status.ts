// The rules of an invoice, as pure functions.
import { type Amount, Tally } from '../support/token'
import { ceiling, dividedBy, type Fraction, fraction, fromDecimal, isAtLeast } from './fraction'
import { minus, ONE, plus, times, ZERO } from './fraction'
import type { AdditionalStatus, Decisions, Method, Party, Payment, Status, Terms } from './invoice'

export interface Assessment {
  status: Status
  additionalStatus: AdditionalStatus
  /** Whose the money towards the price is, or would be if that were decided now. Undefined while it waits. */
  owner: Party | undefined
  /** The final payments, split by whose they are. What waits is in neither. */
  shares: Record<Party, Tally>
  /** What all payments are worth in the invoice's currency, final or not. */
  paid: Fraction
}

export const methodOf = ({ methods }: Terms, assetId: number | undefined): Method | undefined =>
  methods.find((method) => method.assetId === assetId)

const planckRate = ({ rate, decimals }: Method): Fraction => dividedBy(rate, fraction(10n ** BigInt(decimals)))

/** What an amount is worth in the invoice's currency. */
export const valueOf = (planck: bigint, method: Method): Fraction => times(fraction(planck), planckRate(method))

/** The least of a token that is worth `value`. */
export const amountWorth = (value: Fraction, method: Method): bigint =>
  value.over > 0n ? ceiling(dividedBy(value, planckRate(method))) : 0n

/** What is still to pay in one token, when payments worth `paid` have come. */
export const amountDue = (terms: Pick<Terms, 'amount'>, method: Method, paid: Fraction = ZERO): bigint =>
  amountWorth(minus(fromDecimal(terms.amount), paid), method)

interface Filling {
  /** The payment with which there was enough. */
  completedBy?: Payment
  towardsPrice: Amount[]
  /** In tokens that the invoice takes. */
  excess: Amount[]
  /** In other tokens. */
  unasked: Amount[]
  value: Fraction
}

/** Payments fill the price in chain order. All that follows the one with which there is enough is an excess. */
function fill(terms: Terms, payments: Payment[]): Filling {
  const enough = times(fromDecimal(terms.amount), minus(ONE, dividedBy(fromDecimal(terms.tolerance), fraction(100n))))
  const filling: Filling = { towardsPrice: [], excess: [], unasked: [], value: ZERO }
  for (const payment of payments) {
    const { planck, assetId } = payment.amount
    const method = methodOf(terms, assetId)
    if (planck <= 0n) continue
    if (!method) {
      filling.unasked.push(payment.amount)
      continue
    }
    const due = filling.completedBy ? 0n : amountDue(terms, method, filling.value)
    const taken = planck < due ? planck : due
    if (taken > 0n) filling.towardsPrice.push({ planck: taken, assetId })
    if (planck > taken) filling.excess.push({ planck: planck - taken, assetId })
    filling.value = plus(filling.value, valueOf(planck, method))
    if (isAtLeast(filling.value, enough)) filling.completedBy ??= payment
  }
  return filling
}

type Verdict = [Status, AdditionalStatus, Party?]

/** The first line that holds decides. `final` has the final payments alone, and `all` has the others too. */
function verdictOf({ expiresAt }: Terms, final: Filling, all: Filling, time: number, decided: Decisions): Verdict {
  const onTime = ({ completedBy }: Filling): boolean => completedBy !== undefined && completedBy.time <= expiresAt
  const over = all.excess.length > 0 ? 'PaidOver' : 'None'
  const partial = all.towardsPrice.length > 0 ? 'PaidPartial' : 'None'
  if (decided.mark === 'Invalid' && decided.owner !== 'shop') return ['Invalid', 'Marked', 'buyer']
  if (decided.owner === 'buyer') return ['Expired', partial, 'buyer']
  if (decided.mark === 'Settled') return ['Settled', 'Marked', 'shop']
  if (onTime(final)) return ['Settled', final.excess.length > 0 ? 'PaidOver' : 'None', 'shop']
  if (final.completedBy) return ['Expired', 'PaidLate', 'shop']
  if (onTime(all)) return ['Processing', over]
  if (time > expiresAt) return ['Expired', partial, 'buyer']
  return ['New', partial]
}

/** `time` is the timestamp of the last finalized block whose payments are all among `payments`. */
export function assess(terms: Terms, payments: Payment[], time: number, decided: Decisions): Assessment {
  const finalOnes = payments.filter(({ final }) => final)
  const [final, all] = [fill(terms, finalOnes), fill(terms, payments)]
  const [status, additionalStatus, deserving] = verdictOf(terms, final, all, time, decided)
  const owner = decided.owner ?? deserving
  const shop = new Tally(owner === 'shop' ? final.towardsPrice : [])
  const buyer = new Tally([
    ...final.unasked,
    ...(owner ? final.excess : []),
    ...(owner === 'buyer' ? final.towardsPrice : []),
  ])
  return { status, additionalStatus, owner, shares: { shop, buyer }, paid: all.value }
}

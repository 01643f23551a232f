import { Refusal } from './errors'
import { type Fraction, fraction, fromDecimal, isAtLeast } from './fraction'
import type { Method, Terms, Till } from './invoice'
import type { StarknetPrice } from './starknet/types'
import { amountDue } from './status'

/** What one whole token is worth in a currency, by the token's name. A token with no rate that can be trusted is left out. */
export interface Rates {
  in(currency: string): Promise<Map<string, Fraction>>
}

export const LIMITS = {
  /** Digits before the point. */
  amountDigits: 15,
  /** Places after it, in a currency that is no token. A token has its own decimals. */
  amountPlaces: 18,
  /** A year. */
  minutes: 525_600,
}

/** A price as a shop asks for it. The numbers are decimal text. */
export interface Asked {
  amount: string
  currency: string
  minutes: number
  tolerance: string
  /** The names of the tokens to take; all that have a rate unless given. */
  tokens?: string[]
  /** The same for Starknet. None are taken if only `tokens` is given. */
  starknetTokens?: string[]
}

/** Terms, but for when they begin. */
export type Price = Pick<Terms, 'amount' | 'currency' | 'tolerance' | 'methods'> & {
  lifetimeMs: number
  /** The store offers those for which it finds a free amount. */
  starknet?: StarknetPrice[]
}

const invalid = (field: string, message: string): Refusal => new Refusal('Invalid', message, field)

function checkAmount(amount: string, places: number): void {
  const [, whole, part = ''] = /^(\d{1,40})(?:\.(\d{1,40}))?$/.exec(amount) ?? []
  if (!whole || !/[1-9]/.test(amount)) throw invalid('amount', 'The amount must be a number above zero, such as 12.50.')
  if (whole.replace(/^0+/, '').length > LIMITS.amountDigits) {
    throw invalid('amount', `The amount may have at most ${LIMITS.amountDigits} digits before the point.`)
  }
  if (part.replace(/0+$/, '').length > places) {
    throw invalid('amount', `The amount may have at most ${places} decimal places in this currency.`)
  }
}

/** Every token that an invoice could take, on either chain. Each is also a currency. */
const tokensIn = ({ tokens, starknet }: Till): { name: string; decimals: number }[] => [
  ...tokens,
  ...(starknet?.tokens ?? []),
]

/** The names that need a rate. USDC has one, on whichever chain. */
export const tokenNamesIn = (till: Till): string[] => [...new Set(tokensIn(till).map(({ name }) => name))]

async function starknetPrices(
  asked: Asked,
  till: Till,
  known: Map<string, Fraction>,
  rates: Rates,
): Promise<StarknetPrice[]> {
  const wanted = asked.starknetTokens ?? (asked.tokens && [])
  const tokens = (till.starknet?.tokens ?? []).filter(({ name }) => known.has(name) && (wanted?.includes(name) ?? true))
  if (tokens.length === 0) return []
  const inDollars = await rates.in('USD')
  return tokens.flatMap((token) => {
    const [rate, dollars] = [known.get(token.name), inDollars.get(token.name)]
    return rate?.over && dollars?.over ? [{ ...token, rate, dollars }] : []
  })
}

/** Checks what a shop asks for, and finds the ways to pay it. Throws a `Refusal`. */
export async function priceOf(asked: Asked, till: Till, rates: Rates): Promise<Price> {
  const { amount, minutes, tolerance } = asked
  const { tokens } = till
  const token = tokensIn(till).find(({ name }) => name.toUpperCase() === asked.currency.toUpperCase())
  const currency = token?.name ?? asked.currency.toUpperCase()
  if (!token && !/^[A-Z\d]{2,16}$/.test(currency)) throw invalid('currency', 'The currency must be a code such as USD.')
  checkAmount(amount, token?.decimals ?? LIMITS.amountPlaces)
  if (!/^\d{1,3}(\.\d{1,18})?$/.test(tolerance) || !isAtLeast(fraction(100n), fromDecimal(tolerance))) {
    throw invalid('checkout.paymentTolerance', 'The tolerance must be between 0 and 100 percent.')
  }
  if (!(minutes > 0 && minutes <= LIMITS.minutes)) {
    throw invalid(
      'checkout.expirationMinutes',
      `The time to pay must be above 0 and at most ${LIMITS.minutes} minutes.`,
    )
  }

  const known = await rates.in(currency)
  const priced = tokens.flatMap((each): Method[] => {
    const rate = known.get(each.name)
    return rate && rate.over > 0n && (asked.tokens?.includes(each.name) ?? true) ? [{ ...each, rate }] : []
  })
  const starknet = await starknetPrices(asked, till, known, rates)
  if (priced.length + starknet.length === 0)
    throw new Refusal('NoMethod', `No payment method has a rate in ${currency}.`, 'currency')
  // The chain lets nobody send a new address less than a token's minimum.
  const methods = priced.filter((method) => amountDue({ amount }, method) >= method.minimum)
  if (methods.length + starknet.length === 0) {
    throw new Refusal('NoMethod', 'The amount is below the least that can be sent in any of the tokens.', 'amount')
  }
  return { amount, currency, tolerance, methods, starknet, lifetimeMs: Math.ceil(minutes * 60_000) }
}

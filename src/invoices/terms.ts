import { formatAmount } from '../support/amount'
import { isSameName } from '../support/token'
import { Refusal } from './errors'
import { dividedBy, type Fraction, fraction, fromDecimal, isAtLeast } from './fraction'
import type { InvoiceToken, Method, Terms, Till } from './invoice'
import { currencyPlaces, fewestPlaces, placesIn, rounded, unitAt, withoutNoise } from './places'
import { isStablecoin } from './rates/pairs'
import type { StarknetPrice } from './starknet/types'
import { amountDue } from './status'

/** What one whole token is worth in a currency, by the token's name. A token with no rate that can be trusted is left out. */
export interface Rates {
  in(currency: string): Promise<Map<string, Fraction>>
  /** Why the last answer left tokens out, and what to do about it. It waits for no price service. */
  whyMissing?(currency: string): Promise<string | undefined>
}

export const LIMITS = {
  /** Digits before the point. */
  amountDigits: 15,
  /** Places after it, in a currency that is neither a token nor a country's money. */
  amountPlaces: 18,
  /** A year. */
  minutes: 525_600,
  /** A day. An invoice that lives longer offers a token whose price moves only if the request names it. */
  volatileMinutes: 1440,
}

/** A price as a shop asks for it. The numbers are decimal text. */
export interface Asked {
  amount: string
  currency: string
  minutes: number
  tolerance: string
  /** The names of the tokens to take; all that have a rate, and suit its time, unless given. */
  tokens?: string[]
  /** The same for Starknet. Where only one of the two is given, the other chain is not offered. */
  starknetTokens?: string[]
}

/** Terms, but for when they begin. */
export type Price = Pick<Terms, 'amount' | 'currency' | 'tolerance' | 'methods'> & {
  lifetimeMs: number
  /** The store offers those for which it finds a free amount. */
  starknet?: StarknetPrice[]
}

type Offerable = Pick<InvoiceToken, 'name' | 'unredeemable'>

const invalid = (field: string, message: string): Refusal => new Refusal('Invalid', message, field)

/** The price at its currency's places. A shop's own sums may have more, and no buyer can be charged a part of a cent. */
function amountAt(places: number, given: string, keepsZeros: boolean): string {
  if (!/^\d{1,100}(\.\d{1,200})?$/.test(given) || !/[1-9]/.test(given)) {
    throw invalid('amount', 'The amount must be a number above zero, such as 12.50.')
  }
  const amount = rounded(withoutNoise(given), places)
  if (!/[1-9]/.test(amount)) {
    throw invalid('amount', `The amount must be at least ${formatAmount(1n, places)} in this currency.`)
  }
  if (amount.replace(/^0+|\..*/g, '').length > LIMITS.amountDigits) {
    throw invalid('amount', `The amount may have at most ${LIMITS.amountDigits} digits before the point.`)
  }
  return keepsZeros || amount === given ? amount : amount.replace(/(\.\d*?)0+$/, '$1').replace(/\.$/, '')
}

/** Every token that an invoice could take, on either chain. Each is also a currency. */
const tokensIn = ({ tokens, starknet }: Till): { name: string; decimals: number }[] => [
  ...tokens,
  ...(starknet?.tokens ?? []),
]

/** The names that need a rate. USDC has one, on whichever chain. */
export const tokenNamesIn = (till: Till): string[] => [...new Set(tokensIn(till).map(({ name }) => name))]

/** A rate is fixed for as long as the invoice lives, and a buyer can wait for the day on which it suits them. */
function isWanted(asked: Asked, named: string[] | undefined, { name, unredeemable }: Offerable): boolean {
  if (asked.tokens ?? asked.starknetTokens) return named?.includes(name) ?? false
  if (asked.minutes <= LIMITS.volatileMinutes || isSameName(name, asked.currency)) return true
  return isStablecoin(name) && !unredeemable
}

async function starknetPrices(
  tokens: Omit<StarknetPrice, 'rate' | 'dollars'>[],
  known: Map<string, Fraction>,
  rates: Rates,
): Promise<StarknetPrice[]> {
  if (!tokens.some(({ name }) => known.has(name))) return []
  const inDollars = await rates.in('USD')
  return tokens.flatMap((token) => {
    const [rate, dollars] = [known.get(token.name), inDollars.get(token.name)]
    return rate?.over && dollars?.over ? [{ ...token, rate, dollars }] : []
  })
}

/** Gives each method its places. A cent is the currency's smallest coin, or the dollar's where it has none. */
async function withPlaces(
  methods: Method[],
  { amount, currency, coinPlaces }: { amount: string; currency: string; coinPlaces: number | undefined },
  rates: Rates,
): Promise<Method[]> {
  const inDollars = coinPlaces === undefined && methods.length > 0 ? await rates.in('USD') : undefined
  return methods.map((method) => {
    const worth = inDollars ? inDollars.get(method.name) : method.rate
    const fewest = fewestPlaces(worth && dividedBy(worth, unitAt(coinPlaces ?? 2)))
    // A price in the token itself is asked for as it is.
    const places = method.name === currency ? Math.max(fewest, placesIn(amount.replace(/0+$/, ''))) : fewest
    return { ...method, places: Math.min(places, method.decimals) }
  })
}

async function noMethod(asked: Asked, currency: string, rates: Rates): Promise<Refusal> {
  const isRestricted = asked.minutes > LIMITS.volatileMinutes && !(asked.tokens ?? asked.starknetTokens)
  const message = isRestricted
    ? `An invoice with over a day to pay takes only stablecoins and its own currency, and none has a rate in ${currency}. ` +
      'Give it less time, or name its payment methods.'
    : `No payment method has a rate in ${currency}.`
  return new Refusal('NoMethod', [message, await rates.whyMissing?.(currency)].filter(Boolean).join(' '), 'currency')
}

/** Checks what a shop asks for, and finds the ways to pay it. Throws a `Refusal`. */
export async function priceOf(asked: Asked, till: Till, rates: Rates): Promise<Price> {
  const { minutes, tolerance } = asked
  const token = tokensIn(till).find(({ name }) => name.toUpperCase() === asked.currency.toUpperCase())
  const currency = token?.name ?? asked.currency.toUpperCase()
  if (!token && !/^[A-Z\d]{2,16}$/.test(currency)) throw invalid('currency', 'The currency must be a code such as USD.')
  const coinPlaces = token ? undefined : currencyPlaces(currency)
  const amount = amountAt(token?.decimals ?? coinPlaces ?? LIMITS.amountPlaces, asked.amount, coinPlaces !== undefined)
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
  const rated = till.tokens.flatMap((each): Method[] => {
    const rate = known.get(each.name)
    return rate && rate.over > 0n && isWanted(asked, asked.tokens, each) ? [{ ...each, rate }] : []
  })
  const priced = await withPlaces(rated, { amount, currency, coinPlaces }, rates)
  const onStarknet = (till.starknet?.tokens ?? []).filter((each) => isWanted(asked, asked.starknetTokens, each))
  const starknet = await starknetPrices(onStarknet, known, rates)
  if (priced.length + starknet.length === 0) throw await noMethod(asked, currency, rates)
  // The chain lets nobody send a new address less than a token's minimum.
  const methods = priced.filter((method) => amountDue({ amount }, method) >= method.minimum)
  if (methods.length + starknet.length === 0) {
    throw new Refusal('NoMethod', 'The amount is below the least that can be sent in any of the tokens.', 'amount')
  }
  return { amount, currency, tolerance, methods, starknet, lifetimeMs: Math.ceil(minutes * 60_000) }
}

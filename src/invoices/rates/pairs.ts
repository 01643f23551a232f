// Finds a rate among those that are known, directly or through one common currency. Pure. Names are in upper case.
import type { RateSettings } from '../../config/settings'
import { dividedBy, type Fraction, fromDecimal, ONE, times } from '../fraction'

/** Where a rate comes from. One that is made of two has the later of their sources. */
const SOURCES = ['own', 'par', 'fixed', 'service'] as const
export type Source = (typeof SOURCES)[number]

/** A rate, or why the one that there should be cannot be trusted. */
export type Found = { rate: Fraction; source: Source } | { rate?: undefined; problem: string }

/** What one `base` is worth in `quote`. Undefined when the pair is unknown. */
export type Lookup = (base: string, quote: string) => Found | undefined

const DOLLAR = 'USD'
const STABLECOINS = ['USDT', 'USDC']

export const isStablecoin = (token: string): boolean => STABLECOINS.includes(token.toUpperCase())

/** Whether the operator has said what a token is worth in dollars. */
export const hasDollarRate = (fixed: RateSettings['fixed'], token: string): boolean =>
  fixed.some(({ base, quote }) => [base, quote].includes(DOLLAR) && [base, quote].includes(token.toUpperCase()))

/** Also knows each pair the other way round. */
export const withInverses =
  (lookup: Lookup): Lookup =>
  (base, quote) => {
    const direct = lookup(base, quote)
    if (direct) return direct
    const inverse = lookup(quote, base)
    return inverse?.rate ? { ...inverse, rate: dividedBy(ONE, inverse.rate) } : inverse
  }

export const firstOf =
  (...lookups: Lookup[]): Lookup =>
  (base, quote) =>
    lookups.reduce<Found | undefined>((found, lookup) => found ?? lookup(base, quote), undefined)

/** Also knows the pairs that meet in one of `common`. The first that has both legs decides, even if one is withdrawn. */
export const withCrosses = (lookup: Lookup, common: string[]): Lookup =>
  firstOf(lookup, (base, quote) => {
    for (const via of common) {
      const [first, second] = [lookup(base, via), lookup(via, quote)]
      if (!first || !second) continue
      if (!first.rate) return first
      if (!second.rate) return second
      const isLater = SOURCES.indexOf(second.source) > SOURCES.indexOf(first.source)
      return { rate: times(first.rate, second.rate), source: (isLater ? second : first).source }
    }
    return undefined
  })

/**
 * The pairs that wait for no service, and the currencies in which they can meet. `offPar` is the dollar rate of a
 * stablecoin that is known to have lost its peg.
 */
export function fixedPairs(
  fixed: RateSettings['fixed'],
  offPar: (coin: string) => Found | undefined,
): { lookup: Lookup; common: string[] } {
  const pairs = fixed.map(({ base, quote, rate }) => ({ base: base.toUpperCase(), quote: quote.toUpperCase(), rate }))
  const given = withInverses((base, quote) => {
    const pair = pairs.find((each) => each.base === base && each.quote === quote)
    return pair && { rate: fromDecimal(pair.rate), source: 'fixed' }
  })
  const fallen = withInverses((base, quote) => (isStablecoin(base) && quote === DOLLAR ? offPar(base) : undefined))
  // A stablecoin that has a dollar rate of its own is at par with nothing.
  const inDollars = firstOf(given, fallen)
  const isAtPar = (name: string): boolean => name === DOLLAR || (isStablecoin(name) && !inDollars(name, DOLLAR))
  const own: Lookup = (base, quote) => (base === quote ? { rate: ONE, source: 'own' } : undefined)
  const par: Lookup = (...pair) => (pair.every(isAtPar) ? { rate: ONE, source: 'par' } : undefined)
  return {
    lookup: firstOf(own, given, fallen, par),
    common: [...new Set([DOLLAR, ...pairs.flatMap(({ base, quote }) => [base, quote])])],
  }
}

// To how many decimal places a price is taken, and an amount is asked for. Pure.
import { formatAmount } from '../support/amount'
import { floor, type Fraction, fraction, fromDecimal, isAtLeast, minus, plus, times } from './fraction'

/** What an exchange's form for a withdrawal takes. */
const MOST_PLACES = 8
/** A float is exact to about 16 digits, and a cart's sums and differences cost it a few. */
const NOISE = fraction(1n, 10n ** 13n)

const CURRENCIES = new Set(Intl.supportedValuesOf('currency'))
/** These have no smallest coin, and Intl gives them two places all the same. */
const METALS = ['XAU', 'XAG', 'XPT', 'XPD']

/** 2 for USD, 0 for JPY, 3 for KWD. Undefined for a code that is no country's money, such as BTC. */
export function currencyPlaces(currency: string): number | undefined {
  if (!CURRENCIES.has(currency) || METALS.includes(currency)) return undefined
  return new Intl.NumberFormat('en', { style: 'currency', currency }).resolvedOptions().maximumFractionDigits
}

export const unitAt = (places: number): Fraction => fraction(1n, 10n ** BigInt(places))

export const placesIn = (decimal: string): number => decimal.split('.')[1]?.length ?? 0

/** To the nearest, and a half upwards. It keeps its zeros, as in `20.00`, and one that has no more places is unchanged. */
export function rounded(decimal: string, places: number): string {
  if (placesIn(decimal) <= places) return decimal
  const units = floor(plus(times(fromDecimal(decimal), fraction(10n ** BigInt(places))), fraction(1n, 2n)))
  const [whole, part = ''] = formatAmount(units, places).split('.')
  return places === 0 ? `${whole}` : `${whole}.${part.padEnd(places, '0')}`
}

/** `0.3` for `0.30000000000000004`, whether a shop sent that as a JSON number or as text. */
export function withoutNoise(decimal: string): string {
  if (placesIn(decimal) <= MOST_PLACES) return decimal
  const short = rounded(decimal, MOST_PLACES)
  const [given, meant] = [fromDecimal(decimal), fromDecimal(short)]
  const gap = isAtLeast(given, meant) ? minus(given, meant) : minus(meant, given)
  return isAtLeast(times(given, NOISE), gap) ? short.replace(/\.?0+$/, '') : decimal
}

/** The fewest places at which the last is worth under a cent, for a token that is worth `cents`, if that is known. */
export function fewestPlaces(cents: Fraction | undefined): number {
  let places = 0
  while (places < MOST_PLACES && (!cents || isAtLeast(cents, fraction(10n ** BigInt(places))))) places++
  return places
}

import { formatAmount } from '../support/amount'

/** An exact number. A rate such as 1/4.2 has no decimal, and rounding it would change a price. */
export interface Fraction {
  readonly over: bigint
  /** Always positive. */
  readonly under: bigint
}

export const ZERO: Fraction = { over: 0n, under: 1n }
export const ONE: Fraction = { over: 1n, under: 1n }

export function fraction(over: bigint, under = 1n): Fraction {
  if (under === 0n) throw new RangeError('Division by zero')
  let [a, b] = [over < 0n ? -over : over, under < 0n ? -under : under]
  while (b > 0n) [a, b] = [b, a % b]
  const divisor = under < 0n ? -a : a
  return { over: over / divisor, under: under / divisor }
}

/** Reads digits with or without a point, such as `4.20`. Throws for anything else. */
export function fromDecimal(text: string): Fraction {
  const [, whole, part = ''] = /^(\d+)(?:\.(\d+))?$/.exec(text) ?? []
  if (!whole) throw new RangeError('Not a decimal number')
  return fraction(BigInt(whole + part), 10n ** BigInt(part.length))
}

export const plus = (a: Fraction, b: Fraction): Fraction =>
  fraction(a.over * b.under + b.over * a.under, a.under * b.under)
export const minus = (a: Fraction, b: Fraction): Fraction => plus(a, { over: -b.over, under: b.under })
export const times = (a: Fraction, b: Fraction): Fraction => fraction(a.over * b.over, a.under * b.under)
export const dividedBy = (a: Fraction, b: Fraction): Fraction => fraction(a.over * b.under, a.under * b.over)
export const isAtLeast = (a: Fraction, b: Fraction): boolean => a.over * b.under >= b.over * a.under

export const floor = ({ over, under }: Fraction): bigint => over / under - (over % under < 0n ? 1n : 0n)
export const ceiling = ({ over, under }: Fraction): bigint => -floor({ over: -over, under })

/** As a decimal, rounded down to at most `places` places. */
export const toDecimal = (value: Fraction, places: number): string =>
  formatAmount(floor(times(value, fraction(10n ** BigInt(places)))), places)

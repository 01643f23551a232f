// Amounts as an operator types them.
import { UsageError } from '../../support/errors'
import { fraction, fromDecimal, times } from '../fraction'

interface Unit {
  name: string
  decimals: number
  /** A shorter name, which does where no other token has it. */
  symbol?: string
}

/** The token that --token names among those that were paid. It may be left out where there is only one. */
export function pickToken<T extends Unit>(paid: T[], name: string | undefined): T {
  const isNamed = (text?: string): boolean => name === undefined || text?.toLowerCase() === name.trim().toLowerCase()
  const named = paid.filter((each) => isNamed(each.name))
  const [token, another] = named.length > 0 ? named : paid.filter((each) => isNamed(each.symbol))
  if (token && !another) return token
  throw new UsageError(`--token must be one that was paid: ${paid.map((each) => each.name).join(', ')}.`)
}

/** Reads whole tokens, and rounds nothing. */
export function readPlanck(flag: string, text: string, { name, decimals }: Unit): bigint {
  const exact = /^\d{1,40}(\.\d{1,40})?$/.test(text) && times(fromDecimal(text), fraction(10n ** BigInt(decimals)))
  if (exact && exact.under === 1n && exact.over > 0n) return exact.over
  throw new UsageError(`${flag} must be a number of ${name} above zero, such as 2.5, with at most ${decimals} places.`)
}

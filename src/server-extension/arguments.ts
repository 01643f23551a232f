import { normalizeName } from '../orders/products/domain/name'
import { type AccountId, parseAccount } from '../support/account'
import { badArgument } from './errors'

/** GraphQL gives null or undefined for an argument left out. */
export type Optional<T> = T | null | undefined

/** A name as it was typed or pasted, in the form in which names are kept. */
export const nameArgument = (text: string): string => normalizeName(text.trim())

export function accountArgument(name: string, text: string): AccountId {
  const account = parseAccount(text.trim())
  if (!account) throw badArgument(name, 'must be an SS58 address, or 32 bytes in hex')
  return account
}

/** Dapps send `""` for an account that the user has not chosen. */
export function optionalAccountArgument(name: string, text: Optional<string>): AccountId | undefined {
  return text?.trim() ? accountArgument(name, text) : undefined
}

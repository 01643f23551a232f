import { methodIdOf } from '../../invoices/webhooks/body'
import type { Token } from '../../support/token'
import { invalid } from './errors'

/** The WooCommerce plugin writes `DOT_CHAIN`, and clients of Greenfield 1 write `DOT` or `DOT-OnChain`. */
export function tokenOf<T extends Token>(id: string, tokens: T[], path: string): T {
  const symbol = id.replace(/[-_](on)?chain$/i, '').toUpperCase()
  const token = tokens.find(({ name }) => name.toUpperCase() === symbol)
  if (!token) throw invalid(path, `The payment method must be one of ${tokens.map(methodIdOf).join(', ')}.`)
  return token
}

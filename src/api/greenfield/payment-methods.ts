import type { Till } from '../../invoices/invoice'
import { methodIdOf, starknetMethodIdOf } from '../../invoices/webhooks/body'
import type { Token } from '../../support/token'
import { invalid } from './errors'

/** One way to pay: a token on one of the two chains. */
export interface PaymentMethod {
  id: string
  name: string
  onStarknet: boolean
}

export const methodsOf = (tokens: Token[], starknet: Token[] = []): PaymentMethod[] => [
  ...tokens.map((token) => ({ id: methodIdOf(token), name: token.name, onStarknet: false })),
  ...starknet.map((token) => ({ id: starknetMethodIdOf(token), name: token.name, onStarknet: true })),
]

export const methodsOfTill = ({ tokens, starknet }: Till): PaymentMethod[] => methodsOf(tokens, starknet?.tokens)

/** The WooCommerce plugin writes `DOT_CHAIN`, and clients of Greenfield 1 write `DOT` or `DOT-OnChain`. */
export function pickMethod(id: string, methods: PaymentMethod[], path: string): PaymentMethod {
  const [, symbol = '', chain = ''] = /^(.*?)(?:[-_]((?:ON)?CHAIN|STARKNET))?$/s.exec(id.toUpperCase()) ?? []
  const isNamed = ({ name, onStarknet }: PaymentMethod): boolean =>
    name.toUpperCase() === symbol && onStarknet === (chain === 'STARKNET')
  const method = methods.find(isNamed)
  if (!method) throw invalid(path, `The payment method must be one of ${methods.map((each) => each.id).join(', ')}.`)
  return method
}

/** The same, among tokens of the seller chain. */
export function tokenOf<T extends Token>(id: string, tokens: T[], path: string): T {
  const { name } = pickMethod(id, methodsOf(tokens), path)
  return tokens.find((token) => token.name === name)!
}

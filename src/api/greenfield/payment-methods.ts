import type { Till } from '../../invoices/invoice'
import { whyOddNow } from '../../invoices/starknet/networks'
import type { Asked } from '../../invoices/terms'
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

/** A request may still name one that is left out here, as it may during an outage, so that the others can be paid. */
export const offeredMethods = (till: Till): PaymentMethod[] =>
  methodsOfTill(whyOddNow(till) ? { ...till, starknet: undefined } : till)

/** The WooCommerce plugin writes `DOT_CHAIN`, and clients of Greenfield 1 write `DOT` or `DOT-OnChain`. */
export function pickMethod(id: string, methods: PaymentMethod[], path: string): PaymentMethod {
  const [, symbol = '', chain = ''] = /^(.*?)(?:[-_]((?:ON)?CHAIN|STARKNET))?$/s.exec(id.toUpperCase()) ?? []
  const isNamed = ({ name, onStarknet }: PaymentMethod): boolean =>
    name.toUpperCase() === symbol && onStarknet === (chain === 'STARKNET')
  const method = methods.find(isNamed)
  if (!method) throw invalid(path, `The payment method must be one of ${methods.map((each) => each.id).join(', ')}.`)
  return method
}

/** The tokens that a request names, in the form of `Asked`. `pathOf` names the field of one for an error. */
export function namedTokens(
  ids: string[],
  till: Till,
  pathOf: (index: number) => string,
): Pick<Asked, 'tokens' | 'starknetTokens'> {
  if (ids.length === 0) return {}
  const named = ids.map((id, index) => pickMethod(id, methodsOfTill(till), pathOf(index)))
  const namesOf = (onStarknet: boolean): string[] =>
    named.filter((each) => each.onStarknet === onStarknet).map(({ name }) => name)
  return { tokens: namesOf(false), starknetTokens: namesOf(true) }
}

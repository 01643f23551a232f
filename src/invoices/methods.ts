import type { Till } from './invoice'
import { whyOddNow } from './starknet/networks'
import type { Asked } from './terms'
import { methodIdOf, starknetMethodIdOf } from './webhooks/body'
import type { Token } from '../support/token'
import { Refusal } from './errors'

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
  if (!method) {
    throw new Refusal(
      'Invalid',
      `The payment method must be one of ${methods.map((each) => each.id).join(', ')}.`,
      path,
    )
  }
  return method
}

/** The tokens that a request names, in the form of `Asked`. */
export function namedTokens(ids: string[], till: Till): Pick<Asked, 'tokens' | 'starknetTokens'> {
  if (ids.length === 0) return {}
  const named = ids.map((id, index) => pickMethod(id, methodsOfTill(till), `checkout.paymentMethods[${index}]`))
  const namesOf = (onStarknet: boolean): string[] =>
    named.filter((each) => each.onStarknet === onStarknet).map(({ name }) => name)
  return { tokens: namesOf(false), starknetTokens: namesOf(true) }
}

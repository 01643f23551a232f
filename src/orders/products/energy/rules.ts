import type { ChainState } from '../../../chain/chain'
import type { Terms } from '../../../config/settings'
import { priced } from '../price'
import type { Appraisal, Request } from '../product'
import { applyRules, hasTarget, paidEnough, paidInRightToken, type Priced, type Rule } from '../rules'

export const GENERATE = 'Energy.generate_energy'

export const REASONS = {
  ErrorNrgUnavailable: 'This seller does not sell energy.',
  ErrorNrgPaymentTokenInvalid: 'The purchase names a token that this seller does not take.',
  ErrorNrgPaymentAmountInsufficient: 'The payment is less than the price.',
  ErrorNrgInvalidTarget: 'The recipient is not a valid address.',
  ErrorNrgAmountInvalid: 'The amount of energy is not a whole positive number.',
  ErrorNrgAmountTooSmall: 'The amount of energy is below the minimum.',
  ErrorNrgAmountTooLarge: 'The amount of energy is above this seller’s maximum.',
  ErrorNrgRejected: 'The chain refused to generate the energy.',
}

interface Subject extends Priced {
  amount: bigint
  /** Undefined when energy is not on sale. */
  range: { min: bigint; max: bigint } | undefined
}

const rules: Rule<Subject, keyof typeof REASONS>[] = [
  { error: 'ErrorNrgUnavailable', holds: ({ range }) => range !== undefined },
  { error: 'ErrorNrgPaymentTokenInvalid', holds: paidInRightToken },
  { error: 'ErrorNrgPaymentAmountInsufficient', holds: paidEnough },
  { error: 'ErrorNrgInvalidTarget', holds: hasTarget },
  { error: 'ErrorNrgAmountInvalid', holds: ({ amount }) => amount > 0n },
  { error: 'ErrorNrgAmountTooSmall', holds: ({ amount, range }) => !range || amount >= range.min },
  { error: 'ErrorNrgAmountTooLarge', holds: ({ amount, range }) => !range || amount <= range.max },
]

export function parseAmount(item: string): bigint | undefined {
  return /^\d+$/.test(item) ? BigInt(item) : undefined
}

/** The amounts on sale, in host planck; undefined when energy is turned off or the host has no such pallet. */
export function amountRange({ runtime }: ChainState, { energy }: Terms): Subject['range'] {
  if (!energy.enabled || !runtime.hasCall(GENERATE)) return undefined
  const pallet = runtime.hasConstant('Energy.ExistentialDeposit') ? 'Energy' : 'Balances'
  const deposit = BigInt(runtime.getConstant(`${pallet}.ExistentialDeposit`))
  const { min = 0n, max } = energy
  return { min: min > deposit ? min : deposit, max }
}

export function appraiseEnergy(request: Request, host: ChainState, terms: Terms): Promise<Appraisal> {
  const amount = parseAmount(request.item) ?? 0n
  const range = amountRange(host, terms)
  const onSale = range && amount > 0n && amount >= range.min && amount <= range.max
  return applyRules(rules, { ...priced(request, onSale ? amount : undefined, terms), amount, range })
}

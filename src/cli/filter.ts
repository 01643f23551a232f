import { PaymentState } from '../model'
import { parsePeriod } from '../ops/desk/period'
import type { Filter } from '../ops/desk/search'
import type { Product } from '../orders/products/product'
import { OPEN, ORDER_STATUS, type State } from '../orders/entry'
import { UsageError } from '../support/errors'

/** The options that `orders` and `export` share. */
export interface FilterOptions {
  state?: string
  product?: string
  held?: true
  from?: string
  to?: string
}

const STATES: State[] = Object.values(PaymentState)

/** Other names for states: a dapp's user reports the order's `status`. */
const GROUPS: Record<string, State[]> = { open: OPEN }
for (const state of STATES.filter((each) => each !== 'Unclaimed')) (GROUPS[ORDER_STATUS[state]] ??= []).push(state)

export function oneOf<Value extends string>(flag: string, given: string, values: Value[]): Value {
  const value = values.find((each) => each.toLowerCase() === given.trim().toLowerCase())
  if (!value) throw new UsageError(`${flag} must be one of ${values.join(', ')}; not "${given}".`)
  return value
}

export function parseFilter(options: FilterOptions, products: Product[]): Filter {
  const { state, product, held } = options
  const ids = products.map(({ id }) => id)
  return {
    ...parsePeriod(options),
    states: state
      ?.split(',')
      .map((each) => oneOf('--state', each, [...STATES, ...Object.keys(GROUPS)]))
      .flatMap((each) => GROUPS[each] ?? (each as State)),
    product: product === undefined ? undefined : oneOf('--product', product, ids),
    held,
  }
}

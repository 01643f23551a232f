import type { Settings } from '../config/settings'
import { type Status, STATUSES } from '../invoices/invoice'
import type { TransferFilter } from '../invoices/starknet/reports/transfers'
import type { InvoiceFilter } from '../invoices/store/search'
import { PaymentState } from '../model'
import { OPEN, ORDER_STATUS, type State } from '../orders/entry'
import { productsOf } from '../orders/reports/desk'
import type { Filter } from '../orders/reports/search'
import { UsageError } from '../support/errors'
import { parsePeriod } from '../support/period'

/** The options that `orders` and `export` share. */
export interface FilterOptions {
  state?: string
  product?: string
  held?: true
  from?: string
  to?: string
  invoices?: true
  starknet?: true
}

/** One is undefined where nothing of its kind is wanted. */
export interface Filters {
  payments?: Filter
  invoices?: InvoiceFilter
  transfers?: TransferFilter
}

const STATES: State[] = Object.values(PaymentState)

/** What each name in --state stands for. A dapp's user reports the order's `status`. */
const PAYMENT_STATES: Record<string, State[]> = {
  ...Object.fromEntries(STATES.map((each) => [each, [each]])),
  open: OPEN,
}
for (const state of STATES.filter((each) => each !== 'Unclaimed'))
  (PAYMENT_STATES[ORDER_STATUS[state]] ??= []).push(state)

const INVOICE_STATES: Record<string, Status[]> = {
  ...Object.fromEntries(STATUSES.map((each) => [each, [each]])),
  open: ['New', 'Processing'],
}

export function oneOf<Value extends string>(flag: string, given: string, values: Value[]): Value {
  const value = values.find((each) => each.toLowerCase() === given.trim().toLowerCase())
  if (!value) throw new UsageError(`${flag} must be one of ${values.join(', ')}; not "${given}".`)
  return value
}

function readProduct({ product, invoices }: FilterOptions, settings: Settings): string | undefined {
  if (product === undefined) return undefined
  const ids = invoices ? [] : productsOf(settings).map(({ id }) => id)
  if (ids.length === 0) throw new UsageError('--product is only for orders on a host chain. Leave it out.')
  return oneOf('--product', product, ids)
}

export function parseFilters(options: FilterOptions, settings: Settings): Filters {
  const shared = { ...parsePeriod(options), held: options.held }
  if (options.starknet) {
    if (options.invoices ?? options.state ?? options.product)
      throw new UsageError('--starknet does not go with --invoices, --state or --product.')
    return { transfers: shared }
  }
  const [ofPayments, ofInvoices] = [!options.invoices, options.invoices ?? settings.invoices !== undefined]
  const known = Object.keys({ ...(ofPayments && PAYMENT_STATES), ...(ofInvoices && INVOICE_STATES) })
  const names = options.state?.split(',').map((each) => oneOf('--state', each, known))
  const among = <T>(states: Record<string, T[]>): T[] | undefined => names?.flatMap((name) => states[name] ?? [])
  const product = readProduct(options, settings)
  return {
    payments: ofPayments ? { ...shared, states: among(PAYMENT_STATES), product } : undefined,
    invoices: ofInvoices && product === undefined ? { ...shared, statuses: among(INVOICE_STATES) } : undefined,
    transfers: ofPayments && ofInvoices && !names && product === undefined ? { ...shared, held: true } : undefined,
  }
}

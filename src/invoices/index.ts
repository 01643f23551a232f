// The way into invoices for the API, the desk and the commands, so that the same request gets the same answer from each.
import type { Settings } from '../config/settings'
import type { AccountId } from '../support/account'
import { UsageError } from '../support/errors'
import { marked } from './actions'
import type { Decider } from './decisions/log'
import { Refusal } from './errors'
import type { Checkout, Invoice, Mark, Till } from './invoice'
import { methodsOfTill, namedTokens, pickMethod } from './methods'
import type { InvoiceStore } from './store'
import type { Idempotency } from './store/create'
import { findInvoices, type InvoiceFilter } from './store/search'
import { asOffered } from './store/till'
import { priceOf, type Rates } from './terms'
import { tillForSelling } from './till'

export type { InvoiceFilter }

/** What is left out follows the settings. The numbers that are text are decimals. */
export interface InvoiceRequest {
  amount: string
  currency: string
  minutes?: number
  tolerance?: string
  /** Such as `USDT-CHAIN`, or just `USDT`. */
  methods?: string[]
  preferredMethod?: string
  metadata?: Invoice['metadata']
  checkout?: Checkout
  idempotency?: Idempotency
}

/** Each throws a `Refusal` for what the rules do not allow. */
export interface Invoices {
  /** What a new invoice may ask for. */
  offered(): Promise<Till>
  create(request: InvoiceRequest): Promise<Invoice>
  get(id: string): Promise<Invoice | undefined>
  /** Newest first. */
  find(filter: InvoiceFilter, limit: number, skip?: number): Promise<Invoice[]>
  mark(id: string, mark: Mark, by: Decider): Promise<Invoice | undefined>
}

export interface InvoicesOptions {
  settings: Pick<Settings, 'invoices' | 'paused' | 'seller'>
  store: InvoiceStore
  rates: Rates
  /** The payer key's account, if this process has the key. */
  payer?: AccountId
}

export function createInvoices({ settings, store, rates, payer }: InvoicesOptions): Invoices {
  const { invoices: defaults, paused, seller } = settings
  if (!defaults) throw new UsageError('Invoices need a key. Set MERCHANT_KEYS.')

  const create: Invoices['create'] = async (request) => {
    const { amount, currency, minutes = defaults.minutes, tolerance = defaults.tolerance } = request
    const { methods = [], preferredMethod, metadata = {}, checkout = {}, idempotency } = request
    // A retry gets its invoice even if the seller has since been paused, or the rate has gone.
    const earlier = idempotency && (await store.madeBefore(idempotency))
    if (earlier) return earlier
    if (paused) throw new Refusal('Paused', 'The seller is paused (SELLER_PAUSED), and makes no invoices.')

    const till = asOffered(await tillForSelling(store, { ...seller, payer }), defaults)
    const named = namedTokens(methods, till)
    const preferred =
      preferredMethod && pickMethod(preferredMethod, methodsOfTill(till), 'checkout.defaultPaymentMethod')
    const rest = preferred ? { ...checkout.rest, defaultPaymentMethod: preferred.id } : checkout.rest
    const price = await priceOf({ amount, currency, minutes, tolerance, ...named }, till, rates)
    return store.create({ price, metadata, checkout: { ...checkout, rest }, idempotency })
  }

  return {
    offered: async () => asOffered(await store.till(), defaults),
    create,
    get: (id) => store.get(id),
    find: (filter, limit, skip) => findInvoices(store, filter, limit, skip),
    mark: (id, mark, by) => store.change(id, (invoice) => marked(invoice, mark), by),
  }
}

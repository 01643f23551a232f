// From a shop's request to a stored invoice.
import { createHash } from 'node:crypto'
import type { Request } from 'express'
import type { InvoiceSettings } from '../../config/settings'
import type { Invoice } from '../../invoices/invoice'
import type { InvoiceStore } from '../../invoices/store'
import type { Idempotency } from '../../invoices/store/create'
import { asOffered } from '../../invoices/store/till'
import { priceOf, type Rates } from '../../invoices/terms'
import { type PayerSettings, tillForSelling } from '../../invoices/till'
import { exactBody } from './body'
import { GreenfieldError, invalid } from './errors'
import { isObject, parse } from './fields'
import type { Echoed } from './invoice-data'
import { metadataOf } from './metadata'
import { methodsOfTill, namedTokens, pickMethod } from './payment-methods'
import { NEW_INVOICE } from './requests'

/** As in a new store of BTCPay Server. */
export const DEFAULT_CURRENCY = 'USD'

const withSortedNames = (_name: string, value: unknown): unknown =>
  isObject(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value

/** A retry may differ in its spacing and in the order of its fields. */
function idempotencyOf(request: Request, body: unknown): Idempotency | undefined {
  const key = request.get('idempotency-key')
  if (key === undefined) return undefined
  if (!/^[ -~]{1,255}$/.test(key)) throw invalid('Idempotency-Key', 'It must be 1 to 255 printable ASCII characters.')
  return { key, requestHash: createHash('sha256').update(JSON.stringify(body, withSortedNames)).digest('hex') }
}

export interface Shop {
  invoices: InvoiceSettings
  paused: boolean
  keys: PayerSettings
  store: InvoiceStore
  rates: Rates
}

export async function createInvoice(request: Request, shop: Shop): Promise<Invoice> {
  const { invoices, paused, keys, store, rates } = shop
  const body = exactBody(request)
  const { amount, currency, checkout = {}, additionalSearchTerms } = parse(NEW_INVOICE, body)
  const metadata = metadataOf(request) ?? {}
  const idempotency = idempotencyOf(request, body)

  // A retry gets its invoice even if the seller has since been paused, or the rate has gone.
  const earlier = idempotency && (await store.madeBefore(idempotency))
  if (earlier) return earlier
  if (paused) throw new GreenfieldError(503, 'paused', 'The seller is paused (SELLER_PAUSED), and makes no invoices.')

  const { paymentMethods = [], expirationMinutes, paymentTolerance, redirectURL, ...options } = checkout
  const { redirectAutomatically, monitoringMinutes, defaultPaymentMethod: preferred, ...others } = options
  const till = asOffered(await tillForSelling(store, keys), invoices)
  const known = methodsOfTill(till)
  const named = namedTokens(paymentMethods, till, (index) => `checkout.paymentMethods[${index}]`)
  const rest: Echoed = {
    ...others,
    defaultPaymentMethod: preferred && pickMethod(preferred, known, 'checkout.defaultPaymentMethod').id,
    additionalSearchTerms,
  }
  const asked = {
    amount,
    currency: currency || DEFAULT_CURRENCY,
    minutes: expirationMinutes ?? invoices.minutes,
    tolerance: paymentTolerance ?? invoices.tolerance,
    ...named,
  }
  return store.create({
    price: await priceOf(asked, till, rates),
    metadata,
    checkout: { redirectUrl: redirectURL || undefined, redirectAutomatically, monitoringMinutes, rest },
    idempotency,
  })
}

// What a shop's request for an invoice asks for.
import { createHash } from 'node:crypto'
import type { Request } from 'express'
import { exactBody } from '../../http/body'
import { invalid } from '../../http/errors'
import { isObject, parse } from '../../http/fields'
import type { InvoiceRequest } from '../../invoices'
import type { Idempotency } from '../../invoices/store/create'
import type { Echoed } from './invoice-data'
import { metadataOf } from './metadata'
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

export function invoiceRequestOf(request: Request): InvoiceRequest {
  const body = exactBody(request)
  const { amount, currency, checkout = {}, additionalSearchTerms } = parse(NEW_INVOICE, body)
  const { paymentMethods, expirationMinutes, paymentTolerance, redirectURL, ...options } = checkout
  const { redirectAutomatically, monitoringMinutes, defaultPaymentMethod, ...others } = options
  const rest: Echoed = { ...others, additionalSearchTerms }
  return {
    amount,
    currency: currency || DEFAULT_CURRENCY,
    minutes: expirationMinutes,
    tolerance: paymentTolerance,
    methods: paymentMethods,
    preferredMethod: defaultPaymentMethod,
    metadata: metadataOf(request),
    checkout: { redirectUrl: redirectURL || undefined, redirectAutomatically, monitoringMinutes, rest },
    idempotency: idempotencyOf(request, body),
  }
}

// An invoice in Greenfield's shapes. Its times are epoch seconds, and its amounts are decimal text.
import { availableMarks } from '../../invoices/actions'
import { assessmentOf } from '../../invoices/books'
import { toDecimal } from '../../invoices/fraction'
import type { Invoice } from '../../invoices/invoice'
import { MONITORING_MINUTES, monitoringEnd } from '../../invoices/late'
import { LIMITS } from '../../invoices/terms'
import { STORE_ID, unixTime } from '../../invoices/webhooks/body'
import { pageOf } from './links'
import { methodsOf } from '../../invoices/methods'

/** The options that are only given back. */
export type Echoed = {
  speedPolicy?: string
  defaultPaymentMethod?: string
  defaultLanguage?: string
  additionalSearchTerms?: string[]
}

export function invoiceData(invoice: Invoice, site: string): object {
  const { id, terms, checkout, metadata, status, additionalStatus } = invoice
  const echoed: Echoed = checkout.rest ?? {}
  return {
    id,
    storeId: STORE_ID,
    type: 'Standard',
    amount: terms.amount,
    paidAmount: toDecimal(assessmentOf(invoice).paid, LIMITS.amountPlaces),
    currency: terms.currency,
    status,
    additionalStatus,
    availableStatusesForManualMarking: availableMarks(invoice),
    checkoutLink: pageOf(site, invoice),
    createdTime: unixTime(terms.createdAt),
    expirationTime: unixTime(terms.expiresAt),
    monitoringExpiration: unixTime(monitoringEnd(invoice)),
    archived: false,
    metadata,
    checkout: {
      speedPolicy: echoed.speedPolicy ?? 'MediumSpeed',
      paymentMethods: methodsOf(terms.methods, terms.starknet?.methods).map(({ id }) => id),
      defaultPaymentMethod: echoed.defaultPaymentMethod ?? null,
      expirationMinutes: (terms.expiresAt - terms.createdAt) / 60_000,
      monitoringMinutes: checkout.monitoringMinutes ?? MONITORING_MINUTES,
      paymentTolerance: Number(terms.tolerance),
      redirectURL: checkout.redirectUrl ?? null,
      redirectAutomatically: checkout.redirectAutomatically ?? false,
      defaultLanguage: echoed.defaultLanguage ?? null,
      lazyPaymentMethods: false,
    },
    receipt: { enabled: false, showQR: false, showPayments: false },
  }
}

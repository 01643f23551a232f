// An invoice in Greenfield's shapes. Its times are epoch seconds, and its amounts are decimal text.
import { availableMarks } from '../../invoices/actions'
import { assessmentOf } from '../../invoices/books'
import { ceiling, dividedBy, type Fraction, fromDecimal, minus, toDecimal } from '../../invoices/fraction'
import type { Invoice, Method, Till } from '../../invoices/invoice'
import { amountDue, valueOf } from '../../invoices/status'
import { LIMITS } from '../../invoices/terms'
import { greenfieldPayment, methodIdOf, STORE_ID, unixTime } from '../../invoices/webhooks/body'
import { formatAccount } from '../../support/account'
import { formatAmount } from '../../support/amount'
import { pageOf } from './links'

/** Only reported: an address is watched for good. */
export const MONITORING_MINUTES = 1440

/** The options that are only given back. */
export type Echoed = {
  speedPolicy?: string
  defaultPaymentMethod?: string
  defaultLanguage?: string
  monitoringMinutes?: number
  additionalSearchTerms?: string[]
}

export function invoiceData(invoice: Invoice, site: string): object {
  const { id, terms, checkout, metadata, status, additionalStatus } = invoice
  const echoed: Echoed = checkout.rest ?? {}
  const { monitoringMinutes = MONITORING_MINUTES } = echoed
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
    monitoringExpiration: unixTime(terms.expiresAt + monitoringMinutes * 60_000),
    archived: false,
    metadata,
    checkout: {
      speedPolicy: echoed.speedPolicy ?? 'MediumSpeed',
      paymentMethods: terms.methods.map(methodIdOf),
      defaultPaymentMethod: echoed.defaultPaymentMethod ?? null,
      expirationMinutes: (terms.expiresAt - terms.createdAt) / 60_000,
      monitoringMinutes,
      paymentTolerance: Number(terms.tolerance),
      redirectURL: checkout.redirectUrl ?? null,
      redirectAutomatically: checkout.redirectAutomatically ?? false,
      defaultLanguage: echoed.defaultLanguage ?? null,
      lazyPaymentMethods: false,
    },
    receipt: { enabled: false, showQR: false, showPayments: false },
  }
}

export function paymentMethodsData(invoice: Invoice, till: Till): object[] {
  const { terms } = invoice
  const destination = formatAccount(invoice.address, till.ss58Prefix)
  const { paid } = assessmentOf(invoice)
  return terms.methods.map((method) => {
    const shown = (planck: bigint): string => formatAmount(planck, method.decimals)
    const payments = invoice.payments.filter(({ amount }) => amount.assetId === method.assetId)
    const price = amountDue(terms, method)
    const due = signedDue(invoice, method, paid)
    return {
      paymentMethodId: methodIdOf(method),
      currency: method.name,
      destination,
      paymentLink: '',
      rate: toDecimal(method.rate, LIMITS.amountPlaces),
      amount: shown(price),
      due: shown(due),
      totalPaid: shown(price - due),
      paymentMethodPaid: shown(payments.reduce((sum, { amount }) => sum + amount.planck, 0n)),
      paymentMethodFee: '0',
      // Greenfield 1's names, which clients that were made for it still read.
      ...{ paymentMethod: methodIdOf(method), cryptoCode: method.name, networkFee: '0' },
      // What is sent to the address of an earlier payer key is held.
      activated: invoice.payer === till.payer,
      payments: payments.map((payment) => greenfieldPayment(payment, method, destination)),
      additionalData: { assetId: method.assetId ?? null, decimals: method.decimals },
    }
  })
}

/** Negative after an overpayment, as Greenfield has it. */
function signedDue({ terms }: Invoice, method: Method, paid: Fraction): bigint {
  return ceiling(dividedBy(minus(fromDecimal(terms.amount), paid), valueOf(1n, method)))
}

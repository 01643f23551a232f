// An event as Greenfield writes it.
import { formatAccount } from '../../support/account'
import { formatAmount } from '../../support/amount'
import type { Token } from '../../support/token'
import type { Invoice, Method, Payment } from '../invoice'
import type { StarknetMethod, StarknetPayment } from '../starknet/types'
import { methodOf, starknetMethodOf } from '../status'
import type { InvoiceEvent } from './events'

export const STORE_ID = 'shop'

export const methodIdOf = ({ name }: Token): string => `${name}-CHAIN`
export const starknetMethodIdOf = ({ name }: Token): string => `${name}-STARKNET`
export const unixTime = (time: number): number => Math.floor(time / 1000)

export interface GreenfieldPayment {
  /** Plugins show what is before the first hyphen as the transaction. */
  id: string
  receivedDate: number
  value: string
  fee: string
  status: 'Processing' | 'Settled'
  destination: string
}

/** `destination` is the invoice's address as the chain writes it. */
export const greenfieldPayment = (payment: Payment, { decimals }: Method, destination: string): GreenfieldPayment => ({
  id: payment.extrinsicHash ? `${payment.extrinsicHash}-${payment.id}` : payment.id,
  receivedDate: unixTime(payment.time),
  value: formatAmount(payment.amount.planck, decimals),
  fee: '0',
  status: payment.final ? 'Settled' : 'Processing',
  destination,
})

/** `destination` is the merchant's own address there. */
export const greenfieldStarknetPayment = (
  payment: StarknetPayment,
  { decimals }: StarknetMethod,
  destination: string,
): GreenfieldPayment => ({
  id: payment.id,
  receivedDate: unixTime(payment.time),
  value: formatAmount(payment.planck, decimals),
  fee: '0',
  status: payment.final ? 'Settled' : 'Processing',
  destination,
})

function starknetFields(payment: StarknetPayment, { terms }: Invoice): object | undefined {
  const method = starknetMethodOf(terms, payment.contract)
  if (!method || !terms.starknet) return undefined
  const shown = greenfieldStarknetPayment(payment, method, terms.starknet.address)
  return { paymentMethodId: starknetMethodIdOf(method), payment: shown }
}

function paymentFields(payment: Payment | StarknetPayment, invoice: Invoice, ss58Prefix: number): object | undefined {
  if ('contract' in payment) return starknetFields(payment, invoice)
  const { terms, address } = invoice
  const method = methodOf(terms, payment.amount.assetId)
  const destination = formatAccount(address, ss58Prefix)
  return method && { paymentMethodId: methodIdOf(method), payment: greenfieldPayment(payment, method, destination) }
}

/** The part of a body that every delivery of the event has, as JSON. */
export function eventJson(event: InvoiceEvent, invoice: Invoice, ss58Prefix: number, now: number): string {
  return JSON.stringify({
    ...event,
    ...('payment' in event && paymentFields(event.payment, invoice, ss58Prefix)),
    timestamp: unixTime(now),
    storeId: STORE_ID,
    invoiceId: invoice.id,
    metadata: invoice.metadata,
  })
}

export interface Envelope {
  id: string
  webhookId: string
  originalId: string | null
  /** With the one that is being made. */
  attempts: number
  event: string
}

/** Whatever the receiver may have had before is marked as a redelivery. */
export function bodyOf({ id, webhookId, originalId, attempts, event }: Envelope): string {
  const isRedelivery = originalId !== null || attempts > 1
  const fields = JSON.parse(event) as object
  return JSON.stringify({ deliveryId: id, webhookId, originalDeliveryId: originalId ?? id, isRedelivery, ...fields })
}

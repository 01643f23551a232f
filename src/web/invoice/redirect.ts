import type { Invoice } from '../../invoices/invoice'
import { metadataText } from '../../invoices/metadata'

const placeholder = (name: string): RegExp => new RegExp(`(?:\\{|%7B)${name}(?:\\}|%7D)`, 'gi')

/** Whether the way back to the shop holds a part of the metadata. */
export const namesOrder = ({ checkout }: Invoice): boolean => placeholder('OrderId').test(checkout.redirectUrl ?? '')

/** The shop's URL with its placeholders filled in. Undefined unless that is an http or https URL. */
export function redirectOf(invoice: Invoice): string | undefined {
  const { id, checkout } = invoice
  const order = metadataText(invoice, 'orderId') ?? ''
  const filled = checkout.redirectUrl
    ?.replace(placeholder('InvoiceId'), id)
    .replace(placeholder('OrderId'), () => encodeURIComponent(order))
  const url = filled && URL.canParse(filled) ? new URL(filled) : undefined
  return url && ['http:', 'https:'].includes(url.protocol) ? url.href : undefined
}

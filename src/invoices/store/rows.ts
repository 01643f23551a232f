// An invoice as a row, and back.
import type { AccountId } from '../../support/account'
import { pathOf } from '../addresses'
import type { Invoice } from '../invoice'
import { metadataText } from '../metadata'

export interface InvoiceRow {
  id: string
  address_number: string
  address: AccountId
  payer: AccountId
  terms: object
  checkout: Invoice['checkout']
  metadata: Invoice['metadata']
  status: Invoice['status']
  additional_status: Invoice['additionalStatus']
  wake_at: number | null
  state: object
}

/** The fields that are kept in the column `state`. */
const STATE = [
  'decisions',
  'refundAddress',
  'wallets',
  'approval',
  'restored',
  'refunds',
  'payments',
  'uncounted',
  'balances',
  'outflows',
  'starknet',
  'judged',
  'holds',
] as const
type State = Pick<Invoice, (typeof STATE)[number]>

const BIG_FIELDS = new Set(['planck', 'minimum', 'over', 'under', 'suffix'])

/** JSON in which a bigint is decimal text. */
export const toJson = (value: unknown): string =>
  JSON.stringify(value, (_key, each: unknown) => (typeof each === 'bigint' ? each.toString() : each))

/** Undoes `toJson` for our own values. It is not for a shop's, whose fields can have any name. */
export const revived = <T>(value: object): T =>
  JSON.parse(JSON.stringify(value), (key, each: unknown) => (BIG_FIELDS.has(key) ? BigInt(each as string) : each))

export function fromRow(row: InvoiceRow): Invoice {
  const { id, address, payer, checkout, metadata, status } = row
  return {
    id,
    address,
    payer,
    checkout,
    metadata,
    status,
    path: pathOf(Number(row.address_number)),
    terms: revived(row.terms),
    additionalStatus: row.additional_status,
    wakeAt: row.wake_at ?? undefined,
    ...revived<State>(row.state),
  }
}

export const CHANGING_COLUMNS = ['metadata', 'order_id', 'status', 'additional_status', 'wake_at', 'state'] as const

export function changingColumns(invoice: Invoice): Record<(typeof CHANGING_COLUMNS)[number] | 'id', unknown> {
  const { id, metadata, status } = invoice
  return {
    id,
    metadata,
    status,
    order_id: metadataText(invoice, 'orderId'),
    additional_status: invoice.additionalStatus,
    wake_at: invoice.wakeAt ?? null,
    state: Object.fromEntries(STATE.map((field) => [field, invoice[field]])),
  }
}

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

/** What has no column of its own is kept in the column `state`. */
type State = Omit<Invoice, keyof InvoiceRow | 'path' | 'additionalStatus' | 'wakeAt'>

const STATE = Object.keys({
  decisions: true,
  refundAddress: true,
  wallets: true,
  approval: true,
  restored: true,
  refunds: true,
  payments: true,
  uncounted: true,
  balances: true,
  outflows: true,
  starknet: true,
  judged: true,
  holds: true,
} satisfies Record<keyof State, true>) as (keyof State)[]

/** A bigint is stored as decimal text, so only a field's name says which texts are bigints. */
const BIG_FIELDS = ['planck', 'minimum', 'over', 'under', 'suffix'] as const
type BigField = (typeof BIG_FIELDS)[number]

const bigFields = new Set<string>(BIG_FIELDS)

/** The fields of `T`, at any depth, that would come back changed: a bigint under another name, or anything else under such a name. */
type Misread<T, Name = 'the value itself'> = T extends undefined
  ? never
  : T extends bigint
    ? Exclude<Name, BigField>
    : Name extends BigField
      ? Name
      : T extends readonly (infer Entry)[]
        ? Misread<Entry, 'an entry of a list'>
        : T extends object
          ? { [Field in keyof T]-?: Misread<T[Field], Field> }[keyof T]
          : never

type Stored<T> = [Misread<T>] extends [never] ? object : { 'BIG_FIELDS does not fit the type of': Misread<T> }

/** JSON in which a bigint is decimal text. */
export const toJson = (value: unknown): string =>
  JSON.stringify(value, (_key, each: unknown) => (typeof each === 'bigint' ? each.toString() : each))

/**
 * Undoes `toJson` for our own values. It is not for a shop's, whose fields can have any name.
 * A call does not compile unless the bigints of `T` are exactly its fields that `BIG_FIELDS` names.
 */
export const revived = <T>(value: Stored<T>): T =>
  JSON.parse(JSON.stringify(value), (key, each: unknown) => (bigFields.has(key) ? BigInt(each as string) : each))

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
    terms: revived<Invoice['terms']>(row.terms),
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

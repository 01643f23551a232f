// The parts of an invoice that people decide. The log records their changes, and a restore keeps them. Pure.
import { isDeepStrictEqual } from 'node:util'
import type { Invoice } from '../invoice'
import { withStarknet } from '../starknet/books'

/** One field, as its items by name. A field that is no list has one item, named ''. */
interface Field {
  items(invoice: Invoice): Map<string, unknown>
  /** Undefined removes the item. */
  set(invoice: Invoice, item: string, value: unknown): Invoice
}

function single<T>(get: (invoice: Invoice) => T | undefined, set: (invoice: Invoice, value?: T) => Invoice): Field {
  return {
    items: (invoice) => new Map(get(invoice) === undefined ? [] : [['', get(invoice)]]),
    set: (invoice, _item, value) => set(invoice, value as T),
  }
}

function list<T>(
  get: (invoice: Invoice) => T[] | undefined,
  set: (invoice: Invoice, values: T[]) => Invoice,
  nameOf: (value: T) => string,
): Field {
  const items = (invoice: Invoice): Map<string, T> => new Map(get(invoice)?.map((each) => [nameOf(each), each]))
  return {
    items,
    set(invoice, item, value) {
      const all = items(invoice)
      if (value === undefined) all.delete(item)
      else all.set(item, value as T)
      return set(invoice, [...all.values()])
    },
  }
}

/** The names are stored in the log, so a released one never changes. */
export const DECIDED = {
  mark: single(
    (invoice) => invoice.decisions.mark,
    (invoice, mark) => ({ ...invoice, decisions: { ...invoice.decisions, mark } }),
  ),
  refundAddress: single(
    (invoice) => invoice.refundAddress,
    (invoice, refundAddress) => ({ ...invoice, refundAddress }),
  ),
  wallet: list(
    (invoice) => invoice.wallets,
    (invoice, wallets) => ({ ...invoice, wallets }),
    (account) => account,
  ),
  approval: single(
    (invoice) => invoice.approval,
    (invoice, approval) => ({ ...invoice, approval }),
  ),
  refund: list(
    (invoice) => invoice.refunds,
    (invoice, refunds) => ({ ...invoice, refunds }),
    ({ ref }) => ref,
  ),
  starknetRefundAddress: single(
    (invoice) => invoice.starknet?.refundAddress,
    (invoice, refundAddress) => withStarknet(invoice, { refundAddress }),
  ),
  starknetRefund: list(
    (invoice) => invoice.starknet?.refunds,
    (invoice, refunds) => withStarknet(invoice, { refunds }),
    ({ ref }) => ref,
  ),
  starknetRepayment: list(
    (invoice) => invoice.starknet?.repayments,
    (invoice, repayments) => withStarknet(invoice, { repayments }),
    ({ contract, planck, at }) => `${contract} ${planck} ${at}`,
  ),
} satisfies Record<string, Field>

export type FieldName = keyof typeof DECIDED

export interface FieldChange {
  field: FieldName
  item: string
  /** Undefined when the item was removed. */
  value?: unknown
}

export function decidedChanges(before: Invoice, after: Invoice): FieldChange[] {
  return (Object.keys(DECIDED) as FieldName[]).flatMap((field) => {
    const [old, now] = [DECIDED[field].items(before), DECIDED[field].items(after)]
    return [...new Set([...old.keys(), ...now.keys()])]
      .filter((item) => !isDeepStrictEqual(old.get(item), now.get(item)))
      .map((item) => ({ field, item, value: now.get(item) }))
  })
}

export const withChange = (invoice: Invoice, { field, item, value }: FieldChange): Invoice =>
  DECIDED[field].set(invoice, item, value)

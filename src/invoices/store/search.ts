import { type AdditionalStatus, type Invoice, type Status, STATUSES } from '../invoice'
import type { InvoiceStore } from '.'
import { IS_HELD } from '../uncounted'
import { type AccountId, parseAccount } from '../../support/account'
import { parseFelt } from '../../support/felt'
import { allOf, type Bind, createParams } from '../../support/sql'
import type { Period } from '../../support/period'

/** Every condition that is given must hold. The period is that in which an invoice was made. */
export interface InvoiceFilter extends Period {
  /** What `id` may be, or the address of a sender or for refunds, or the hash of a transfer, on either chain. */
  search?: string
  /** An invoice's id, order id or address. */
  id?: string
  /** An invoice's id or address, a payment's hash, one of its search terms, or a value of its metadata. */
  word?: string
  addresses?: AccountId[]
  orderIds?: string[]
  statuses?: (Status | AdditionalStatus)[]
  held?: boolean
  /** Its money is the shop's. */
  sold?: boolean
  /** An invoice's id. */
  olderThan?: string
}

function byId(id: string, bind: Bind): string[] {
  const account = parseAccount(id.trim())
  const own = [`id = ${bind(id.trim())}`, `order_id = ${bind(id)}`, `order_id = ${bind(id.trim())}`]
  return account ? [...own, `address = ${bind(account)}`] : own
}

function byAnything(search: string, bind: Bind): string[] {
  // In hex, an account and a hash look alike.
  const hex = parseAccount(search.trim())
  const felt = parseFelt(search.trim())
  const onStarknet = felt && [
    { refundAddress: felt },
    { payments: [{ from: felt }] },
    { payments: [{ transactionHash: felt }] },
  ]
  const here = hex && [
    { refundAddress: hex },
    { payments: [{ from: hex }] },
    { payments: [{ extrinsicHash: hex }] },
    { outflows: [{ extrinsicHash: hex }] },
  ]
  const parts = [...(here ?? []), ...(onStarknet ?? []).map((starknet) => ({ starknet }))]
  return [...byId(search, bind), ...parts.map((part) => `state @> ${bind(JSON.stringify(part))}::jsonb`)]
}

function byWord(text: string, bind: Bind): string[] {
  const word = bind(text)
  return [
    `id = ${word}`,
    `address = ${bind(parseAccount(text) ?? null)}`,
    `checkout->'rest'->'additionalSearchTerms' ? ${word}`,
    `state->'payments' @> jsonb_build_array(jsonb_build_object('extrinsicHash', ${word}::text))`,
    `EXISTS (SELECT FROM jsonb_each_text(metadata) WHERE lower(value) = lower(${word}))`,
  ]
}

function byStatus(statuses: (Status | AdditionalStatus)[], bind: Bind): string[] {
  // Only the status has an index, which a needless second condition would keep from being used.
  const isPlain = statuses.every((each) => STATUSES.includes(each as Status))
  return (isPlain ? ['status'] : ['status', 'additional_status']).map((column) => `${column} = ANY(${bind(statuses)})`)
}

/** A condition on the rows of `invoices.invoice`. */
export function invoicesWhere(filter: InvoiceFilter, bind: Bind): string {
  const { search, id, word, addresses, orderIds, statuses, held, sold, olderThan, from, before } = filter
  const anyOf = (conditions: string[]): string => `(${conditions.join(' OR ')})`
  const conditions = [
    search !== undefined && anyOf(byAnything(search, bind)),
    id !== undefined && anyOf(byId(id, bind)),
    word && anyOf(byWord(word.trim(), bind)),
    addresses && `address = ANY(${bind(addresses)})`,
    orderIds && `order_id = ANY(${bind(orderIds)})`,
    statuses && anyOf(byStatus(statuses, bind)),
    sold && `state->'decisions'->>'owner' = 'shop'`,
    olderThan && `seq < (SELECT seq FROM invoices.invoice WHERE id = ${bind(olderThan)})`,
    held && IS_HELD,
    from && `created_at >= ${bind(from)}`,
    before && `created_at < ${bind(before)}`,
  ]
  return allOf(conditions)
}

/** The newest invoices that pass the filter, newest first. */
export function findInvoices(store: InvoiceStore, filter: InvoiceFilter, limit: number, skip = 0): Promise<Invoice[]> {
  const { params, bind } = createParams()
  const where = invoicesWhere(filter, bind)
  return store.select(`${where} ORDER BY seq DESC LIMIT ${bind(limit)} OFFSET ${bind(skip)}`, params)
}

export const invoiceAt = async (store: InvoiceStore, address: AccountId): Promise<Invoice | undefined> =>
  (await findInvoices(store, { addresses: [address] }, 1))[0]

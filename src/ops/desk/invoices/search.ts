import type { Invoice, Status } from '../../../invoices/invoice'
import type { InvoiceStore } from '../../../invoices/store'
import { IS_HELD } from '../../../invoices/uncounted'
import { parseAccount } from '../../../support/account'
import { parseFelt } from '../../../support/felt'
import { allOf, type Bind, createParams } from '../../../support/sql'
import type { Period } from '../period'

/** Every condition that is given must hold. The period is that in which an invoice was made. */
export interface InvoiceFilter extends Period {
  /** What `id` may be, or the address of a sender or for refunds, or the hash of a transfer, on either chain. */
  search?: string
  /** An invoice's id, order id or address. */
  id?: string
  statuses?: Status[]
  held?: boolean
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

/** A condition on the rows of `invoices.invoice`. */
export function invoicesWhere({ search, id, statuses, held, from, before }: InvoiceFilter, bind: Bind): string {
  const anyOf = (conditions: string[]): string => `(${conditions.join(' OR ')})`
  const conditions = [
    search !== undefined && anyOf(byAnything(search, bind)),
    id !== undefined && anyOf(byId(id, bind)),
    statuses && `status = ANY(${bind(statuses)})`,
    held && IS_HELD,
    from && `created_at >= ${bind(from)}`,
    before && `created_at < ${bind(before)}`,
  ]
  return allOf(conditions)
}

/** The newest invoices that pass the filter, newest first. */
export function findInvoices(store: InvoiceStore, filter: InvoiceFilter, limit: number): Promise<Invoice[]> {
  const { params, bind } = createParams()
  return store.select(`${invoicesWhere(filter, bind)} ORDER BY seq DESC LIMIT ${bind(limit)}`, params)
}

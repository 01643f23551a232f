import type { Settings } from '../config/settings'
import { readDecisions } from '../invoices/decisions/log'
import { tellDecisions } from '../invoices/reports/decisions'
import { tellInvoice } from '../invoices/reports/story'
import { invoiceLines, invoiceTable } from '../invoices/reports/text'
import {
  findTransfers,
  type TransferFilter,
  transferLines,
  transferTable,
} from '../invoices/starknet/reports/transfers'
import type { InvoiceStore } from '../invoices/store'
import { findInvoices, type InvoiceFilter } from '../invoices/store/search'
import type { Desk } from '../orders/reports/desk'
import { type Filter, findPayments } from '../orders/reports/search'
import { tellStories } from '../orders/reports/story'
import { paymentTable, storyLines } from '../orders/reports/text'

/** The newest matches of one kind, and the ways to show them. */
export interface Matches {
  count: number
  hasMore: boolean
  stories(): Promise<object[]>
  inFull(): Promise<string[][]>
  table(): string[]
}

interface Query<F> {
  filter: F
  search: string | undefined
  limit: number
}

export async function matchPayments(desk: Desk<Settings>, { filter, search, limit }: Query<Filter>): Promise<Matches> {
  const found = await findPayments(desk, { ...filter, search }, limit + 1)
  const payments = found.slice(0, limit)
  return {
    count: payments.length,
    hasMore: found.length > limit,
    stories: () => tellStories(desk, payments),
    inFull: async () => (await tellStories(desk, payments)).map(storyLines),
    table: () => paymentTable(payments),
  }
}

export async function matchInvoices(
  store: InvoiceStore,
  { filter, search, limit }: Query<InvoiceFilter>,
): Promise<Matches> {
  const found = await findInvoices(store, { ...filter, search }, limit + 1)
  const till = found.length > 0 && (await store.till())
  const log = till
    ? await readDecisions(
        store.db,
        found.map(({ id }) => id),
      )
    : []
  const stories = till
    ? found
        .slice(0, limit)
        .map((invoice) => ({ ...tellInvoice(invoice, till), decisions: tellDecisions(invoice, till, log) }))
    : []
  return {
    count: stories.length,
    hasMore: found.length > limit,
    stories: async () => stories,
    inFull: async () => stories.map(invoiceLines),
    table: () => invoiceTable(stories),
  }
}

export async function matchTransfers(
  store: InvoiceStore,
  { filter, search, limit }: Query<TransferFilter>,
): Promise<Matches> {
  const found = await findTransfers(store, { ...filter, search }, limit + 1)
  const stories = found.slice(0, limit)
  return {
    count: stories.length,
    hasMore: found.length > limit,
    stories: async () => stories,
    inFull: async () => stories.map(transferLines),
    table: () => transferTable(stories),
  }
}

import type { Settings } from '../config/settings'
import type { InvoiceStore } from '../invoices/store'
import { type Desk, openDesk } from '../ops/desk/desk'
import { findInvoices, type InvoiceFilter } from '../ops/desk/invoices/search'
import { tellInvoice } from '../ops/desk/invoices/story'
import { invoiceLines, invoiceTable } from '../ops/desk/invoices/text'
import { type Filter, findPayments } from '../ops/desk/search'
import { tellStories } from '../ops/desk/story'
import { jsonLine, paymentTable, storyLines } from '../ops/desk/text'
import { FatalError, UsageError } from '../support/errors'
import { printable } from '../support/text'
import type { Context } from './context'
import { type FilterOptions, parseFilters } from './filter'

interface Options extends FilterOptions {
  limit: string
  json?: true
}

const MOST_STORIES = 3
const MOST_PAYMENTS = 10_000

/** Which money the index would show. An index that is older than this version lists assets and deposits from later on. */
function coverageOf({ settings, deployment, height }: Desk<Settings>): string[] {
  const { startBlock } = settings.seller
  const { token, assets = [], depositsFrom = height + 1 } = deployment
  const later = [
    ...assets.map(({ name, listedFrom }) => [name, listedFrom] as const),
    ['deposits', depositsFrom] as const,
  ]
    .filter(([, from]) => from > startBlock)
    .map(([what, from]) => `It lists ${what} only from block ${from}; a re-index adds the earlier ones.`)
  const tokens = [token, ...assets].map(({ name }) => name).join(', ')
  return [
    `The index holds every transfer to the treasury from block ${startBlock} to block ${height}, in ${tokens}.`,
    ...later,
  ]
}

/** The newest matches of one kind, and the ways to show them. */
interface Matches {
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

async function matchPayments(desk: Desk<Settings>, { filter, search, limit }: Query<Filter>): Promise<Matches> {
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

async function matchInvoices(store: InvoiceStore, { filter, search, limit }: Query<InvoiceFilter>): Promise<Matches> {
  const found = await findInvoices(store, { ...filter, search }, limit + 1)
  const till = found.length > 0 && (await store.till())
  const stories = till ? found.slice(0, limit).map((invoice) => tellInvoice(invoice, till)) : []
  return {
    count: stories.length,
    hasMore: found.length > limit,
    stories: async () => stories,
    inFull: async () => stories.map(invoiceLines),
    table: () => invoiceTable(stories),
  }
}

function notFound(search: string, kinds: string[], desk: Desk<Settings> | undefined): FatalError {
  const lines = desk && [
    ...coverageOf(desk),
    ...desk.problems.map(({ message }) => message),
    'Check in an explorer that the transfer succeeded, on this chain, and that it went to the treasury.',
  ]
  const lost = kinds.includes('invoice') ? ['`seller-squid recover` finds money of invoices that the store lacks.'] : []
  return new FatalError(
    [`No ${kinds.join(' or ')} matches "${printable(search)}".`, ...(lines ?? []), ...lost].join('\n'),
  )
}

function readLimit({ limit }: Options): number {
  if (/^\d+$/.test(limit) && Number(limit) >= 1 && Number(limit) <= MOST_PAYMENTS) return Number(limit)
  throw new UsageError(`--limit must be from 1 to ${MOST_PAYMENTS}. For more, use \`seller-squid export\`.`)
}

export async function run(context: Context, [search]: string[], options: Options): Promise<void> {
  const { print } = context
  const note = (line: string): unknown => process.stderr.write(`${line}\n`)
  const settings = context.settings()
  const filters = parseFilters(options, settings)
  const query = { search, limit: readLimit(options) }
  if (search?.trim() === '') throw new UsageError('The search is empty. Leave it out to list the newest payments.')

  const desk = filters.payments && (await openDesk(await context.database(), settings))
  const payments = desk && (await matchPayments(desk, { ...query, filter: filters.payments ?? {} }))
  // Payments are shown even if the invoice store fails.
  const asking =
    filters.invoices &&
    context.invoices().then((store) => matchInvoices(store, { ...query, filter: filters.invoices ?? {} }))
  const invoices = await (payments?.count ? asking?.catch(() => undefined) : asking)
  const found = [payments, invoices].flatMap((matches) => (matches?.count ? [matches] : []))
  const count = found.reduce((sum, matches) => sum + matches.count, 0)
  const kinds = [...(payments ? ['payment'] : []), ...(asking ? ['invoice'] : [])]

  if (options.json) {
    // A program that reads a list of payments meets nothing else in it.
    const listed = search === undefined ? (payments ?? invoices) : found[0]
    print(jsonLine((await listed?.stories()) ?? []))
    if (invoices?.count && listed !== invoices) note('Invoices match too. Add --invoices to list them.')
  } else if (search !== undefined && count <= MOST_STORIES) {
    const stories = (await Promise.all(found.map((matches) => matches.inFull()))).flat()
    if (stories.length > 0) print(stories.map((lines) => lines.join('\n')).join('\n\n'))
  } else {
    print(found.map((matches) => matches.table().join('\n')).join('\n\n') || `No ${kinds.join('s or ')}s.`)
  }
  if (search !== undefined && count === 0) throw notFound(search, kinds, desk)
  if (found.some(({ hasMore }) => hasMore)) note(`These are the newest ${query.limit}. Raise --limit to see more.`)
  if (invoices?.count && !options.json) for (const { message } of desk?.problems ?? []) note(message)
  await asking
}

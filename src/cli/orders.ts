import type { Settings } from '../config/settings'
import { type Matches, matchInvoices, matchPayments, matchTransfers } from '../ops/matches'
import { type Desk, openDesk } from '../orders/reports/desk'
import type { Context } from '../service/context'
import { FatalError, UsageError } from '../support/errors'
import { jsonLine } from '../support/terminal'
import { printable } from '../support/text'
import { type FilterOptions, parseFilters } from './filter'

interface Options extends FilterOptions {
  limit: string
  json?: true
}

const MOST_STORIES = 3
const MOST_PAYMENTS = 10_000

/** Which money the index would show. What it was not listing from its start is listed from a later block. */
function coverageOf({ settings, deployment, height }: Desk<Settings>): string[] {
  const { startBlock } = settings.seller
  const { token, assets, depositsFrom } = deployment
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
  async function askStore(): Promise<(Matches | undefined)[]> {
    const { invoices, transfers } = filters
    if (!invoices && !transfers) return []
    const store = await context.invoices()
    return [
      invoices && (await matchInvoices(store, { ...query, filter: invoices })),
      transfers && (await matchTransfers(store, { ...query, filter: transfers })),
    ]
  }
  // Payments are shown even if the invoice store fails.
  const asking = askStore()
  const [invoices, transfers] = await (payments?.count ? asking.catch(() => []) : asking)
  const found = [payments, invoices, transfers].flatMap((matches) => (matches?.count ? [matches] : []))
  const count = found.reduce((sum, matches) => sum + matches.count, 0)
  const kinds = options.starknet
    ? ['Starknet transfer']
    : [payments && 'payment', filters.invoices && 'invoice'].flatMap((kind) => kind ?? [])

  if (options.json) {
    // A program that reads a list of payments meets nothing else in it.
    const listed = search === undefined ? (payments ?? invoices ?? transfers) : found[0]
    print(jsonLine((await listed?.stories()) ?? []))
    if (invoices?.count && listed !== invoices) note('Invoices match too. Add --invoices to list them.')
    if (transfers?.count && listed !== transfers) note('Starknet transfers match too. Add --starknet to list them.')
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

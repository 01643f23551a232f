import type { Settings } from '../config/settings'
import { type Desk, openDesk, productsOf } from '../ops/desk/desk'
import { findPayments } from '../ops/desk/search'
import { tellStories } from '../ops/desk/story'
import { jsonLine, paymentTable, storyLines } from '../ops/desk/text'
import { FatalError, UsageError } from '../support/errors'
import { printable } from '../support/text'
import type { Context } from './context'
import { type FilterOptions, parseFilter } from './filter'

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

function notFound(search: string, desk: Desk<Settings>): FatalError {
  const lines = [
    `No payment matches "${printable(search)}".`,
    ...coverageOf(desk),
    ...desk.problems.map(({ message }) => message),
    'Check in an explorer that the transfer succeeded, on this chain, and that it went to the treasury.',
  ]
  return new FatalError(lines.join('\n'))
}

export async function run(context: Context, [search]: string[], options: Options): Promise<void> {
  const { print } = context
  const settings = context.settings()
  const filter = parseFilter(options, productsOf(settings))
  const limit = Number(options.limit)
  if (!/^\d+$/.test(options.limit) || limit < 1 || limit > MOST_PAYMENTS) {
    throw new UsageError(`--limit must be from 1 to ${MOST_PAYMENTS}. For more, use \`seller-squid export\`.`)
  }
  if (search?.trim() === '') throw new UsageError('The search is empty. Leave it out to list the newest payments.')

  const desk = await openDesk(await context.database(), settings)
  const found = await findPayments(desk, { ...filter, search }, limit + 1)
  const payments = found.slice(0, limit)

  if (options.json) {
    print(jsonLine(await tellStories(desk, payments)))
  } else if (search !== undefined && payments.length <= MOST_STORIES) {
    const stories = await tellStories(desk, payments)
    if (stories.length > 0) print(stories.map((story) => storyLines(story).join('\n')).join('\n\n'))
  } else {
    print(payments.length > 0 ? paymentTable(payments).join('\n') : 'No payments.')
  }
  if (search !== undefined && found.length === 0) throw notFound(search, desk)
  if (found.length > limit) process.stderr.write(`These are the newest ${limit}. Raise --limit to see more.\n`)
}

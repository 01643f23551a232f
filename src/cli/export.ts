import { openDesk, productsOf } from '../ops/desk/desk'
import { exportPayments } from '../ops/desk/export'
import { UsageError } from '../support/errors'
import type { Context } from './context'
import { type FilterOptions, oneOf, parseFilter } from './filter'

interface Options extends FilterOptions {
  format?: string
  json?: true
}

export async function run(context: Context, _args: string[], options: Options): Promise<void> {
  const settings = context.settings()
  const filter = parseFilter(options, productsOf(settings))
  const format = oneOf('--format', options.format ?? (options.json ? 'jsonl' : 'csv'), ['csv', 'jsonl'])
  if (options.json && format === 'csv') throw new UsageError('--json and --format csv contradict each other.')
  await exportPayments(await openDesk(await context.database(), settings), filter, format, process.stdout)
}

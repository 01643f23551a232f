import { exportInvoices } from '../invoices/reports/export'
import { openDesk } from '../orders/reports/desk'
import { exportPayments } from '../orders/reports/export'
import type { Context } from '../service/context'
import { UsageError } from '../support/errors'
import { type FilterOptions, oneOf, parseFilters } from './filter'

interface Options extends FilterOptions {
  format?: string
  json?: true
}

export async function run(context: Context, _args: string[], options: Options): Promise<void> {
  const settings = context.settings()
  const { payments, invoices } = parseFilters(options, settings)
  const format = oneOf('--format', options.format ?? (options.json ? 'jsonl' : 'csv'), ['csv', 'jsonl'])
  if (options.json && format === 'csv') throw new UsageError('--json and --format csv contradict each other.')
  if (!payments) return exportInvoices(await context.invoices(), invoices ?? {}, format, process.stdout)
  await exportPayments(await openDesk(await context.database(), settings), payments, format, process.stdout)
  if (invoices)
    process.stderr.write('These are the payments to the treasury. For the money of invoices, add --invoices.\n')
}

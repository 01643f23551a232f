import { backUp } from '../ops/backup/backup'
import { jsonLine } from '../ops/desk/text'
import { printable } from '../support/text'
import type { Context } from './context'

export async function run(context: Context, [file = '']: string[], options: { json?: true }): Promise<void> {
  const report = await backUp((await context.invoices()).db, file, context.signal)
  const told = `Wrote ${file}. Invoices in it: ${report.invoices}. It holds secrets and buyers’ details, so keep it private.`
  context.print(options.json ? jsonLine({ file, ...report }) : printable(told))
}

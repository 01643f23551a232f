import { restore } from '../ops/backup/restore'
import { jsonLine } from '../ops/desk/text'
import type { Context } from './context'

interface Options {
  discard?: true
  json?: true
}

export async function run(context: Context, [file = '']: string[], { discard, json }: Options): Promise<void> {
  const { print, signal } = context
  const report = await restore((await context.invoices()).db, file, { discard, signal })
  if (json) return print(jsonLine({ file, ...report }))
  print(
    `Restored the store as it was at ${report.madeAt}. Invoices in it: ${report.invoices}. Discarded: ${report.discarded}.`,
  )
  print('The processor reads later payments and sweeps from the chain, and sends nothing twice.')
  print('A shop may be told again of what has happened since then.')
  print(`For the money of invoices made since, run \`seller-squid recover --from ${report.madeAt}\`.`)
}

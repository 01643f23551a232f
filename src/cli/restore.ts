import { restore } from '../ops/backup/restore'
import { jsonLine } from '../ops/desk/text'
import type { Context } from './context'

interface Options {
  discard?: true
  disableWebhooks?: true
  json?: true
}

export async function run(
  context: Context,
  [file = '']: string[],
  { discard, disableWebhooks, json }: Options,
): Promise<void> {
  const { print, signal } = context
  const report = await restore((await context.invoices()).db, file, { discard, disableWebhooks, signal })
  if (json) return print(jsonLine({ file, ...report }))
  print(
    `Restored the store as it was at ${report.madeAt}. Invoices in it: ${report.invoices}. Discarded: ${report.discarded}.`,
  )
  print('The processor reads later payments and sweeps from the chain, and sends nothing twice.')
  print(
    disableWebhooks
      ? 'Every webhook is off. Once the processor has caught up, turn them on, and check the shop’s open orders by hand.'
      : `A shop may hear old events again: those still queued (${report.queuedEvents}), and all that has happened to invoices since, ` +
          `such as those that were open then (${report.open}). Check their orders.`,
  )
  print(`For the money of invoices made since, run \`seller-squid recover --from ${report.madeAt}\`.`)
}

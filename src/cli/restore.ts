import { statSync } from 'node:fs'
import { join } from 'node:path'
import { listBackups, namesIn } from '../invoices/store/backup/folder'
import { restore } from '../invoices/store/backup/restore'
import type { Context } from '../service/context'
import { UsageError } from '../support/errors'
import { jsonLine } from '../support/terminal'

interface Options {
  keep?: true
  discard?: true
  disableWebhooks?: true
  json?: true
}

const isFolder = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false

/** Names each store's newest backup and picks none, since the last store to write there may be one that started empty. */
async function refuseFolder(dir: string): Promise<never> {
  const stores = (await namesIn(dir)).filter((name) => name.startsWith('store-')).map((name) => join(dir, name))
  const newest = (await Promise.all([dir, ...stores].filter(isFolder).map(listBackups))).flatMap(
    ([first]) => first ?? [],
  )
  const found = newest.length > 0 ? 'The newest of each store there:' : 'The seller has made none there.'
  throw new UsageError(
    [`${dir} is a folder. Name one backup. ${found}`, ...newest.map(({ file }) => file)].join('\n  '),
  )
}

export async function run(context: Context, [file = '']: string[], { json, ...options }: Options): Promise<void> {
  const { config, print, signal } = context
  if (options.keep && options.discard) throw new UsageError('Give --keep or --discard, and not both.')
  if (isFolder(file)) await refuseFolder(file)
  const backupDir = config.invoices()?.backupDir
  const report = await restore((await context.invoices({ make: true })).db, file, { ...options, backupDir, signal })
  if (json) return print(jsonLine({ file, ...report }))
  const { madeAt, invoices, discarded, kept, decisions, outdated, queuedEvents } = report
  print(`Restored the backup of ${madeAt}. Invoices in it: ${invoices}. Discarded: ${discarded}.`)
  if (!options.discard) print(`Kept from later: ${kept} invoices and ${decisions} decisions.`)
  print('The processor reads later payments and sweeps from the chain, and sends nothing twice.')
  if (options.disableWebhooks) {
    print(
      'Every webhook is off. Once the processor has caught up, turn them on, and check the shop’s open orders by hand.',
    )
  }
  if (outdated === 0) return
  print(
    `What was last decided may be lost for ${outdated} invoices, so their unsent refunds and late payments wait for you. ` +
      'See `seller-squid orders --held`.',
  )
  if (!options.disableWebhooks) {
    print(
      `A shop may hear old events again: those still queued (${queuedEvents}), and all that has happened to those ` +
        'invoices since. Check their orders.',
    )
  }
  print(`For the money of invoices made since, run \`seller-squid recover --from ${madeAt}\`.`)
}

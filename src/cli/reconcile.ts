import { migrate, openDatabase } from '../db'
import { BlocksPruned } from '../indexer/source/retry'
import { reconcile } from '../ops/reconcile'
import { reportLines } from '../ops/reconcile/report'
import { openDesk } from '../orders/reports/desk'
import { type Context, startPostgres } from '../service/context'
import { jsonLine } from '../support/terminal'

interface Options {
  sellerOnly?: true
  json?: true
}

const EXIT_CODES = { agrees: 0, differs: 1, unproved: 3 }

export async function run(context: Context, _args: string[], options: Options): Promise<number> {
  const { log, shutdown, print } = context
  const desk = await openDesk(await context.database(), context.settings())
  const store = context.settings().invoices && (await context.invoices())
  const { url } = await startPostgres(undefined, shutdown, context.settings().postgresBin)
  const scratch = await openDatabase({ url }, { log })
  shutdown.add(() => scratch.destroy())
  await migrate(scratch)

  try {
    const report = await reconcile({ desk, store, scratch, sellerOnly: options.sellerOnly, shutdown, log })
    print(options.json ? jsonLine(report) : reportLines(report).join('\n'))
    return EXIT_CODES[report.verdict]
  } catch (error) {
    if (!(error instanceof BlocksPruned)) throw error
    log.error(`Not proved. ${error.message}`)
    return EXIT_CODES.unproved
  }
}

import { Logger as SdkLogger, LogLevel } from '@subsquid/logger'
import { type DataHandlerContext, SubstrateBatchProcessor } from '@subsquid/substrate-processor'
import type { Store } from '@subsquid/typeorm-store'
import { type HotDatabase, type HotDataSource, Runner } from '@subsquid/util-internal-processor-tools'
import type { Logger } from '../../support/log'
import { type Block, type FIELDS } from '../fields'
import { addRequests } from '../requests'
import type { Request } from './archive-client'
import type { Metrics } from './metrics'

type Handler = (context: DataHandlerContext<Store, typeof FIELDS>) => Promise<void>

interface Internals {
  getBatchRequests(): { request: Request }[]
  processBatch(store: Store, batch: unknown, handler: Handler): Promise<void>
}

interface Run {
  startBlock: number
  source: HotDataSource<Block, Request>
  database: HotDatabase<Store>
  metrics: Metrics
  log: Logger
}

// Each processor starts process-wide monitors that nothing stops. Ours holds only the requests, so runs share one.
let processor: Internals | undefined
const sharedProcessor = (): Internals =>
  (processor ??= addRequests(new SubstrateBatchProcessor()) as unknown as Internals)

/** What the processor asks its source for. */
export function dataRequest(): Request {
  return (sharedProcessor().getBatchRequests()[0] as { request: Request }).request
}

/**
 * Does what `SubstrateBatchProcessor.run` does, with our data source. That method ends in `process.exit` and takes
 * only URLs; this one rejects when the source or the database does, and leaves no timer behind.
 */
export async function runProcessor(
  { startBlock, source, database, metrics, log }: Run,
  handler: Handler,
): Promise<void> {
  const shared = sharedProcessor()
  const runner = new Runner<Request, Store>({
    requests: [{ request: dataRequest(), range: { from: startBlock } }],
    hotDataSource: source,
    database,
    process: (store, batch) => shared.processBatch(store, batch, handler),
    prometheus: metrics.server,
    // The SDK's information is a status line every five seconds, for ever. We report progress ourselves.
    log: new SdkLogger(({ level, msg, err }) => log[level >= LogLevel.WARN ? 'warn' : 'debug']({ err }, msg), 'sqd'),
  })
  try {
    await runner.run()
  } finally {
    clearTimeout((runner as unknown as { statusReportTimer?: NodeJS.Timeout }).statusReportTimer)
  }
}

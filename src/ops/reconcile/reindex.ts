import type { DataSource } from 'typeorm'
import { type BlockRef, createChain } from '../../chain/chain'
import type { Rpc } from '../../chain/rpc'
import type { Settings } from '../../config/settings'
import { readIndexedHead } from '../../db/indexed-head'
import { withPayers } from '../../db/known-payers'
import { type IndexerOptions, startIndexer } from '../../indexer'
import type { Desk } from '../../orders/reports/desk'
import { FatalError } from '../../support/errors'
import type { Logger } from '../../support/log'
import { startLoop } from '../../support/loop'
import type { Shutdown } from '../../support/shutdown'

interface Options {
  desk: Desk<Settings>
  scratch: DataSource
  rpc: Rpc
  head: BlockRef
  onFlows: IndexerOptions['onFlows']
  watchList: IndexerOptions['watchList']
  shutdown: Shutdown
  log: Logger
}

/** The indexer would wait for a lost node for ever, and a command must end. */
const STUCK_MS = 5 * 60_000

/** The chain as it would be had it ended at `head`. */
function endingAt(head: BlockRef, rpc: Rpc, onAnswer: () => void): Rpc {
  return {
    onFinalized: () => () => undefined,
    async call<T>(method: string, params: unknown[] = []) {
      const asksForHead = method === 'chain_getFinalizedHead' || (method === 'chain_getBlockHash' && !params.length)
      if (asksForHead) return head.hash as T
      const answer = await rpc.call<T>(method, params)
      onAnswer()
      return answer
    },
  }
}

/** Indexes the seller chain into the scratch database, from the start block to exactly `head`, with invoices' earlier blocks. */
export async function reindex(options: Options): Promise<void> {
  const { desk, scratch, rpc, head, onFlows, watchList, shutdown, log } = options
  const { settings, deployment, products } = desk
  const { hash } = await createChain(rpc).blockAt(head.height)
  if (hash !== head.hash) {
    throw new FatalError(
      `The database ends at block ${head.height} (${head.hash}), which is not on the seller chain. Re-index it.`,
    )
  }
  if (head.height < settings.seller.startBlock) return

  let progressAt = performance.now()
  let isRereading = false
  let arrive: () => void
  const arrived = new Promise<void>((resolve) => (arrive = resolve))
  const watch = startLoop(async () => {
    if ((await readIndexedHead(scratch))?.height === head.height) arrive()
    if (performance.now() - progressAt > STUCK_MS) {
      throw new FatalError('The seller chain has stopped answering, so nothing was compared. Check SELLER_RPC_URL.')
    }
  }, 1000)
  const indexer = startIndexer({
    db: scratch,
    rpc: endingAt(head, rpc, () => {
      if (isRereading) progressAt = performance.now()
    }),
    settings: withPayers(settings, deployment.basis),
    deployment,
    payers: deployment.basis.payers,
    products,
    log,
    onFlows,
    watchList,
    rereadByHand: true,
    timing: { watchListMs: STUCK_MS / 2 },
    onCommit() {
      progressAt = performance.now()
      watch.wake()
    },
  })
  const stop = (): Promise<unknown> => Promise.all([indexer.stop(), watch.stop()])
  shutdown.add(stop)
  const whole = arrived.then(() => {
    isRereading = true
    return indexer.reread()
  })
  await Promise.race([whole, indexer.done, watch.done]).finally(stop)
}

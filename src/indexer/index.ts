import { setMaxListeners } from 'node:events'
import type { DataSource, ValueTransformer } from 'typeorm'
import type { Rpc } from '../chain/rpc'
import { hasHost, type Settings } from '../config/settings'
import type { Deployment } from '../db/deployment'
import type { Orderable } from './orderable'
import type { AccountId } from '../support/account'
import { FatalError } from '../support/errors'
import type { Logger } from '../support/log'
import type { WatchList } from './addresses/history'
import { createSideReader } from './addresses/side-reader'
import { createWatcher } from './addresses/watcher'
import { handleBlocks } from './handler'
import type { Seller } from './read/seller'
import type { Flow } from './read/payments'
import type { Block } from './fields'
import { storeOn } from './sdk/database'
import { transactionOf } from './sdk/insert'
import { createMetrics } from './sdk/metrics'
import { runProcessor } from './sdk/processor'
import { createSource } from './source'
import { FellBehind } from './source/follow'
import { BlocksPruned, createRetryPolicy, type Timing } from './source/retry'

export type { Flow }

export interface IndexerOptions {
  db: DataSource
  rpc: Rpc
  settings: Settings
  deployment: Pick<Deployment, 'token' | 'assets' | 'depositsFrom' | 'sellerPrefix'>
  /** The payer key and the previous ones. */
  payers: AccountId[]
  /** None when there is no host chain. */
  products?: Orderable[]
  /** Invoices' addresses. Without it, those that the database has are still watched. */
  watchList?: WatchList
  /** Blocks are read again only when `reread` is called, as a simulation needs. */
  rereadByHand?: boolean
  log: Logger
  /** Called when the index may have changed: after each commit, and after one whose answer was lost. */
  onCommit?: () => void
  /** With this, pruned blocks are waited for. It is told true when they stop the index, and false once that goes on. */
  onPruned?: (isPruned: boolean) => void
  /** Told of every change of the treasury's balance, perhaps more than once for a block. */
  onFlows?: (height: number, flows: Flow[]) => void
  onPayerNamed?: Seller['onPayerNamed']
  timing?: Partial<Timing>
  /** Where to serve the SDK's own metrics. Without it nothing listens. */
  prometheusPort?: number
  /** Another copy of the archive registry's list. */
  registryUrl?: string
}

export interface Indexer {
  /** Resolves once stopped. Rejects with a `FatalError`, for what no retry mends. */
  done: Promise<void>
  /** Reads again whatever blocks are due and final, for addresses that the index has passed unknowing. */
  reread(): Promise<void>
  /** Resolves when no request, transaction, timer or socket of the indexer's is left. */
  stop(): Promise<void>
}

const TIMING: Timing = { pollMs: 1000, backoffMs: 250, maxBackoffMs: 15_000 }
const WATCH_LIST_MS = 3000

/** Indexes the seller chain's payments and records, from where the database left off. */
export function startIndexer(options: IndexerOptions): Indexer {
  const { db, rpc, settings, deployment, payers, products = [], log, registryUrl } = options
  const timing = { ...TIMING, ...options.timing }
  const stopping = new AbortController()
  const restarts = createRetryPolicy(timing, stopping.signal, log)
  const metrics = createMetrics(options.prometheusPort, settings.listenHost)
  const watcher = createWatcher({
    db,
    log,
    list: options.watchList,
    startBlock: settings.seller.startBlock,
    waitMs: timing.watchListMs ?? WATCH_LIST_MS,
    onRereadDue: () => sideReader.wake(),
    signal: stopping.signal,
  })
  const hosted = hasHost(settings) ? settings : undefined
  const seller = {
    treasury: settings.seller.treasury,
    payers,
    retiredAt: settings.seller.retiredAt,
    protocol: hosted?.protocol,
    watched: watcher.addresses,
    products,
    token: deployment.token.name,
    assets: deployment.assets ?? [],
    depositsFrom: deployment.depositsFrom ?? 0,
    onFlows: options.onFlows,
    onPayerNamed: options.onPayerNamed,
    accountPrefix: hosted?.host.ss58Prefix ?? deployment.sellerPrefix,
    remarkObject({ entity }: Orderable, json: object): object {
      const column = db.getMetadata(entity).findColumnWithPropertyName('purchaseRmrk')
      return (column?.transformer as ValueTransformer).from(json)
    },
  }
  const reading = { rpc, settings: settings.seller, seller, registryUrl, log }
  const sideReader = createSideReader({
    db,
    reading,
    timing,
    signal: stopping.signal,
    byHand: options.rereadByHand,
    onFinished: options.onCommit,
  })
  let run = new AbortController()
  let failures = 0
  let isRereadDue = false
  let isPruned = false

  async function runOnce(): Promise<void> {
    run = new AbortController()
    setMaxListeners(0, run.signal)
    const retryPolicy = createRetryPolicy(timing, run.signal, log)
    const source = createSource({ ...reading, beforeFiltering: watcher.refresh, retryPolicy, isPruned })
    const database = storeOn(db, {
      async onConnect(state) {
        await watcher.load()
        await source.assertContinues(state)
        sideReader.wake()
        if (failures > 0) options.onCommit?.()
      },
      onCommit() {
        failures = 0
        if (isPruned) options.onPruned?.((isPruned = false))
        if (isRereadDue) sideReader.wake()
        options.onCommit?.()
      },
    })
    try {
      await runProcessor(
        { startBlock: settings.seller.startBlock, source, database, metrics, log },
        async ({ store, blocks }) => {
          isRereadDue = await watcher.onStored(transactionOf(store), (blocks.at(-1) as Block).header.hash)
          await handleBlocks(store, blocks, seller)
        },
      )
    } finally {
      run.abort()
    }
  }

  async function keepRunning(): Promise<void> {
    while (!stopping.signal.aborted) {
      try {
        await runOnce()
      } catch (error) {
        if (error instanceof BlocksPruned && options.onPruned) {
          options.onPruned((isPruned = true))
          // A new run asks the archive again too.
          await restarts.backOff(++failures, 'The indexer cannot go on', error).catch(() => {})
          continue
        }
        if (error instanceof FatalError) throw error
        if (error instanceof FellBehind) continue
        // The stored status says what was committed, whatever became of the answer. A stop cuts the pause short.
        await restarts.backOff(++failures, 'The indexer could not store its blocks', error).catch(() => {})
      }
    }
  }

  const done = keepRunning().finally(async () => {
    stopping.abort()
    await sideReader.idle()
    await metrics.close()
  })
  return {
    done,
    reread: sideReader.run,
    async stop() {
      stopping.abort()
      run.abort()
      await done.catch(() => {})
    },
  }
}

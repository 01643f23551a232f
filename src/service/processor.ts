import type { DataSource } from 'typeorm'
import { createChain } from '../chain/chain'
import { createSigner } from '../chain/signer'
import type { Settings, SigningKeys } from '../config/settings'
import { writeDeployment } from '../db/deployment'
import { type Problem, PROCESSOR_DOWN, readHeartbeat, writeHeartbeat } from '../db/heartbeat'
import { startIndexer } from '../indexer'
import { tokensToWeigh } from '../invoices/late'
import { createRates } from '../invoices/rates'
import type { InvoiceStore } from '../invoices/store'
import { noteStopped } from '../invoices/store/progress'
import { logChanges } from '../orders/change-log'
import { type Clock, systemClock } from '../support/clock'
import { FatalError, messageOf } from '../support/errors'
import type { Logger } from '../support/log'
import { startLoop } from '../support/loop'
import { createShutdown, type Shutdown } from '../support/shutdown'
import { within } from '../support/within'
import { connectChains } from './chains'
import { keepHeapSmall } from './heap'
import { withStoresPayers } from './payers'
import { startRereadWatch } from './reread-watch'
import { createSettlement } from './settlement'
import { createWatchdog, NO_PROGRESS_MS, type Watchdog } from './watchdog'
import { startWebhooks } from './webhooks'

export interface ProcessorOptions {
  settings: Settings
  keys: SigningKeys
  db: DataSource
  /** Where invoices are on. The caller closes it. */
  invoices?: InvoiceStore
  log: Logger
  clock?: Clock
  /** How long it may get nowhere before it says so. */
  noProgressMs?: number
}

export interface Processor {
  /** Resolves once stopped. Rejects with a `FatalError`, for what no retry mends. */
  done: Promise<void>
  /** `NoProgress`, if it is stuck. Unlike the heartbeat, this needs no database. */
  problems(): Problem[]
  stop(): Promise<void>
}

/** Commits, and the host's blocks while an order needs them, wake settlement at once. This only bounds how late it notices anything else. */
const REST_MS = 1000

async function start(
  options: ProcessorOptions,
  shutdown: Shutdown,
): Promise<{ parts: Promise<void>[]; watchdog: Watchdog }> {
  const { keys, db, invoices, log, clock = systemClock, noProgressMs = NO_PROGRESS_MS } = options
  const payer = await createSigner(keys.payerSuri)
  const settings = invoices
    ? await withStoresPayers(options.settings, { db, store: invoices, payer: payer.account })
    : options.settings
  // Awaited only once the nodes have been let go, which cuts short a reading of history.
  let readingStopped: Promise<void> | undefined
  shutdown.add(() => readingStopped)
  const { seller, host, deployment } = await connectChains({ settings, keys, payer: payer.account, db, log, shutdown })
  const products = host?.products ?? []
  const webhooks = settings.webhook && startWebhooks({ receiver: settings.webhook, db, deployment, clock, log })
  if (webhooks) shutdown.add(webhooks.stop)

  const watchdog = createWatchdog(noProgressMs, log)
  const rereading = invoices && startRereadWatch(db, noProgressMs)
  if (rereading) shutdown.add(rereading.stop)
  const tokens = async (): Promise<string[]> =>
    invoices ? tokensToWeigh(await invoices.till(), settings.invoices) : []
  const rates = settings.invoices && createRates({ settings: settings.invoices.rates, tokens, clock, log })
  const settlement = createSettlement({
    db,
    settings,
    products,
    token: deployment.token.name,
    seller: { chain: createChain(seller), signer: payer },
    host,
    invoices: invoices && rates && { store: invoices, deployment, rates },
    observers: [logChanges(log), ...(webhooks ? [webhooks.observer] : [])],
    otherProblems: () => [...watchdog.indexProblems(), ...(rereading?.problems() ?? [])],
    clock,
    log,
  })

  const loop = startLoop(async () => {
    try {
      const beat = await settlement.pass()
      watchdog.passed(beat)
      reading?.wake()
      if (host && beat.host && !deployment.hostGenesis) {
        const hostGenesis = await host.chain.genesisHash()
        await writeDeployment(db, { ...deployment, hostGenesis })
        deployment.hostGenesis = hostGenesis
      }
    } catch (error) {
      if (error instanceof FatalError) throw error
      log.warn({ error: messageOf(error) }, 'Settlement could not use the database. Will retry')
    }
  }, REST_MS)
  const report = async (problems: Problem[]): Promise<void> =>
    writeHeartbeat(db, { ...(await readHeartbeat(db)), at: clock.now(), problems })
  // Dapps stop taking payments now, rather than when the heartbeat grows old.
  shutdown.add(() => report([PROCESSOR_DOWN]))
  // So do buyers' pages. Should the store not answer, they find out by its silence.
  if (invoices) shutdown.add(() => within(REST_MS, noteStopped(invoices.db)).catch(() => {}))
  shutdown.add(loop.stop)

  const reading =
    host &&
    startLoop(async () => {
      if (await settlement.readHistory()) loop.wake()
    }, REST_MS)
  shutdown.add(() => void (readingStopped = reading?.stop()))

  // A pass that does not end writes no heartbeat, and the processor would look as if it had been stopped.
  const stuckReporter = startLoop(async () => {
    const problems = watchdog.settlementProblems()
    if (problems.length > 0) await report(problems).catch((error) => log.debug({ error }, 'Could not report it'))
  }, REST_MS)
  shutdown.add(stuckReporter.stop)
  if (host) shutdown.add(host.rpc.onFinalized(() => settlement.awaitsHost() && loop.wake()))

  const indexer = startIndexer({
    db,
    rpc: seller,
    settings,
    deployment,
    payers: deployment.basis.payers,
    products,
    watchList: invoices?.watchList,
    log,
    onCommit: loop.wake,
    onPruned: watchdog.setPruned,
    onPayerNamed: settlement.payerNamed,
    prometheusPort: settings.prometheusPort,
  })
  shutdown.add(indexer.stop)
  return { parts: [indexer.done, loop.done], watchdog }
}

/** Runs the indexer, with settlement beside it. */
export async function startProcessor(options: ProcessorOptions): Promise<Processor> {
  keepHeapSmall()
  const shutdown = createShutdown((error) => options.log.warn({ error: messageOf(error) }, 'Could not stop cleanly'))
  try {
    const { parts, watchdog } = await start(options, shutdown)
    const problems = (): Problem[] => [...watchdog.settlementProblems(), ...watchdog.indexProblems()]
    return { done: Promise.race(parts).finally(shutdown.run), problems, stop: shutdown.run }
  } catch (error) {
    await shutdown.run()
    throw error
  }
}

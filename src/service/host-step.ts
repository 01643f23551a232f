import type { DataSource } from 'typeorm'
import type { BlockFinder } from '../chain/block-finder'
import type { BlockRef, Chain } from '../chain/chain'
import type { Signer } from '../chain/signer'
import type { HostedSettings } from '../config/settings'
import type { Heartbeat } from '../db/heartbeat'
import { createHostLane } from '../orders/host/lane'
import type { Ledger } from '../orders/ledger'
import type { Product } from '../orders/products/product'
import { createSender } from '../settlement/sender'
import { createWatch } from '../settlement/watch'
import type { Clock } from '../support/clock'
import type { Logger } from '../support/log'
import { createRetryWarning, guarded, health, problem } from './steps'

/** The host chain, and the registrar's key. */
export interface HostAccess {
  chain: Chain
  signer: Signer
  finder: BlockFinder
}

/** The part of a settlement pass that works on the host chain. */
export interface HostStep {
  /** Delivers or rejects the orders up to `indexed`. Without that block it only follows the host. */
  decide(beat: Heartbeat, indexed: BlockRef | undefined): Promise<void>
  readHistory(): Promise<boolean>
  isIdle(): boolean
}

interface Options extends HostAccess {
  db: DataSource
  settings: HostedSettings
  ledger: Ledger
  products: Product[]
  token: string
  clock: Clock
  log: Logger
}

export function createHostStep(options: Options): HostStep {
  const { db, settings, chain, signer, clock, log } = options
  const { stallMs, paused } = settings
  const { previousRegistrars: previous, retiredAt } = settings.host
  const registrar = createSender({ side: 'host', chain, signer, previous, retiredAt, paused, db, log })
  const watch = createWatch({ chain, sender: registrar, clock, stallMs })
  const lane = createHostLane({ ...options, sender: registrar })
  const historyWarning = createRetryWarning(log, 'Could not read the registrar’s past.')
  let seenAt = clock.now()

  const decide = guarded('HostUnreachable', log, async (beat, indexed: BlockRef | undefined) => {
    const { head, stalled } = await watch.look().catch(async (error: unknown) => {
      // A dead chain soon has no nodes either, and its orders must show as held all the same.
      if (indexed && clock.now() - seenAt > stallMs) await lane.holdAll(indexed.height)
      throw error
    })
    seenAt = clock.now()
    if (stalled) beat.problems.push(problem('HostStalled'))
    const checkpoint = await watch.checkpointAt(head)
    const { problems, withdrawn } = await lane.run({ head, checkpoint, stalled }, indexed?.height)
    beat.problems.push(...problems, ...registrar.problems(checkpoint))
    beat.withdrawn = withdrawn
    beat.host = health(head, head.height, registrar, checkpoint)
  })

  return {
    decide,
    isIdle: lane.isIdle,

    async readHistory() {
      try {
        const more = await lane.readHistory()
        historyWarning.succeeded()
        return more
      } catch (error) {
        historyWarning.failed(error)
        return false
      }
    },
  }
}

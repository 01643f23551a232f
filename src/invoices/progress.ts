// What a processor does for invoices in every pass, whether or not its index has caught up.
import type { BlockRef, TimedBlock } from '../chain/chain'
import type { Settings } from '../config/settings'
import type { Problem } from '../db/heartbeat'
import type { Clock } from '../support/clock'
import { clockFault, createChainClock } from './chain-clock'
import { createEarlyJudge, type EarlyOptions } from './early'
import { REPEAT_MS, writeProgress } from './store/progress'

export interface ProgressOptions extends EarlyOptions {
  settings: Pick<Settings, 'stallMs'>
  clock: Clock
}

/** What a pass has seen of the seller chain. */
export interface Sight {
  head: TimedBlock
  stalled: boolean
  /** The index's last finalized block. */
  indexed: BlockRef | undefined
  isCaughtUp: boolean
}

export interface ProgressKeeper {
  /** `wasJudged` says that this pass has judged all invoices by an index that has caught up, `isHalted` that none may be. */
  keep(sight: Sight, pass: { wasJudged: boolean; isHalted: boolean }): Promise<void>
  problems(): Problem[]
}

/** Judges what can be judged while the index is behind, and tells the store where we stand and what time it is. */
export function createProgressKeeper(options: ProgressOptions): ProgressKeeper {
  const { store, readIndex, chain, settings, deployment, clock } = options
  const chainTimeAt = createChainClock(chain, clock, settings.stallMs)
  const judgeEarly = createEarlyJudge(options)
  const startedAt = clock.now()
  let fault: string | undefined
  let told: { at: number; gist: string } | undefined

  return {
    async keep({ head, stalled, indexed, isCaughtUp }, { wasJudged, isHalted }) {
      const chainTime = await chainTimeAt(head)
      fault = clockFault(chainTime, clock.now())
      const isCurrent = wasJudged && !stalled
      // While the index is behind, nothing else keeps up the height from which a new invoice's payments count.
      const gist = [isCurrent, fault !== undefined, isCaughtUp || head.height].join()
      if (gist !== told?.gist || Math.abs(clock.now() - told.at) >= REPEAT_MS) {
        const judged = isCurrent ? { unreadUpTo: await readIndex((index) => index.unreadUpTo()) } : undefined
        const { sellerGenesis: genesisHash, assets = [] } = deployment
        await writeProgress(store.db, { genesisHash, height: head.height, chainTime, assets, judged })
        told = { at: clock.now(), gist }
      }
      // By a clock that is fast, even the newest block is old. One from after our start is of the present all the same.
      const isPresent = !stalled || (chainTime.now !== undefined && head.time >= startedAt)
      if (!isCaughtUp && !isHalted && indexed && indexed.height <= head.height && isPresent)
        await judgeEarly(indexed, head)
    },
    problems: () => (fault ? [{ code: 'ClockWrong', message: fault }] : []),
  }
}

import type { Heartbeat, Problem } from '../db/heartbeat'
import type { Logger } from '../support/log'

/** Notices a processor that runs but gets nowhere, whatever the cause. */
export interface Watchdog {
  /** Tells it that a settlement pass has ended well, and what the pass saw. */
  passed(beat: Heartbeat): void
  /** `NoProgress` if passes hang or keep failing. Like the next, it logs whenever its answer changes. */
  settlementProblems(): Problem[]
  /** Tells it whether the index waits for blocks that the node has pruned, which no restart would mend. */
  setPruned(isPruned: boolean): void
  /** `BlocksPruned`, or else `NoProgress` if the index stands still while the seller chain goes on. */
  indexProblems(): Problem[]
}

/** Longer than it takes to replace a silent connection to Postgres or to a node. */
export const NO_PROGRESS_MS = 120_000

const BLOCKS_PRUNED: Problem = {
  code: 'BlocksPruned',
  message:
    'No payment is seen, since the node has pruned blocks that are still to be read. `seller-squid doctor` says what to do.',
}

/** `now` is monotonic by default, so that setting the machine's clock stalls nothing. */
export function createWatchdog(limitMs: number, log: Logger, now = (): number => performance.now()): Watchdog {
  let passedAt = now()
  let last: Heartbeat['seller']
  let chainMovedAt = -Infinity
  /** Since when the index has stood still with blocks left to read. */
  let waitingSince: number | undefined
  let isPruned = false

  const settlementStuck = (): boolean => now() - passedAt > limitMs
  // A chain that has stalled, or cannot be read, has a problem code of its own and is no fault of the processor's.
  // Only a pass sees either move, so this is as of the last one. The rest since then says nothing about the chain.
  const indexStuck = (): boolean =>
    waitingSince !== undefined && passedAt - waitingSince > limitMs && passedAt - chainMovedAt < limitMs / 2

  function alarm(part: string, cause: string, isStuck: () => boolean): () => Problem[] {
    const message = `${cause} for over ${limitMs / 1000} s.`
    let raised = false
    return () => {
      if (isStuck() !== raised) {
        raised = !raised
        const fields = { part, readHeight: last?.readHeight, finalizedHeight: last?.finalizedHeight }
        if (raised) log.error(fields, `The processor makes no progress. ${message}`)
        else log.info(fields, 'The processor is no longer stuck')
      }
      return raised ? [{ code: 'NoProgress', message }] : []
    }
  }

  const indexAlarm = alarm('index', 'The seller chain advances, but the index has stood still', indexStuck)

  return {
    setPruned(pruned) {
      isPruned = pruned
      waitingSince = undefined
    },
    passed({ seller }) {
      passedAt = now()
      if (!seller) return
      if (last && seller.finalizedHeight > last.finalizedHeight) {
        // After a stall the index gets its full time again.
        if (passedAt - chainMovedAt > limitMs) waitingSince = undefined
        chainMovedAt = passedAt
      }
      if (seller.readHeight !== last?.readHeight) waitingSince = undefined
      if (seller.readHeight < seller.finalizedHeight) waitingSince ??= passedAt
      last = seller
    },
    settlementProblems: alarm('settlement', 'Settlement has not finished a pass', settlementStuck),
    indexProblems: () => (isPruned ? [BLOCKS_PRUNED] : indexAlarm()),
  }
}

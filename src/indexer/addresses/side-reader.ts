// Runs the re-reading of blocks beside the indexer, which its failures never stop.
import { setMaxListeners } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import type { DataSource } from 'typeorm'
import { messageOf } from '../../support/errors'
import { createSource, type SourceOptions } from '../source'
import { createRetryPolicy, type Timing } from '../source/retry'
import { reread } from './reread'

export interface SideReader {
  /** Says that blocks may be due. */
  wake(): void
  /** Reads what is due and final. A failure is logged, and the next run goes on from it. */
  run(): Promise<void>
  /** Resolves when nothing is being read. */
  idle(): Promise<unknown>
}

interface Options {
  db: DataSource
  reading: Omit<SourceOptions, 'beforeFiltering' | 'retryPolicy'>
  timing: Timing
  /** Only `run` reads. */
  byHand?: boolean
  onFinished?: () => void
  signal: AbortSignal
}

/** What is left after the sources' own retries, such as a pruned node, is slow to mend. */
const BACKOFFS_OF_REST = 4

export function createSideReader({ db, reading, timing, byHand, onFinished, signal }: Options): SideReader {
  const { seller, log } = reading
  let queue: Promise<unknown> = Promise.resolve()
  let isQueued = false

  /** False when it failed. */
  async function attempt(): Promise<boolean> {
    if (signal.aborted) return true
    const ended = new AbortController()
    const end = (): void => ended.abort(signal.reason)
    setMaxListeners(0, ended.signal)
    signal.addEventListener('abort', end)
    const retryPolicy = createRetryPolicy(timing, ended.signal, log)
    const { blocksAgain: blocks } = createSource({ ...reading, retryPolicy, beforeFiltering: async () => {} })
    try {
      await reread({ db, seller, blocks, onFinished: () => onFinished?.(), log })
      return true
    } catch (error) {
      if (signal.aborted) return true
      log.warn(`Some invoices wait for blocks that could not be read again. Will retry: ${messageOf(error)}`)
      return false
    } finally {
      signal.removeEventListener('abort', end)
      end()
    }
  }

  function wake(): void {
    if (byHand || isQueued) return
    isQueued = true
    queue = queue.then(async () => {
      isQueued = false
      while (!(await attempt())) {
        await sleep(BACKOFFS_OF_REST * timing.maxBackoffMs, undefined, { signal }).catch(() => {})
      }
    })
  }

  return {
    wake,
    async run() {
      await (queue = queue.then(attempt))
    },
    idle: () => queue,
  }
}

import { messageOf } from '../../../support/errors'
import type { Logger } from '../../../support/log'

const INTERVAL_MS = 1000

/** Runs `sweep` on one timer. Returns how to stop, which waits for a sweep that is under way. */
export function startSweeper({ sweep, log }: { sweep(): Promise<void>; log: Logger }): () => Promise<void> {
  let running: Promise<void> | undefined
  let failing = false

  async function sweepOnce(): Promise<void> {
    try {
      await sweep()
      failing = false
    } catch (error) {
      if (!failing) log.warn({ reason: messageOf(error) }, 'Cannot sweep the pending orders; trying again each second')
      failing = true
    }
  }

  const timer = setInterval(() => {
    running ??= sweepOnce().finally(() => (running = undefined))
  }, INTERVAL_MS)

  return async () => {
    clearInterval(timer)
    await running
  }
}

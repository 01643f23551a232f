import { setMaxListeners } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Clock } from '../support/clock'
import { startLoop } from '../support/loop'
import { growingPause } from '../support/pause'
import { postJson, whyNotTaken } from './post'
import type { Attempted, Queue, Result } from './queue'

export interface SenderLimits {
  /** For each receiver, so that one which is slow takes nothing from the others. */
  atOnce: number
  /** Between looks at the queue. */
  restMs: number
  /** For the whole of one attempt, from looking up the host to the answer's status. */
  timeoutMs: number
  /** What is left of it after the longest attempt is for storing how that ended. */
  leaseMs: number
  /** The pause after a failed attempt doubles from the first to the longest. */
  firstPauseMs: number
  longestPauseMs: number
}

export const COMMON_LIMITS = { atOnce: 8, restMs: 500, leaseMs: 60_000, firstPauseMs: 1000 }

export interface Sender {
  /** An attempt that is cut short is made again, by a twin or after the next start. */
  stop(): Promise<void>
}

/** Posts what is due in the queue. It outlasts a database that is down, and holds no connection while it posts. */
export function startSender<Event extends Attempted>(queue: Queue<Event>, limits: SenderLimits, clock: Clock): Sender {
  const { atOnce, restMs, timeoutMs, leaseMs, firstPauseMs, longestPauseMs } = limits
  const stopping = new AbortController()
  setMaxListeners(0, stopping.signal)
  const inFlight = new Map<Event, Promise<void>>()

  /** A result that is lost makes the receiver hear the event twice, so it is worth more than one try. */
  async function recordBy(deadline: number, event: Event, result: Result): Promise<boolean> {
    for (; ; await sleep(restMs)) {
      try {
        return await queue.record(event, result)
      } catch (error) {
        if (stopping.signal.aborted || performance.now() > deadline) throw error
      }
    }
  }

  /** Says whether the queue has moved on. `leaseEnds` is by `performance.now()`. */
  async function attempt(event: Event, leaseEnds: number): Promise<boolean> {
    // After a claim that was slow to come back, a twin may have the event before this attempt would end.
    if (performance.now() + timeoutMs > leaseEnds) return false
    const answer = await postJson({ ...queue.request(event, clock.now()), timeoutMs, stopping: stopping.signal })
    if (answer.error !== undefined && stopping.signal.aborted) {
      await queue.release?.(event)
      return false
    }
    const at = clock.now()
    const retryAt = at + growingPause(event.attempts, firstPauseMs, longestPauseMs)
    return recordBy(leaseEnds, event, { at, answer, error: whyNotTaken(answer, queue.urlName), retryAt })
  }

  async function sendDue(): Promise<void> {
    const [now, leaseEnds] = [clock.now(), performance.now() + leaseMs]
    for (const event of await queue.claim({ now, leaseMs, atOnce, inFlight: [...inFlight.keys()] })) {
      const ended = attempt(event, leaseEnds)
        .finally(() => inFlight.delete(event))
        // Only a queue that moves cuts the rest short, so that a backlog does not flood a receiver that is failing.
        .then((moved) => (moved ? sending.wake() : undefined), queue.failed)
      inFlight.set(event, ended)
    }
  }

  const sending = startLoop(() => sendDue().catch(queue.failed), restMs)

  return {
    async stop() {
      stopping.abort()
      await sending.stop()
      await Promise.all(inFlight.values())
    },
  }
}

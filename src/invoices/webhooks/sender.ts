import { setMaxListeners } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { type Answer, isRedirect, isTaken, postJson } from '../../chain/post-json'
import type { Clock } from '../../support/clock'
import { messageOf } from '../../support/errors'
import type { Logger } from '../../support/log'
import { startLoop } from '../../support/loop'
import { createQuietWarn } from '../../support/quiet-warn'
import type { InvoiceStore } from '../store'
import { bodyOf, signatureOf } from './body'
import { claim, type Claimed, type Outcome, prune, record, release } from './queue'

const DAY_MS = 86_400_000

const SENDER_LIMITS = {
  /** For each webhook, so that one which is slow takes nothing from the others. */
  atOnce: 8,
  /** Between looks at the queue. */
  restMs: 500,
  timeoutMs: 20_000,
  /** What is left of it after the longest attempt is how far the clocks of twins may differ. */
  leaseMs: 60_000,
  /** The pause after a failed attempt doubles from the first to the longest. */
  firstPauseMs: 1000,
  longestPauseMs: 600_000,
  retryForMs: 3 * DAY_MS,
  keepMs: 30 * DAY_MS,
  /** For each webhook: this many that are pending, and as many that are not. */
  keepMost: 100_000,
  pruneEveryMs: 3_600_000,
}

export interface SenderOptions {
  store: Pick<InvoiceStore, 'db'>
  clock: Clock
  log: Logger
  limits?: Partial<typeof SENDER_LIMITS>
}

export interface Sender {
  /** An attempt that is cut short is made again, by a twin or after the next start. */
  stop(): Promise<void>
}

/** Sends what is queued in the store until it is taken. It outlasts a store that is down, and waits on no connection. */
export function startInvoiceWebhooks({ store, clock, log, ...options }: SenderOptions): Sender {
  const limits = { ...SENDER_LIMITS, ...options.limits }
  const { atOnce, restMs, timeoutMs, leaseMs } = limits
  const stopping = new AbortController()
  setMaxListeners(0, stopping.signal)
  const warn = createQuietWarn(log, clock)
  const storeFailed = (error: unknown): void =>
    warn({ error: messageOf(error) }, 'Invoice webhooks could not use the store')
  const inFlight = new Map<Claimed, Promise<void>>()

  function outcomeOf({ attempts, automaticRedelivery, queuedAt }: Claimed, answer: Answer): Outcome {
    const [at, httpCode] = [clock.now(), answer.status]
    if (isTaken(answer)) return { at, httpCode }
    const advice = isRedirect(answer) ? '; redirects are not followed, so correct the webhook’s URL' : ''
    const retries = automaticRedelivery && at - queuedAt.getTime() < limits.retryForMs
    const pause = Math.min(limits.firstPauseMs * 2 ** (attempts - 1), limits.longestPauseMs)
    return {
      at,
      httpCode,
      error: answer.error ?? `HTTP ${httpCode}${advice}`,
      retryAt: retries ? at + pause : undefined,
    }
  }

  /** An outcome that is lost makes the shop hear the event twice, so it is worth more than one try. */
  async function recordBy(deadline: number, delivery: Claimed, outcome: Outcome): Promise<void> {
    for (;;) {
      try {
        return await record(store.db, delivery, outcome)
      } catch (error) {
        if (stopping.signal.aborted || performance.now() > deadline) throw error
        await sleep(restMs)
      }
    }
  }

  /** Says whether the event was taken. `leaseEnds` is by `performance.now()`. */
  async function attempt(delivery: Claimed, leaseEnds: number): Promise<boolean> {
    const { id, webhookId, url, secret } = delivery
    // After a claim that was slow to come back, a twin may have the delivery before this attempt would end.
    if (performance.now() + timeoutMs > leaseEnds) return false
    const body = bodyOf(delivery)
    const headers = { 'BTCPay-Sig': signatureOf(body, secret) }
    const answer = await postJson({ url, headers, body, timeoutMs, stopping: stopping.signal })
    if (answer.error !== undefined && stopping.signal.aborted) return release(store.db, delivery).then(() => false)

    const outcome = outcomeOf(delivery, answer)
    await recordBy(leaseEnds, delivery, outcome)
    if (outcome.error === undefined) return true
    const message = outcome.retryAt
      ? 'A shop’s webhook did not take an event'
      : 'An event for a shop’s webhook was given up'
    warn({ webhook: webhookId, delivery: id, error: outcome.error }, message)
    return false
  }

  async function sendDue(): Promise<void> {
    const [now, leaseEnds] = [clock.now(), performance.now() + leaseMs]
    for (const delivery of await claim(store.db, {
      now,
      until: now + leaseMs,
      atOnce,
      inFlight: [...inFlight.keys()],
    })) {
      const ended = attempt(delivery, leaseEnds)
        .finally(() => inFlight.delete(delivery))
        // Only a success cuts the rest short, so that a backlog does not flood a receiver that is failing.
        .then((taken) => (taken ? sending.wake() : undefined), storeFailed)
      inFlight.set(delivery, ended)
    }
  }

  async function pruneOld(): Promise<void> {
    const unsent = await prune(store.db, clock.now() - limits.keepMs, limits.keepMost)
    if (unsent > 0) log.warn({ unsent }, 'Events for a shop’s webhook were dropped unsent: too old, or too many')
  }

  const sending = startLoop(() => sendDue().catch(storeFailed), restMs)
  const pruning = startLoop(() => pruneOld().catch(storeFailed), limits.pruneEveryMs)

  return {
    async stop() {
      stopping.abort()
      await Promise.all([sending.stop(), pruning.stop()])
      await Promise.all(inFlight.values())
    },
  }
}

import { setMaxListeners } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { type Answer, postJson, whyNotTaken } from '../../chain/post-json'
import type { Clock } from '../../support/clock'
import { messageOf } from '../../support/errors'
import type { Logger } from '../../support/log'
import { startLoop } from '../../support/loop'
import { createQuietWarn } from '../../support/quiet-warn'
import type { InvoiceStore } from '../store'
import { bodyOf, signatureOf } from './body'
import { claim, type Claimed, lockLine, type Outcome, prune, record, release } from './queue'
import { isDown, retryTime } from './retry'

const DAY_MS = 86_400_000

const SENDER_LIMITS = {
  /** For each webhook, so that one which is slow takes nothing from the others. */
  atOnce: 8,
  /** Between looks at the queue. */
  restMs: 500,
  timeoutMs: 20_000,
  /** What is left of it after the longest attempt is for storing how that ended. */
  leaseMs: 60_000,
  firstPauseMs: 1000,
  longestPauseMs: 600_000,
  retryForMs: 3 * DAY_MS,
  giveWayAfterMs: 10_000,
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

  async function conclude(delivery: Claimed, answer: Answer, at: number): Promise<Outcome> {
    const outcome: Outcome = { at, httpCode: answer.status, error: whyNotTaken(answer, 'the webhook’s URL') }
    if (outcome.error === undefined || !delivery.automaticRedelivery) {
      await record(store.db, delivery, outcome)
      return outcome
    }
    return store.db.transaction('READ COMMITTED', async (tx) => {
      outcome.retryAt = retryTime(delivery, { answer, at, line: await lockLine(tx, delivery) }, limits)
      await record(tx, delivery, outcome)
      return outcome
    })
  }

  /** An outcome that is lost makes the shop hear the event twice, so it is worth more than one try. */
  async function concludeBy(deadline: number, delivery: Claimed, answer: Answer): Promise<Outcome> {
    for (const at = clock.now(); ; await sleep(restMs)) {
      try {
        return await conclude(delivery, answer, at)
      } catch (error) {
        if (stopping.signal.aborted || performance.now() > deadline) throw error
      }
    }
  }

  /** Says whether the next in its line should go at once. `leaseEnds` is by `performance.now()`. */
  async function attempt(delivery: Claimed, leaseEnds: number): Promise<boolean> {
    const { id, webhookId, url, secret } = delivery
    // After a claim that was slow to come back, a twin may have the delivery before this attempt would end.
    if (performance.now() + timeoutMs > leaseEnds) return false
    const body = bodyOf(delivery)
    const headers = { 'BTCPay-Sig': signatureOf(body, secret) }
    const answer = await postJson({ url, headers, body, timeoutMs, stopping: stopping.signal })
    if (answer.error !== undefined && stopping.signal.aborted) return release(store.db, delivery).then(() => false)

    const { error, retryAt } = await concludeBy(leaseEnds, delivery, answer)
    if (error === undefined) return true
    const message = retryAt ? 'A shop’s webhook did not take an event' : 'An event for a shop’s webhook was given up'
    warn({ webhook: webhookId, delivery: id, error }, message)
    return retryAt === undefined && !isDown(answer)
  }

  async function sendDue(): Promise<void> {
    const [now, leaseEnds] = [clock.now(), performance.now() + leaseMs]
    for (const delivery of await claim(store.db, { now, leaseMs, atOnce, inFlight: [...inFlight.keys()] })) {
      const ended = attempt(delivery, leaseEnds)
        .finally(() => inFlight.delete(delivery))
        // Only a line that moves cuts the rest short, so that a backlog does not flood a receiver that is failing.
        .then((moves) => (moves ? sending.wake() : undefined), storeFailed)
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

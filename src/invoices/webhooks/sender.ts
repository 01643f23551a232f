// The store's deliveries, as a queue for the sender.
import type { Clock } from '../../support/clock'
import { messageOf } from '../../support/errors'
import type { Logger } from '../../support/log'
import { startLoop } from '../../support/loop'
import { createQuietWarn } from '../../support/quiet-warn'
import type { Queue, Result } from '../../webhooks/queue'
import { COMMON_LIMITS, type Sender, startSender } from '../../webhooks/sender'
import { btcPaySignature } from '../../webhooks/signatures'
import type { InvoiceStore } from '../store'
import { bodyOf } from './body'
import { claim, type Claimed, lockLine, type Outcome, prune, record, release } from './queue'
import { isDown, retryTime } from './retry'

const DAY_MS = 86_400_000

const SENDER_LIMITS = {
  ...COMMON_LIMITS,
  timeoutMs: 20_000,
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

/** Sends what is queued in the store until it is taken or given up, and drops what is old. */
export function startInvoiceWebhooks({ store, clock, log, ...options }: SenderOptions): Sender {
  const limits = { ...SENDER_LIMITS, ...options.limits }
  const warn = createQuietWarn(log, clock)

  async function conclude(delivery: Claimed, result: Result): Promise<Outcome> {
    const outcome: Outcome = { at: result.at, httpCode: result.answer.status, error: result.error }
    if (outcome.error === undefined || !delivery.automaticRedelivery) {
      await record(store.db, delivery, outcome)
      return outcome
    }
    return store.db.transaction('READ COMMITTED', async (tx) => {
      outcome.retryAt = retryTime(delivery, result, await lockLine(tx, delivery), limits)
      await record(tx, delivery, outcome)
      return outcome
    })
  }

  const queue: Queue<Claimed> = {
    urlName: 'the webhook’s URL',
    claim: (asked) => claim(store.db, asked),
    request(delivery) {
      const body = bodyOf(delivery)
      return { url: delivery.url, headers: btcPaySignature(delivery.secret, body), body }
    },
    async record(delivery, result) {
      const { error, retryAt } = await conclude(delivery, result)
      if (error === undefined) return true
      const message = retryAt ? 'A shop’s webhook did not take an event' : 'An event for a shop’s webhook was given up'
      warn({ webhook: delivery.webhookId, delivery: delivery.id, error }, message)
      return retryAt === undefined && !isDown(result.answer)
    },
    release: (delivery) => release(store.db, delivery),
    failed: (error) => warn({ error: messageOf(error) }, 'Invoice webhooks could not use the store'),
  }

  async function pruneOld(): Promise<void> {
    const unsent = await prune(store.db, clock.now() - limits.keepMs, limits.keepMost)
    if (unsent > 0) log.warn({ unsent }, 'Events for a shop’s webhook were dropped unsent: too old, or too many')
  }

  const sender = startSender(queue, limits, clock)
  const pruning = startLoop(() => pruneOld().catch(queue.failed), limits.pruneEveryMs)

  return {
    async stop() {
      await Promise.all([sender.stop(), pruning.stop()])
    },
  }
}

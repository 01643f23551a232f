import { setMaxListeners } from 'node:events'
import type { DataSource } from 'typeorm'
import type { Deployment } from '../../db/deployment'
import type { PaymentObserver } from '../../orders/ledger'
import type { Clock } from '../../support/clock'
import { messageOf } from '../../support/errors'
import type { Logger } from '../../support/log'
import { type Loop, startLoop } from '../../support/loop'
import { growingPause } from '../../support/pause'
import { createQuietWarn } from '../../support/quiet-warn'
import { createViewer } from '../payment-view'
import { watchOutages } from './outages'
import { queuePaymentEvents } from './payment-events'
import { post, type Receiver } from './post'
import { markFailed, markSent, type Queued, readDue } from './queue'

export interface WebhookOptions {
  receiver: Receiver
  db: DataSource
  deployment: Deployment
  clock: Clock
  log: Logger
}

export interface Webhooks {
  /** Give it to settlement. */
  observer: PaymentObserver
  /** An attempt that is cut short is made again after the next start. */
  stop(): Promise<void>
}

const AT_ONCE = 8
const REST_MS = 500
const FIRST_PAUSE_MS = 1000
const LONGEST_PAUSE_MS = 3_600_000

/** Sends each queued event until the receiver takes it, and watches for outages. */
export function startWebhooks({ receiver, db, deployment, clock, log }: WebhookOptions): Webhooks {
  const stopping = new AbortController()
  setMaxListeners(AT_ONCE, stopping.signal)
  const warn = createQuietWarn(log, clock)

  async function attempt(event: Queued): Promise<boolean> {
    const error = await post(receiver, event, clock.now(), stopping.signal)
    if (error === undefined) {
      await markSent(db, event.id)
    } else if (!stopping.signal.aborted) {
      const pause = growingPause(event.failures + 1, FIRST_PAUSE_MS, LONGEST_PAUSE_MS)
      await markFailed(db, event.id, error, clock.now() + pause)
      warn({ event: event.id, error, retryInSeconds: pause / 1000 }, 'The webhook receiver did not take an event')
    }
    return error === undefined
  }

  async function sendDue(): Promise<void> {
    // A round in which nothing is taken ends in a rest, so that a backlog does not flood a failing receiver.
    for (let taken = true; taken && !stopping.signal.aborted;) {
      const attempts = (await readDue(db, clock.now(), AT_ONCE)).map(attempt)
      await Promise.allSettled(attempts)
      taken = (await Promise.all(attempts)).includes(true)
    }
  }

  const repeat = (round: () => Promise<void>): Loop =>
    startLoop(
      () => round().catch((error) => warn({ error: messageOf(error) }, 'Webhooks could not use the database')),
      REST_MS,
    )
  const loops = [repeat(sendDue), repeat(watchOutages(db, clock))]

  return {
    observer: queuePaymentEvents(createViewer(deployment), clock),
    async stop() {
      stopping.abort()
      await Promise.all(loops.map((loop) => loop.stop()))
    },
  }
}

// The index's events for `WEBHOOK_URL`, as a queue for the sender.
import type { DataSource } from 'typeorm'
import type { Clock } from '../../support/clock'
import { messageOf } from '../../support/errors'
import type { Logger } from '../../support/log'
import { createQuietWarn } from '../../support/quiet-warn'
import type { Queue } from '../../webhooks/queue'
import { COMMON_LIMITS, type Sender, type SenderLimits, startSender } from '../../webhooks/sender'
import { standardSignature } from '../../webhooks/signatures'
import { markFailed, markSent, type Queued, readDue } from './queue'

const SENDER_LIMITS = { ...COMMON_LIMITS, timeoutMs: 15_000, longestPauseMs: 3_600_000 }

export interface SenderOptions {
  receiver: { url: string; secret: string }
  db: DataSource
  clock: Clock
  log: Logger
  limits?: Partial<SenderLimits>
}

/** Sends each queued event until the receiver takes it. */
export function startOrderWebhooks({ receiver: { url, secret }, db, clock, log, limits }: SenderOptions): Sender {
  const warn = createQuietWarn(log, clock)
  const queue: Queue<Queued> = {
    urlName: 'WEBHOOK_URL',
    claim: (asked) => readDue(db, asked),
    request: ({ id, body }, now) => ({ url, headers: standardSignature(secret, id, body, now), body }),
    async record({ id }, { at, error, retryAt }) {
      if (error === undefined) {
        await markSent(db, id)
      } else {
        await markFailed(db, id, error, retryAt)
        warn({ event: id, error, retryInSeconds: (retryAt - at) / 1000 }, 'The webhook receiver did not take an event')
      }
      return error === undefined
    },
    failed: (error) => warn({ error: messageOf(error) }, 'Webhooks could not use the database'),
  }
  return startSender(queue, { ...SENDER_LIMITS, ...limits }, clock)
}

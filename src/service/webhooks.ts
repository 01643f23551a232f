import type { Deployment } from '../db/deployment'
import { watchOutages } from '../ops/monitor/outages'
import type { PaymentObserver } from '../orders/ledger'
import { createViewer } from '../orders/payment-view'
import { queuePaymentEvents } from '../orders/webhooks/payment-events'
import { type SenderOptions, startOrderWebhooks } from '../orders/webhooks/sender'
import { messageOf } from '../support/errors'
import { startLoop } from '../support/loop'
import { createQuietWarn } from '../support/quiet-warn'
import type { Sender } from '../webhooks/sender'

export interface Webhooks extends Sender {
  /** Give it to settlement. */
  observer: PaymentObserver
}

const LOOK_EVERY_MS = 500

/** Tells `WEBHOOK_URL` of orders and of outages. */
export function startWebhooks({ deployment, ...options }: SenderOptions & { deployment: Deployment }): Webhooks {
  const { db, clock, log } = options
  const warn = createQuietWarn(log, clock)
  const look = watchOutages(db, clock)
  const sender = startOrderWebhooks(options)
  const watching = startLoop(
    () => look().catch((error) => warn({ error: messageOf(error) }, 'Webhooks could not use the database')),
    LOOK_EVERY_MS,
  )
  return {
    observer: queuePaymentEvents(createViewer(deployment), clock),
    async stop() {
      await Promise.all([sender.stop(), watching.stop()])
    },
  }
}

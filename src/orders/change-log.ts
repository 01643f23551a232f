import type { Logger } from '../support/log'
import type { PaymentObserver } from './ledger'

export function logChanges(log: Logger): PaymentObserver {
  return async (_tx, changes) => {
    for (const { before, after } of changes) {
      const fields = { payment: after.id, opId: after.order?.remark.opId, error: after.error?.status }
      // A re-index closes thousands of orders that this deployment never saw open.
      const level = after.closedBy && !before.finalizedAt ? 'debug' : 'info'
      if (after.hold && after.hold !== before.hold) log.warn({ ...fields, reason: after.hold }, 'Held')
      else if (after.state !== before.state) log[level](fields, after.state)
    }
  }
}

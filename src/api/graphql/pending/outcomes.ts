import type { DataSource } from 'typeorm'
import { parseAccount } from '../../../support/account'
import type { PendingOrder } from './store'

/** A decided order for a name. */
export interface Outcome {
  name: string
  sold: boolean
  /** SS58. */
  payer: string
  paidAt: Date
  /** When this deployment saw the payment become final, by its own clock. */
  finalizedAt: Date | null
}

/** A block's time is the start of its slot, which on Asset Hub is up to this long before the block. */
const SLOT_MS = 24_000

export function ends(outcome: Outcome, reservation: PendingOrder): boolean {
  if (outcome.sold) return true
  const [paidAt, finalizedAt] = [outcome.paidAt.getTime(), outcome.finalizedAt?.getTime() ?? 0]
  const paidByThen = Math.max(paidAt, Math.min(paidAt + SLOT_MS, finalizedAt))
  // An earlier failure must not end the reservation with which its signer tries again.
  return paidByThen >= reservation.createdAt && parseAccount(outcome.payer) === reservation.signer
}

/**
 * Reads the outcomes that may end a reservation made after `since`: those of orders paid since then, and of older
 * orders that were undecided at the last look.
 */
export function createOutcomeReader(db: DataSource): (since: number) => Promise<Outcome[]> {
  let undecided: string[] = []

  return async (since) => {
    const orders = await db.query<(Outcome & { id: string; decided: boolean })[]>(
      `SELECT o.id, o.domain_id AS name, o.status <> 'Processing' AS decided, o.status <> 'Failed' AS sold,
              t.from_id AS payer, o.created_at_time AS "paidAt", p.finalized_at AS "finalizedAt"
         FROM domain_registration_order o
         JOIN payment p ON p.id = o.payment_id
         JOIN transfer t ON t.id = o.purchase_tx_id
        WHERE o.domain_id IS NOT NULL AND (o.created_at_time > $1 OR o.status = 'Processing' OR o.id = ANY($2))`,
      [new Date(since - SLOT_MS), undecided],
    )
    undecided = orders.filter(({ decided }) => !decided).map(({ id }) => id)
    return orders.filter(({ decided }) => decided)
  }
}

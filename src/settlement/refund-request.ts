import type { DataSource } from 'typeorm'
import { REFUNDED_BY_OPERATOR } from '../products/errors'
import { FatalError } from '../support/errors'
import { changesBetween, type Entry, type State, UNDECIDED } from './entry'
import type { Ledger } from './ledger'

const REFUSALS: Partial<Record<State, string>> = {
  Delivered: 'was delivered, so it cannot be refunded',
  Completed: 'was delivered, so it cannot be refunded',
  Refunded: 'has already been refunded',
}

/**
 * Asks settlement to return a payment, or to release its held refund. Like any refund it follows a rejection on the
 * host chain, which a delivery already on its way can beat. `forced` skips the rejection, and with it that guard.
 */
export async function requestRefund(db: DataSource, paymentId: string, { forced = false } = {}): Promise<void> {
  const [payment] = await db.query<{ state: State }[]>('SELECT state FROM payment WHERE id = $1', [paymentId])
  if (!payment) throw new FatalError(`There is no payment ${paymentId}.`)
  const refusal = REFUSALS[payment.state]
  if (refusal) throw new FatalError(`Payment ${paymentId} ${refusal}.`)
  await db.query(
    `INSERT INTO settlement.refund_request AS request (payment_id, forced) VALUES ($1, $2)
     ON CONFLICT (payment_id) DO UPDATE SET forced = request.forced OR excluded.forced`,
    [paymentId, forced],
  )
}

export async function withdrawRequest(db: DataSource, paymentId: string): Promise<void> {
  await db.query('DELETE FROM settlement.refund_request WHERE payment_id = $1', [paymentId])
}

function release(entry: Entry, forced: boolean): Entry {
  if (entry.state in REFUSALS) return entry
  const undecided = entry.state === 'Unclaimed' || UNDECIDED.includes(entry.state)
  return {
    ...entry,
    state: undecided ? 'Declined' : entry.state,
    error: entry.error ?? { status: REFUNDED_BY_OPERATOR },
    refundRequest: undecided && (forced || entry.refundRequest === 'Forced') ? 'Forced' : 'Released',
    hold: undefined,
    refundError: undefined,
  }
}

/**
 * Unclaimed payments that another deployment has rejected at the operator's request, and may not live to refund.
 * An index has the same condition on `record`.
 */
const ASKED_ELSEWHERE = `SELECT p.id FROM settlement.host_record r JOIN payment p ON p.id = r.payment_id
  WHERE r.record LIKE '% error=${REFUNDED_BY_OPERATOR}%' AND r.result = 'done'
    AND p.state = 'Unclaimed' AND p.block_height <= $1`

/** Moves the operator's requests for finalized payments into the ledger, which settlement alone writes. */
export async function takeRefundRequests(db: DataSource, ledger: Ledger, height: number): Promise<void> {
  const asked = await db.query<{ id: string }[]>(
    `SELECT payment_id AS id FROM settlement.refund_request UNION ${ASKED_ELSEWHERE}`,
    [height],
  )
  if (asked.length === 0) return
  await db.transaction(async (tx) => {
    const entries = await ledger.load(tx, height, 'p.id = ANY($2)', [asked.map(({ id }) => id)])
    const [requests] = await tx.query<[{ payment_id: string; forced: boolean }[]]>(
      'DELETE FROM settlement.refund_request WHERE payment_id = ANY($1) RETURNING *',
      [entries.map(({ id }) => id)],
    )
    const forced = new Set(requests.filter((request) => request.forced).map((request) => request.payment_id))
    const released = entries.map((entry) => release(entry, forced.has(entry.id)))
    await ledger.write(tx, changesBetween(entries, released))
  })
}

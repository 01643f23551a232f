import type { DataSource } from 'typeorm'
import { MOST_LISTED } from './compare'
import type { Listed } from './lines'
import type { Breach } from './report'

/** Each payment with what both chains show was done for it. Nothing here comes from the database under check. */
const DEEDS = `
  WITH host AS (
    SELECT payment_id AS id,
           count(*) FILTER (WHERE split_part(record, ' ', 3) = 'delivered') AS deliveries,
           array_agg(split_part(record, ' ', 3) || hash) AS verdicts
      FROM settlement.host_record WHERE result = 'done' GROUP BY 1
  ), seller AS (
    SELECT coalesce(nullif(split_part(r.record, ' ', 2), ''), closed.id) AS id, count(*) AS refunds
      FROM seller_record r LEFT JOIN payment closed ON closed.closed_by_id = r.id AND closed.state = 'Refunded'
     WHERE r.failure IS NULL AND (split_part(r.record, ' ', 3) = 'refunded' OR closed.id IS NOT NULL) GROUP BY 1
  ), deeds AS (
    SELECT p.*, coalesce(deliveries, 0) AS deliveries, coalesce(refunds, 0) AS refunds,
           coalesce(verdicts, '{}') AS verdicts, p.paid_at >= $1 AS host_is_known,
           r.record IS NOT NULL AND p.state = 'Refunded' AND CASE
             -- A transfer of nothing, or from the payer key to itself, leaves no event.
             WHEN back.id IS NULL THEN t.amount > 0 AND t.from_id <> ALL($2) AND coalesce(p.refund_to, '') <> coalesce(r.signer, '-')
             ELSE (back.amount, back.asset_id) IS DISTINCT FROM (t.amount, t.asset_id)
               OR (p.refund_to IS NULL AND back.to_id <> t.from_id)
           END AS misdirected
      FROM payment p
      JOIN transfer t ON t.id = p.transfer_id
      LEFT JOIN seller_record r ON r.id = p.closed_by_id
      LEFT JOIN transfer back ON back.id = r.refund_tx_id
      LEFT JOIN host ON host.id = p.id
      LEFT JOIN seller ON seller.id = p.id
  )`

/** What must never be true of a payment, as SQL over `deeds`. */
const BREACHES: Partial<Record<Breach['kind'], string>> = {
  DeliveredTwice: 'deliveries > 1',
  RefundedTwice: 'refunds > 1',
  DeliveredAndRefunded: "refunds > 0 AND (deliveries > 0 OR state = 'Completed')",
  WrongRefund: 'misdirected',
  VerdictNotOnHost: `host_is_known AND decided_at_hash IS NOT NULL AND
    CASE WHEN state IN ('Delivered', 'Completed') THEN 'delivered' ELSE 'rejected' END || decided_at_hash <> ALL(verdicts)`,
}

export interface Audit {
  breaches: Listed<Breach>
  /** Payments that the host chain was not read for. */
  unchecked: number
  /** Payments that ended with no verdict on the host chain: forced refunds, and an earlier seller's orders. */
  withoutVerdict: number
}

/**
 * Checks the two chains against each other. The host's history is complete for payments from `knownSince` on.
 * `payers` are the payer keys, as accounts are stored.
 */
export async function audit(scratch: DataSource, knownSince: number, payers: string[]): Promise<Audit> {
  const since = [Number.isFinite(knownSince) ? new Date(knownSince) : 'infinity']
  const tests = Object.entries(BREACHES).map(([kind, sql]) => `('${kind}', ${sql})`)
  const rows = await scratch.query<(Breach & { total: number })[]>(
    `${DEEDS} SELECT id AS payment, kind, count(*) OVER ()::int AS total
       FROM deeds, LATERAL (VALUES ${tests}) AS test (kind, breached)
      WHERE breached ORDER BY id, kind LIMIT ${MOST_LISTED}`,
    [...since, payers],
  )
  const [counts] = await scratch.query<[Omit<Audit, 'breaches'>]>(
    `SELECT count(*) FILTER (WHERE paid_at < $1 AND state <> 'Unclaimed')::int AS unchecked,
            count(*) FILTER (WHERE closed_by_id IS NOT NULL AND decided_at_hash IS NULL)::int AS "withoutVerdict"
       FROM payment`,
    since,
  )
  return {
    breaches: { count: rows[0]?.total ?? 0, listed: rows.map(({ payment, kind }) => ({ payment, kind })) },
    ...counts,
  }
}

import type { EntityManager } from 'typeorm'
import { Tally } from '../../support/token'
import { type State, UNDECIDED } from '../entry'

/** The payments that could still go back. */
export const REFUNDABLE: State[] = ['Unclaimed', ...UNDECIDED, 'Rejected']
/** Those of them whose refund is due, or will be once it has its rejection. */
export const TURNED_DOWN: State[] = ['Declined', 'Rejected']

/** Locked money is left out: it is not among what can be spent either. */
const OWED = `
  SELECT asset_id, sum(amount) AS sum FROM (
    SELECT t.asset_id, t.amount FROM payment p JOIN transfer t ON t.id = p.transfer_id
     WHERE p.state = ANY($1) AND p.block_height <= $2
       AND NOT (p.state = 'Unclaimed' AND EXISTS (SELECT FROM unclaimed_payment u WHERE u.id = p.id AND u.reason = 'Locked'))
       AND NOT (p.state = 'Unclaimed' AND p.id = ANY($3))
    UNION ALL
    SELECT t.asset_id, t.amount - p.price FROM settlement.excess_request r
      JOIN payment p ON p.id = r.payment_id JOIN transfer t ON t.id = p.transfer_id WHERE p.excess_returned_by_id IS NULL
  ) owed GROUP BY 1`

/**
 * The sum of the payments in these states, up to a block, and of the excesses that were asked for. Those in `ownFunds`
 * count only once the operator has asked to return them.
 */
export async function readOwed(
  tx: EntityManager,
  height: number,
  states: State[],
  ownFunds: string[] = [],
): Promise<Tally> {
  const rows = await tx.query<{ asset_id: number | null; sum: string }[]>(OWED, [states, height, ownFunds])
  return new Tally(rows.map((row) => ({ planck: BigInt(row.sum), assetId: row.asset_id ?? undefined })))
}

import type { EntityManager } from 'typeorm'
import { payCall } from '../../chain/assets'
import { remarkCall } from '../../chain/calls'
import type { Settings } from '../../config/settings'
import { formatOutlay } from '../../remark/outlay'
import type { AccountId } from '../../support/account'
import { Tally } from '../../support/token'
import { UNDECIDED } from '../entry'
import type { Item } from '../../settlement/packing'
import type { Checkpoint } from '../../settlement/sender'
import { readTakings, type Takings } from './takings'
import { limitsOf, type Tokens } from '../../settlement/tokens'

/** The treasury's books as of one finalized block. */
export interface Books extends Takings {
  /** All that could still go back: payments that are open, held or unclaimed, and excesses that were asked for. */
  mayOwe: Tally
}

// A smaller payout waits until it has grown, so that fees take no more than a few percent. An asset's worth in fees is
// not known, but its minimum balance is a cent or so.
const LEAST_IN_FEES = 10n
const LEAST_IN_MINIMUM_BALANCES = 100n

/** Locked money is left out: it is not among what can be spent either. */
const MAY_OWE = `
  SELECT asset_id, sum(amount) AS sum FROM (
    SELECT t.asset_id, t.amount FROM payment p JOIN transfer t ON t.id = p.transfer_id
     WHERE p.state = ANY($1) AND p.block_height <= $2
       AND NOT (p.state = 'Unclaimed' AND EXISTS (SELECT FROM unclaimed_payment u WHERE u.id = p.id AND u.reason = 'Locked'))
    UNION ALL
    SELECT t.asset_id, t.amount - p.price FROM settlement.excess_request r
      JOIN payment p ON p.id = r.payment_id JOIN transfer t ON t.id = p.transfer_id WHERE p.excess_returned_by_id IS NULL
  ) owed GROUP BY 1`

/** Says what is wrong if payouts are asked of a payer that does not get the payments. */
export function payoutFault({ payout, seller }: Settings, payer: AccountId): string | undefined {
  if (!payout || payer === seller.treasury) return undefined
  return 'PAYOUT_ADDRESS needs a payer that is the treasury. Set SELLER_PAYER_SURI to the treasury’s key, or remove it.'
}

export async function readBooks(tx: EntityManager, height: number): Promise<Books> {
  const takings = await readTakings(tx)
  const hasEarnings = takings.earned.amounts().some(({ planck, assetId }) => planck > takings.forwarded.of(assetId))
  const params = [['Unclaimed', ...UNDECIDED, 'Rejected'], height]
  const owed = hasEarnings ? await tx.query<{ asset_id: number | null; sum: string }[]>(MAY_OWE, params) : []
  const mayOwe = new Tally(owed.map((row) => ({ planck: BigInt(row.sum), assetId: row.asset_id ?? undefined })))
  return { ...takings, mayOwe }
}

/**
 * For each token, the item that forwards what has been earned and not yet forwarded, as far as that leaves what may be
 * owed, PAYOUT_KEEP, and `forFees` of the chain's own token. It follows from the chain at the checkpoint's block, and so needs
 * no memory.
 */
export async function payoutItems(
  settings: Settings,
  { earned, forwarded, mayOwe }: Books,
  { checkpoint, tokens, forFees }: { checkpoint: Checkpoint; tokens: Tokens; forFees: bigint },
): Promise<Item[]> {
  const { state, itemFee } = checkpoint
  const to = settings.payout?.address
  const items: Item[] = []
  for (const { planck: total, assetId } of earned.amounts()) {
    const unsent = total - forwarded.of(assetId)
    if (!to || unsent <= 0n) continue
    const { minimum, spendable, frozen } = await tokens.funds(assetId)
    const isNative = assetId === undefined
    const fees = isNative ? forFees + itemFee * BigInt(earned.amounts().length) : 0n
    const free = spendable - fees - mayOwe.of(assetId) - limitsOf(settings, assetId).keep
    const amount = { planck: unsent < free ? unsent : free, assetId }
    const least = isNative ? itemFee * LEAST_IN_FEES : minimum * LEAST_IN_MINIMUM_BALANCES
    if (frozen || amount.planck < minimum || amount.planck < least || (await tokens.obstacle(amount, to))) continue
    items.push({
      key: `payout of ${assetId} after ${forwarded.of(assetId)}`,
      calls: [
        payCall(state.runtime, to, amount),
        remarkCall(state.runtime, formatOutlay({ kind: 'payout', amount, to })),
      ],
      cost: amount,
    })
  }
  return items
}

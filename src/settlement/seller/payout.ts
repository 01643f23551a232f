import type { EntityManager } from 'typeorm'
import { existentialDeposit } from '../../chain/balance'
import { remarkCall, transferCall } from '../../chain/calls'
import type { PayoutSettings, Settings } from '../../config/settings'
import { formatPayout } from '../../remark/payout'
import type { AccountId } from '../../support/account'
import { UNDECIDED } from '../entry'
import type { Budget, Item } from '../packing'
import type { Turn } from '../sender'
import { readTakings, type Takings } from './takings'

/** The treasury's books as of one finalized block. */
export interface Books extends Takings {
  /** Every payment that could still go back: open, held or unclaimed. */
  mayOwe: bigint
}

/** A smaller payout waits until it has grown, so that fees take no more than a few percent. */
const LEAST_IN_FEES = 10n

/** Says what is wrong if payouts are asked of a payer that does not get the payments. */
export function payoutFault({ payout, seller }: Settings, payer: AccountId): string | undefined {
  if (!payout || payer === seller.treasury) return undefined
  return 'PAYOUT_ADDRESS needs a payer that is the treasury. Set SELLER_PAYER_SURI to the treasury’s key, or remove it.'
}

export async function readBooks(tx: EntityManager, height: number): Promise<Books> {
  const takings = await readTakings(tx)
  if (takings.earned <= takings.forwarded) return { ...takings, mayOwe: 0n }
  const [{ sum }] = await tx.query<[{ sum: string }]>(
    `SELECT coalesce(sum(t.amount), 0) AS sum FROM payment p JOIN transfer t ON t.id = p.transfer_id
      WHERE p.state = ANY($1) AND p.block_height <= $2`,
    [['Unclaimed', ...UNDECIDED, 'Rejected'], height],
  )
  return { ...takings, mayOwe: BigInt(sum) }
}

/**
 * The item that forwards what has been earned and not yet forwarded, as far as that leaves what may be owed, `keep`,
 * and the fees of the `others` that are due. It follows from the chain at the turn's block, and so needs no memory.
 */
export function payoutItem(
  { address, keep }: PayoutSettings,
  { earned, forwarded, mayOwe }: Books,
  { turn, budget, others }: { turn: Turn; budget: Budget; others: number },
): Item | undefined {
  const { state, itemFee } = turn
  const free = budget.spendable - budget.reserve - itemFee * BigInt(others + 1) - mayOwe - keep
  const amount = earned - forwarded < free ? earned - forwarded : free
  if (amount < existentialDeposit(state) || amount < itemFee * LEAST_IN_FEES) return undefined
  const record = formatPayout({ amount, to: address })
  return {
    key: `payout after ${forwarded}`,
    calls: [transferCall(state.runtime, address, amount), remarkCall(state.runtime, record)],
    cost: amount,
  }
}

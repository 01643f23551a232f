import type { EntityManager } from 'typeorm'
import { payCall } from '../../chain/assets'
import { remarkCall } from '../../chain/calls'
import { hasHost, type Settings } from '../../config/settings'
import { limitsOf } from '../../config/token-limits'
import { formatOutlay } from '../../remark/outlay'
import type { Item } from '../../settlement/packing'
import type { Checkpoint } from '../../settlement/sender'
import type { Tokens } from '../../settlement/tokens'
import type { AccountId } from '../../support/account'
import { Tally } from '../../support/token'
import { readOwed, REFUNDABLE } from './owed'
import { readTakings, type Takings } from './takings'

/** The treasury's books as of one finalized block. */
export interface Books extends Takings {
  /** All that could still go back: payments that are open, held or unclaimed, and excesses that were asked for. */
  mayOwe: Tally
}

// A smaller payout waits until it has grown, so that fees take no more than a few percent. An asset's worth in fees is
// not known, but its minimum balance is a cent or so.
const LEAST_IN_FEES = 10n
const LEAST_IN_MINIMUM_BALANCES = 100n

/** Whether what orders earn is forwarded. With no host there are none, and PAYOUT_ADDRESS is only where sweeps go. */
export const paysOut = (settings: Settings): boolean => hasHost(settings) && settings.payout !== undefined

/** Says what is wrong if payouts are asked of a payer that does not get the payments. */
export function payoutFault(settings: Settings, payer: AccountId): string | undefined {
  if (!paysOut(settings) || payer === settings.seller.treasury) return undefined
  return 'PAYOUT_ADDRESS needs a payer that is the treasury. Set SELLER_PAYER_SURI to the treasury’s key, or remove it.'
}

export async function readBooks(tx: EntityManager, height: number): Promise<Books> {
  const takings = await readTakings(tx)
  const hasEarnings = takings.earned.amounts().some(({ planck, assetId }) => planck > takings.forwarded.of(assetId))
  const mayOwe = hasEarnings ? await readOwed(tx, height, REFUNDABLE) : new Tally()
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

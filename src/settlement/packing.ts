import type { Call } from '../chain/calls'
import type { Weighed } from '../chain/weigh'
import { type Amount, Tally } from '../support/token'

/** Calls that succeed or fail together, the last of them a record. */
export interface Item {
  /** Names the work. It stays the same for as long as sending the item has had no effect that a chain shows. */
  key: string
  /** Its source counts a failure that the chain shows as such an effect, and paces the next attempt itself. */
  newKeyAfterFailure?: boolean
  /** Of the items with one claim, the earlier is sent first. */
  claim?: string
  /** No other key could do this work, so it need not wait for an earlier one to fall silent. */
  ownKeyOnly?: boolean
  calls: Call[]
  /** What the calls take from the signer, fees apart. */
  cost?: Amount
}

export interface Budget {
  spendable: Tally
  /** What an item with a cost must leave behind of the chain's own token, in which fees are paid. */
  reserve: bigint
}

/** The most that an item's fee is expected to be. */
export type FeeOf = (item: Item) => bigint

const MAX_ITEMS = 500
/** A transaction that needs a whole block to itself waits for an empty one. */
const MAX_SHARE = 0.6

/** Takes items in order while the money lasts. One that costs too much is passed over, and waits alone. */
export function afford<T extends Item>(
  items: T[],
  { spendable, reserve }: Budget,
  feeOf: FeeOf,
  limit = Infinity,
): { taken: T[]; forFees: bigint } {
  const taken: T[] = []
  const costs = new Tally()
  const left = (assetId: number | undefined): bigint => spendable.of(assetId) - costs.of(assetId)
  let [fees, kept] = [0n, 0n]
  for (const item of items) {
    if (taken.length >= limit) break
    const { planck = 0n, assetId } = item.cost ?? {}
    const keep = planck > 0n ? reserve : kept
    const native = (assetId === undefined ? planck : 0n) + fees + feeOf(item) + keep
    if (planck > left(assetId) || native > left(undefined)) continue
    taken.push(item)
    costs.add({ planck, assetId })
    fees += feeOf(item)
    kept = keep
  }
  return { taken, forFees: left(undefined) - kept }
}

export interface FeeEstimator {
  feeOf: FeeOf
  weigh(items: Item[]): Promise<Weighed>
  /** An item alone has been found to cost more than `feeOf` said, which must give this fee from now on. */
  correct(item: Item, fee: bigint): void
}

/** Fills one transaction with as many items as the signer can pay for and the chain will admit. */
export async function pack(items: Item[], budget: Budget, { feeOf, weigh, correct }: FeeEstimator): Promise<Item[]> {
  for (let limit = MAX_ITEMS; ;) {
    const { taken, forFees } = afford(items, budget, feeOf, limit)
    const [first] = taken
    if (!first) return taken
    const { fee, share } = await weigh(taken)
    // Fees may rise before the transaction is included.
    const feeAtMost = fee + fee / 4n
    if (share > MAX_SHARE && taken.length > 1) limit = Math.max(1, Math.floor((taken.length * MAX_SHARE) / share))
    else if (feeAtMost <= forFees) return taken
    else if (taken.length > 1) limit = Math.floor(taken.length / 2)
    else correct(first, feeAtMost)
  }
}

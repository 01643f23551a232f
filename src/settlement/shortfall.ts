// How much the payer lacks, so that the operator need send it only once.
import { type Amount, Tally } from '../support/token'
import { RESERVED_ITEMS } from './fees'
import type { Tokens } from './tokens'

/** Work that the payer has to pay for. */
export interface Wants {
  /** What its transfers take from the payer. */
  costs: Amount[]
  fees: bigint
  /** What the payer must be able to spend of a token, where others' money in its account makes that more than the costs. */
  floors: Amount[]
}

/** What the payer must be sent of each token before it can do all of that, and keep its minimum balances and its reserve. */
export async function shortfallOf({ costs, fees, floors }: Wants, itemFee: bigint, tokens: Tokens): Promise<Amount[]> {
  const reserve = costs.length > 0 ? itemFee * RESERVED_ITEMS : 0n
  const [spent, least] = [new Tally([...costs, { planck: fees + reserve }]), new Tally(floors)]
  const shortfall: Amount[] = []
  for (const { planck, assetId } of spent.amounts()) {
    const needed = planck > least.of(assetId) ? planck : least.of(assetId)
    const { spendable, belowMinimum } = await tokens.funds(assetId)
    if (needed > spendable) shortfall.push({ planck: needed - spendable + belowMinimum, assetId })
  }
  return shortfall
}

import type { RefundRange, Settings } from './settings'

type Limits = RefundRange & { keep: bigint }

/** The limits that the operator has set for one token. */
export function limitsOf({ seller, refunds, payout }: Settings, assetId: number | undefined): Limits {
  const asset = seller.assets?.find((each) => each.assetId === assetId)
  return assetId === undefined
    ? { ...refunds, keep: payout?.keep ?? 0n }
    : { ...asset?.refunds, keep: asset?.keep ?? 0n }
}

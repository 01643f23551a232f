/** A token of the seller chain. An asset is known by its id alone: anyone can give one the name USDT. */
export interface Token {
  /** What the settings call it, which is what a remark must. */
  name: string
  /** Its id in the Assets pallet; undefined for the chain's own token. */
  assetId?: number
}

/** A token whose amounts can be shown. */
export interface ShownToken extends Token {
  decimals: number
}

/** An amount in a token's smallest unit. With no `assetId` it is of the chain's own token. */
export interface Amount {
  planck: bigint
  assetId?: number
}

/** Sums that are kept apart by token. */
export class Tally {
  private readonly sums = new Map<number | undefined, bigint>()

  constructor(amounts: Iterable<Amount> = []) {
    for (const amount of amounts) this.add(amount)
  }

  add({ planck, assetId }: Amount): void {
    this.sums.set(assetId, this.of(assetId) + planck)
  }

  of(assetId: number | undefined): bigint {
    return this.sums.get(assetId) ?? 0n
  }

  amounts(): Amount[] {
    return [...this.sums].map(([assetId, planck]) => ({ assetId, planck }))
  }
}

/** Tether calls its token USDt. */
export const isSameName = (a: string, b: string): boolean => a.toUpperCase() === b.toUpperCase()

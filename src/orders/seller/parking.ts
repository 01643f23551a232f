import type { PayerView } from '../../settlement/payer-lane'
import type { Hold } from '../entry'
import type { Duty } from './items'

/** Keeps refunds that only the operator can release out of the passes, since a stranger can have thousands of them made. */
export interface Parking {
  /** The holds whose payments need no look now. */
  parked(view: PayerView): Promise<Hold[]>
  /** Says that the pass has stored its holds, and which refunds it found too small. */
  stored(view: PayerView, tooSmall: Duty[]): Promise<void>
}

/** An issuer seldom changes an asset's minimum, and each look at one is a request. */
const MINIMUM_GOOD_FOR_BLOCKS = 100

/** The range of refunds follows from settings and tokens' minimums. So it is applied afresh after a start, and when one falls. */
export function createParking(): Parking {
  /** The highest minimum of each token under which a refund was found too small. Undefined while all are to be looked at. */
  let minimums: Map<number | undefined, bigint> | undefined
  let checkedAt = -Infinity

  return {
    async parked({ checkpoint, tokens }) {
      const { height } = checkpoint.state.block
      if (height >= checkedAt + MINIMUM_GOOD_FOR_BLOCKS * checkpoint.speed) {
        for (const [assetId, minimum] of minimums ?? []) {
          if ((await tokens.funds(assetId)).minimum < minimum) minimums = undefined
        }
        checkedAt = height
      }
      return minimums ? ['RefundFailed', 'RefundTooSmall', 'RefundTooLarge'] : ['RefundFailed']
    },

    async stored({ tokens }, tooSmall) {
      const known = minimums ?? new Map<number | undefined, bigint>()
      for (const assetId of new Set(tooSmall.map(({ entry }) => entry.token.assetId))) {
        const { minimum } = await tokens.funds(assetId)
        if (minimum > (known.get(assetId) ?? 0n)) known.set(assetId, minimum)
      }
      minimums = known
    },
  }
}

import { SLOT_MS } from '../metadata/asset-hub'
import type { Block } from './ledger'

const BLOCKS_PER_SLOT = 12

export interface Timing {
  /** Exactly this timestamp. */
  timestamp?: number
  /** This many milliseconds after the parent was made, whatever the clock says. */
  interval?: number
}

/** When a block is made, and the timestamp that it gets. `blockTime` is the chain's pace, if it has one. */
export function timeOf(
  parent: Block,
  now: number,
  { timestamp, interval }: Timing,
  blockTime = Infinity,
): { madeAt: number; timestamp: number } {
  const { assetHub } = parent.runtime.schema
  const earliest = assetHub && parent.height > 0 ? parent.timestamp : parent.timestamp + 1
  if (timestamp !== undefined) {
    if (timestamp >= earliest) return { madeAt: timestamp, timestamp }
    throw new Error(`A block's timestamp must be at least ${earliest}, given its parent's; got ${timestamp}`)
  }
  const madeAt = interval && parent.height > 0 ? parent.madeAt + interval : Math.max(Math.floor(now), earliest)
  if (!assetHub) return { madeAt, timestamp: madeAt }

  const slot = Math.min(Math.ceil(BLOCKS_PER_SLOT * (interval || blockTime)), SLOT_MS)
  const start = madeAt - (madeAt % slot)
  if (start > parent.timestamp) return { madeAt, timestamp: start }
  // Blocks made by hand can outrun their slot. Time must still move, so the thirteenth takes the clock's.
  return { madeAt, timestamp: isSlotFull(parent) ? Math.max(madeAt, parent.timestamp + 1) : earliest }
}

function isSlotFull(last: Block): boolean {
  let first: Block | undefined = last
  for (let count = 1; count < BLOCKS_PER_SLOT; count++) first = first?.parent
  return first?.timestamp === last.timestamp
}

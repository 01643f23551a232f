import type { BlockRef, TimedBlock } from '../chain/chain'
import type { Heartbeat } from '../db/heartbeat'
import type { Clock } from '../support/clock'

/** Finality comes in bursts, so an index this close to the finalized head counts as caught up. */
const CAUGHT_UP_BLOCKS = 32
/** A database that has not been caught up for this long may have missed what another did in its place. */
const LONGEST_GAP_MS = 5 * 60_000

export interface Position {
  /** The seller chain's finalized head, as its nodes tell it, and the chain's speed. */
  head: TimedBlock
  speed: number
  indexed: BlockRef | undefined
  /** When this database was last caught up, if ever. */
  last: Heartbeat['caughtUp']
}

/**
 * Says whether the index can be trusted to lack no record of an earlier database's. The payer's nonce does not
 * guard what another key signs: an index that has a payment and not its forced refund would have it served as well.
 * A node's own head proves nothing, since the node may be behind. A block from after we began does.
 */
export function createCatchUp(clock: Clock): (position: Position) => boolean {
  /** The height that the index must have: never below what it has had, should the database go back in time. */
  let floor: number | undefined
  let proof: { since: number; height?: number } | undefined

  return ({ head, speed, indexed, last }) => {
    const height = indexed?.height ?? -1
    floor = Math.max(floor ?? head.height, height)
    // A pass that a wipe cut in two leaves its note in a database that it is not true of.
    if (!last || height < last.height || clock.now() - last.at > LONGEST_GAP_MS) {
      proof ??= { since: clock.now() }
      if (head.time >= proof.since) proof.height ??= head.height
      if (height < (proof.height ?? Infinity)) return false
    }
    proof = undefined
    return height >= Math.max(floor, head.height - CAUGHT_UP_BLOCKS * speed)
  }
}

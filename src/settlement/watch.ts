import { type BlockRef, type Chain, timed, type TimedBlock } from '../chain/chain'
import { createSpeedometer } from '../chain/pace'
import type { Clock } from '../support/clock'
import type { Sender, Checkpoint } from './sender'

export interface Watch {
  /** The finalized head, the chain's speed, and whether it has finalized nothing lately. */
  look(): Promise<{ head: TimedBlock; speed: number; stalled: boolean }>
  /** The head that the last look found. */
  head(): TimedBlock | undefined
  /** The signer as of a finalized block. */
  checkpointAt(block: BlockRef): Promise<Checkpoint>
}

/** Follows one chain, asking again only what a new block can have changed. */
export function createWatch(options: { chain: Chain; sender: Sender; clock: Clock; stallMs: number }): Watch {
  const { chain, sender, clock, stallMs } = options
  const speedAt = createSpeedometer(chain)
  let head: TimedBlock | undefined
  let speed = 1
  let checkpoint: Checkpoint | undefined

  return {
    async look() {
      const finalized = await chain.finalized()
      if (!head || finalized.height > head.height) head = await timed(await chain.stateAt(finalized))
      speed = await speedAt(head)
      // By the block's own time, so that it also holds just after a start, and for a node that is still syncing.
      return { head, speed, stalled: clock.now() - head.time > stallMs }
    },

    head: () => head,

    async checkpointAt(block) {
      if (checkpoint?.state.block.hash !== block.hash)
        checkpoint = await sender.checkpointAt(await chain.stateAt(block), speed)
      return checkpoint
    },
  }
}

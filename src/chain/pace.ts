import { timedBlockAt } from './block-time'
import type { Chain, TimedBlock } from './chain'

/** Limits that are counted in blocks are written for blocks of this length. */
const USUAL_BLOCK_MS = 6000
const FASTEST = 4
/** Within the 256 blocks that a pruned node keeps, and far more than the dozen that can share a timestamp. */
const SAMPLE_BLOCKS = 128

/**
 * How many blocks a chain makes in six seconds, as 1, 2 or 4: what a limit in blocks is multiplied by, so that it
 * lasts at least about as long on every chain. Asset Hub's is 4. The constants of a runtime do not tell, so it is measured.
 */
export async function measureSpeed(chain: Chain, head: TimedBlock): Promise<number> {
  const height = Math.max(1, head.height - SAMPLE_BLOCKS)
  const earlier = height < head.height ? await timedBlockAt(chain, height, head) : undefined
  if (!earlier) return 1
  const speed = (USUAL_BLOCK_MS * (head.height - height)) / (head.time - earlier.time)
  return speed > 2.5 ? FASTEST : speed > 1.25 ? 2 : 1
}

/** `measureSpeed`, asked again only once the sample has been replaced, or on a young chain has doubled. */
export function createSpeedometer(chain: Chain): (head: TimedBlock) => Promise<number> {
  let last: { speed: number; goodUntil: number } | undefined
  return async (head) => {
    if (!last || head.height >= last.goodUntil) {
      last = { speed: await measureSpeed(chain, head), goodUntil: head.height + Math.min(head.height, SAMPLE_BLOCKS) }
    }
    return last.speed
  }
}

import { LRUCache } from 'lru-cache'
import type { BlockRef } from '../chain'
import { isHash } from './answers'
import type { Answer, Request } from './link'

const DEEPEST = 256

/**
 * A node that is behind may name, for a height that it has not finalized, a block that was since forked away. A header
 * is the same on any node, so the true hashes are found by following parents down from the finalized head.
 *
 * The result corrects an answer to `chain_getBlockHash`, for one height or a list, at the heights above `doubtAbove`.
 */
export function createAncestry(
  ask: (request: Request) => Promise<Answer>,
): (heights: unknown, hashes: unknown, finalized: BlockRef, doubtAbove: number) => Promise<unknown> {
  const parents = new LRUCache<string, string>({
    max: 4 * DEEPEST,
    async fetchMethod(hash) {
      const { result } = await ask(['chain_getHeader', [hash]])
      const parent = (result as { parentHash?: unknown } | null | undefined)?.parentHash
      if (!isHash(parent)) throw new Error(`No RPC node has the header of finalized block ${hash}`)
      return parent
    },
  })

  return async (asked, answered, finalized, doubtAbove) => {
    const heights = [asked].flat().map(Number)
    const bottom = Math.max(doubtAbove, finalized.height - DEEPEST)
    const lowest = Math.min(...heights.filter((height) => height > bottom))
    if (lowest > finalized.height) return answered

    const ancestors = new Map([[finalized.height, finalized.hash]])
    for (let { height, hash } = finalized; height > lowest;) {
      hash = await parents.forceFetch(hash)
      ancestors.set(--height, hash)
    }
    const hashes = [answered].flat().map((hash, i) => ancestors.get(heights[i] as number) ?? hash)
    return Array.isArray(answered) ? hashes : hashes[0]
  }
}

/**
 * What one URL's finalized heads say about the nodes behind it. A node's finalized head never goes back, so a URL whose
 * head does is a load balancer, with a node that is behind the others. Such a head is "stale".
 */
export interface Freshness {
  /** The greatest height that the URL has shown. */
  highest(): number
  /** Takes note of a head, given what `highest` was when it was asked for. Returns whether it is stale. */
  record(height: number, expected: number): boolean
  /** Takes note that the URL lacked something, and had it when asked again. */
  recordMiss(): void
  staleInARow(): number
  /** Whether so many heads in a row were stale that the URL is taken to be behind as a whole. */
  isBehind(): boolean
  /** Whether two answers from the URL may be from nodes that differ. */
  isMixed(): boolean
  /** The height that the URL can be asked about. */
  height(): number
  /** The lowest stale head of late, or Infinity. */
  lowest(): number
}

const MOST_STALE_IN_A_ROW = 32
const MEMORY_MS = 5 * 60_000
const LOWEST_MEMORY_MS = 30_000
/** Nodes that keep up still differ by a few blocks at any moment. */
const USUAL_GAP = 10

/** `highest` is a height that is known to be finalized. `onMixed` is told once, until the URL has long been well. */
export function createFreshness(highest: number, onMixed: (blocksBehind: number) => void): Freshness {
  let latest = highest
  let gap = 0
  let staleInARow = 0
  let lowest = { height: Infinity, at: -Infinity }
  let mixedAt = -Infinity
  let farBehindAt = -Infinity

  const isRecent = (at: number): boolean => performance.now() - at < MEMORY_MS
  const isBehind = (): boolean => staleInARow >= MOST_STALE_IN_A_ROW

  return {
    record(height, expected) {
      const now = performance.now()
      latest = height
      if (height < expected) {
        staleInARow++
        gap = expected - height
        mixedAt = now
        if (height <= lowest.height || now - lowest.at > LOWEST_MEMORY_MS) lowest = { height, at: now }
        return true
      }
      if (staleInARow > 0 && !isBehind() && gap > USUAL_GAP) {
        if (!isRecent(farBehindAt)) onMixed(gap)
        farBehindAt = now
      }
      staleInARow = 0
      highest = Math.max(highest, height)
      return false
    },
    recordMiss: () => void (mixedAt = performance.now()),
    highest: () => highest,
    staleInARow: () => staleInARow,
    isBehind,
    isMixed: () => isRecent(mixedAt) && !isBehind(),
    height: () => (isBehind() ? latest : highest),
    lowest: () => (isRecent(mixedAt) && !isBehind() ? lowest.height : Infinity),
  }
}

import type { Logger } from '../../support/log'
import type { RpcNode } from './node'

/** Which node to ask first. */
export interface Ranking {
  /** Compares the nodes' heads. Call it whenever one was checked. */
  update(): void
  /** The nodes that are known to keep up, in the order of their URLs, then the rest. One with a queue comes between. */
  ranked(floor: number): RpcNode[]
  /** Whether a node was keeping up until a moment ago, and so may be expected back. */
  wasJustUp(node: RpcNode): boolean
}

interface Progress {
  /** A height that another node had finalized before this one, and when. */
  owes?: { height: number; since: number }
  trailing?: boolean
  upAt?: number
}

export function createRanking(nodes: RpcNode[], graceMs: number, log: Logger): Ranking {
  const progressOf = new Map<RpcNode, Progress>(nodes.map((node) => [node, {}]))

  function update(): void {
    const now = performance.now()
    const top = Math.max(...nodes.map(({ status }) => status.finalizedHeight ?? 0))
    for (const [{ status }, progress] of progressOf) {
      const height = status.finalizedHeight
      if (height === undefined) continue
      if (!progress.owes || height >= progress.owes.height) {
        const inTime = !progress.owes || now - progress.owes.since <= graceMs
        if (inTime || height === top) progress.trailing = false
        progress.owes = height < top ? { height: top, since: now } : undefined
      } else if (now - progress.owes.since > graceMs && !progress.trailing) {
        progress.trailing = true
        log.warn(`RPC node ${status.host} has finalized block ${height} and another node ${top}; using the other`)
      }
      if (!progress.trailing) progress.upAt = now
    }
  }

  function rank(node: RpcNode, floor: number): number {
    const { finalizedHeight, genesisHash, failure } = node.status
    if (progressOf.get(node)?.trailing) return 3
    const untried = !genesisHash && !failure
    if (!untried && (finalizedHeight ?? -1) < floor) return 2
    return node.isBackedUp() ? 1 : 0
  }

  return {
    update,
    ranked: (floor) => nodes.toSorted((a, b) => rank(a, floor) - rank(b, floor)),
    wasJustUp: (node) => performance.now() - (progressOf.get(node)?.upAt ?? -Infinity) < graceMs,
  }
}

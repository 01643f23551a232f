import type { HotUpdate } from '@subsquid/util-internal-processor-tools'
import pMap from 'p-map'
import type { BlockRef } from '../../chain/chain'
import { isPruned, type Rpc } from '../../chain/rpc'
import { FatalError } from '../../support/errors'
import type { Block } from '../fields'
import type { BeforeFiltering } from '../requests'
import { toBlock } from '../sdk/block'
import { type Header, parentOf, REQUESTS_AT_ONCE, type SellerNode } from './node'
import type { RetryPolicy } from './retry'

/** The head is too far away to be followed block by block. The run starts again, and catches up. */
export class FellBehind extends Error {}

interface Following {
  node: SellerNode
  hints: Rpc
  beforeFiltering: BeforeFiltering
  retryPolicy: RetryPolicy
  /** Blocks below it are passed on empty. */
  startBlock: number
}

const MAX_STEP = 100

/** Follows the best chain and its finality from `indexed`: the finalized block, then the hot ones. Never resolves. */
export async function followHead(
  { node, hints, beforeFiltering, retryPolicy, startBlock }: Following,
  indexed: BlockRef[],
  commit: (update: HotUpdate<Block>) => Promise<void>,
): Promise<never> {
  let chain = indexed
  const bottom = (): BlockRef => chain[0] as BlockRef
  const top = (): BlockRef => chain.at(-1) as BlockRef

  /** The way from our chain to a block; undefined when it branches off below our finalized one. */
  async function routeTo(hash: string): Promise<{ base: BlockRef; headers: Header[] } | undefined> {
    if (chain.some((block) => block.hash === hash)) return { base: top(), headers: [] }
    let header = await node.header(hash)
    if (header.height > top().height + MAX_STEP) header = await node.header(await node.hashAt(top().height + MAX_STEP))
    const headers: Header[] = []
    for (; header.height > bottom().height; header = await node.header(header.parentHash)) {
      if (headers[0] && header.height !== headers[0].height - 1) {
        throw new Error(`The node gives block ${header.height} as the parent of block ${headers[0].height}`)
      }
      headers.unshift(header)
      const base = chain[header.height - 1 - bottom().height]
      if (base?.hash === header.parentHash) return { base, headers }
    }
    return undefined
  }

  async function read(header: Header): Promise<Block> {
    return header.height < startBlock ? toBlock(header, await node.runtimeAt(parentOf(header))) : node.read(header)
  }

  async function look(): Promise<{ update: HotUpdate<Block>; next: BlockRef[] } | undefined> {
    const finalizedHead = await node.finalized()
    if (finalizedHead.height < bottom().height) return undefined
    if (finalizedHead.height > top().height + MAX_STEP) throw new FellBehind()
    // The best block may be another node's, or stale: it counts only if it descends from the finalized one.
    for (const tip of [await node.bestHash(), finalizedHead.hash]) {
      const route = await routeTo(tip)
      if (!route) continue
      const { base, headers } = route
      const next = [...chain.slice(0, base.height - bottom().height + 1), ...headers].slice(
        finalizedHead.height - bottom().height,
      )
      if (next[0]?.hash !== finalizedHead.hash) continue
      await beforeFiltering(headers.at(-1)?.height)
      if (headers.length === 0 && finalizedHead.hash === bottom().hash) return undefined
      const blocks = await pMap(headers, read, { concurrency: REQUESTS_AT_ONCE })
      return { next, update: { baseHead: base, finalizedHead, blocks } }
    }
    throw otherChain(bottom())
  }

  const alarm = createAlarm(hints, retryPolicy)
  try {
    for (let failures = 0; ;) {
      let found
      try {
        found = await look()
        failures = 0
      } catch (error) {
        if (error instanceof FatalError || error instanceof FellBehind) throw error
        // A block that was forked away is discarded too, so the look starts afresh and no request is repeated.
        await retryPolicy.backOff(++failures, 'The indexer could not read the seller chain', error)
        if (isPruned(error) && failures > 1) throw new FellBehind()
        continue
      }
      if (found) {
        await commit(found.update)
        chain = found.next
      } else {
        await alarm.wait()
      }
    }
  } finally {
    alarm.close()
  }
}

export function otherChain({ height, hash }: BlockRef): FatalError {
  return new FatalError(
    `The index holds finalized block ${height} (${hash}), which is not on the node's chain. ` +
      'Point SELLER_RPC_URL at the chain that this database was built from, or start with an empty database.',
  )
}

/** Rings at the node's hints, and by the clock, so that a subscription that has gone silent only delays us. */
function createAlarm(hints: Rpc, { signal, timing }: RetryPolicy): { wait(): Promise<void>; close(): void } {
  let rung = false
  let wake: (() => void) | undefined
  function ring(): void {
    rung = true
    wake?.()
  }
  const subscriptions = [hints.onFinalized(ring), hints.onNewHead?.(ring)]
  signal.addEventListener('abort', ring)

  return {
    async wait() {
      const timer = setTimeout(ring, timing.pollMs)
      if (!rung && !signal.aborted) await new Promise<void>((resolve) => (wake = resolve))
      clearTimeout(timer)
      rung = false
      signal.throwIfAborted()
    },
    close() {
      for (const unsubscribe of subscriptions) unsubscribe?.()
      signal.removeEventListener('abort', ring)
    },
  }
}

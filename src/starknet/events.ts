// Asks a node for a contract's Transfer events, page by page.
import type { z } from 'zod'
import { RpcRefusal } from '../chain/rpc'
import { LinkFailure } from '../chain/rpc-pool/link'
import type { Felt } from '../support/felt'
import { TRANSFER } from './erc20'
import { blockIdOf, type NodeBlock, type StarknetNode } from './node'
import { type EmittedEvent, EVENTS_PAGE, onWire, PAGE_SIZE_TOO_BIG } from './shapes'

export interface Range {
  first: NodeBlock
  last: NodeBlock
}

/** A contract's Transfer events. Naming a sender or a receiver leaves out all that have the old layout. */
export interface Filter {
  contract: Felt
  sender?: Felt
  receiver?: Felt
}

export interface Page {
  events: EmittedEvent[]
  isLast: boolean
}

/** Pathfinder takes 1,024, and Juno more. */
const PAGE_SIZE = 1000
const MOST_PAGES = 10_000

/** What a node has shown to be its largest page. */
const pageSizes = new WeakMap<StarknetNode, number>()

/**
 * Both ends are named by hash, so a node that is behind or on another fork must refuse. By number, it would answer with
 * the blocks that it has, or with none. A page may be empty and still not be the last.
 */
export async function* pagesFrom(
  node: StarknetNode,
  { first, last }: Range,
  { contract, sender, receiver }: Filter,
  pageSize = PAGE_SIZE,
): AsyncIterable<Page> {
  const keys = receiver ? [[TRANSFER], [], [receiver]] : sender ? [[TRANSFER], [sender]] : [[TRANSFER]]
  const wanted = {
    from_block: blockIdOf(first.hash),
    to_block: blockIdOf(last.hash),
    address: onWire(contract),
    keys: keys.map((choices) => choices.map(onWire)),
  }
  const tokens = new Set<string>()

  async function pageAt(token: string | undefined): Promise<z.infer<typeof EVENTS_PAGE>> {
    const size = Math.min(pageSize, pageSizes.get(node) ?? Infinity)
    const filter = { ...wanted, chunk_size: size, ...(token && { continuation_token: token }) }
    try {
      return await node.call('starknet_getEvents', { filter }, EVENTS_PAGE)
    } catch (error) {
      if (!(error instanceof RpcRefusal && error.code === PAGE_SIZE_TOO_BIG && size > 1)) throw error
      pageSizes.set(node, size >> 1)
      return pageAt(token)
    }
  }

  for (let token: string | undefined; ;) {
    const { events, continuation_token: next } = await pageAt(token)
    if (events.some(({ block_number: height }) => height < first.height || height > last.height)) {
      throw new LinkFailure('sent events of other blocks than were asked for, as a node that prunes its blocks may')
    }
    yield { events, isLast: !next }
    if (!next) return
    if (tokens.has(next) || tokens.size === MOST_PAGES) throw new LinkFailure('sends pages of events without end')
    tokens.add((token = next))
  }
}

// How many blocks a node is asked to search at once. The spec has no limit and no error for one, and providers have their own.
import { RpcRefusal } from '../chain/rpc'
import { LinkFailure } from '../chain/rpc-pool/link'
import type { StarknetNode } from './node'

interface Reach {
  /** It has said that more is too long a range. */
  limit: number
  /** Halved by a failure that a long search may have caused, such as a timeout, and doubled by a success. */
  span: number
}

const reaches = new WeakMap<StarknetNode, Reach>()

/** Calls `read` with a number of blocks, at most `most`, that the node is likely to take. */
export async function withinReach<T>(node: StarknetNode, most: number, read: (span: number) => Promise<T>): Promise<T> {
  const reach = reaches.get(node) ?? { limit: Infinity, span: Infinity }
  reaches.set(node, reach)
  const span = Math.min(most, reach.limit, reach.span)
  try {
    const result = await read(span)
    reach.span *= 2
    return result
  } catch (error) {
    const isRefused = error instanceof RpcRefusal
    if (span === 1 || !(isRefused || (error instanceof LinkFailure && error.kind !== 'lagging'))) throw error
    if (isRefused && /block range|range (is )?too/i.test(error.message)) {
      reach.limit = span >> 1
      return withinReach(node, most, read)
    }
    reach.span = span >> 1
    throw error
  }
}

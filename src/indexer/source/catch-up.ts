import pMap from 'p-map'
import type { BeforeFiltering, Block } from '../requests'
import { toBlock } from '../sdk/block'
import { parentOf, REQUESTS_AT_ONCE, type SellerNode } from './node'
import { retry, type RetryPolicy } from './retry'

const STRIDE = 500
/** A slow node gets shorter strides, so that progress is stored and seen. */
const STRIDE_MS = 10_000

/** Finalized blocks over RPC, a stride at a time: those that concern us, and the stride's last. */
export async function* catchUp(
  node: SellerNode,
  from: number,
  to: number,
  retryPolicy: RetryPolicy,
  beforeFiltering: BeforeFiltering,
): AsyncIterable<Block[]> {
  for (let first = from; first <= to;) {
    const hashes = await retry(retryPolicy, () => node.hashesFrom(first, Math.min(STRIDE, to - first + 1)))
    first += hashes.length
    await beforeFiltering(first - 1)
    while (hashes.length > 0) yield await stride(hashes)
  }

  /** Takes blocks off the front of `hashes` until there are none, or the time is up. */
  async function stride(hashes: string[]): Promise<Block[]> {
    // Runtimes gain fee events and never lose them, so the stride's oldest speaks for the rest.
    const { runtime } = await edge(hashes[0] as string)
    const endsAt = performance.now() + (retryPolicy.timing.strideMs ?? STRIDE_MS)
    let last = hashes[0] as string
    function* due(): Iterable<string> {
      do yield (last = hashes.shift() as string)
      while (hashes.length > 0 && performance.now() < endsAt)
    }
    const sift = (hash: string): Promise<Block | undefined> => retry(retryPolicy, () => node.sift(hash, runtime))
    const blocks = await pMap(due(), sift, { concurrency: REQUESTS_AT_ONCE })
    const end = await edge(last)
    blocks[blocks.length - 1] ??= toBlock(end.header, end.runtime)
    return blocks.filter((block) => block !== undefined)
  }

  function edge(hash: string) {
    return retry(retryPolicy, async () => {
      const header = await node.header(hash)
      return { header, runtime: await node.runtimeAt(parentOf(header)) }
    })
  }
}

import type { Runtime } from '@subsquid/substrate-runtime'
import type { Block } from '../fields'
import type { BeforeFiltering } from '../requests'
import { toBlock } from '../sdk/block'
import { type Header, parentOf, type SellerNode } from './node'
import { retry, type RetryPolicy } from './retry'
import { createWindow } from './window'

const STRIDE = 500
/** A slow node has its strides stored in parts, so that progress is kept and seen. */
const STRIDE_MS = 10_000
/** A block that takes this share of that time is a sign of a queue, at the node or before its rate limit. */
const SLOW_SHARE = 0.1
/** A stride takes several round trips to start and to end, so more are under way as the window grows by this much. */
const WINDOW_PER_STRIDE = 64

interface Edge {
  header: Header
  runtime: Runtime
}

/** Consecutive blocks that are being read. */
interface Stride {
  reads: { hash: string; block: Promise<Block | undefined> }[]
  end: Promise<Edge>
}

/** For a promise that is awaited later, or never if the catch-up ends first. */
function unattended<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => {})
  return promise
}

/**
 * Finalized blocks over RPC, in batches: those that concern us, and each batch's last. Later blocks are read while
 * earlier ones are stored.
 *
 * Every block's events are read. Balances at two blocks would not show money that came and went between them, and
 * `state_queryStorage`, which reads a range, is among the unsafe methods that a public node refuses.
 */
export async function* catchUp(
  node: SellerNode,
  from: number,
  to: number,
  retryPolicy: RetryPolicy,
  beforeFiltering: BeforeFiltering,
): AsyncIterable<Block[]> {
  const { strideMs = STRIDE_MS } = retryPolicy.timing
  const window = createWindow(strideMs * SLOW_SHARE)
  const strides: Promise<Stride>[] = []
  let next = from

  function edge(hash: string): Promise<Edge> {
    return retry(retryPolicy, async () => {
      const header = await node.header(hash)
      return { header, runtime: await node.runtimeAt(parentOf(header)) }
    })
  }

  function sift(hash: string, runtime: Runtime): Promise<Block | undefined> {
    const attempt = (): Promise<Block | undefined> =>
      node.sift(hash, runtime).catch((error: unknown) => {
        window.failed()
        throw error
      })
    return window.run(() => retry(retryPolicy, attempt))
  }

  async function start(first: number, count: number, previous?: Promise<unknown>): Promise<Stride> {
    const hashes = await retry(retryPolicy, () => node.hashesFrom(first, count))
    const end = unattended(edge(hashes.at(-1) as string))
    // Runtimes gain fee events and never lose them, so the stride's oldest speaks for the rest.
    const { runtime } = await edge(hashes[0] as string)
    await previous
    return { end, reads: hashes.map((hash) => ({ hash, block: unattended(sift(hash, runtime)) })) }
  }

  // Never while a batch is being stored, since `beforeFiltering` writes too.
  async function lookAhead(): Promise<void> {
    while (next <= to && strides.length < window.size() / WINDOW_PER_STRIDE) {
      const count = Math.min(STRIDE, to - next + 1)
      await beforeFiltering(next + count - 1)
      strides.push(unattended(start(next, count, strides.at(-1))))
      next += count
    }
  }

  async function* batchesOf({ reads, end }: Stride): AsyncIterable<Block[]> {
    let batch: Block[] = []
    let dueAt = performance.now() + strideMs
    for (const read of reads) {
      const block = await read.block
      if (block) batch.push(block)
      await lookAhead()
      const isLast = read === reads.at(-1)
      if (!isLast && performance.now() < dueAt) continue
      if (!block) {
        const { header, runtime } = await (isLast ? end : edge(read.hash))
        batch.push(toBlock(header, runtime))
      }
      yield batch
      batch = []
      dueAt = performance.now() + strideMs
    }
  }

  try {
    for (await lookAhead(); strides[0]; await lookAhead()) {
      yield* batchesOf(await strides[0])
      void strides.shift()
    }
  } finally {
    window.close()
  }
}

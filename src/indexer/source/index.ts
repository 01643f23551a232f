import type { HotDataSource } from '@subsquid/util-internal-processor-tools'
import type { BlockRef } from '../../chain/chain'
import type { Rpc } from '../../chain/rpc'
import type { SellerChainSettings } from '../../config/settings'
import type { Logger } from '../../support/log'
import type { Seller } from '../read/seller'
import type { Block } from '../fields'
import type { BeforeFiltering } from '../requests'
import type { Request } from '../sdk/archive-client'
import { dataRequest } from '../sdk/processor'
import { readArchive } from './archive'
import { chooseArchive } from './archive-choice'
import { catchUp } from './catch-up'
import { followHead, otherChain } from './follow'
import { createSellerNode } from './node'
import { abortable, retry, type RetryPolicy } from './retry'
import { createProgress } from './progress'

export interface SourceOptions {
  rpc: Rpc
  settings: SellerChainSettings
  seller: Seller
  beforeFiltering: BeforeFiltering
  registryUrl?: string
  /** The node lacks the next blocks, so a public archive is worth asking however few they are. */
  isPruned?: boolean
  retryPolicy: RetryPolicy
  log: Logger
}

export interface Source extends HotDataSource<Block, Request> {
  /** Waits until the node has finalized the index's finalized block, and stops if it has another in its place. */
  assertContinues(indexed: BlockRef): Promise<void>
  /** A range of finalized blocks, from an archive or over RPC. It begins `depth` blocks below the finalized one. */
  blocksAgain(from: number, to: number, depth: number): AsyncIterable<Block[]>
}

/** The seller chain's blocks for one run of the processor: a Portal's or a gateway's, then RPC's, then the head's. */
export function createSource(options: SourceOptions): Source {
  const { rpc, settings, seller, beforeFiltering, registryUrl, retryPolicy, log } = options
  const { signal } = retryPolicy
  const node = createSellerNode(abortable(rpc, signal), seller)
  const finalizedHeight = async (): Promise<number> => (await retry(retryPolicy, () => node.finalized())).height

  /** `lastHeight` is asked again after an archive has been read, which may take long. */
  async function* finalizedBlocks(task: string, from: number, lastHeight: () => Promise<number>, depth?: number) {
    let next = from
    let target = await lastHeight()
    if (next > target) return
    const report = createProgress(task, next, log)

    async function* track(batches: AsyncIterable<Block[]>, via: string) {
      for await (const blocks of batches) {
        const { height } = (blocks.at(-1) as Block).header
        yield { blocks, isHead: height === target }
        next = height + 1
        report(height, target, via)
      }
    }

    const distance = options.isPruned ? Infinity : (depth ?? target - next)
    const archive = await chooseArchive({ seller: settings, distance, registryUrl, signal, log })
    if (archive) {
      const reading = { archive, request: dataRequest(), seller, node, beforeFiltering, retryPolicy, log }
      yield* track(readArchive(reading, next, target), `the ${archive.name}`)
      target = await lastHeight()
    }
    yield* track(catchUp(node, next, target, retryPolicy, beforeFiltering), 'RPC')
  }

  return {
    getFinalizedHeight: finalizedHeight,
    getBlockHash: (height) => retry(retryPolicy, () => node.hashAt(height)),

    assertContinues: (indexed) =>
      retry(retryPolicy, async () => {
        if (indexed.height < 0) return
        const { height } = await node.finalized()
        if (height < indexed.height)
          throw new Error(`the node has finalized block ${height}, and the index ${indexed.height}`)
        if ((await node.hashAt(indexed.height)) !== indexed.hash) throw otherChain(indexed)
      }),

    async *getFinalizedBlocks([wanted]) {
      if (wanted) yield* finalizedBlocks('Catching up', wanted.range.from, finalizedHeight)
    },

    async *blocksAgain(from, to, depth) {
      for await (const { blocks } of finalizedBlocks(
        'Reading blocks again for invoices',
        from,
        async () => to,
        depth,
      )) {
        yield blocks
      }
    },

    processHotBlocks: (_requests, { height, hash, top }, commit) =>
      followHead(
        { node, hints: rpc, beforeFiltering, retryPolicy, startBlock: settings.startBlock },
        [{ height, hash }, ...top],
        commit,
      ),
  }
}

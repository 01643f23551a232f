import type { Runtime } from '@subsquid/substrate-runtime'
import { isPruned } from '../../chain/rpc'
import { ArchiveFault } from '../../chain/sqd/answers'
import { FatalError, messageOf } from '../../support/errors'
import type { Logger } from '../../support/log'
import { scrub } from '../../support/scrub'
import type { Seller } from '../read/seller'
import { type Block } from '../fields'
import { type BeforeFiltering, extrinsicsOfOurs } from '../requests'
import type { ArchiveBlock, Request } from '../sdk/archive-client'
import { toBlock } from '../sdk/block'
import type { Archive } from './archive-choice'
import { createArchiveReader, USUAL_LAG } from './archive-reader'
import { type Header, parentOf, type SellerNode } from './node'
import { backoffFor, retry, type RetryPolicy } from './retry'

interface Options {
  archive: Archive
  request: Request
  seller: Seller
  node: SellerNode
  beforeFiltering: BeforeFiltering
  retryPolicy: RetryPolicy
  log: Logger
}

/** Bounds the rows that are in memory at once, however many orders one answer holds. */
const MOST_BLOCKS = 250

/** Finalized blocks through a Portal or a gateway, for as long as it serves them. When it does not, warns once and ends. */
export async function* readArchive(options: Options, from: number, to: number): AsyncIterable<Block[]> {
  const { archive, request, seller, node, beforeFiltering, retryPolicy, log } = options
  const { signal, timing } = retryPolicy
  signal.throwIfAborted()
  const reading = new AbortController()
  const stopReading = (): void => reading.abort(signal.reason)
  signal.addEventListener('abort', stopReading)
  const reader = createArchiveReader({
    archive,
    request,
    hashAt: (height) => retry(retryPolicy, () => node.hashAt(height)),
    backoffMs: (failures) => backoffFor(timing, failures),
    signal: reading.signal,
  })
  const runtimes = new Map<number, Runtime>()
  let next = from

  function loadRuntime(header: Header, specVersion: number): Promise<Runtime> {
    return retry(retryPolicy, () =>
      node.runtimeAt(parentOf(header)).catch(async (error: unknown) => {
        // A pruned node will do for as far back as its present runtime goes.
        const present = isPruned(error) ? await node.runtimeAt((await node.finalized()).hash) : undefined
        if (present?.specVersion !== specVersion) throw error
        return present
      }),
    )
  }

  /** Takes blocks off the end of `served`, which is newest first, until it has enough that concern us. */
  async function take(served: ArchiveBlock[]): Promise<Block[]> {
    const blocks: Block[] = []
    while (served.length > 0 && blocks.length < MOST_BLOCKS) {
      const block = served.pop() as ArchiveBlock
      const { number: height, hash, parentHash, specVersion, timestamp } = block.header
      const ours = extrinsicsOfOurs(block, seller)
      let runtime = runtimes.get(specVersion)
      // The first block of each runtime is kept, so that one we cannot read is noticed.
      if (runtime && ours.length === 0 && served.length > 0) continue
      const header = { height, hash, parentHash, timestamp: timestamp ?? undefined }
      runtime ??= await loadRuntime(header, specVersion)
      if (runtime.specVersion === specVersion) runtimes.set(specVersion, runtime)
      if (ours.length === 0) blocks.push(toBlock(header, runtime))
      else if (isComplete(block, ours)) blocks.push(toBlock(header, runtime, block))
      else blocks.push(await retry(retryPolicy, () => node.read(header)))
    }
    return blocks
  }

  try {
    const height = await reader.height()
    for await (const served of reader.blocks(from, Math.min(height, to))) {
      await beforeFiltering(served.at(-1)?.header.number)
      for (served.reverse(); served.length > 0;) {
        const blocks = await take(served)
        yield blocks
        next = (blocks.at(-1) as Block).header.height + 1
      }
    }
    const end = Math.min(height, next - 1)
    if (to - next > USUAL_LAG) throw new ArchiveFault(`lags: it ends at block ${end}, and the chain at ${to}`)
    if (next > from && next <= to) log.info(`The ${archive.name} ends at block ${end}. RPC takes over from there.`)
  } catch (error) {
    if (error instanceof FatalError || signal.aborted) throw error
    const { name, url, key } = archive
    const fault = error instanceof ArchiveFault ? error.message : `sent an unreadable answer (${messageOf(error)})`
    log.warn(scrub(`The ${name} at ${url} ${fault}. RPC takes over from block ${next}.`, key ? [key] : []))
  } finally {
    signal.removeEventListener('abort', stopReading)
    stopReading()
  }
}

/** An archive is filled by the SDK's call parser, and lacks the calls which that could not place. */
function isComplete({ header, extrinsics = [], calls = [] }: ArchiveBlock, ours: (number | undefined)[]): boolean {
  const described = new Set(extrinsics.filter((it) => it.hash && typeof it.success === 'boolean').map((it) => it.index))
  const roots = new Set(calls.filter(({ address }) => address.length === 0).map((call) => call.extrinsicIndex))
  const isWhole = (index: number | undefined): boolean =>
    index === undefined || (described.has(index) && roots.has(index))
  return typeof header.timestamp === 'number' && ours.every(isWhole)
}

import { setTimeout as sleep } from 'node:timers/promises'
import { ArchiveFault } from '../../chain/sqd/answers'
import { HttpStatusError } from '../../chain/sqd/http'
import { messageOf } from '../../support/errors'
import { type ArchiveBlock, NoMoreBlocks, type Request } from '../sdk/archive-client'
import type { Archive } from './archive-choice'

interface Options {
  archive: Archive
  request: Request
  /** The node's hash of a finalized block. Its failures are passed on as they are. Undefined when there is no node. */
  hashAt: ((height: number) => Promise<string>) | undefined
  /** The pause after so many failures in a row. */
  backoffMs(failures: number): number
  /** Abort it when done: a request may be under way ahead of what was read. */
  signal: AbortSignal
}

/** An archive with retries and checks. When the archive is of no further use, it rejects with an `ArchiveFault`. */
export interface ArchiveReader {
  height(): Promise<number>
  /** Batches that cover the range without a gap, as far as the archive has it. Each ends on the node's chain. */
  blocks(from: number, to: number): AsyncIterable<ArchiveBlock[]>
}

/** Archives are always some way behind the head. Only a lag beyond this many blocks is worth a warning. */
export const USUAL_LAG = 5000

const ATTEMPTS = 4
/** An archive that is busy is asked for this long, and the attempts are not counted. */
const RETRY_FOR_MS = 120_000
const BUSY = [429, 529]
/** An answer that breaks off after this many blocks was still worth having, and ends a series of failures. */
const GOOD_PROGRESS = 1000

export function createArchiveReader({ archive, request, hashAt, backoffMs, signal }: Options): ArchiveReader {
  const client = archive.connect(signal)
  let series: { since: number; failures: number; attempts: number } | undefined

  /** Waits until it is time to ask again, or gives the archive up. */
  async function pauseAfter(error: unknown): Promise<void> {
    signal.throwIfAborted()
    if (error instanceof ArchiveFault) throw error
    const http = error instanceof HttpStatusError ? error : undefined
    const refusal = http && refusalOf(http, archive)
    if (refusal) throw new ArchiveFault(refusal)

    const isBusy = http && (BUSY.includes(http.status) || http.retryAfterMs !== undefined)
    series ??= { since: performance.now(), failures: 0, attempts: 0 }
    if (!isBusy) series.attempts++
    const pause = Math.max(backoffMs(++series.failures), http?.retryAfterMs ?? 0)
    if (series.attempts === ATTEMPTS || performance.now() + pause - series.since > RETRY_FOR_MS) {
      throw new ArchiveFault(`${isBusy ? 'is too busy' : 'does not answer'} (${messageOf(error)})`)
    }
    await sleep(pause, undefined, { signal })
  }

  /** However an answer ends, the next one is asked from the block after the last that came. */
  async function* served(from: number, to: number): AsyncIterable<ArchiveBlock[]> {
    for (let next = from; next <= to;) {
      const first = next
      try {
        for await (const blocks of client.read(request, first, to)) {
          for (const { header } of blocks) {
            if (header.number < next || header.number > to) throw new ArchiveFault('sent other blocks than were asked')
            next = header.number + 1
          }
          yield blocks
        }
        series = undefined
      } catch (error) {
        if (error instanceof NoMoreBlocks) return
        if (next - first >= GOOD_PROGRESS) series = undefined
        await pauseAfter(error)
      }
    }
  }

  return {
    async height() {
      for (;;) {
        const height = await client.height().catch(pauseAfter)
        if (typeof height !== 'number') continue
        series = undefined
        return height
      }
    },

    async *blocks(from, to) {
      for await (const blocks of served(from, to)) {
        const { number, hash } = (blocks.at(-1) as ArchiveBlock).header
        if (hashAt && hash !== (await hashAt(number))) throw new ArchiveFault(otherChain(archive))
        yield blocks
      }
    },
  }
}

const otherChain = ({ setting }: Archive): string => `serves another chain: correct ${setting}`

/** What is wrong, when the status says that the same request would fail again. */
function refusalOf({ status, message }: HttpStatusError, archive: Archive): string | undefined {
  const { name, key, setting } = archive
  if (status === 401 || status === 403) {
    return key ? 'refused SQD_API_KEY' : `wants a key: set SQD_API_KEY to a ${name}'s`
  }
  if (status === 409) return otherChain(archive)
  // A gateway's worker also gives these for blocks that it has just dropped, and the router then names another.
  if (name === 'gateway') return undefined
  if (status === 404) return `has no such dataset: correct ${setting}`
  return status === 400 ? `refused the query (${message})` : undefined
}

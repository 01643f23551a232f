import { setTimeout as sleep } from 'node:timers/promises'
import { ArchiveFault, parseJson, unreadable } from '../../chain/sqd/answers'
import { below, send } from '../../chain/sqd/http'
import { type ArchiveBlock, type ArchiveClient, isBlock, NoMoreBlocks, type Request } from './archive-client'

const LIMITS = {
  /** The public Portal allows 20 requests in 10 s. The rest are left for a `doctor` or a `reconcile` beside us. */
  requests: 15,
  perMs: 10_000,
  headTimeoutMs: 10_000,
  /** For the next line of a stream. The Portal gives its own workers as long. */
  lineTimeoutMs: 60_000,
  /** A batch is passed on once it has this many characters of JSON, or has been gathered for this long. */
  batchLength: 2 ** 21,
  batchMs: 5000,
}

type Limits = typeof LIMITS

/** When each Portal's latest requests were due. The indexer connects anew after a failure, and the limit still holds. */
const turns = new Map<string, number[]>()

/** A dataset of an SQD Portal, which streams finalized blocks as lines of JSON. */
export function connectPortal(
  url: string,
  key: string | undefined,
  signal: AbortSignal,
  options: Partial<Limits> = {},
): ArchiveClient {
  const limits = { ...LIMITS, ...options }
  const credentials = key ? { authorization: `Bearer ${key}` } : undefined

  async function ask(path: string, timeoutMs: number, json?: object): ReturnType<typeof send> {
    await takeTurn(new URL(url).origin, limits, signal)
    return send(below(url, path), { credentials, json, timeoutMs, signal })
  }

  async function* stream(request: Request, fromBlock: number, toBlock: number): AsyncIterable<Line> {
    const reply = await ask('finalized-stream', limits.lineTimeoutMs, toQuery(request, fromBlock, toBlock))
    let blocks = 0
    let isCut = false
    for await (const lines of reply.lines()) {
      for (const line of lines) {
        // Only the end of a stream excuses half a line. Anywhere else, going on would pass over that block.
        if (isCut) throw unreadable()
        const block = parseJson(line)
        isCut = block === undefined
        if (isCut) continue
        if (!isBlock(block)) throw unreadable()
        // A stream opens with the block that was asked for, whether it matches or not.
        if (blocks++ === 0 && block.header.number > fromBlock) throw new ArchiveFault(`left out block ${fromBlock}`)
        yield { block, length: line.length }
      }
    }
    if (reply.status === 204) throw new NoMoreBlocks()
    if (isCut) throw new Error('its stream was cut short')
    if (blocks === 0) throw new Error('its stream was empty')
  }

  return {
    async height() {
      const head = parseJson(await (await ask('finalized-head', limits.headTimeoutMs)).text())
      if (head === null) throw new Error('it knows no head yet')
      const height = (head as { number?: unknown } | undefined)?.number
      if (!Number.isSafeInteger(height)) throw unreadable()
      return height as number
    },
    read: (request, fromBlock, toBlock) => inBatches(stream(request, fromBlock, toBlock), limits),
  }
}

interface Line {
  block: ArchiveBlock
  length: number
}

/** A gateway sends the fields that identify an item by itself. The Portal sends only what is named. */
function toQuery({ fields, ...items }: Request, fromBlock: number, toBlock: number): object {
  return {
    type: 'substrate',
    fromBlock,
    toBlock,
    ...items,
    fields: {
      block: { ...fields?.block, number: true, hash: true, parentHash: true, specVersion: true },
      extrinsic: { ...fields?.extrinsic, index: true },
      call: { ...fields?.call, extrinsicIndex: true, address: true },
      event: { ...fields?.event, index: true, extrinsicIndex: true },
    },
  }
}

/** What came before a failure is whole, so it is passed on first. */
async function* inBatches(lines: AsyncIterable<Line>, limits: Limits): AsyncIterable<ArchiveBlock[]> {
  const start = () => ({ blocks: [] as ArchiveBlock[], length: 0, at: performance.now() })
  let batch = start()
  try {
    for await (const { block, length } of lines) {
      batch.blocks.push(block)
      batch.length += length
      if (batch.length < limits.batchLength && performance.now() - batch.at < limits.batchMs) continue
      yield batch.blocks
      batch = start()
    }
  } catch (error) {
    if (batch.blocks.length > 0) yield batch.blocks
    throw error
  }
  if (batch.blocks.length > 0) yield batch.blocks
}

async function takeTurn(origin: string, { requests, perMs }: Limits, signal: AbortSignal): Promise<void> {
  const now = performance.now()
  const earlier = turns.get(origin) ?? []
  const due = Math.max(now, (earlier.at(-requests) ?? -Infinity) + perMs)
  turns.set(origin, [...earlier, due].slice(-requests))
  if (due > now) await sleep(due - now, undefined, { signal })
}

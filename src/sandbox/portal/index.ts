import { createServer, type IncomingMessage, type ServerResponse } from 'node:http'
import { text } from 'node:stream/consumers'
import { messageOf } from '../../support/errors'
import { ChainReader } from '../chain-reader'
import { type BlockSource, chainSource } from '../gateway'
import { matches } from '../gateway/query'
import { closeServer, listenLocally, type Reply, sendReply } from '../http'
import { type Query, QUERY, toLine } from './query'
import { type Interruption, sendLines } from './stream'

export interface PortalOptions {
  port?: number
  /** A stream then needs it, as a bearer key or in `x-api-key`. */
  key?: string
  /** The dataset's first block. */
  firstBlock?: number
  /** A stream has the first and the last block of each chunk, whether they match or not. */
  blocksPerChunk?: number
  /** A stream ends after this many chunks, with no sign that there are more. */
  chunksPerStream?: number
  onRequest?(request: IncomingMessage): void
}

/** A status in place of a stream, such as 529 for an overload or 503 for a lack of workers. */
interface Refusal {
  status: number
  /** In seconds. */
  retryAfter?: number
}

export interface Portal {
  /** The dataset's. */
  url: string
  /** How many streams it has begun. */
  queries: number
  /** How many requests were beyond the rate limit. */
  throttled: number
  /** Has only the blocks this far behind its source. */
  lag: number
  /** Hangs up on every request once it has begun this many streams. */
  diesAfter: number
  /** Each request for a stream takes the first of these, while there are any. */
  faults: (Refusal | Interruption)[]
  stop(): Promise<void>
}

const PATH = '/datasets/sandbox'
const MAX_QUERY_BYTES = 256 * 1024
/** Further requests get 429. */
const PUBLIC_RATE_LIMIT = { requests: 20, perMs: 10_000 }

/** An SQD Portal with one dataset. Like the public Substrate datasets, it has finalized blocks only. */
export async function startPortal(from: ChainReader | BlockSource, options: PortalOptions = {}): Promise<Portal> {
  const { key, firstBlock = 0, blocksPerChunk = 10_000, chunksPerStream = Infinity } = options
  const { requests, perMs } = PUBLIC_RATE_LIMIT
  const source = from instanceof ChainReader ? chainSource(from) : from
  let admitted: number[] = []

  function head(): { number: number; hash: string } | null {
    const number = source.height() - portal.lag
    return number < firstBlock ? null : { number, hash: source.block(number).header.hash }
  }

  function throttle(): Reply | undefined {
    const now = performance.now()
    admitted = admitted.filter((at) => now - at < perMs)
    if (admitted.length < requests) return void admitted.push(now)
    portal.throttled++
    const seconds = Math.ceil(((admitted[0] as number) + perMs - now) / 1000)
    return [429, 'Too many requests', { 'retry-after': `${seconds}` }]
  }

  function checkKey({ headers }: IncomingMessage): Reply | undefined {
    const given = headers.authorization?.replace(/^Bearer /, '') ?? headers['x-api-key']
    return given === key ? undefined : [403, { error: { code: given ? 'invalid_credential' : 'missing_credential' } }]
  }

  function* lines(query: Query, last: number): Iterable<string> {
    for (let first = query.fromBlock, chunks = 0; first <= last && chunks < chunksPerStream; chunks++) {
      const end = Math.min(first - (first % blocksPerChunk) + blocksPerChunk - 1, last)
      for (const block of matches(source, query, first, end)) yield toLine(block, query)
      first = end + 1
    }
  }

  /** Resolves with a reply when there is no stream to send. */
  async function stream(request: IncomingMessage, response: ServerResponse): Promise<Reply | undefined> {
    const body = await text(request)
    if (Buffer.byteLength(body) > MAX_QUERY_BYTES) throw new Error('the query is too large')
    const query = QUERY.parse(JSON.parse(body))
    if (query.fromBlock < firstBlock) throw new Error(`the dataset begins at block ${firstBlock}`)

    const fault = portal.faults.shift()
    if (fault && 'status' in fault) {
      return [fault.status, 'Try later', fault.retryAfter ? { 'retry-after': `${fault.retryAfter}` } : undefined]
    }
    const top = head()
    if (top) {
      response.setHeader('x-sqd-head-number', top.number)
      response.setHeader('x-sqd-finalized-head-number', top.number)
      response.setHeader('x-sqd-finalized-head-hash', top.hash)
    }
    // A real one waits five seconds before it says so.
    if (!top || query.fromBlock > top.number) return [204, '']
    const { parentHash } = source.block(query.fromBlock).header
    if ((query.parentBlockHash ?? parentHash) !== parentHash) {
      return [409, { previousBlocks: [{ number: query.fromBlock - 1, hash: parentHash }] }]
    }
    portal.queries++
    response.writeHead(200, { 'content-type': 'application/jsonl', 'content-encoding': 'gzip' }).flushHeaders()
    await sendLines(response, lines(query, Math.min(query.toBlock ?? Infinity, top.number)), fault)
    return undefined
  }

  async function route(request: IncomingMessage, response: ServerResponse): Promise<Reply | undefined> {
    const [path = ''] = (request.url ?? '').split('?')
    switch (`${request.method} ${path}`) {
      case `GET ${PATH}/head`:
      case `GET ${PATH}/finalized-head`:
        return [200, head()]
      case `POST ${PATH}/stream`:
      case `POST ${PATH}/finalized-stream`:
        return checkKey(request) ?? stream(request, response)
      default:
        return [404, 'Unknown dataset or path']
    }
  }

  const server = createServer((request, response) => {
    options.onRequest?.(request)
    if (portal.queries >= portal.diesAfter) return void response.destroy()
    void Promise.resolve(throttle() ?? route(request, response))
      .catch((error): Reply => [400, `Bad request: ${messageOf(error)}`])
      .then((reply) => reply && sendReply(response, reply))
  })

  const portal: Portal = {
    url: `http://127.0.0.1:${await listenLocally(server, options.port)}${PATH}`,
    queries: 0,
    throttled: 0,
    lag: 0,
    diesAfter: Infinity,
    faults: [],
    stop: () => closeServer(server),
  }
  return portal
}

import { randomBytes } from 'node:crypto'
import { createServer, type IncomingMessage, type Server } from 'node:http'
import { json } from 'node:stream/consumers'
import { gzipSync } from 'node:zlib'
import { messageOf } from '../../support/errors'
import { closeServer, listenLocally, type Reply, sendReply } from '../http'

export interface GatewayOptions {
  /** The router's. The workers take any free one. */
  port?: number
  /** The router then names a worker only for this bearer key, and workers demand the token that comes with the name. */
  key?: string
  /** How many blocks each worker holds, which is the most that one query covers. */
  blocksPerWorker?: number
  onRequest?(to: 'router' | 'worker', request: IncomingMessage): void
}

export interface Gateway {
  url: string
  /** How many queries have been answered. */
  queries: number
  /** Has only the blocks this far behind its source. */
  lag: number
  /** Hangs up on every request once it has answered this many queries. */
  diesAfter: number
  stop(): Promise<void>
}

interface Range {
  fromBlock: number
  toBlock?: number | null
}

/** One chain's data, and its language of queries. */
interface Dataset<Query> {
  height(): number
  /** Throws for a query that a worker would refuse. */
  parse(json: unknown): Query
  answer(query: Query, lastBlock: number): unknown
}

const PATH = '/network/sandbox'

/** A Subsquid Network gateway: the router, and its workers at another origin. */
export async function serveDataset<Query extends Range>(
  source: Dataset<Query>,
  options: GatewayOptions,
): Promise<Gateway> {
  const { key, blocksPerWorker = 10_000 } = options
  const height = (): number => Math.max(source.height() - gateway.lag, -1)
  const workerOf = (block: number): number => Math.floor(block / blocksPerWorker)
  // A real one is a signed JWT. To a client both are opaque.
  const token = randomBytes(24).toString('base64url')

  async function route({ method, url = '', headers }: IncomingMessage): Promise<Reply> {
    // The height is public, so it says nothing about a key.
    if (method === 'GET' && url === `${PATH}/height`) {
      return height() < 0 ? [503, 'The height is not known yet'] : [200, `${height()}`]
    }
    const block = method === 'GET' && new RegExp(`^${PATH}/(\\d+)/worker$`).exec(url)?.[1]
    if (!block) return [404, 'Not found']
    if (key && headers.authorization !== `Bearer ${key}`) {
      return [403, { error: 'CREDENTIALS_INVALID', message: 'A valid key is required' }]
    }
    if (Number(block) > height()) return [503, `No worker has block ${block} yet`]
    const granted = key ? { 'x-sqd-auth': token, 'x-sqd-user-id': 'sandbox', 'x-sqd-api-key-id': '1' } : undefined
    return [200, `${workersOrigin}/worker/${workerOf(Number(block))}`, granted]
  }

  async function work(request: IncomingMessage): Promise<Reply> {
    const id = request.method === 'POST' && /^\/worker\/(\d+)$/.exec(request.url ?? '')?.[1]
    if (!id) return [404, 'Not found']
    if (key && request.headers['x-sqd-auth'] !== token) return [401, { description: "The router's token is required" }]
    const query = source.parse(await json(request))
    const last = Math.min(query.toBlock ?? Infinity, (Number(id) + 1) * blocksPerWorker - 1, height())
    if (workerOf(query.fromBlock) !== Number(id) || last < query.fromBlock) {
      return [400, `This worker has no block ${query.fromBlock} within the range asked for`]
    }
    gateway.queries++
    const body = gzipSync(JSON.stringify(source.answer(query, last)))
    return [200, body, { 'content-type': 'application/json', 'content-encoding': 'gzip' }]
  }

  const serverFor = (role: 'router' | 'worker', handle: (request: IncomingMessage) => Promise<Reply>): Server =>
    createServer((request, response) => {
      options.onRequest?.(role, request)
      if (gateway.queries >= gateway.diesAfter) return void response.destroy()
      void handle(request)
        .catch((error): Reply => [400, messageOf(error)])
        .then((reply) => sendReply(response, reply))
    })

  const [router, workers] = [serverFor('router', route), serverFor('worker', work)]
  const routerOrigin = `http://127.0.0.1:${await listenLocally(router, options.port)}`
  const workersOrigin = `http://127.0.0.1:${await listenLocally(workers)}`
  const gateway: Gateway = {
    url: routerOrigin + PATH,
    queries: 0,
    lag: 0,
    diesAfter: Infinity,
    stop: async () => void (await Promise.all([closeServer(router), closeServer(workers)])),
  }
  return gateway
}

import http from 'node:http'
import https from 'node:https'
import { promisify } from 'node:util'
import { gunzip } from 'node:zlib'
import { proxyAgentFor } from '../proxy'
import { readAtMost } from '../read-at-most'
import {
  answerIn,
  httpFailure,
  LinkFailure,
  networkFailure,
  parseReply,
  throttleIn,
  type Answer,
  type AnyRequest,
  type Link,
  type LinkOptions,
  type Reply,
} from './link'

// How providers that take no batches say so, when they do not say it in JSON-RPC.
const NO_BATCHES = [400, 403, 405, 413]
// jsonrpsee's code for a batch whose replies are too large together. The next batch may well pass.
const BATCH_TOO_LARGE = -32011
/** A request must still be able to travel with the genesis and the finalized head. */
const SMALLEST_USEFUL_BATCH = 3
/** For how long a refused batch keeps the later ones smaller. */
const LIMIT_MEMORY_MS = 5 * 60_000
const SINGLES_AT_ONCE = 8

type Message = { id: number }

/** JSON-RPC over HTTP. Requests asked together go in one batch, so that a load balancer hands them to one node. */
export function openHttpLink({ url, requestTimeoutMs, largestReply }: LinkOptions): Link {
  const client = new URL(url).protocol === 'https:' ? https : http
  // Idle sockets are dropped before a server's usual five seconds, so that none is reused just as it is being closed.
  const pooling = { keepAlive: true, timeout: 4000 }
  const agent = proxyAgentFor(url, pooling) ?? new client.Agent(pooling)
  const headers = { 'content-type': 'application/json', 'accept-encoding': 'gzip' }
  let limit = { size: Infinity, until: Infinity }
  let closed = false

  async function post(message: unknown): Promise<{ response: http.IncomingMessage; reply?: Reply | Reply[] }> {
    if (closed) throw new LinkFailure('was disconnected')
    const deadline = new AbortController()
    const timer = setTimeout(() => deadline.abort(), requestTimeoutMs)
    try {
      const response = await new Promise<http.IncomingMessage>((resolve, reject) => {
        const request = client.request(url, { method: 'POST', agent, headers, signal: deadline.signal }, resolve)
        // A request that waits for a proxy's tunnel has no socket yet, and says nothing when it is aborted.
        deadline.signal.onabort = reject
        request.on('error', reject).end(JSON.stringify(message))
      })
      return { response, reply: parseReply(await bodyOf(response, largestReply)) }
    } catch (error) {
      throw deadline.signal.aborted
        ? new LinkFailure(`did not answer in ${requestTimeoutMs} ms`)
        : networkFailure(error)
    } finally {
      clearTimeout(timer)
    }
  }

  const largestBatch = (): number => (performance.now() < limit.until ? limit.size : Infinity)

  async function ask(requests: AnyRequest[]): Promise<Answer[]> {
    const messages = requests.map(([method, params], index) => ({ jsonrpc: '2.0', id: index + 1, method, params }))
    const answers: Answer[] = []
    for (let size = messages.length; answers.length < messages.length;) {
      size = Math.min(size, largestBatch(), messages.length - answers.length)
      const part = messages.slice(answers.length, answers.length + (size > 1 ? size : SINGLES_AT_ONCE))
      const answered = await (size > 1 ? askTogether(part) : Promise.all(part.map(askAlone)))
      if (answered) answers.push(...answered)
      else size >>= 1
    }
    return answers
  }

  /** Undefined when the batch is refused as a whole. */
  async function askTogether(messages: Message[]): Promise<Answer[] | undefined> {
    const { response, reply } = await post(rotated(messages))
    const error = Array.isArray(reply) ? undefined : reply?.error
    // "Batch limit exceeded" is about this request, though it reads like a rate limit.
    assertAccepted(response, /batch/i.test(String(error?.message)) ? undefined : reply, NO_BATCHES)
    if (response.statusCode === 200 && Array.isArray(reply) && reply.length === messages.length) {
      const byId = new Map(reply.map((each) => [each?.id, each]))
      return messages.map(({ id }) => answerIn(byId.get(id), url))
    }
    const size = Math.max(messages.length >> 1, error?.code === BATCH_TOO_LARGE ? SMALLEST_USEFUL_BATCH : 1)
    limit = { size: Math.min(size, largestBatch()), until: performance.now() + LIMIT_MEMORY_MS }
    return undefined
  }

  async function askAlone(message: Message): Promise<Answer> {
    const { response, reply } = await post(message)
    assertAccepted(response, reply)
    // An error without our id comes from something in front of the node.
    return answerIn(!Array.isArray(reply) && reply?.id === message.id ? reply : undefined, url)
  }

  function assertAccepted(response: http.IncomingMessage, reply?: Reply | Reply[], harmless: number[] = []): void {
    const throttle = response.statusCode === 429 ? httpFailure(response) : throttleIn(reply, url)
    if (throttle) throw throttle
    if (![200, ...harmless].includes(response.statusCode ?? 0)) throw httpFailure(response)
  }

  return {
    persistent: false,
    ask,
    largestBatch,
    close() {
      closed = true
      agent.destroy()
    },
  }
}

/** A balancer that deals the parts of a batch in turn must not give the same part to the same node every time. */
function rotated<T>(items: T[]): T[] {
  const first = Math.floor(Math.random() * items.length)
  return [...items.slice(first), ...items.slice(0, first)]
}

async function bodyOf(response: http.IncomingMessage, largest: number): Promise<Buffer> {
  const body = await readAtMost(response, largest)
  const isZipped = response.headers['content-encoding'] === 'gzip'
  return isZipped ? promisify(gunzip)(body, { maxOutputLength: largest }) : body
}

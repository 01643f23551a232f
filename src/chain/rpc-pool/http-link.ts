import http from 'node:http'
import https from 'node:https'
import { promisify } from 'node:util'
import { gunzip } from 'node:zlib'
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

/** JSON-RPC over HTTP. Requests asked together go in one batch, so that a load balancer hands them to one node. */
export function openHttpLink({ url, requestTimeoutMs, largestReply }: LinkOptions): Link {
  const client = new URL(url).protocol === 'https:' ? https : http
  // Idle sockets are dropped before a server's usual five seconds, so that none is reused just as it is being closed.
  const agent = new client.Agent({ keepAlive: true, timeout: 4000 })
  const headers = { 'content-type': 'application/json', 'accept-encoding': 'gzip' }
  let takesBatches = true
  let closed = false

  async function post(message: unknown): Promise<{ response: http.IncomingMessage; reply?: Reply | Reply[] }> {
    if (closed) throw new LinkFailure('was disconnected')
    const deadline = new AbortController()
    const timer = setTimeout(() => deadline.abort(), requestTimeoutMs)
    try {
      const response = await new Promise<http.IncomingMessage>((resolve, reject) => {
        const request = client.request(url, { method: 'POST', agent, headers, signal: deadline.signal }, resolve)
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

  async function ask(requests: AnyRequest[]): Promise<Answer[]> {
    const messages = requests.map(([method, params], index) => ({ jsonrpc: '2.0', id: index + 1, method, params }))
    let isTooLarge = false
    if (takesBatches && messages.length > 1) {
      const { response, reply } = await post(rotated(messages))
      assertAccepted(response, reply, NO_BATCHES)
      isTooLarge = !Array.isArray(reply) && reply?.error?.code === BATCH_TOO_LARGE
      if (response.statusCode === 200 && Array.isArray(reply) && reply.length === messages.length) {
        return messages.map(({ id }) =>
          answerIn(
            reply.find((each) => each?.id === id),
            url,
          ),
        )
      }
    }
    const answers = await Promise.all(messages.map(askAlone))
    if (messages.length > 1 && !isTooLarge) takesBatches = false
    return answers
  }

  async function askAlone(message: { id: number }): Promise<Answer> {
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

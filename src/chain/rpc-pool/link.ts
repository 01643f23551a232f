import type { IncomingMessage } from 'node:http'
import { isPruned, RpcRefusal } from '../rpc'

export type Request = [method: string, params: unknown[]]

/** A request whose parameters may also go by name. */
export type AnyRequest = [method: string, params: object]

/** What a node said: a result, or its refusal. */
export type Answer = { result: unknown; refusal?: undefined } | { result?: undefined; refusal: RpcRefusal }

/**
 * One transport to one URL. `@subsquid/rpc-client` will not do here: it reconnects unasked, when a new connection may
 * be to another node, and closing it leaves a hung handshake or a request that is just starting behind.
 */
export interface Link {
  /** Whether every request reaches the same node, as on a socket, and notifications can come back. */
  persistent: boolean
  /** Asks together, and answers in order. Rejects with `LinkFailure` within a bounded time. */
  ask(requests: AnyRequest[]): Promise<Answer[]>
  /** The most requests that the URL has been found to take in one batch. Absent where they do not go in batches. */
  largestBatch?(): number
  close(): void
}

export interface LinkOptions {
  url: string
  connectTimeoutMs: number
  requestTimeoutMs: number
  largestReply: number
  onNotification(method: string, result: unknown): void
  /** The link broke, whether or not a request was in flight. */
  onLost(failure: LinkFailure): void
}

/** Why a node could not be asked. The message never holds the URL, which may hold a key. */
export class LinkFailure extends Error {
  constructor(
    message: string,
    /**
     * `dropped`: worth reconnecting at once. `throttled`: we ask too fast. `busy`: the link is sound, and the node wants
     * a rest. `lagging`: the node is behind the chain.
     */
    readonly kind: 'dropped' | 'throttled' | 'busy' | 'lagging' | 'broken' = 'broken',
    readonly retryAfterMs?: number,
  ) {
    super(message)
  }
}

/** A JSON-RPC response or notification, unchecked. */
export interface Reply {
  id?: number | null
  method?: string
  params?: { result?: unknown }
  result?: unknown
  error?: { code: number; message: string; data?: unknown }
}

/** Undefined for anything but a JSON object or array. */
export function parseReply(data: Buffer): Reply | Reply[] | undefined {
  try {
    const reply: unknown = JSON.parse(data.toString())
    return typeof reply === 'object' && reply !== null ? reply : undefined
  } catch {
    return undefined
  }
}

// Substrate's own rate limiter, and what providers' proxies send.
const THROTTLE_CODES = [-32999, -32029, 429]
export const THROTTLE_WORDS =
  /rate.?limit|throttl|too many (requests|calls)|request (rate|count)|per second|limit (exceeded|reached)|capacity|quota/i
// "Server is busy" in two versions of jsonrpsee, and proxies again.
const BUSY_CODES = [-32009, -32604, -32005, 502, 503, 504]
const BUSY_WORDS = /too many|busy|overload|time(d )?out|unavailable/i
// About this one request, and a runtime's failure may quote anything.
const REFUSAL_WORDS = /too (big|large)|\bsize\b|block range|execution failed/i

/** The failure that an error stands for if it only means "not now", and otherwise the node's refusal. */
function readError(error: NonNullable<Reply['error']>, url: string): LinkFailure | RpcRefusal {
  const message = withoutSecrets(String(error.message ?? error), url)
  const data = typeof error.data === 'string' ? withoutSecrets(error.data, url) : error.data
  const refusal = new RpcRefusal(error.code, message, data)
  // Substrate numbers its own errors from 1000 up.
  if (error.code >= 1000 || isPruned(refusal) || REFUSAL_WORDS.test(refusal.message)) return refusal
  const busy = `is busy (${JSON.stringify(message.slice(0, 200))})`
  if (THROTTLE_CODES.includes(error.code) || THROTTLE_WORDS.test(message)) return new LinkFailure(busy, 'throttled')
  return BUSY_CODES.includes(error.code) || BUSY_WORDS.test(message) ? new LinkFailure(busy, 'busy') : refusal
}

/** The failure that an error stands for, if it is a rate limit. Those often come with no id. */
export function throttleIn(reply: Reply | Reply[] | undefined, url: string): LinkFailure | undefined {
  const error = !Array.isArray(reply) && reply?.error && readError(reply.error, url)
  return error instanceof LinkFailure && error.kind === 'throttled' ? error : undefined
}

/** The node's result or refusal. Throws if the reply is neither, or only means "not now". */
export function answerIn(reply: Reply | undefined, url: string): Answer {
  const { result, error } = reply ?? {}
  if (!error) {
    if (result === undefined) throw new LinkFailure('gave a reply that is not an answer')
    return { result }
  }
  const refusal = readError(error, url)
  if (refusal instanceof LinkFailure) throw refusal
  return { refusal }
}

/** For a status that is not success. `Retry-After` is in seconds, or a date. */
export function httpFailure({ statusCode, headers }: Pick<IncomingMessage, 'statusCode' | 'headers'>): LinkFailure {
  const message = `answered HTTP ${statusCode}`
  if (statusCode !== 429) return new LinkFailure(message, statusCode === 503 ? 'busy' : 'broken')
  const retryAfter = headers['retry-after'] ?? ''
  const ms = /^[\d.]+$/.test(retryAfter) ? Number(retryAfter) * 1000 : Date.parse(retryAfter) - Date.now()
  return new LinkFailure(message, 'throttled', ms > 0 ? ms : undefined)
}

const SHORTEST_KEY = 8

// A provider may quote the key that it turned down.
function withoutSecrets(text: string, url: string): string {
  const { username, password, pathname, searchParams } = new URL(url)
  return [username, password, ...pathname.split('/'), ...searchParams.values()]
    .filter((part) => part.length >= SHORTEST_KEY)
    .reduce((clean, part) => clean.replaceAll(part, '***'), text)
}

const TOO_LARGE: unknown[] = ['ERR_BUFFER_TOO_LARGE', 'WS_ERR_UNSUPPORTED_MESSAGE_LENGTH']

/** A network error by its code alone, since libraries put the whole URL in the message. */
export function networkFailure(error: unknown): LinkFailure {
  const code = (error as { code?: unknown } | undefined)?.code
  if (code === 'ECONNRESET' || code === 'EPIPE') return new LinkFailure('dropped the connection', 'dropped')
  if (TOO_LARGE.includes(code)) return new LinkFailure('sent a reply that is too large')
  return new LinkFailure(typeof code === 'string' ? `cannot be reached (${code})` : 'cannot be reached')
}

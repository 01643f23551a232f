export interface RpcTimings {
  connectTimeoutMs: number
  /** For one request to one node. */
  requestTimeoutMs: number
  /** How often a node is asked for its head, unless its subscriptions tell it, no block is due or the pool is not in use. */
  pollMs: number
  /** The pause before a node that failed is tried again. It doubles with each failure, up to `maxBackoffMs`. */
  backoffMs: number
  maxBackoffMs: number
  /** How long a node may trail another, or a subscription stay silent while the chain advances. */
  graceMs: number
  /** Calls in flight. More wait their turn, each for at most `queueTimeoutMs`. */
  concurrency: number
  /** The same for calls in the background, which have a queue of their own. */
  backgroundConcurrency: number
  queueTimeoutMs: number
  /** The span of time over which a rate is counted. */
  rateWindowMs: number
  /** In bytes, once unpacked. */
  largestReply: number
}

export const defaultTimings: RpcTimings = {
  connectTimeoutMs: 10_000,
  requestTimeoutMs: 20_000,
  pollMs: 2_000,
  backoffMs: 100,
  maxBackoffMs: 10_000,
  graceMs: 30_000,
  concurrency: 64,
  backgroundConcurrency: 576,
  queueTimeoutMs: 120_000,
  rateWindowMs: 1000,
  largestReply: 256 * 1024 * 1024,
}

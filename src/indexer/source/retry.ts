import { setTimeout as sleep } from 'node:timers/promises'
import { type CallOptions, isPruned, type Rpc } from '../../chain/rpc'
import { FatalError, messageOf } from '../../support/errors'
import type { Logger } from '../../support/log'
import { growingPause } from '../../support/pause'

/** In milliseconds. */
export interface Timing {
  /** How often the head is looked at when the node gives no hint. */
  pollMs: number
  /** The first pause after a failure. It doubles with each further one, up to `maxBackoffMs`. */
  backoffMs: number
  maxBackoffMs: number
  /** How long a catch-up over RPC reads before it stores what it has. */
  strideMs?: number
  /** How long the list of addresses is waited for, before blocks are indexed without it. */
  watchListMs?: number
}

/** Waiting and trying again, until the indexer is stopped. Everything here rejects once it is. */
export interface RetryPolicy {
  timing: Timing
  signal: AbortSignal
  /** Waits out a series of `failures`, and says so in the log. */
  backOff(failures: number, what: string, error: unknown): Promise<void>
}

const QUIET_MS = 30_000
const PRUNED_ATTEMPTS = 5

export const PRUNED_FIX =
  'Add an archive node to SELLER_RPC_URL, or set SELLER_PORTAL_URL to a Portal that has those blocks.'

/** It ends a command. A processor outlasts it, since its pages must go on and a node may come to have the blocks. */
export class BlocksPruned extends FatalError {
  constructor(refusal: unknown) {
    super(
      `The seller chain's node has pruned blocks that are still to be indexed (${messageOf(refusal)}). ${PRUNED_FIX}`,
    )
  }
}

export function backoffFor({ backoffMs, maxBackoffMs }: Timing, failures: number): number {
  return growingPause(failures, backoffMs, maxBackoffMs)
}

export function createRetryPolicy(timing: Timing, signal: AbortSignal, log: Logger): RetryPolicy {
  const warnedAt = new Map<string, number>()
  return {
    timing,
    signal,
    async backOff(failures, what, error) {
      signal.throwIfAborted()
      // An outage fails many requests at once, and deserves one line.
      const isNews = Date.now() - (warnedAt.get(what) ?? 0) > QUIET_MS
      if (isNews) warnedAt.set(what, Date.now())
      log[isNews ? 'warn' : 'debug'](`${what}, and will try again: ${messageOf(error)}`)
      await sleep(backoffFor(timing, failures), undefined, { signal })
    },
  }
}

/** An `Rpc` whose open requests are given up when `signal` aborts. */
export function abortable(rpc: Rpc, signal: AbortSignal): Rpc {
  const open = new Set<(reason: unknown) => void>()
  signal.addEventListener('abort', () => open.forEach((reject) => reject(signal.reason)), { once: true })
  return {
    onFinalized: (listener) => rpc.onFinalized(listener),
    call: <T>(method: string, params: unknown[] = [], options?: CallOptions) =>
      new Promise<T>((resolve, reject) => {
        signal.throwIfAborted()
        open.add(reject)
        void rpc
          .call<T>(method, params, options)
          .then(resolve, reject)
          .finally(() => open.delete(reject))
      }),
  }
}

/** Repeats a read of finalized blocks until it succeeds. Only a node that keeps saying it has pruned them ends it. */
export async function retry<T>(retryPolicy: RetryPolicy, read: () => Promise<T>): Promise<T> {
  for (let failures = 1, pruned = 0; ; failures++) {
    try {
      return await read()
    } catch (error) {
      if (error instanceof FatalError) throw error
      pruned = isPruned(error) ? pruned + 1 : 0
      if (pruned === PRUNED_ATTEMPTS) {
        throw new BlocksPruned(error)
      }
      await retryPolicy.backOff(failures, 'The indexer could not read the seller chain', error)
    }
  }
}

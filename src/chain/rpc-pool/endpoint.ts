// What is done with a URL whichever kind of chain it serves.
import { UsageError } from '../../support/errors'
import type { Logger } from '../../support/log'
import { growingPause } from '../../support/pause'
import { openHttpLink } from './http-link'
import type { Link, LinkFailure, LinkOptions } from './link'
import { createPacer, type Pacer } from './pacer'
import { openSocketLink } from './socket-link'
import type { RpcTimings } from './timings'

const THROTTLE_MEMORY_MS = 3_600_000

export function openLink(options: LinkOptions): Link {
  return (new URL(options.url).protocol.startsWith('ws') ? openSocketLink : openHttpLink)(options)
}

/** A pacer that warns when the URL begins to limit us. */
export function pacerFor(host: string, cap: number | undefined, timings: RpcTimings, log: Logger): Pacer {
  let throttledAt = -Infinity
  return createPacer({
    ...timings,
    cap,
    onThrottled({ message }) {
      const isNews = performance.now() - throttledAt > THROTTLE_MEMORY_MS
      throttledAt = performance.now()
      log[isNews ? 'warn' : 'debug'](`RPC node ${host} limits the rate of calls: it ${message}. Slowing to its pace.`)
    },
  })
}

/** Whether a failure only asks us to slow down, for no longer than a call can wait. */
export function isBrief({ kind, retryAfterMs = 0 }: LinkFailure, timings: RpcTimings): boolean {
  return kind === 'throttled' && retryAfterMs <= timings.maxBackoffMs
}

/** How long a URL is left alone, when it had failed so many times before this one. */
export function backoffAfter(failures: number, timings: RpcTimings): number {
  return growingPause(failures + 1, timings.backoffMs, timings.maxBackoffMs) * (1 - Math.random() / 4)
}

export function assertUsable(urls: string[]): void {
  if (urls.length === 0) throw new UsageError('No RPC URL is set. Set at least one.')
  const bad = urls.findIndex((url) => !URL.canParse(url) || !/^(ws|http)s?:$/.test(new URL(url).protocol))
  if (bad >= 0) throw new UsageError(`RPC URL number ${bad + 1} must begin with ws://, wss://, http:// or https://`)
}

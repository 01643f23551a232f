// The order in which URLs are tried, and how often, whichever kind of chain they serve.
import { setTimeout as sleep } from 'node:timers/promises'
import type { LinkFailure } from './link'
import type { RpcTimings } from './timings'

/** How one URL has fared with one call so far. */
export interface Tries {
  throttles: number
  /** Why it has given no answer that can be used. */
  failure?: LinkFailure
  /** It is not asked again. */
  isOver?: boolean
}

/** A URL that throttles one request this often, though we slow down each time, is refusing it. */
export const MOST_THROTTLES = 5
const MOST_ROUNDS = 64
const ROUNDS_WITHOUT_PAUSE = 4

/** A throttle or a dropped connection is worth another try, unless the URL is known to be down. */
export function noteFailure(tries: Tries, failure: LinkFailure, isDown: boolean): void {
  const mayPass = failure.kind === 'throttled' ? ++tries.throttles < MOST_THROTTLES : failure.kind === 'dropped'
  tries.failure = failure
  tries.isOver = !mayPass || isDown
}

/** Makes an attempt at each in turn, and again at those that are not over, until one has a result or time is up. */
export async function inRounds<Each extends Tries, Result extends object>(
  all: Each[],
  timings: RpcTimings,
  attempt: (each: Each, isRepeat: boolean) => Promise<Result | undefined>,
): Promise<Result | undefined> {
  const deadline = performance.now() + timings.queueTimeoutMs
  let asked = 0
  for (let round = 1, open = all; open.length > 0 && round <= MOST_ROUNDS; round++) {
    // Where the nodes differ by a block, a moment is all that the slower ones need.
    const waitsForNode = open.some(({ failure }) => failure?.kind === 'lagging')
    if (round > ROUNDS_WITHOUT_PAUSE && waitsForNode) await sleep(timings.backoffMs / 2)
    for (const each of open) {
      const result = await attempt(each, asked++ > 0)
      if (result) return result
    }
    open = performance.now() < deadline ? open.filter(({ isOver }) => !isOver) : []
  }
  return undefined
}

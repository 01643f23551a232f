import type { ReadableStream } from 'node:stream/web'
import type { Clock } from '../support/clock'
import type { Logger } from '../support/log'
import { growingPause } from '../support/pause'
import { basicAuth } from './basic-auth'
import type { BlockRef } from './chain'
import { readAtMost } from './read-at-most'

/** A block explorer: a shortcut that may be gone, late or wrong. */
export interface Explorer {
  /** Its word on the first block at or after `time`. Undefined when it has none, or is being left alone. */
  suggest(time: number): Promise<BlockRef | undefined>
  /** Tells it how its word stood up to the chain. */
  judge(wasRight: boolean): void
}

interface Dependencies {
  url: string
  timeoutMs: number
  clock: Clock
  log: Logger
}

const LARGEST_REPLY = 64 * 1024
const FIRST_REST_MS = 60_000
const LONGEST_REST_MS = 3_600_000

export function createExplorer({ url, timeoutMs, clock, log }: Dependencies): Explorer {
  const endpoint = new URL(url)
  const headers = { 'content-type': 'application/json', ...basicAuth(endpoint) }
  endpoint.username = endpoint.password = ''
  let restsInARow = 0
  let restUntil = -Infinity
  let warned = false

  function rest(why: string): undefined {
    if (clock.now() < restUntil) return
    restUntil = clock.now() + growingPause(++restsInARow, FIRST_REST_MS, LONGEST_REST_MS)
    log[warned ? 'debug' : 'warn'](
      `The explorer at ${endpoint.host} ${why}. Blocks are found over RPC instead; HOST_EXPLORER_URL=off stops asking it.`,
    )
    warned = true
  }

  async function query(time: number): Promise<BlockRef | undefined> {
    const where = `{ timestamp_gte: "${new Date(time).toISOString()}" }`
    const response = await fetch(endpoint, {
      method: 'POST',
      headers,
      body: JSON.stringify({
        query: `{ blocks(where: ${where}, orderBy: timestamp_ASC, limit: 1) { hash height timestamp } }`,
      }),
      signal: AbortSignal.timeout(timeoutMs),
    })
    const text = response.body ? String(await readAtMost(response.body as ReadableStream, LARGEST_REPLY)) : ''
    if (!response.ok) return rest(`answered HTTP ${response.status}`)
    const blocks = blocksIn(text)
    if (blocks?.length === 0) return rest('is behind the chain')
    const { height, hash } = blocks?.[0] ?? {}
    const isBlock = typeof height === 'number' && Number.isSafeInteger(height) && typeof hash === 'string'
    return isBlock ? { height, hash: hash.toLowerCase() } : rest('gave an answer that is not a block')
  }

  return {
    async suggest(time) {
      if (clock.now() < restUntil) return undefined
      return query(time).catch((error: Error) => {
        if (error instanceof RangeError) return rest('gave an answer that is too large')
        return rest(error.name === 'TimeoutError' ? `did not answer in ${timeoutMs} ms` : 'cannot be reached')
      })
    },
    judge(wasRight) {
      if (wasRight) restsInARow = 0
      else rest('named a block that the chain does not confirm')
    },
  }
}

function blocksIn(text: string): Record<string, unknown>[] | undefined {
  try {
    const blocks = (JSON.parse(text) as { data: { blocks: unknown } }).data.blocks
    return Array.isArray(blocks) ? (blocks as Record<string, unknown>[]) : undefined
  } catch {
    return undefined
  }
}

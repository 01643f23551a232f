import { once } from 'node:events'
import type { ServerResponse } from 'node:http'
import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { constants, createGzip } from 'node:zlib'

/**
 * A stream that goes wrong after some whole lines. `end` is what a Portal does when a worker fails, and looks like a
 * complete answer. The others send half of the next line first, as a proxy or a network may.
 */
export interface Interruption {
  afterLines: number
  then: 'end' | 'cut' | 'hang up' | 'stall'
}

/** Sends gzipped lines no faster than the client reads them. Resolves when they end, or the client has gone. */
export async function sendLines(
  response: ServerResponse,
  lines: Iterable<string>,
  fault?: Interruption,
): Promise<void> {
  const gzip = createGzip({ flush: constants.Z_SYNC_FLUSH })
  const closed = once(response, 'close')

  async function* body(): AsyncIterable<string> {
    let sent = 0
    for (const line of lines) {
      if (sent++ !== fault?.afterLines) {
        yield line
        continue
      }
      if (fault.then !== 'end') yield line.slice(0, line.length / 2)
      if (fault.then === 'hang up') gzip.flush(() => response.socket?.end())
      if (fault.then === 'hang up' || fault.then === 'stall') await closed
      return
    }
  }
  await pipeline(Readable.from(body()), gzip, response).catch(() => response.destroy())
}

import { within } from '../../support/within'
import type { WatchList } from './history'

export type Page = Awaited<ReturnType<WatchList['read']>> & { isLast: boolean }

const PAGE_SIZE = 2000
/** A list that has not answered is left alone until it does, or for this many times the wait. */
const WAITS_OF_REST = 20

/** Reads pages of a list, and fails rather than keep the indexer waiting. */
export function createListReader(
  list: WatchList,
  waitMs: number,
  signal: AbortSignal,
): (cursor: string | undefined) => Promise<Page> {
  let unanswered: { since: number } | undefined

  return async (cursor) => {
    signal.throwIfAborted()
    if (unanswered && performance.now() - unanswered.since < WAITS_OF_REST * waitMs) {
      throw new Error('its last request has had no answer')
    }
    const reading = list.read(cursor, PAGE_SIZE)
    const request = (unanswered = { since: performance.now() })
    const answer = reading.finally(() => {
      if (unanswered === request) unanswered = undefined
    })
    let giveUp = (): void => {}
    const stopped = new Promise<never>((_, reject) => (giveUp = () => reject(signal.reason)))
    signal.addEventListener('abort', giveUp)
    try {
      const page = await within(waitMs, Promise.race([answer, stopped]))
      return { ...page, isLast: page.watched.length < PAGE_SIZE }
    } finally {
      signal.removeEventListener('abort', giveUp)
    }
  }
}

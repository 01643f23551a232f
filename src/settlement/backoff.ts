import { growingPause } from '../support/pause'
import type { Item } from './packing'

/** Where a signer stands at one finalized block. */
export interface SignerPosition {
  nonce: number
  height: number
  speed: number
  /** Whether the chain runs every item of a transaction, even after one has failed. */
  runsAll: boolean
}

/** Notices items that were sent and are still due, so that they neither burn fees nor hold up others, nor go unreported. */
export interface Backoff {
  /** Those of the due items that may be sent now: new ones, and then the retries that have waited longest. */
  ready<T extends Item>(due: T[], now: SignerPosition): T[]
  sent(nonce: number, items: Item[]): void
  /** The node did not take the transaction. */
  refused(): void
  /** Whether the last few transactions have all settled nothing. */
  failing(): boolean
  /** Nothing is due. */
  clear(): void
}

interface Retry {
  failures: number
  failedAt: number
  notBefore: number
}

const FAILING_AFTER = 3
const LONGEST_PAUSE_BLOCKS = 64

/** Once is no fault: a twin's transaction may have taken the nonce. */
const pauseAfter = (failures: number, { speed }: SignerPosition): number =>
  failures > 1 ? growingPause(failures, 2, LONGEST_PAUSE_BLOCKS * speed) : 0

export function createBackoff(): Backoff {
  const retries = new Map<string, Retry>()
  let last: { nonce: number; items: Item[] } | undefined
  /** Transactions in a row that settled nothing, and the height before which no retry follows them. */
  let streak = { count: 0, notBefore: 0 }

  function judge(sent: Item[], due: Set<string>, now: SignerPosition): void {
    const unsettled = sent.filter(({ key }) => due.has(key))
    const count = unsettled.length === sent.length ? streak.count + 1 : 0
    streak = { count, notBefore: now.height + pauseAfter(count, now) }
    // Where the batch stopped part of the way, the items after the one that stopped it were never tried. If a failure
    // renames that one, it is no longer among them, and the first that is left is not to blame.
    const stopper = unsettled
      .slice(0, 1)
      .filter(({ key, newKeyAfterFailure }) => !newKeyAfterFailure || retries.has(key))
    for (const { key } of count > 0 || now.runsAll ? unsettled : stopper) {
      const failures = (retries.get(key)?.failures ?? 0) + 1
      retries.set(key, { failures, failedAt: now.height, notBefore: now.height + pauseAfter(failures, now) })
    }
  }

  return {
    ready(due, now) {
      const keys = new Set(due.map(({ key }) => key))
      for (const key of retries.keys()) if (!keys.has(key)) retries.delete(key)
      if (last && now.nonce > last.nonce) {
        judge(last.items, keys, now)
        last = undefined
      }
      // Items with one claim wait as the first of them does, and so keep their order.
      const firstOf = new Map(due.toReversed().map(({ key, claim = key }) => [claim, key]))
      const retryOf = ({ key, claim = key }: Item): Retry | undefined => retries.get(firstOf.get(claim) ?? key)
      const mayGo = (retry: Retry | undefined): boolean =>
        !retry || now.height >= Math.max(retry.notBefore, streak.notBefore)
      return due
        .filter((item) => mayGo(retryOf(item)))
        .sort((a, b) => (retryOf(a)?.failedAt ?? -1) - (retryOf(b)?.failedAt ?? -1))
    },
    sent(nonce, items) {
      last = { nonce, items }
    },
    refused: () => void streak.count++,
    failing: () => streak.count >= FAILING_AFTER,
    clear() {
      retries.clear()
      last = undefined
      streak = { count: 0, notBefore: 0 }
    },
  }
}

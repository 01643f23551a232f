import type { Link, LinkFailure } from './link'

export type HeadKind = 'finalized' | 'best'

export const HEAD_KINDS = ['finalized', 'best'] as const

const TOPICS = {
  finalized: { subscribe: 'chain_subscribeFinalizedHeads', notification: 'chain_finalizedHead' },
  best: { subscribe: 'chain_subscribeNewHeads', notification: 'chain_newHead' },
}

export const headKindOf = (notification: string): HeadKind | undefined =>
  HEAD_KINDS.find((kind) => TOPICS[kind].notification === notification)

/** Follows one kind of head on one link: by subscription where there is one, and by polling whenever that is quiet. */
export interface HeadWatch {
  subscribe(link: Link): Promise<void>
  /** Without a hash, the notification only says that the head has moved. */
  notified(hash: string | undefined): void
  polled(hash: unknown, askedAt: number): void
  /** The head's hash as it was last heard or polled, unless it has moved since. */
  latest(): string | undefined
  /** Whether the subscription names each head, and the next is not overdue. Then a poll would tell nothing new. */
  isLive(): boolean
  /** For how long the head has been moving with no word from the subscription. */
  silentMs(): number
}

/** A head is overdue after this many times the longest of the last few waits for one. */
const OVERDUE = 1.5
const WAITS_REMEMBERED = 4

export function watchHead(kind: HeadKind, announce: (kind: HeadKind) => void, longestWaitMs: number): HeadWatch {
  let subscription: 'none' | 'asked' | 'open' = 'none'
  let lastPolled: unknown
  let latest: string | undefined
  let heard = false
  let heardAt: number | undefined
  let waits: number[] = []
  let liveUntil = -Infinity
  let unheardSince: number | undefined

  return {
    async subscribe(link) {
      if (subscription !== 'none' || !link.persistent) return
      subscription = 'asked'
      // A node that refuses, or has no room for another subscription, is still good for polling.
      const [answer] = await link.ask([[TOPICS[kind].subscribe, []]]).catch((failure: LinkFailure) => {
        if (failure.kind === 'throttled') subscription = 'none'
        return []
      })
      if (answer && !answer.refusal) subscription = 'open'
    },
    notified(hash) {
      const now = performance.now()
      waits = [...waits, now - (heardAt ?? now)].slice(-WAITS_REMEMBERED)
      liveUntil = hash ? now + Math.min(OVERDUE * Math.max(...waits), longestWaitMs) : -Infinity
      latest = hash
      heard = true
      heardAt = now
      unheardSince = undefined
      announce(kind)
    },
    polled(hash, askedAt) {
      // A notification may have overtaken the answer.
      const isNews = typeof hash === 'string' && hash !== latest && askedAt > (heardAt ?? -Infinity)
      if (isNews) latest = hash
      else if (typeof hash !== 'string') latest = undefined
      if (hash !== lastPolled) {
        if (subscription === 'open' && lastPolled && !heard) unheardSince ??= performance.now()
        heard = false
      }
      if (isNews || hash !== lastPolled) announce(kind)
      lastPolled = hash
    },
    latest: () => latest,
    isLive: () => performance.now() < liveUntil,
    silentMs: () => (unheardSince === undefined ? 0 : performance.now() - unheardSince),
  }
}

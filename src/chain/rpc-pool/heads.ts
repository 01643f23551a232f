import type { Link, LinkFailure } from './link'

export type HeadKind = 'finalized' | 'best'

const TOPICS = {
  finalized: { subscribe: 'chain_subscribeFinalizedHeads', notification: 'chain_finalizedHead' },
  best: { subscribe: 'chain_subscribeNewHeads', notification: 'chain_newHead' },
}

/** Follows one kind of head on one link, by subscription where there is one and by polling always. */
export interface HeadWatch {
  subscribe(link: Link): Promise<void>
  notified(method: string): void
  polled(hash: unknown): void
  /** For how long the head has been moving with no word from the subscription. */
  silentMs(): number
}

export function watchHead(kind: HeadKind, announce: (kind: HeadKind) => void): HeadWatch {
  let subscription: 'none' | 'asked' | 'open' = 'none'
  let lastHash: unknown
  let heard = false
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
    notified(method) {
      if (method !== TOPICS[kind].notification) return
      heard = true
      unheardSince = undefined
      announce(kind)
    },
    polled(hash) {
      if (hash === lastHash) return
      if (subscription === 'open' && lastHash && !heard) unheardSince ??= performance.now()
      lastHash = hash
      heard = false
      announce(kind)
    },
    silentMs: () => (unheardSince === undefined ? 0 : performance.now() - unheardSince),
  }
}

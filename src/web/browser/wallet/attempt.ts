// A payment is written down before it is sent, and no other is sent until its fate is known. That is what keeps a
// reload, a second tab or a lost connection from paying twice.
import { site } from '../site'

export interface Signed {
  /** The signed transaction. A chain takes it once, however often it is sent. */
  signed: `0x${string}`
  hash: string
  payer: string
  nonce: number
  /** No block from this one on can include it. */
  diesAt: number
  /** In epoch milliseconds. */
  signedAt: number
}

export interface Attempt extends Signed {
  /** What it pays for, and how much, in words. */
  summary: string
}

/** A place for one attempt, which all tabs share. */
export interface Attempts<A extends Attempt> {
  stored(): A | undefined
  store(attempt: A): void
  forget(attempt: A): void
}

export function createAttempts<A extends Attempt>(name: string): Attempts<A> {
  // Two shops can share an origin, and so its storage.
  const key = `seller-squid:${name}${site.base}`

  function stored(): A | undefined {
    try {
      return JSON.parse(localStorage.getItem(key) ?? 'null') ?? undefined
    } catch {
      return undefined
    }
  }

  return {
    stored,
    store(attempt) {
      if (stored()) throw new Error('Another payment is under way in this browser. Reload the page to follow it.')
      try {
        localStorage.setItem(key, JSON.stringify(attempt))
      } catch (cause) {
        throw new Error('Allow this site to store data: it needs that so as never to charge you twice.', { cause })
      }
    },
    forget({ hash }) {
      if (stored()?.hash === hash) localStorage.removeItem(key)
    },
  }
}

export interface Block {
  height: number
  hash: string
}

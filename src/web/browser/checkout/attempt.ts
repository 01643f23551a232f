// A payment is written down before it is sent, and no other is sent until its fate is known. That is what keeps a
// reload, a second tab or a lost connection from paying twice.
import { site } from '../seller'

export interface Attempt {
  opId: string
  /** What it buys, and for how much, in words. */
  summary: string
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

/** Two shops can share an origin, and so its storage. */
const KEY = `seller-squid:payment${site.base}`

export function storedAttempt(): Attempt | undefined {
  try {
    return JSON.parse(localStorage.getItem(KEY) ?? 'null') ?? undefined
  } catch {
    return undefined
  }
}

export function storeAttempt(attempt: Attempt): void {
  if (storedAttempt()) throw new Error('Another payment is under way in this browser. Reload the page to follow it.')
  try {
    localStorage.setItem(KEY, JSON.stringify(attempt))
  } catch (cause) {
    throw new Error('Allow this site to store data: it needs that so as never to charge you twice.', { cause })
  }
}

export function forgetAttempt({ hash }: Attempt): void {
  if (storedAttempt()?.hash === hash) localStorage.removeItem(KEY)
}

import { createHash, timingSafeEqual } from 'node:crypto'
import type { IncomingMessage } from 'node:http'
import type { RequestHandler } from 'express'
import { LRUCache } from 'lru-cache'
import type { Decider } from '../invoices/decisions/log'
import { type Clock, systemClock } from '../support/clock'
import { GreenfieldError, sendError } from './errors'

const WRONG_KEYS_PER_MINUTE = 10
const MINUTE_MS = 60_000
const CALLERS_REMEMBERED = 10_000

type Caller = Pick<IncomingMessage, 'headers'> & { socket: { remoteAddress?: string } }

export type Admission =
  | { verdict: 'accepted' }
  | { verdict: 'missing' }
  | { verdict: 'wrong' }
  /** A wrong key, from a caller that has sent too many. */
  | { verdict: 'limited'; retryAfterSeconds: number }

/** Decides whether a request has a merchant key, as `Authorization: token KEY` or `Bearer KEY`. */
export interface MerchantGate {
  /** A wrong key counts against its caller, so ask once for each request. */
  check(request: Caller): Admission
  /** Passes a request with a right key on, and answers any other with 401 or 429. */
  guard: RequestHandler
}

export const keyOf = ({ headers }: Pick<IncomingMessage, 'headers'>): string | undefined =>
  /^(?:token|bearer)\s+(\S.*)$/i.exec(headers.authorization ?? '')?.[1]

/** Digests are all of one length, so comparing them shows neither a key's length nor how much of a guess was right. */
const digest = (key: string): Buffer => createHash('sha256').update(key).digest()

/** Who is behind a request that the gate has passed. The desk says that it is the desk; only the key is proved. */
export const deciderOf = (request: Pick<IncomingMessage, 'headers'>): Decider => ({
  who: request.headers['x-requested-with'] === 'desk' ? 'desk' : 'api',
  keyFingerprint: digest(keyOf(request) ?? '').toString('hex', 0, 4),
})

function refusalOf(admission: Admission): GreenfieldError {
  if (admission.verdict === 'limited') {
    const message = 'Too many wrong keys have come from this address. Use one of MERCHANT_KEYS.'
    return new GreenfieldError(429, 'rate-limited', message, { 'Retry-After': String(admission.retryAfterSeconds) })
  }
  const message =
    admission.verdict === 'wrong'
      ? 'The key is not one of MERCHANT_KEYS.'
      : 'Send a merchant key in the header "Authorization: token KEY".'
  return new GreenfieldError(401, 'unauthenticated', message, { 'WWW-Authenticate': 'token' })
}

/**
 * A right key always passes. Behind a proxy the shop and a stranger have one address, so a limit that stopped right
 * keys too would let anyone close the shop. What defeats guessing is the length of a key.
 */
export function createMerchantGate(options: { keys: readonly string[]; clock?: Clock }): MerchantGate {
  const { keys, clock = systemClock } = options
  const digests = keys.map(digest)
  const failures = new LRUCache<string, { count: number; until: number }>({ max: CALLERS_REMEMBERED })

  function check(request: Caller): Admission {
    const key = keyOf(request)
    if (key === undefined) return { verdict: 'missing' }
    const given = digest(key)
    if (digests.filter((each) => timingSafeEqual(each, given)).length > 0) return { verdict: 'accepted' }

    const [caller, now] = [request.socket.remoteAddress ?? '', clock.now()]
    const earlier = failures.get(caller)
    const { count, until } = earlier && now < earlier.until ? earlier : { count: 0, until: now + MINUTE_MS }
    failures.set(caller, { count: count + 1, until })
    if (count < WRONG_KEYS_PER_MINUTE) return { verdict: 'wrong' }
    return { verdict: 'limited', retryAfterSeconds: Math.ceil((until - now) / 1000) }
  }

  return {
    check,
    guard(request, response, next) {
      const admission = check(request)
      if (admission.verdict === 'accepted') next()
      else sendError(response, refusalOf(admission))
    },
  }
}

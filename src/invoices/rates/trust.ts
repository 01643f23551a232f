// Whether a rate from the price service can be trusted. Pure.
import { type Fraction, fraction, isAtLeast, times, toDecimal } from '../fraction'
import type { Reading } from './coingecko'
import type { Found } from './pairs'

const MINUTE = 60_000

const TRUST = {
  /** By the service's own time of the last update. */
  staleMs: 15 * MINUTE,
  /** How far that time may be ahead of our clock. */
  aheadMs: 5 * MINUTE,
  /** The factor by which a rate may differ from one that is `recentMs` old at most, and from an older one. */
  recentFactor: fraction(6n, 5n),
  recentMs: 60 * MINUTE,
  olderFactor: fraction(2n),
  /** A larger move is believed once it has held for this long. */
  confirmMs: 30 * MINUTE,
  /** The least dollar rate at which a stablecoin still counts as a dollar. */
  par: fraction(98n, 100n),
}

interface Point {
  rate: Fraction
  at: number
}

/** What is remembered of one pair. */
export interface Track {
  /** The last rate that was believed. */
  trusted?: Point
  /** The first rate of a large move that is not believed yet. */
  suspect?: Point
  /** What is wrong with the latest reading. */
  problem?: string
}

const isWithin = (factor: Fraction, a: Point, b: Point): boolean =>
  isAtLeast(times(a.rate, factor), b.rate) && isAtLeast(times(b.rate, factor), a.rate)

const isNear = (last: Point, next: Point): boolean =>
  isWithin(next.at - last.at <= TRUST.recentMs ? TRUST.recentFactor : TRUST.olderFactor, last, next)

const staleness = (at: number, now: number): string | undefined =>
  now - at > TRUST.staleMs ? `is ${Math.floor((now - at) / MINUTE)} minutes old` : undefined

/** What is known after one more reading. */
export function tracked(track: Track, { rate, at, dayBefore }: Reading, now: number): Track {
  const refused = (problem: string): Track => ({ ...track, problem })
  if (!rate) return refused('is missing')
  if (rate.over <= 0n) return refused('is not above zero')
  if (at === undefined) return refused('has no time')
  if (at - now > TRUST.aheadMs) return refused('is dated in the future; check this machine’s clock')
  const stale = staleness(at, now)
  if (stale) return refused(stale)

  const next = { rate, at }
  // After a start, all that there is to compare with is the service's own figure for the day before.
  const trusted = track.trusted ?? (dayBefore && { rate: dayBefore, at: at - 24 * 60 * MINUTE })
  if (!trusted || isNear(trusted, next)) return { trusted: next }
  const suspect = track.suspect && isWithin(TRUST.recentFactor, track.suspect, next) ? track.suspect : next
  if (at - suspect.at >= TRUST.confirmMs) return { trusted: next }
  const move = `has moved from ${toDecimal(trusted.rate, 8)} to ${toDecimal(rate, 8)}`
  return {
    trusted,
    suspect,
    problem: `${move}, and is believed once that has held for ${TRUST.confirmMs / MINUTE} minutes`,
  }
}

/** Whether a stablecoin was last seen too far below a dollar. A fall counts before it is believed, and until it is undone. */
export const isBelowPar = ({ trusted, suspect }: Track): boolean =>
  [trusted, suspect].some((point) => point && !isAtLeast(point.rate, TRUST.par))

export function rateOf({ trusted, problem }: Track, now: number): Found {
  const why = problem ?? (trusted && staleness(trusted.at, now))
  return trusted && !why ? { rate: trusted.rate, source: 'service' } : { problem: why ?? 'is missing' }
}

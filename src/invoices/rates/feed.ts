// The price service's rates, as last read. One request has every pair, so what invoices ask for does not add to them.
import type { Clock } from '../../support/clock'
import { messageOf } from '../../support/errors'
import { COIN_IDS, type PriceService, ServiceError } from './coingecko'
import type { Found, Lookup } from './pairs'
import { isBelowPar, rateOf, type Track, tracked } from './trust'

/** At most 8,928 requests a month, where the free plan has 10,000. */
const FRESH_MS = 5 * 60_000
const RETRY_MS = 60_000
const LONGEST_RETRY_MS = 10 * 60_000
const CURRENCIES_FRESH_MS = 24 * 3_600_000

export interface Feed {
  /** Reads the service unless it was asked lately. Callers share one request. Never rejects. */
  refresh(): Promise<void>
  lookup: Lookup
  /** A stablecoin's dollar rate, or what is wrong with that, if it has lost its peg. */
  offPar(coin: string): Found | undefined
}

export function createFeed(service: PriceService, clock: Clock, onFailure: (why: string) => void): Feed {
  let tracks = new Map<string, Track>()
  let currencies: { codes: string[]; at: number } | undefined
  let failure: string | undefined
  let asked = { at: -Infinity, restMs: 0 }
  let reading: Promise<void> | undefined

  async function read(): Promise<void> {
    try {
      if (!currencies || clock.now() - currencies.at > CURRENCIES_FRESH_MS) {
        currencies = { codes: await service.currencies(), at: clock.now() }
      }
      const readings = [...(await service.prices(currencies.codes))]
      tracks = new Map(readings.map(([pair, each]) => [pair, tracked(tracks.get(pair) ?? {}, each, clock.now())]))
      failure = undefined
      asked = { at: clock.now(), restMs: FRESH_MS }
    } catch (error) {
      const wanted = error instanceof ServiceError ? error.retryAfterMs : 0
      asked = { at: clock.now(), restMs: Math.min(Math.max(wanted, RETRY_MS), LONGEST_RETRY_MS) }
      onFailure((failure = messageOf(error)))
    }
  }

  const lookup: Lookup = (base, quote) => {
    if (!COIN_IDS.has(base)) return undefined
    if (tracks.size === 0) return { problem: `The price service has given no rates: ${failure ?? 'it is slow'}.` }
    const track = tracks.get(`${base}/${quote}`)
    const found = track && rateOf(track, clock.now())
    if (!found || found.rate) return found
    const since = failure ? ` The last request failed: ${failure}.` : ''
    return { problem: `The price service’s ${base}/${quote} ${found.problem}.${since}` }
  }

  return {
    async refresh() {
      // The absolute value keeps a clock that is set back from stopping the requests.
      if (Math.abs(clock.now() - asked.at) >= asked.restMs) reading ??= read().finally(() => (reading = undefined))
      await reading
    },
    lookup,
    offPar: (coin) => (isBelowPar(tracks.get(`${coin}/USD`) ?? {}) ? lookup(coin, 'USD') : undefined),
  }
}

import type { RateSettings } from '../../config/settings'
import type { Clock } from '../../support/clock'
import type { Logger } from '../../support/log'
import { createQuietWarn } from '../../support/quiet-warn'
import { within } from '../../support/within'
import { dividedBy, type Fraction, fraction, fromDecimal, minus, ONE, times } from '../fraction'
import type { Rates } from '../terms'
import { createCoinGecko, FREE_KEY } from './coingecko'
import { createFeed } from './feed'
import {
  firstOf,
  fixedPairs,
  hasDollarRate,
  isStablecoin,
  type Lookup,
  type Source,
  withCrosses,
  withInverses,
} from './pairs'

export interface RatesOptions {
  settings: RateSettings
  /** The names of the tokens that invoices can be paid in. */
  tokens: () => Promise<string[]>
  clock: Clock
  log: Logger
  /** How long an invoice waits for the price service, and how long one request may take. */
  waitMs?: number
  timeoutMs?: number
}

/** What one token would be taken for, after the spread. With no rate, a `problem` says that it has been withdrawn. */
export interface Quote {
  token: string
  rate?: Fraction
  source?: Source
  problem?: string
}

export interface ExplainedRates extends Rates {
  /** One quote for each token, with or without a rate. */
  explain(currency: string): Promise<Quote[]>
  /**
   * Reads the price service by the clock from now on, so that no invoice at par need wait to learn whether its coin has
   * kept its peg. Returns how to stop.
   */
  watchPegs(everyMs?: number): () => void
}

/** Well within the age at which a rate is stale, at half the requests of a busy shop. */
const PEG_CHECK_MS = 10 * 60_000

export function createRates(options: RatesOptions): ExplainedRates {
  const { settings, tokens, clock, log, waitMs = 4000, timeoutMs = 10_000 } = options
  const warn = createQuietWarn(log, clock)
  const afterSpread = minus(ONE, dividedBy(fromDecimal(settings.spread), fraction(100n)))
  const feed =
    settings.url === undefined
      ? undefined
      : createFeed(createCoinGecko(settings.url, timeoutMs), clock, (error) =>
          warn({ error }, 'The price service could not be read'),
        )
  const { lookup, common } = fixedPairs(settings.fixed, (coin) => feed?.offPar(coin))
  const fixed = withCrosses(lookup, common)
  const all = feed ? firstOf(fixed, withCrosses(firstOf(lookup, withInverses(feed.lookup)), common)) : fixed
  let isWatching = false

  /** Whether a rate among these names, or on the way between them, may rest on a coin's peg. */
  const mayUsePar = (names: string[]): boolean =>
    [...names, ...common].some((name) => isStablecoin(name) && !hasDollarRate(settings.fixed, name))

  function quoteOf(token: string, currency: string, from: Lookup): Quote {
    const found = from(token.toUpperCase(), currency.toUpperCase())
    if (!found?.rate) return { token, problem: found?.problem }
    const isConverted = found.source === 'fixed' || found.source === 'service'
    return { token, source: found.source, rate: isConverted ? times(found.rate, afterSpread) : found.rate }
  }

  async function explain(currency: string): Promise<Quote[]> {
    const names = await tokens()
    const sources = names.map((token) => quoteOf(token, currency, fixed).source)
    const needsService = sources.some((source) => !source || source === 'service')
    if (feed && (needsService || mayUsePar([...names, currency]))) {
      const reading = feed.refresh()
      // A slow request goes on, for the invoices that follow.
      if (needsService || !isWatching) await within(waitMs, reading).catch(() => undefined)
    }
    return names.map((token) => quoteOf(token, currency, all))
  }

  return {
    explain,
    watchPegs(everyMs = PEG_CHECK_MS) {
      if (!feed) return () => {}
      // Until the processor has named the tokens, there is no telling that none is a stablecoin.
      const check = (): void =>
        void tokens()
          .then(mayUsePar, () => true)
          .then((isNeeded) => (isNeeded ? feed.refresh() : undefined))
      const timer = setInterval(check, everyMs).unref()
      isWatching = true
      check()
      return () => clearInterval(timer)
    },
    async whyMissing(currency) {
      const quotes = (await tokens()).map((token) => quoteOf(token, currency, all))
      if (quotes.every(({ rate }) => rate)) return undefined
      const advice = `Give ${currency} a rate in RATES${feed ? '' : `, or set RATES_URL to CoinGecko’s API and ${FREE_KEY}`}.`
      return quotes.find(({ problem }) => problem)?.problem ?? advice
    },
    async in(currency) {
      const quotes = await explain(currency)
      for (const { token, problem } of quotes) {
        if (problem) warn({ currency, problem }, `${token} is withdrawn from new invoices`)
      }
      return new Map(quotes.flatMap(({ token, rate }) => (rate ? [[token, rate]] : [])))
    },
  }
}

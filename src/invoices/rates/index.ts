import type { RateSettings } from '../../config/settings'
import type { Clock } from '../../support/clock'
import type { Logger } from '../../support/log'
import { createQuietWarn } from '../../support/quiet-warn'
import { within } from '../../support/within'
import { dividedBy, type Fraction, fraction, fromDecimal, minus, ONE, times } from '../fraction'
import type { Rates } from '../terms'
import { createCoinGecko } from './coingecko'
import { createFeed } from './feed'
import { firstOf, fixedPairs, type Lookup, type Source, withCrosses, withInverses } from './pairs'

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
}

export function createRates(options: RatesOptions): ExplainedRates {
  const { settings, tokens, clock, log, waitMs = 4000, timeoutMs = 10_000 } = options
  const warn = createQuietWarn(log, clock)
  const afterSpread = minus(ONE, dividedBy(fromDecimal(settings.spread), fraction(100n)))
  const { lookup, common } = fixedPairs(settings.fixed)
  const fixed = withCrosses(lookup, common)
  const feed =
    settings.url === undefined
      ? undefined
      : createFeed(createCoinGecko(settings.url, timeoutMs), clock, (error) =>
          warn({ error }, 'The price service could not be read'),
        )

  function quoteOf(token: string, currency: string, from: Lookup): Quote {
    const found = from(token.toUpperCase(), currency.toUpperCase())
    if (!found?.rate) return { token, problem: found?.problem }
    const isConverted = found.source === 'fixed' || found.source === 'service'
    return { token, source: found.source, rate: isConverted ? times(found.rate, afterSpread) : found.rate }
  }

  async function explain(currency: string): Promise<Quote[]> {
    const names = await tokens()
    const quotes = names.map((token) => quoteOf(token, currency, fixed))
    if (!feed || quotes.every(({ rate }) => rate)) return quotes
    // A slow request goes on, for the invoices that follow.
    await within(waitMs, feed.refresh()).catch(() => undefined)
    const all = firstOf(fixed, withCrosses(firstOf(lookup, withInverses(feed.lookup)), common))
    return names.map((token) => quoteOf(token, currency, all))
  }

  return {
    explain,
    async in(currency) {
      const quotes = await explain(currency)
      for (const { token, problem } of quotes) {
        if (problem) warn({ currency, problem }, `${token} is withdrawn from new invoices`)
      }
      return new Map(quotes.flatMap(({ token, rate }) => (rate ? [[token, rate]] : [])))
    },
  }
}

// CoinGecko's API, version 3: `simple/supported_vs_currencies` and `simple/price`.
import { z } from 'zod'
import { basicAuth } from '../../chain/basic-auth'
import { readAtMost } from '../../chain/read-at-most'
import { whyFetchFailed } from '../../chain/fetch-failure'
import { parseExactJson } from '../../support/json'
import { dividedBy, type Fraction, fraction, fromDecimal, minus, ONE, plus, times, ZERO } from '../fraction'

/** The service's ids. Asking by symbol would get whichever coin of that name is the largest. */
export const COIN_IDS: ReadonlyMap<string, string> = new Map([
  ['DOT', 'polkadot'],
  ['KSM', 'kusama'],
  ['USDT', 'tether'],
  ['USDC', 'usd-coin'],
  ['ETH', 'ethereum'],
  ['STRK', 'starknet'],
])

/** What the service says of one pair. A part that it left out, or that is no number, is undefined. */
export interface Reading {
  rate?: Fraction
  /** When the service last updated it, in epoch milliseconds. */
  at?: number
  dayBefore?: Fraction
}

/** The message names no part of the URL, which may hold a key. */
export class ServiceError extends Error {
  constructor(
    message: string,
    readonly retryAfterMs = 0,
  ) {
    super(message)
  }
}

export interface PriceService {
  /** In upper case, and without the coins themselves. */
  currencies(): Promise<string[]>
  /** Every coin in each of `currencies`, by pair, such as `DOT/USD`. */
  prices(currencies: string[]): Promise<Map<string, Reading>>
}

const MAX_ANSWER_BYTES = 1_000_000
const MAX_CURRENCIES = 200
const NUMBER = /^(-?)(\d{1,40}(?:\.\d{1,40})?)(?:e([+-]?)0*(\d{1,2}))?$/i

/** It has no scheme, or the log would take it for a URL with a key, and hide it. */
export const FREE_KEY =
  'end RATES_URL with ?x_cg_demo_api_key=KEY, where KEY is a free Demo key from coingecko.com/en/api/pricing'

const KEY_ADVICE = 'check the key in RATES_URL, and that its host is the one for your plan'
const ADVICE: Record<number, string> = {
  400: KEY_ADVICE,
  401: KEY_ADVICE,
  403: 'it has blocked this machine',
  404: 'RATES_URL should end in /api/v3',
  429: 'the rate limit of your key is reached',
}

/** Whichever way the service turns down a request with no key, a key is the cure. */
function adviceOn(status: number, url: URL): string | undefined {
  const hasKey = ['x_cg_demo_api_key', 'x_cg_pro_api_key'].some((name) => url.searchParams.get(name))
  return !hasKey && [200, 400, 401, 403, 429].includes(status)
    ? `CoinGecko wants a key, so ${FREE_KEY}`
    : ADVICE[status]
}

const Currencies = z.array(z.string()).min(1)
const Prices = z.record(z.string(), z.record(z.string(), z.unknown()))
const Failure = z.object({ status: z.object({ error_code: z.string().regex(/^\d{1,6}$/) }) })

/** Undefined when it is no JSON. */
function parseAnswer(json: string): unknown {
  try {
    return parseExactJson(json)
  } catch {
    return undefined
  }
}

function numberOf(text: unknown): Fraction | undefined {
  const [, sign, digits, exponentSign, exponent = '0'] = (typeof text === 'string' && NUMBER.exec(text)) || []
  if (!digits) return undefined
  const size = (exponentSign === '-' ? dividedBy : times)(fromDecimal(digits), fraction(10n ** BigInt(exponent)))
  return sign ? minus(ZERO, size) : size
}

function readingOf(coin: Record<string, unknown>, currency: string): Reading {
  const [rate, change] = [numberOf(coin[currency]), numberOf(coin[`${currency}_24h_change`])]
  const growth = change && plus(ONE, dividedBy(change, fraction(100n)))
  return {
    rate,
    at: numberOf(coin.last_updated_at) && Number(coin.last_updated_at) * 1000,
    dayBefore: rate && growth && growth.over > 0n ? dividedBy(rate, growth) : undefined,
  }
}

/** `root` ends in `/api/v3` or in `/simple/price`. Its query, where a key goes, is sent with each request. */
export function createCoinGecko(root: string, timeoutMs: number): PriceService {
  async function get<T>(path: string, query: Record<string, string>, shape: z.ZodType<T>): Promise<T> {
    const url = Object.assign(new URL(root), { username: '', password: '' })
    url.pathname = `${url.pathname.replace(/(\/simple\/price)?\/*$/, '')}/simple/${path}`
    for (const [name, value] of Object.entries(query)) url.searchParams.set(name, value)
    const headers = { ...basicAuth(new URL(root)), accept: 'application/json', 'user-agent': 'seller-squid' }
    const signal = AbortSignal.timeout(timeoutMs)
    try {
      const response = await fetch(url, { headers, redirect: 'manual', signal })
      const stream = response.body as AsyncIterable<Uint8Array> | null
      const body = stream && parseAnswer((await readAtMost(stream, MAX_ANSWER_BYTES)).toString())
      const code = Failure.safeParse(body).data?.status.error_code
      if (!response.ok || code) {
        const parts = [`HTTP ${response.status}${code ? `, code ${code}` : ''}`, adviceOn(response.status, url)]
        throw new ServiceError(
          parts.filter(Boolean).join('; '),
          Number(response.headers.get('retry-after')) * 1000 || 0,
        )
      }
      const { data } = shape.safeParse(body)
      if (!data) throw new ServiceError('an answer that is not in CoinGecko’s form; check RATES_URL')
      return data
    } catch (error) {
      if (error instanceof ServiceError) throw error
      throw new ServiceError(signal.aborted ? `no answer in ${timeoutMs / 1000} s` : whyFetchFailed(error))
    }
  }

  return {
    async currencies() {
      const codes = (await get('supported_vs_currencies', {}, Currencies)).map((code) => code.toUpperCase())
      // USDT/DOT would carry USDT's time of update, and so hide that DOT's price is stale.
      return codes.filter((code) => /^\w{2,16}$/.test(code) && !COIN_IDS.has(code)).slice(0, MAX_CURRENCIES)
    },
    async prices(currencies) {
      const query = {
        ids: [...COIN_IDS.values()].join(),
        vs_currencies: currencies.join().toLowerCase(),
        precision: 'full',
        include_last_updated_at: 'true',
        include_24hr_change: 'true',
      }
      const coins = await get('price', query, Prices)
      return new Map(
        [...COIN_IDS].flatMap(([token, id]) =>
          currencies.map((code) => [`${token}/${code}`, readingOf(coins[id] ?? {}, code.toLowerCase())]),
        ),
      )
    },
  }
}

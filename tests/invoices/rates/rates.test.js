const { createRates } = require('../../../lib/invoices/rates')
const { fraction, fromDecimal } = require('../../../lib/invoices/fraction')
const { amountDue } = require('../../../lib/invoices/status')
const { priceOf } = require('../../../lib/invoices/terms')
const { createLog } = require('../../../lib/support/log')
const { until } = require('../../support/wait')
const { DOT, USDT } = require('../staged')
const { startPriceService } = require('./service')

const MINUTE = 60_000
const KEY = 'CG-the-operators-key'

let now, logged, service
const clock = { now: () => now }
const log = createLog({ pretty: false, output: { write: (line) => logged.push(line) } })

function open({ rates = '', spread = '0', url, tokens = ['DOT', 'USDT', 'USDC'], ...options } = {}) {
  const fixed = [...rates.matchAll(/(\w+)\/(\w+):([\d.]+)/g)].map(([, base, quote, rate]) => ({ base, quote, rate }))
  const patient = { waitMs: 60_000, timeoutMs: 60_000 }
  return createRates({
    settings: { fixed, spread, url },
    tokens: async () => tokens,
    clock,
    log,
    ...patient,
    ...options,
  })
}
const live = (options) => open({ url: service.url, ...options })

const exactly = (text) => (text.includes('/') ? fraction(...text.split('/').map(BigInt)) : fromDecimal(text))
const ratesOf = (rates) => new Map(Object.entries(rates).map(([token, rate]) => [token, exactly(rate)]))
const AT_PAR = { USDT: '1', USDC: '1' }

beforeAll(async () => (service = await startPriceService(clock, KEY)))
afterAll(() => service.stop())
beforeEach(() => {
  ;[now, logged] = [Date.UTC(2026, 0, 1), []]
  const prices = {
    polkadot: { usd: '4.2', eur: '4' },
    kusama: { usd: '30' },
    tether: { usd: '0.998', eur: '0.9', dot: '0.2' },
  }
  Object.assign(service, { prices, requests: [], answer: undefined })
})

describe('fixed rates', () => {
  test.each([
    ['a token is its own currency', '', 'DOT', { DOT: '1' }],
    ['stablecoins are at par with the dollar', '', 'USD', AT_PAR],
    ['and with each other', '', 'USDC', AT_PAR],
    ['an unknown currency has no rate', 'DOT/USD:4.20', 'EUR', {}],
    ['a pair is used as given', 'DOT/USD:4.20', 'USD', { DOT: '4.2', ...AT_PAR }],
    ['an inverse is not rounded', 'DOT/USD:4.20', 'DOT', { DOT: '1', USDT: '5/21', USDC: '5/21' }],
    ['pairs cross through the dollar', 'DOT/USD:4.20,EUR/USD:1.05', 'EUR', { DOT: '4', USDT: '20/21', USDC: '20/21' }],
    ['or through another currency', 'DOT/EUR:4,EUR/CZK:25', 'CZK', { DOT: '100' }],
    ['a stablecoin stands for the dollar', 'DOT/USDT:4', 'USD', { DOT: '4', ...AT_PAR }],
    ['a pair comes before a cross', 'DOT/USD:4.2,USD/EUR:0.5,DOT/EUR:4', 'EUR', { DOT: '4', USDT: '0.5', USDC: '0.5' }],
    ['a stablecoin with a rate is not at par', 'USDT/USD:0.9', 'USDC', { USDT: '0.9', USDC: '1' }],
  ])('%s', async (_name, rates, currency, expected) => {
    expect(await open({ rates }).in(currency)).toEqual(ratesOf(expected))
  })

  test('names match in any case, and a token keeps its own', async () => {
    expect(await open({ tokens: ['USDt'] }).in('usd')).toEqual(ratesOf({ USDt: '1' }))
  })

  test('the spread is taken once from a converted price, and never from a token’s own or from par', async () => {
    const rates = open({ rates: 'DOT/USD:4.20,EUR/USD:1.05', spread: '2' })
    expect(await Promise.all(['USD', 'EUR', 'DOT'].map((currency) => rates.in(currency)))).toEqual([
      ratesOf({ DOT: '4.116', ...AT_PAR }),
      ratesOf({ DOT: '3.92', USDT: '14/15', USDC: '14/15' }),
      ratesOf({ DOT: '1', USDT: '7/30', USDC: '7/30' }),
    ])
    const asked = { amount: '21', currency: 'USD', minutes: 60, tolerance: '0' }
    const price = await priceOf(asked, { tokens: [DOT, USDT] }, rates)
    expect(price.methods.map((method) => amountDue(price, method))).toEqual([51_030_000_000n, 21_000_000n])
  })
})

describe('the price service', () => {
  const dotIn = async (rates, currency = 'USD') => (await rates.in(currency)).get('DOT')
  const problemOf = async (rates) => (await rates.explain('USD'))[0].problem

  /** DOT's rate in dollars when the service says `usd`, some minutes later. */
  function after(minutes, usd, rates) {
    now += minutes * MINUTE
    service.prices.polkadot.usd = usd
    return dotIn(rates)
  }

  test.each([
    ['4.123456789012345678901', '4.123456789012345678901'],
    ['6.543e-05', '0.00006543'],
    ['1.5E+3', '1500'],
  ])('%s is read digit for digit', async (written, value) => {
    expect(await after(0, written, live())).toEqual(exactly(value))
  })

  test('it fills in what fixed rates and par leave open, and the spread applies', async () => {
    const rates = live({ rates: 'USD/XOF:600', spread: '50' })
    expect(await Promise.all(['USD', 'EUR', 'XOF', 'ZZZ'].map((currency) => rates.in(currency)))).toEqual([
      ratesOf({ DOT: '2.1', ...AT_PAR }),
      ratesOf({ DOT: '2', USDT: '0.45' }),
      ratesOf({ DOT: '1260', USDT: '300', USDC: '300' }),
      ratesOf({}),
    ])
    expect(await live({ tokens: ['KSM', 'USDT', 'PAS'] }).in('KSM')).toEqual(ratesOf({ KSM: '1', USDT: '1/30' }))
  })

  test('it is not asked for what is fixed', async () => {
    const rates = live({ rates: 'DOT/USD:5,USDT/USD:1,USD/USDC:1' })
    rates.watchPegs()()
    expect([await dotIn(rates), service.requests]).toEqual([exactly('5'), []])
  })

  test('any number of invoices, in any currencies, share one request in five minutes', async () => {
    const rates = live()
    const burst = () => Promise.all(['USD', 'EUR', ...Array(200).keys()].map((code) => rates.in(String(code))))
    for (const minutes of [0, 4, 1]) {
      now += minutes * MINUTE
      await burst()
    }
    expect(service.requests).toEqual(['supported_vs_currencies', 'price', 'price'])
  })

  test.each([
    ['zero', { usd: '0' }, 'is not above zero'],
    ['negative', { usd: '-4.2' }, 'is not above zero'],
    ['null', { usd: 'null' }, 'is missing'],
    ['left out', {}, 'is missing'],
    ['absurd', { usd: '1e999999999' }, 'is missing'],
    ['stale', { usd: '4.2', updatedAt: Date.UTC(2025, 11, 31, 23, 49) / 1000 }, 'is 16 minutes old'],
    ['undated', { usd: '4.2', updatedAt: 'null' }, 'has no time'],
    ['from the future', { usd: '4.2', updatedAt: Date.UTC(2026, 0, 2) / 1000 }, 'is dated in the future'],
    ['far above the last', { usd: '5.05' }, 'has moved from 4.2 to 5.05'],
    ['far below the last', { usd: '3.49' }, 'has moved from 4.2 to 3.49'],
  ])(
    'a rate that is %s withdraws its token alone, with one warning, until it is right again',
    async (_name, coin, why) => {
      const rates = live({ rates: 'USD/XOF:600' })
      expect(await dotIn(rates)).toEqual(exactly('4.2'))
      now += 5 * MINUTE
      service.prices.polkadot = coin
      expect([await rates.in('USD'), await dotIn(rates, 'XOF'), await rates.in('DOT')]).toEqual([
        ratesOf(AT_PAR),
        undefined,
        ratesOf({ DOT: '1' }),
      ])
      expect(logged.filter((line) => line.includes('DOT is withdrawn'))).toEqual([
        expect.stringContaining(`DOT/USD ${why}`),
      ])
      expect(await problemOf(rates)).toContain(`DOT/USD ${why}`)

      service.prices.polkadot = {}
      expect(await after(5, '4.3', rates)).toEqual(exactly('4.3'))
      expect(await problemOf(rates)).toBeUndefined()
    },
  )

  test('a large move is believed once it has held for half an hour, and not while it swings', async () => {
    const rates = live()
    await dotIn(rates)
    const refused = [await after(5, '42', rates), await after(25, '12', rates), await after(25, '12.5', rates)]
    expect(refused).toEqual([undefined, undefined, undefined])
    expect(await after(5, '12.1', rates)).toEqual(exactly('12.1'))
  })

  test('a wrong rate that the service has stopped updating is never believed', async () => {
    const rates = live()
    await dotIn(rates)
    service.prices.polkadot.updatedAt = now / 1000 + 300
    expect([await after(5, '42', rates), await after(10, '42', rates), await after(30, '42', rates)]).toEqual(
      Array(3).fill(undefined),
    )
  })

  test('after hours with no invoice, a rate may have moved further, but not doubled', async () => {
    const rates = live()
    await dotIn(rates)
    expect([await after(600, '6', rates), await after(600, '12.1', rates)]).toEqual([exactly('6'), undefined])
  })

  test('after a start, the first rate is compared with the service’s own for the day before', async () => {
    service.prices.polkadot.change = '-90.0'
    expect(await problemOf(live())).toContain('has moved from 42 to 4.2')
    service.prices.polkadot.change = '-30.5'
    expect(await dotIn(live())).toEqual(exactly('4.2'))
  })

  test('in an outage the last rate serves until it is stale, and the service is asked once a minute', async () => {
    const rates = live()
    await dotIn(rates)
    service.answer = (response) => response.writeHead(503).end('<html>')
    const during = [await after(14, '4.2', rates), await after(0.9, '4.2', rates), await after(0.2, '4.2', rates)]
    expect(during).toEqual([exactly('4.2'), exactly('4.2'), undefined])
    expect(await problemOf(rates)).toContain('is 15 minutes old. The last request failed: HTTP 503.')
    expect(service.requests).toHaveLength(4)
    service.answer = undefined
    expect(await after(1, '4.3', rates)).toEqual(exactly('4.3'))
  })

  test('a rate limit is waited out for as long as the service asks', async () => {
    service.answer = (response) => response.writeHead(429, { 'retry-after': 180 }).end('{"status":{"error_code":429}}')
    const rates = live()
    expect(await problemOf(rates)).toContain('rate limit')
    service.answer = undefined
    expect([await after(2, '4.2', rates), await after(1, '4.2', rates)]).toEqual([undefined, exactly('4.2')])
  })

  test.each([
    ['an error under status 200', (response) => response.end('{"status":{"error_code":10010}}'), 'code 10010'],
    ['a page', (response) => response.end('<html>'), 'not in CoinGecko’s form'],
    ['a redirect', (response) => response.writeHead(302, { location: service.url }).end(), 'HTTP 302'],
    ['too much', (response) => response.end(' '.repeat(1_000_001)), 'Over 1000000 bytes'],
    ['a broken connection', (response) => response.destroy(), 'closed'],
  ])('%s gives no rate, and a reason', async (_name, answer, why) => {
    service.answer = answer
    expect([await problemOf(live()), service.requests.length]).toEqual([expect.stringContaining(why), 1])
  })

  test('a wrong key is named as the cause, and is in no message', async () => {
    const rates = live({ url: `${service.url}-wrong` })
    await rates.in('USD')
    expect(await problemOf(rates)).toContain('HTTP 401, code 10002; check the key in RATES_URL')
    expect(logged.join() + (await problemOf(rates))).not.toContain(KEY)
  })

  test.each([401, 403, 429])(
    'HTTP %i with no key names the free one, in words that the log lets through',
    async (status) => {
      service.answer = (response) => response.writeHead(status).end()
      const rates = live({ url: service.url.split('?')[0], tokens: ['DOT'] })
      const asked = { amount: '21', currency: 'USD', minutes: 60, tolerance: '0' }
      const advice = '?x_cg_demo_api_key=KEY, where KEY is a free Demo key'
      await expect(priceOf(asked, { tokens: [DOT] }, rates)).rejects.toThrow(advice)
      expect(logged.join()).toContain(advice)
    },
  )

  test('so does the refusal of a currency that RATES lacks, when there is no service', async () => {
    const asked = { amount: '21', currency: 'EUR', minutes: 60, tolerance: '0' }
    await expect(priceOf(asked, { tokens: [DOT, USDT] }, open())).rejects.toThrow(/EUR a rate in RATES.* free Demo key/)
  })

  test('the URL may name the route itself', async () => {
    expect(await dotIn(live({ url: service.url.replace('?', '/simple/price?ids=bitcoin&') }))).toEqual(exactly('4.2'))
  })

  test('a slow service does not hang an invoice, and its answer serves the next', async () => {
    const held = []
    service.answer = (_response, usual) => held.push(usual)
    const rates = live({ waitMs: 10 })
    expect(await rates.in('USD')).toEqual(ratesOf(AT_PAR))
    await until(() => held.length > 0)
    service.answer = undefined
    held[0]()
    expect([await until(() => dotIn(rates)), service.requests.length]).toEqual([exactly('4.2'), 2])
  })

  test('an answer that never ends is given up', async () => {
    service.answer = (response) => response.write('[')
    expect(await problemOf(live({ timeoutMs: 50 }))).toContain('no answer in 0.05 s')
  })
})

describe('a stablecoin', () => {
  const stable = (options) => live({ tokens: ['USDT', 'USDC'], ...options })

  /** The rates in dollars when the service says `usd` of USDC, some minutes later. */
  function after(minutes, usd, rates) {
    now += minutes * MINUTE
    service.prices['usd-coin'] = { usd }
    return rates.in('USD')
  }

  test.each([
    ['0.88', '0.88'],
    ['0.9799', '0.9799'],
    ['0.98', '1'],
    ['1.05', '1'],
    ['0', '1'],
  ])('that the service puts at %s counts as %s', async (usd, USDC) => {
    expect(await after(0, usd, stable())).toEqual(ratesOf({ USDT: '1', USDC }))
  })

  test('that has fallen is no dollar in any currency, and takes the spread', async () => {
    const rates = stable({ rates: 'EUR/USD:2', spread: '50' })
    expect([await after(0, '0.88', rates), await rates.in('EUR'), await rates.in('USDT')]).toEqual([
      ratesOf({ USDT: '1', USDC: '0.44' }),
      ratesOf({ USDT: '0.25', USDC: '0.22' }),
      ratesOf({ USDT: '1', USDC: '0.44' }),
    ])
  })

  test('whose fall is too steep to believe is withdrawn, and not left at par', async () => {
    const rates = stable()
    const seen = [await after(0, '1', rates), await after(5, '0.5', rates), await after(30, '0.5', rates)]
    expect(seen).toEqual([AT_PAR, { USDT: '1' }, { USDT: '1', USDC: '0.5' }].map(ratesOf))
  })

  test('stays at par in an outage only if it was last seen there, and returns to it with its rate', async () => {
    const rates = stable()
    await after(0, '0.88', rates)
    service.answer = (response) => response.writeHead(503).end()
    expect(await after(20, '0.88', rates)).toEqual(ratesOf({ USDT: '1' }))
    service.answer = undefined
    expect(await after(5, '0.99', rates)).toEqual(ratesOf(AT_PAR))
  })

  test('keeps the dollar rate that the operator gave it', async () => {
    expect(await after(0, '0.88', stable({ rates: 'USDC/USD:1' }))).toEqual(ratesOf(AT_PAR))
  })

  test('is watched between invoices, none of which waits for the service', async () => {
    const rates = stable()
    const held = []
    service.prices['usd-coin'] = { usd: '1' }
    service.answer = (_response, usual) => held.push(usual)
    const stop = rates.watchPegs(5)
    try {
      await until(() => held.length > 0)
      expect(await rates.in('USD')).toEqual(ratesOf(AT_PAR))
      service.answer = undefined
      held[0]()
      await until(async () => (await rates.explain('EUR'))[0].rate)

      service.prices['usd-coin'] = { usd: '0.88' }
      now += 5 * MINUTE
      await until(() => service.requests.length === 3)
      await rates.explain('EUR')
      expect(await rates.in('USD')).toEqual(ratesOf({ USDT: '1', USDC: '0.88' }))
    } finally {
      stop()
    }
  })
})

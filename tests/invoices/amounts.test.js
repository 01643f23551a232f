// What an invoice asks for: its price, its tokens and their amounts.
const fc = require('fast-check')
const { paymentMethodsData } = require('../../lib/api/greenfield/method-data')
const { accountsOf } = require('../../lib/invoices/books')
const { fromDecimal } = require('../../lib/invoices/fraction')
const { createRates } = require('../../lib/invoices/rates')
const { priceOf } = require('../../lib/invoices/terms')
const { silentLog: log } = require('../../lib/support/log')
const { presentInvoice } = require('../../lib/web/invoice/present')
const { DOT, dot, invoice, judged, paid, PAYER, USDT, usdt } = require('./staged')

const TILL = { payer: PAYER, ss58Prefix: 0, tokens: [DOT, USDT] }
const ON_STARKNET = [
  { name: 'USDC', contract: '0x1', decimals: 6 },
  { name: 'ETH', contract: '0x2', decimals: 18 },
]

function price({ rates = 'DOT/USD:4.37', till = TILL, ...asked } = {}) {
  const fixed = [...rates.matchAll(/(\w+)\/(\w+):([\d.]+)/g)].map(([, base, quote, rate]) => ({ base, quote, rate }))
  const tokens = async () => ['DOT', 'USDT', 'USDC', 'ETH']
  const known = createRates({ settings: { fixed, spread: '0' }, tokens, clock: Date, log })
  return priceOf({ amount: '25', currency: 'USD', minutes: 60, tolerance: '0', ...asked }, till, known)
}

/** An invoice for that price, after these payments. */
async function after(asked, ...amounts) {
  const { amount, currency, tolerance, methods } = await price(asked)
  const payments = amounts.map((each) => paid(20, each))
  return judged(invoice({ terms: { amount, currency, tolerance, methods } }), 30, ...payments)
}

const onPage = (made) => presentInvoice(made, TILL, made.terms.createdAt, '').payTo.methods.map(({ amount }) => amount)
const inApi = (made, field) => paymentMethodsData(made, TILL).map((method) => method[field])
const outcome = (made) => [made.status, made.additionalStatus, accountsOf(made).map(({ dueToShop }) => dueToShop)]

describe('an amount', () => {
  test.each([
    ['25 USD at 4.37', {}, ['5.721', '25']],
    ['a rate at which the third place is worth a cent', { rates: 'DOT/USD:10', amount: '12.34' }, ['1.234', '12.34']],
    ['a dearer token', { rates: 'DOT/USD:43.7' }, ['0.5721', '25']],
    ['a cheap token', { rates: 'DOT/USD:0.007' }, ['3572', '25']],
    [
      'a token so dear that eight places are coarse',
      { rates: 'DOT/USD:7000000', amount: '100000' },
      ['0.01428572', '100000'],
    ],
    ['euros, with no dollar rate', { rates: 'DOT/EUR:3.9', currency: 'EUR' }, ['6.411']],
    ['yen', { rates: 'DOT/USD:4.37,USD/JPY:151', currency: 'JPY', amount: '3000' }, ['4.547', '19.868']],
    ['a price in the token itself', { currency: 'DOT', amount: '5.0000000001' }, ['5.0000000001', '21.851']],
    ['a currency of no known worth', { rates: 'DOT/ZZZ:3', currency: 'ZZZ' }, ['8.33333334']],
  ])('has no more places than matter: %s', async (_name, asked, amounts) => {
    const made = await after(asked)
    expect([onPage(made), inApi(made, 'amount')]).toEqual([amounts, amounts])
  })

  test('that is paid as shown is no overpayment, and is all the shop’s', async () => {
    const made = await after({}, dot(5.721))
    expect(outcome(made)).toEqual(['Settled', 'None', [dot(5.721).planck]])
    expect(inApi(made, 'due')).toEqual(['0', '0'])
    const over = await after({}, dot(5.821))
    expect([...outcome(over), inApi(over, 'due')]).toEqual([
      ...['Settled', 'PaidOver', [dot(5.721).planck]],
      ['-0.1', '-0.437'],
    ])
  })

  test.each([
    ['in another token', {}, usdt(10), ['3.433', '15']],
    ['that an exchange has cut', {}, dot(5.64123457), ['0.08', '0.348']],
    ['of a price in the token itself', { currency: 'DOT', amount: '5' }, usdt(10), ['2.712', '11.85']],
  ])('is as short after a part payment %s', async (_name, asked, first, amounts) => {
    const made = await after(asked, first)
    expect([onPage(made), inApi(made, 'due')]).toEqual([amounts, amounts])
  })

  test('is no overpayment when it comes in two parts that the buyer has worked out', async () => {
    expect(outcome(await after({}, dot(2.0009), dot(3.7201)))).toEqual(['Settled', 'None', [dot(5.721).planck]])
  })

  test('that the page shows after any part payment settles it, with nothing owed', () =>
    fc.assert(
      fc.asyncProperty(fc.integer({ min: 100, max: 1e6 }), fc.integer({ min: 1e5, max: 24e6 }), async (cents, part) => {
        const [asked, first] = [{ rates: `DOT/USD:${cents / 1000}` }, usdt(part / 1e6)]
        const [shown] = inApi(await after(asked, first), 'due')
        expect(shown).toMatch(/^\d+(\.\d{1,6})?$/)
        const rest = dot(Number(shown))
        const made = await after(asked, first, rest)
        expect([made.status, made.additionalStatus]).toEqual(['Settled', 'None'])
        expect(accountsOf(made).map(({ owedToBuyer }) => owedToBuyer)).toEqual([0n, 0n])
      }),
    ))

  test('of an invoice that release 0.2.0 stored stays as it was, and so do its status and shares', () => {
    const stored = invoice({ terms: { amount: '25', methods: [{ ...DOT, rate: fromDecimal('4.37') }] } })
    expect(onPage(stored)).toEqual(['5.7208237987'])
    expect(outcome(judged(stored, 30, paid(20, dot(5.721))))).toEqual(['Settled', 'PaidOver', [57_208_237_987n]])
  })
})

describe('a price', () => {
  const RATES = 'DOT/USD:4.37,USD/JPY:150,KWD/USD:3.25,BTC/USD:90000,ETH/USD:3000'
  const till = { ...TILL, starknet: { tokens: ON_STARKNET } }

  test.each([
    ['19.990000000000002', 'USD', '19.99'],
    ['19.989999999999998', 'USD', '19.99'],
    ['19.990000000000002', 'USDT', '19.99'],
    ['0.30000000000000004', 'ETH', '0.3'],
    ['0.099999999999994316', 'BTC', '0.1'],
    ['1.0049999999999999', 'USD', '1.01'],
    ['19.999', 'USD', '20.00'],
    ['19.994', 'USD', '19.99'],
    ['19.5000', 'USD', '19.50'],
    ['1999.50', 'JPY', '2000'],
    ['1.2345', 'KWD', '1.235'],
    ['1.2000004', 'USDT', '1.2'],
    ['0.123456789012345678', 'ETH', '0.123456789012345678'],
    ['999999999999999.99', 'USD', '999999999999999.99'],
  ])('of %s %s is %s', async (amount, currency, taken) => {
    expect((await price({ amount, currency, rates: RATES, till })).amount).toBe(taken)
  })

  test('with float noise is paid by its round amount', async () => {
    expect((await after({ amount: '19.990000000000002' }, usdt(19.99))).status).toBe('Settled')
  })

  test('that rounds to nothing is refused', async () => {
    await expect(price({ amount: '0.004' })).rejects.toThrow('at least 0.01')
  })
})

describe('an invoice that lives over a day', () => {
  const MONTH = { minutes: 30 * 1440, rates: 'DOT/USD:4.37,ETH/USD:3000' }
  const till = { ...TILL, starknet: { tokens: ON_STARKNET } }
  const offered = async (asked) => {
    const { methods, starknet } = await price({ ...MONTH, till, ...asked })
    return [...methods, ...starknet].map(({ name }) => name)
  }

  test.each([
    ['freezes no rate of a token whose price moves', {}, ['USDT', 'USDC']],
    ['by a minute does not either', { minutes: 1441 }, ['USDT', 'USDC']],
    ['begins after the day', { minutes: 1440 }, ['DOT', 'USDT', 'USDC', 'ETH']],
    ['takes its own currency', { currency: 'dot' }, ['DOT', 'USDT', 'USDC']],
    ['takes what the request names', { tokens: ['DOT'], starknetTokens: ['ETH'] }, ['DOT', 'ETH']],
  ])('%s', async (_name, asked, names) => {
    expect(await offered(asked)).toEqual(names)
  })

  test.each([
    ['no stablecoin', [DOT]],
    ['one that is not redeemed', [DOT, { ...USDT, unredeemable: true }]],
  ])('is refused with what to do, where there is %s', async (_name, tokens) => {
    await expect(price({ ...MONTH, till: { ...TILL, tokens } })).rejects.toThrow(/over a day.*name its payment methods/)
  })
})

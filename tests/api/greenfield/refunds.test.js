const { INVOICES, openApi } = require('./support')

const [DOT, USDT] = [10n ** 10n, 10n ** 6n]
let api
beforeAll(async () => (api = await openApi()))
afterEach(() => (api.prices.USD.DOT = '4.20'))
afterAll(() => api.close())

/** An invoice of 21 USD, which is 5 DOT, unless `fields` say otherwise. */
async function paidInvoice(payments = [[5n * DOT]], fields = {}) {
  const invoice = await api.create(fields)
  for (const payment of payments) await api.pay(invoice.id, ...payment)
  const refund = (body) => api.call('POST', `${INVOICES}/${invoice.id}/refund`, body)
  return {
    ...invoice,
    refund,
    custom: (customAmount, customCurrency = 'USD') => refund({ refundVariant: 'Custom', customAmount, customCurrency }),
    stored: async () => (await api.store.get(invoice.id)).refunds.map(({ amount }) => amount),
  }
}

const nonRefundable = { status: 400, body: { code: 'non-refundable' } }
const wrong = (path) => ({ status: 422, body: [{ path }] })

describe('a refund of an invoice', () => {
  test('waits for the operator, links to the invoice’s page, and is not made twice', async () => {
    const invoice = await paidInvoice()
    const asked = { refundVariant: 'RateThen', subtractPercentage: 60, name: 'Broken', paymentMethod: 'BTC' }
    const answers = await Promise.all([invoice.refund(asked), invoice.refund(asked)])
    const [made, repeated] = answers.sort((a, b) => a.status - b.status)
    expect(made.body).toMatchObject({ name: 'Broken', amount: '2', currency: 'DOT', autoApproveClaims: false })
    expect(made.body.viewLink).toBe(invoice.checkoutLink)
    expect(repeated).toMatchObject(nonRefundable)
    const { refunds } = await api.store.get(invoice.id)
    expect(refunds).toEqual([{ ref: made.body.id, amount: { planck: 2n * DOT }, requestedAt: expect.any(Number) }])
  })

  test.each([
    ['CurrentRate', '8.40', '2.5'],
    ['Fiat', '5.25', '4'],
    ['CurrentRate', '2.10', '5'],
    ['RateThen', '8.40', '5'],
  ])('by %s with DOT at %s is %s DOT', async (refundVariant, rate, amount) => {
    const invoice = await paidInvoice()
    api.prices.USD.DOT = rate
    expect((await invoice.refund({ refundVariant })).body).toMatchObject({ amount, currency: 'DOT' })
  })

  test('at the current rate is refused while there is none', async () => {
    const invoice = await paidInvoice()
    delete api.prices.USD.DOT
    expect(await invoice.refund({ refundVariant: 'CurrentRate' })).toMatchObject(wrong('refundVariant'))
    expect(await invoice.stored()).toEqual([])
  })

  test('goes back in each token that was paid, or in those that are named', async () => {
    const payments = [[2n * DOT], [12_600_000n, 'USDT']]
    const [whole, part, named] = [await paidInvoice(payments), await paidInvoice(payments), await paidInvoice(payments)]
    expect((await whole.refund({ refundVariant: 'RateThen' })).body).toMatchObject({ amount: '21', currency: 'USD' })
    expect(await whole.stored()).toEqual([{ planck: 2n * DOT }, { planck: 12_600_000n, assetId: 1984 }])
    expect((await part.custom('10')).body.amounts).toMatchObject([{ amount: '2' }, { amount: '1.6' }])
    await named.refund({ refundVariant: 'RateThen', payoutMethods: ['USDT-CHAIN', 'USDT'] })
    expect(await named.stored()).toEqual([{ planck: 12_600_000n, assetId: 1984 }])
  })

  test('in parts adds up to exactly what was paid, however they round', async () => {
    const planck = 23_809_523_810n
    const invoice = await paidInvoice([[planck]], { amount: '10' })
    for (const amount of ['3.33', '3.33', '3.34']) expect((await invoice.custom(amount)).status).toBe(200)
    expect((await invoice.stored()).reduce((sum, each) => sum + each.planck, 0n)).toBe(planck)
    expect(await invoice.custom('0.01')).toMatchObject(wrong('customAmount'))
  })

  test('of the whole price is what was paid, when that was short within the tolerance', async () => {
    const invoice = await paidInvoice([[20n * USDT, 'USDT']], { checkout: { paymentTolerance: 5 } })
    expect(await invoice.custom('21.01')).toMatchObject(wrong('customAmount'))
    expect((await invoice.custom('21')).body).toMatchObject({ amount: '20', currency: 'USDT' })
  })

  test('leaves out an excess, which goes back by itself', async () => {
    const invoice = await paidInvoice([[6n * DOT]])
    const excess = await invoice.refund({ refundVariant: 'OverpaidAmount' })
    expect(excess.body).toMatchObject({ id: 'excess', amount: '1', currency: 'DOT', autoApproveClaims: true })
    expect(await invoice.stored()).toEqual([])
    expect((await invoice.refund({ refundVariant: 'RateThen' })).body.amount).toBe('5')
  })

  test('is refused until the shop has been paid', async () => {
    for (const payments of [[], [[DOT]], [[5n * DOT, 'DOT', { final: false }]]]) {
      const invoice = await paidInvoice(payments)
      expect(await invoice.refund({ refundVariant: 'RateThen' })).toMatchObject(nonRefundable)
    }
  })

  const custom = (customAmount, customCurrency) => ({ refundVariant: 'Custom', customAmount, customCurrency })
  test.each([
    [{}, 'refundVariant'],
    [{ refundVariant: 'OverpaidAmount' }, 'refundVariant'],
    [{ refundVariant: 'RateThen', customAmount: '1' }, 'customAmount'],
    [{ refundVariant: 'RateThen', subtractPercentage: 100 }, 'subtractPercentage'],
    [{ refundVariant: 'RateThen', subtractPercentage: -10 }, 'subtractPercentage'],
    [{ refundVariant: 'RateThen', payoutMethodId: 'BTC-CHAIN' }, 'payoutMethodId'],
    [custom(undefined, 'USD'), 'customAmount'],
    [custom('1'), 'customCurrency'],
    [custom('0', 'USD'), 'customAmount'],
    [custom('21.01', 'USD'), 'customAmount'],
    [custom('5.0000000001', 'DOT'), 'customAmount'],
    [custom('1.00000000001', 'DOT'), 'customAmount'],
    [custom('1', 'USDT'), 'customAmount'],
    [custom('1', 'EUR'), 'customCurrency'],
  ])('is refused for %j, and nothing is stored', async (body, path) => {
    const invoice = await paidInvoice()
    expect(await invoice.refund(body)).toMatchObject(wrong(path))
    expect(await invoice.stored()).toEqual([])
  })
})

describe('a refund from the WooCommerce plugin', () => {
  const pull = (name, amount = '10.50') =>
    api.call('POST', '/stores/shop/pull-payments', {
      name,
      amount,
      currency: 'USD',
      description: null,
      period: null,
      autoApproveClaims: false,
      paymentMethods: ['DOT_CHAIN', 'USDT_CHAIN'],
      payoutMethods: ['DOT_CHAIN', 'USDT_CHAIN'],
    })

  test.each([
    ['17', 'Refund of order 17; not order 18; sorry'],
    ['WEB 2026 18', 'Refund of order WEB 2026 18; '],
    ['A-19', 'Rückerstattung der Bestellung A-19; kaputt'],
    ['20', '订单退款20; '],
  ])('finds the paid invoice of order %s, not an abandoned one', async (orderId, name) => {
    const abandoned = await paidInvoice([], { metadata: { orderId } })
    const paid = await paidInvoice(undefined, { metadata: { orderId } })
    expect((await pull(name)).body).toMatchObject({ amount: '2.5', currency: 'DOT', viewLink: paid.checkoutLink })
    expect(await pull(name, '10.51')).toMatchObject(wrong('amount'))
    expect([await abandoned.stored(), await paid.stored()]).toEqual([[], [{ planck: 25n * 10n ** 9n }]])
  })

  test('does not guess between two paid invoices, and takes no other pull payment', async () => {
    const fields = { metadata: { orderId: '21' } }
    const both = [await paidInvoice(undefined, fields), await paidInvoice(undefined, fields)]
    expect(await pull('Refund of order 21; ')).toMatchObject({ status: 409, body: { code: 'ambiguous-order' } })
    expect(await pull('Refund of order 404; ')).toMatchObject(nonRefundable)
    expect(await pull('Wages for week 21')).toMatchObject({ status: 404, body: { code: 'not-supported' } })
    for (const invoice of both) expect(await invoice.stored()).toEqual([])
  })
})

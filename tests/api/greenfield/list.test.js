const { formatAccount } = require('../../../lib/support/account')
const { INVOICES, openApi } = require('./support')

let api, first, paid, short
const idsOf = async (query) => (await api.ok('GET', `${INVOICES}?${query}`)).map(({ id }) => id)

beforeAll(async () => {
  api = await openApi()
  first = await api.create({ metadata: { orderId: 7, buyerEmail: 'Buyer@shop.example' } })
  api.clock.jump(60_000)
  paid = await api.create({ metadata: { orderId: '8' }, additionalSearchTerms: ['spring sale'] })
  api.clock.jump(60_000)
  short = await api.create({ metadata: { orderId: "9' OR '1'='1" } })
  await api.pay(paid.id, 21_000_000n, 'USDT')
  await api.pay(short.id, 1_000_000n, 'USDT')
})
afterAll(() => api.close())

describe('listing invoices', () => {
  test('filters by order, status and time', async () => {
    const others = Array.from({ length: 30 }, (_, i) => `orderId=other${i}`).join('&')
    expect(await idsOf('')).toEqual([short.id, paid.id, first.id])
    expect(await idsOf(`orderId=7&${others}&orderId=8`)).toEqual([paid.id, first.id])
    expect(await idsOf(`orderId[]=${encodeURIComponent(short.metadata.orderId)}`)).toEqual([short.id])
    expect(await idsOf('orderId=')).toEqual([])
    expect(await idsOf('status=new')).toEqual([short.id, first.id])
    expect(await idsOf('status=Settled&status=PaidPartial')).toEqual([short.id, paid.id])
    expect(await idsOf('status=New&orderId=8')).toEqual([])
    expect(await idsOf(`startDate=${paid.createdTime}`)).toEqual([short.id, paid.id])
    expect(await idsOf(`startDate=${paid.createdTime}&endDate=${paid.createdTime}`)).toEqual([paid.id])
    expect(await idsOf('skip=1&take=1&includeArchived=false')).toEqual([paid.id])
    expect(await idsOf('take=0')).toEqual([])
  })

  test('finds one by its id, address, transaction, search term or a value of its metadata', async () => {
    const { address, payments } = await api.store.get(paid.id)
    const search = (text) => idsOf(`textSearch=${encodeURIComponent(text)}`)
    for (const text of [paid.id, formatAccount(address, 0), payments[0].extrinsicHash, 'spring sale', '8']) {
      expect(await search(text)).toEqual([paid.id])
    }
    expect(await search('buyer@shop.example')).toEqual([first.id])
    expect(await search('%')).toEqual([])
  })

  test('adds the payment methods when asked', async () => {
    const [{ paymentMethods }] = await api.ok('GET', `${INVOICES}?orderId=8&includePaymentMethods=true`)
    expect(paymentMethods).toEqual(await api.ok('GET', `${INVOICES}/${paid.id}/payment-methods`))
  })

  test.each([
    ['take=-1', 'take'],
    ['take=1&take=2', 'take'],
    ['skip=1e3', 'skip'],
    ['status=Paid', 'status[0]'],
    ['orderId=%00', 'orderId[0]'],
    ['textSearch=%00', 'textSearch'],
    ['startDate=2&endDate=1', 'startDate'],
    ['endDate=1700000000000', 'endDate'],
  ])('refuses %s', async (query, path) => {
    expect(await api.call('GET', `${INVOICES}?${query}`)).toMatchObject({ status: 422, body: [{ path }] })
  })

  describe('more than one batch of them', () => {
    let all
    beforeAll(async () => {
      const { terms } = await api.store.get(first.id)
      const draft = { price: { ...terms, lifetimeMs: 60_000 }, metadata: {}, checkout: {} }
      all = [short.id, paid.id, first.id]
      while (all.length < 205) all.unshift((await api.store.create(draft)).id)
    })
    afterEach(() => jest.restoreAllMocks())

    function afterFirstBatch(act) {
      const { select } = api.store
      jest
        .spyOn(api.store, 'select')
        .mockImplementationOnce(select)
        .mockImplementationOnce(async (...query) => {
          await act()
          return select(...query)
        })
    }

    test('skips and takes across batches', async () => {
      expect(await idsOf('skip=2&take=202')).toEqual(all.slice(2, 204))
      expect(await idsOf('skip=5')).toEqual(all.slice(5))
    })

    test('repeats none when one is made meanwhile', async () => {
      afterFirstBatch(() => api.create())
      expect(await idsOf('')).toEqual(all)
    })

    test('breaks off, so as not to look whole, when the store fails midway', async () => {
      afterFirstBatch(() => api.dropStore())
      await expect(idsOf('')).rejects.toThrow(/terminated|fetch failed/)
    })
  })
})

const { createRefusedSales } = require('../../../lib/invoices/refused-sales')
const { silentLog } = require('../../../lib/support/log')
const { jumpingClock } = require('../../support/clock')
const { INVOICES, openApi } = require('./support')

let api
beforeAll(async () => (api = await openApi()))
afterAll(() => api.close())

const refusalsIn = ({ logged }) =>
  logged
    .splice(0)
    .map((line) => JSON.parse(line))
    .filter(({ msg }) => msg.includes('was refused'))

test.each([
  ['a currency with no rate', { amount: 21.5, currency: 'XYZ' }, /rate in XYZ/],
  [
    'a field that a plugin got wrong',
    { amount: '21.5', currency: 'USD', checkout: { redirectURL: 'x' } },
    /redirectURL/,
  ],
])('a sale that is lost to %s is logged, without its metadata', async (_name, body, reason) => {
  await api.call('POST', INVOICES, { ...body, metadata: { orderId: 'ann@example.com' } })
  expect(api.logged.join()).not.toContain('ann@')
  expect(refusalsIn(api)).toMatchObject([
    { reason: expect.stringMatching(reason), amount: '21.5', currency: body.currency },
  ])
})

test('so is one that a pause costs', async () => {
  const paused = await api.twin({ paused: true })
  await paused.call('POST', INVOICES, { amount: '5' }).finally(paused.close)
  expect(refusalsIn(paused)).toMatchObject([{ reason: expect.stringContaining('SELLER_PAUSED') }])
})

test('a stranger’s request and a slip at the desk are no lost sales', async () => {
  await api.call('POST', INVOICES, { amount: 'x' }, { authorization: 'token wrong' })
  await api.call('POST', INVOICES, { amount: 'x' }, { 'x-requested-with': 'desk' })
  expect(refusalsIn(api)).toEqual([])
})

test('only the last few are kept, cut short, and for a week', () => {
  const clock = jumpingClock()
  const refused = createRefusedSales(silentLog, clock)
  for (let order = 1; order <= 1000; order++) refused.note('x'.repeat(9000), { orderId: `${order}`.padEnd(9000) })
  const { count, latest } = refused.report()
  expect([count, latest.length, latest[0].orderId.trim()]).toEqual([1000, 20, '1000'])
  expect(JSON.stringify(latest).length).toBeLessThan(20_000)
  clock.jump(8 * 86_400_000)
  expect(refused.report().latest).toEqual([])
})

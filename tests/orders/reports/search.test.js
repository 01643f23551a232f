const { openDesk } = require('../../../lib/orders/reports/desk')
const { pickPayment } = require('../../../lib/orders/reports/refund')
const { findPayments } = require('../../../lib/orders/reports/search')
const { openShop, UNIT } = require('../../support/shop')

let shop, desk

beforeAll(async () => {
  shop = await openShop({ network: { blockTime: 100 }, refunds: { autoMax: UNIT } })
  shop.buy({ opId: 'wanted', item: 'My-Name1.sub' })
  shop.buy({ opId: 'longer', item: 'my-name12.sub' })
  shop.buy({ opId: 'held', item: 'wrong-ending.com', amount: 5n * UNIT })
  await shop.reaches('held', { holdReason: 'RefundTooLarge' })
  desk = await openDesk(shop.db, shop.settings)
})
afterAll(() => shop?.close())

test('a name is found without its ending, and a longer one is not taken for it', async () => {
  const find = async (search) => (await findPayments(desk, { search }, 10)).map(({ opId }) => opId)
  expect(await find(' my-name1 ')).toEqual(['wanted'])
  expect(await find('my-name')).toEqual([])
  expect(await find('my-name_')).toEqual([])
})

test('refund takes an opId or a payment id that was pasted with white space', async () => {
  const { id, opId } = await pickPayment(desk, ' held\n', false)
  expect(opId).toBe('held')
  expect(await pickPayment(desk, `\t${id} `, true)).toMatchObject({ id })
})

const { formatAmount } = require('../../../lib/support/amount')
const { ETH, felt, MERCHANT, stagedStarknet, starknetSettings, USDC } = require('../../invoices/starknet/staged')
const { invoiceSettings } = require('../../support/invoices')
const { INVOICES, KEY, openApi } = require('./support')

const settingsWith = (starknet) => ({ invoices: invoiceSettings({ merchantKeys: [KEY], starknet }) })
const idsOf = (methods) => methods.map(({ paymentMethodId }) => paymentMethodId)
const methodsOf = ({ id }, from = api) => from.ok('GET', `${INVOICES}/${id}/payment-methods`)
let api, chain

beforeEach(async () => {
  api = await openApi({ settings: settingsWith(starknetSettings()) })
  Object.assign(api.prices.USD, { USDC: '1', ETH: '2000' })
  chain = stagedStarknet(api.store, { clock: api.clock })
  await chain.follow()
})
afterEach(() => api.close())

test('a Starknet method asks for the price and a suffix, and is paid by exactly that', async () => {
  const invoice = await api.create({
    checkout: { paymentMethods: ['usdc_starknet'], defaultPaymentMethod: 'usdc-Starknet' },
  })
  expect(invoice.checkout).toMatchObject({ paymentMethods: ['USDC-STARKNET'], defaultPaymentMethod: 'USDC-STARKNET' })
  const [{ planck }] = (await api.store.get(invoice.id)).terms.starknet.methods
  const amount = formatAmount(planck, 6)
  expect(amount).toMatch(/^21\.00\d+$/)
  const additionalData = { contract: USDC.contract, decimals: 6, chainId: 'SN_SEPOLIA' }
  expect(await methodsOf(invoice)).toMatchObject([
    { destination: MERCHANT, amount, due: amount, totalPaid: '0', activated: true, additionalData },
  ])

  const transfer = chain.transfer(USDC, planck)
  chain.block(transfer)
  chain.acceptOnL1()
  await chain.follow()
  expect(await methodsOf(invoice)).toMatchObject([
    { due: '0', totalPaid: amount, payments: [{ id: transfer.id, value: amount, status: 'Settled' }] },
  ])
  expect(await api.call('POST', `${INVOICES}/${invoice.id}/refund`, { refundVariant: 'RateThen' })).toMatchObject({
    status: 400,
    body: { code: 'non-refundable', message: expect.stringContaining('your own wallet') },
  })
})

test('a token is a method only on the chain that has it', async () => {
  const ids = ['DOT-CHAIN', 'USDT-CHAIN', 'USDC-STARKNET', 'ETH-STARKNET']
  expect(idsOf(await api.ok('GET', '/stores/shop/payment-methods'))).toEqual(ids)
  expect((await api.create()).checkout.paymentMethods).toEqual(ids)
  expect((await api.create({ checkout: { paymentMethods: ['DOT'] } })).checkout.paymentMethods).toEqual(['DOT-CHAIN'])
  for (const id of ['ETH', 'ETH-CHAIN', 'DOT-STARKNET']) {
    const { status, body } = await api.call('POST', INVOICES, { amount: '1', checkout: { paymentMethods: [id] } })
    expect([status, body[0].message]).toEqual([422, `The payment method must be one of ${ids.join(', ')}.`])
  }
})

test('an outage takes Starknet off new invoices', async () => {
  api.clock.jump(6 * 60_000)
  expect((await api.create()).checkout.paymentMethods).toEqual(['DOT-CHAIN', 'USDT-CHAIN'])
  const { syncStatus } = await api.ok('GET', '/server/info')
  expect(idsOf(syncStatus.filter(({ available }) => !available))).toEqual(['USDC-STARKNET', 'ETH-STARKNET'])
})

test('a method that is no longer watched is not activated', async () => {
  const invoice = await api.create()
  const active = async (from) => idsOf((await methodsOf(invoice, from)).filter(({ activated }) => activated)).slice(2)
  const turnedOff = await api.twin(settingsWith(undefined))
  expect(await active(turnedOff).finally(turnedOff.close)).toEqual([])

  chain.settings.tokens = [ETH]
  await chain.follow()
  expect(await active(api)).toEqual(['ETH-STARKNET'])
  chain.settings.address = felt('77')
  await chain.follow()
  expect(await active(api)).toEqual([])
})

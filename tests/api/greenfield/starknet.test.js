const { starknetAccountsOf } = require('../../../lib/invoices/starknet/books')
const { assignTransfer } = require('../../../lib/invoices/starknet/transfers')
const { writeTill } = require('../../../lib/invoices/store/till')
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

test('a method stays activated when its token is dropped, and not when the address changes or Starknet is off', async () => {
  const invoice = await api.create()
  const active = async (from) => idsOf((await methodsOf(invoice, from)).filter(({ activated }) => activated)).slice(2)
  const turnedOff = await api.twin(settingsWith(undefined))
  expect(await active(turnedOff).finally(turnedOff.close)).toEqual([])

  chain.settings.tokens = [ETH]
  await chain.follow()
  expect(await active(api)).toEqual(['USDC-STARKNET', 'ETH-STARKNET'])
  chain.settings.address = felt('77')
  await chain.follow()
  expect(await active(api)).toEqual([])
})

test('a testnet beside a real seller chain is not listed, and a shop that names it still gets an invoice', async () => {
  await writeTill(api.store.db, { ...(await api.store.till()), starknet: undefined, testnet: false })
  expect(idsOf(await api.ok('GET', '/stores/shop/payment-methods'))).toEqual(['DOT-CHAIN', 'USDT-CHAIN'])
  const invoice = await api.create({ checkout: { paymentMethods: ['DOT', 'ETH-STARKNET'] } })
  expect(invoice.checkout.paymentMethods).toEqual(['DOT-CHAIN'])
})

describe('a sale of 20 USD, of which 1 was paid on the seller chain and 19 on Starknet', () => {
  let invoice
  const refund = (body) => api.call('POST', `${INVOICES}/${invoice.id}/refund`, body)
  const custom = (customAmount, more) =>
    refund({ refundVariant: 'Custom', customAmount, customCurrency: 'USD', ...more })
  const partsOf = ({ amounts }) => amounts.map(({ amount, paymentMethodId }) => `${amount} ${paymentMethodId}`)

  beforeEach(async () => {
    invoice = await api.create({ amount: '20', metadata: { orderId: '17' } })
    await api.pay(invoice.id, 1_000_000n, 'USDT')
    const transfer = chain.transfer(USDC, 19_000_000n)
    chain.block(transfer)
    chain.acceptOnL1()
    await chain.follow()
    await assignTransfer(api.store, transfer.id, invoice.id)
  })

  test('a refund of 15 is owed in full, each part on its own network, and then only 5 are left', async () => {
    const made = await api.ok('POST', '/stores/shop/pull-payments', {
      name: 'Refund of order 17; torn',
      amount: '15',
      currency: 'USD',
    })
    expect([made.amount, partsOf(made)]).toEqual(['15', ['1 USDT-CHAIN', '14 USDC-STARKNET']])
    const stored = await api.store.get(invoice.id)
    expect(stored.refunds).toMatchObject([{ amount: { planck: 1_000_000n } }])
    expect(starknetAccountsOf(stored)).toMatchObject([{ earned: 5_000_000n, owedToBuyer: 14_000_000n }])

    expect((await custom('5.01')).body).toMatchObject([{ message: 'At most 5 USD is left to refund.' }])
    const racing = await Promise.all([custom('5'), custom('5')])
    expect(racing.filter(({ status }) => status === 200).map(({ body }) => partsOf(body))).toEqual([
      ['5 USDC-STARKNET'],
    ])
  })

  test('a refund of all has both parts, and a retry adds none', async () => {
    expect(partsOf((await refund({ refundVariant: 'RateThen' })).body)).toEqual(['1 USDT-CHAIN', '19 USDC-STARKNET'])
    const again = await refund({ refundVariant: 'RateThen', payoutMethods: ['USDC-STARKNET'] })
    expect(again.body.message).toMatch('has a refund already')
  })

  test('a refund that names a method or a token is not cut down to it in silence', async () => {
    expect((await custom('15', { payoutMethods: ['USDT'] })).status).toBe(422)
    expect((await custom('19.5', { customCurrency: 'USDC' })).body).toMatchObject([
      { message: 'At most 19 USDC is left to refund.' },
    ])
    expect(partsOf((await custom('3', { customCurrency: 'USDC' })).body)).toEqual(['3 USDC-STARKNET'])
  })
})

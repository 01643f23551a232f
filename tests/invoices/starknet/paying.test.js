const fc = require('fast-check')
const { marked } = require('../../../lib/invoices/actions')
const { accountsOf } = require('../../../lib/invoices/books')
const { fraction, ONE } = require('../../../lib/invoices/fraction')
const { judge } = require('../../../lib/invoices/judge')
const { withLateDecision } = require('../../../lib/invoices/late')
const { starknetAccountsOf, withRepayment, withStarknetRefundAddress } = require('../../../lib/invoices/starknet/books')
const { candidates } = require('../../../lib/invoices/starknet/offer')
const { assignTransfer, selectTransfers } = require('../../../lib/invoices/starknet/transfers')
const { writeTill } = require('../../../lib/invoices/store/till')
const { priceOf } = require('../../../lib/invoices/terms')
const { eventJson } = require('../../../lib/invoices/webhooks/body')
const { eventsOf } = require('../../../lib/invoices/webhooks/events')
const { freshStore } = require('../../support/invoices')
const { PAYER, USDT, usdt } = require('../staged')
const { ETH, MERCHANT, SENDER, stagedStarknet, starknetSettings, USDC } = require('./staged')

const [MINUTE, WEEK] = [60_000, 7 * 86_400_000]
const IN_DOLLARS = new Map(Object.entries({ USDT: ONE, USDC: ONE, ETH: fraction(3000n) }))

let now = Date.UTC(2026, 0, 1)
let store, close, chain, told
const clock = { now: () => now }
const tell = async (_tx, changes) =>
  told.push(...changes.flatMap(({ before, after }) => eventsOf(before, after).map((event) => ({ event, after }))))

async function open(settings) {
  await store.db.query('TRUNCATE invoices.starknet, invoices.starknet_amount, invoices.starknet_transfer')
  chain = stagedStarknet(store, { clock, settings: starknetSettings(settings) })
  await chain.follow()
}

async function make(asked) {
  const wanted = { amount: '20', currency: 'USD', minutes: 60, tolerance: '0', ...asked }
  const price = await priceOf(wanted, await store.till(), { in: async () => IN_DOLLARS })
  return store.create({ price, metadata: {}, checkout: {} })
}

const asked = ({ terms }, { name } = USDC) => terms.starknet?.methods.find((each) => each.name === name)?.planck
const exact = (invoice, token = USDC) => chain.transfer(token, asked(invoice, token))
const statusOf = async ({ id }) => store.get(id).then((each) => `${each.status} ${each.additionalStatus}`)
const owners = async () =>
  (await selectTransfers(store.db, 'true ORDER BY height, position')).map((each) => each.invoiceId)

async function mine(...transfers) {
  chain.block(...transfers)
  await chain.follow()
}

async function settle(...transfers) {
  chain.block(...transfers)
  chain.acceptOnL1()
  await chain.follow()
}

/** The seller chain is final up to now, and this is what happened at the invoice's address. */
const onSellerChain = ({ id }, deposits = [], outflows = []) =>
  store.change(id, (each) => judge(each, { deposits, outflows }, { height: 100, time: now, top: 100 }))

beforeAll(async () => {
  ;({ store, close } = await freshStore({ clock, sleep: async (ms) => (now += ms), observers: [tell] }))
  await writeTill(store.db, {
    payer: PAYER,
    ownAccounts: [],
    genesisHash: '0x01',
    ss58Prefix: 0,
    tokens: [USDT],
    height: 8,
  })
})
afterAll(() => close())
beforeEach(() => {
  told = []
  return open()
})

test('an exact transfer is Processing on L2 and Settled on L1, and its suffix is no overpayment', async () => {
  const [invoice, other] = [await make(), await make()]
  await mine(exact(invoice, ETH))
  expect(await statusOf(invoice)).toBe('Processing None')
  await settle()
  expect([await statusOf(invoice), await statusOf(other)]).toEqual(['Settled None', 'New None'])
  expect(starknetAccountsOf(await store.get(invoice.id))).toMatchObject([
    { earned: asked(invoice, ETH), owedToBuyer: 0n },
  ])
  const bodies = told.slice(2).map(({ event, after }) => JSON.parse(eventJson(event, after, 0, now)))
  expect(bodies).toMatchObject([
    { type: 'InvoiceReceivedPayment', paymentMethodId: 'ETH-STARKNET', payment: { destination: MERCHANT } },
    { type: 'InvoiceProcessing', overPaid: false },
    { type: 'InvoicePaymentSettled', payment: { status: 'Settled', value: expect.stringMatching(/^0\.0066\d{1,7}$/) } },
    { type: 'InvoiceSettled', overPaid: false },
  ])
})

test('only the first exact transfer within the week counts, and all the others are listed', async () => {
  const [invoice, stale] = [await make(), await make()]
  const wrong = [chain.transfer(USDC, 20_000_000n), chain.transfer(ETH, asked(invoice))]
  await settle(...wrong, exact(invoice), exact(invoice))
  await settle(exact(invoice))
  now += WEEK + 1
  await settle(exact(stale))
  expect(await owners()).toEqual([undefined, undefined, invoice.id, undefined, undefined, undefined])
})

test('a suffix is worth less than a cent and less than 1% of the price, and is never zero', () => {
  const price = fc.bigInt({ min: 1n, max: 10n ** 24n })
  fc.assert(
    fc.property(price, fc.bigInt({ min: 1n, max: 10n ** 7n }), fc.constantFrom(0, 6, 18), (due, cents, decimals) => {
      const { first, step, count } = candidates(due, { dollars: fraction(cents, 100n), decimals })
      const largest = first + step * BigInt(count - 1) - due
      if (count === 0) return
      expect([first > due, largest * 100n < due, largest * cents < 10n ** BigInt(decimals)]).toEqual([true, true, true])
    }),
  )
})

test('no invoice of any price gets an amount that another has had within a week; with none free it is left out', async () => {
  const made = []
  for (const amount of ['0.0004', '0.0004', '0.0004', '0.0004', '0.000401', '0.000401', '0.000401']) {
    made.push(await make({ amount, currency: 'USDC', starknetTokens: ['USDC'] }).then(asked, ({ code }) => code))
  }
  expect(made.slice(0, 3).sort()).toEqual([401n, 402n, 403n])
  expect([made[3], made.slice(4, 6).sort(), made[6]]).toEqual(['NoMethod', [404n, 405n], 'NoMethod'])
  now += WEEK + 11 * MINUTE
  await mine()
  expect(asked(await make({ amount: '0.0004', currency: 'USDC' }))).toBeLessThan(404n)
})

test('an outage withdraws Starknet from new invoices, and keeps those that offered it from expiring', async () => {
  const [paid, unpaid] = [await make(), await make()]
  chain.block(exact(paid))
  now += 61 * MINUTE
  expect((await make()).terms).toMatchObject({ starknet: undefined, methods: [{ name: 'USDT' }] })
  expect((await onSellerChain(unpaid)).status).toBe('New')
  await onSellerChain(paid)
  await mine()
  expect([await statusOf(paid), await statusOf(unpaid)]).toEqual(['Processing None', 'Expired None'])
})

test('a late payment here does not expire an invoice until Starknet has been read past its time', async () => {
  const [onTime, late] = [await make(), await make()]
  chain.block(exact(onTime))
  now += 61 * MINUTE
  for (const invoice of [onTime, late]) {
    expect((await onSellerChain(invoice, [{ id: 'a', height: 20, time: now, amount: usdt(20) }])).status).toBe('New')
  }
  await settle()
  expect(await statusOf(onTime)).toBe('Settled PaidOver')
  expect(withLateDecision(await store.get(late.id), IN_DOLLARS)).toMatchObject({
    status: 'Expired',
    additionalStatus: 'PaidLate',
  })
})

test('nor does a late payment on Starknet, until the seller chain has been read past its time', async () => {
  const invoice = await make()
  const onTime = { id: 'a', height: 20, time: now, amount: usdt(20) }
  now += 61 * MINUTE
  await settle(exact(invoice))
  expect((await store.get(invoice.id)).status).toBe('New')
  expect((await onSellerChain(invoice, [onTime])).status).toBe('Settled')
})

test('a reorg takes a payment back, and one that it only moves is neither lost for a moment nor told twice', async () => {
  const [lost, moved] = [await make(), await make()]
  const transfer = exact(moved)
  await mine(exact(lost), transfer)
  for (let i = 0; i < 4; i++) await mine()
  told = []
  chain.reorg()
  for (let i = 0; i < 4; i++) chain.block()
  await mine(transfer)
  expect([await statusOf(lost), await statusOf(moved), told]).toEqual(['New None', 'Processing None', []])
  expect(await owners()).toEqual([moved.id])
})

test('a reorg to a shorter chain settles nothing, even when that chain reaches L1', async () => {
  const invoice = await make()
  await mine(exact(invoice))
  await mine()
  chain.reorg()
  await settle()
  expect(await statusOf(invoice)).toBe('Processing None')
  await settle()
  expect(await statusOf(invoice)).toBe('New None')
})

test('with L2 finality an invoice settles at once, and stays so when a reorg takes its transfer, which is flagged', async () => {
  await open({ finality: 'l2' })
  const invoice = await make()
  await mine(exact(invoice))
  chain.reorg()
  await mine()
  expect(await statusOf(invoice)).toBe('Settled None')
  expect(await selectTransfers(store.db, 'true')).toMatchObject([{ gone: true, final: true, invoiceId: invoice.id }])
})

test('twins that read at once count a transfer once', async () => {
  const invoice = await make()
  chain.block(exact(invoice))
  await Promise.all([chain.follow(), chain.follow(), chain.follow()])
  expect(told.map(({ event }) => event.type)).toEqual(['InvoiceCreated', 'InvoiceReceivedPayment', 'InvoiceProcessing'])
})

test('the operator assigns a transfer once, and what is above the price is owed until it is noted as repaid', async () => {
  const [invoice, other] = [await make(), await make()]
  const transfer = chain.transfer(USDC, 25_000_000n)
  await settle(transfer)
  await expect(assignTransfer(store, transfer.id, 'nobody')).rejects.toThrow('no such invoice')
  const results = await Promise.allSettled([invoice, invoice].map(({ id }) => assignTransfer(store, transfer.id, id)))
  await expect(assignTransfer(store, transfer.id, other.id)).rejects.toThrow('already belongs')
  const [assigned, ...more] = results.flatMap(({ value }) => value ?? [])
  expect([assigned.status, assigned.additionalStatus, more]).toEqual(['Settled', 'PaidOver', []])
  const repaid = withRepayment(assigned, { contract: USDC.contract, planck: 3_000_000n, at: now })
  expect(starknetAccountsOf(repaid)).toMatchObject([{ earned: 20_000_000n, owedToBuyer: 2_000_000n }])
  expect(() => withRepayment(repaid, { contract: USDC.contract, planck: 2_000_001n, at: now })).toThrow('not owed')
})

test('the money of an invalid invoice is the buyer’s for good once a Starknet address is named', async () => {
  const invoice = await make()
  await store.change(invoice.id, (each) => marked(each, 'Invalid'))
  await settle(exact(invoice))
  const named = withStarknetRefundAddress(await store.get(invoice.id), SENDER, 'buyer')
  expect(starknetAccountsOf(named)).toMatchObject([{ earned: 0n, owedToBuyer: asked(invoice) }])
  expect(() => marked(named, 'Settled')).toThrow('going back')
  expect(() => withStarknetRefundAddress(named, ETH.contract, 'operator')).toThrow('cannot take a refund')
})

test.each([
  ['before Starknet is final, the Starknet payment is owed', true, [0n, true]],
  ['not yet swept when Starknet is final, that second payment is owed', false, [20_000_000n, false]],
])('a buyer pays again on the seller chain: swept %s', async (_name, isSwept, owed) => {
  const invoice = await make()
  await mine(exact(invoice))
  now += MINUTE
  const again = { id: 'a', height: 20, time: now, amount: usdt(20) }
  await onSellerChain(invoice, [again], isSwept ? [{ ...again, id: 'b', reason: 'sale' }] : [])
  await settle()
  const after = await store.get(invoice.id)
  expect([accountsOf(after)[0].owedToBuyer, starknetAccountsOf(after)[0].owedToBuyer === asked(invoice)]).toEqual(owed)
  expect(accountsOf(after)[0].dueToShop).toBe(0n)
})

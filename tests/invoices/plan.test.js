const { marked, withRefundAddress } = require('../../lib/invoices/actions')
const { accountsOf } = require('../../lib/invoices/books')
const { stepsAt } = require('./planned')
const { BUYER, dot, invoice, judged, paid, sent, TREASURY, usdc, usdt } = require('./staged')

const NAMED = { refundAddress: BUYER }
const FROZEN = { failure: 'Assets.Frozen' }

// prettier-ignore
test.each([
  ['the price goes to the treasury', {}, [paid(20, dot(5))], {}, [['sale', dot(5), TREASURY]], []],
  ['what has a record is not sent again', NAMED, [paid(20, dot(6)), sent(25, 'sale', dot(5)), sent(25, 'excess', dot(1))], {}, [], []],
  ['an excess stays until the buyer names an address', {}, [paid(20, dot(6))], {}, [['sale', dot(5), TREASURY]], ['buyer NoRefundAddress']],
  ['an excess goes to the named address', NAMED, [paid(20, dot(6))], {}, [['sale', dot(5), TREASURY], ['excess', dot(1), BUYER]], []],
  ['an excess that no account may hold goes along', NAMED, [paid(20, dot(5.005))], {}, [['sale', dot(5.005), TREASURY]], []],
  ['a short payment goes back after expiry', NAMED, [paid(20, usdt(5))], {}, [['short', usdt(5), BUYER]], []],
  ['a token that was not asked for goes back', NAMED, [paid(20, usdc(5))], {}, [['unasked', usdc(5), BUYER]], []],
  ['a payment that is not final stays', NAMED, [paid(20, dot(5)), paid(81, dot(1))], {}, [['sale', dot(5), TREASURY]], []],
  ['a stranger’s token pins only the deposit, out of the shop’s share', NAMED, [paid(20, dot(6))], { position: { free: dot(5.99).planck } }, [['sale', dot(4.99), TREASURY], ['excess', dot(1), BUYER]], []],
  ['a pinned deposit is held', {}, [paid(20, dot(5)), sent(25, 'sale', dot(4.99))], { position: { free: 0n } }, [], ['shop NotTransferable']],
  ['a frozen asset is held', NAMED, [paid(20, usdt(21))], { position: { frozen: true } }, [], ['shop AssetFrozen', 'buyer AssetFrozen']],
  ['an earlier key’s address is held', { payer: BUYER }, [paid(20, dot(5))], {}, [], ['shop EarlierKey']],
  ['a refund that is not worth its fee is held', NAMED, [paid(20, dot(0.02))], { fee: dot(0.03).planck }, [], ['buyer TooSmall']],
  ['the shop’s sliver leaves before a refund that would burn it', NAMED, [paid(20, usdt(19.99)), sent(25, 'sale', usdt(19.99)), paid(21, dot(1))], {}, [['sale', dot(0.0025), TREASURY]], []],
  ['a refund does not wait for a treasury that cannot take its share', NAMED, [paid(20, usdt(21))], { obstacle: async (_amount, to) => (to === TREASURY ? 'AssetFrozen' : undefined) }, [['excess', usdt(1), BUYER]], ['shop AssetFrozen']],
  ['money that never counted, once recovered, does not pass for the sweep of a later payment', {}, [sent(15, 'recovered', dot(5)), paid(20, dot(5))], { position: { balance: dot(5).planck, free: dot(5).planck } }, [['sale', dot(5), TREASURY]], []],
  ['nor for the return of one', NAMED, [paid(12, dot(1)), sent(15, 'recovered', dot(3)), paid(20, dot(2))], { position: { balance: dot(2).planck, free: dot(2).planck } }, [['short', dot(2), BUYER]], []],
  ['what `recover` took is not owed again', NAMED, [paid(20, usdt(5)), sent(25, 'recovered', usdt(5)), paid(30, usdt(2))], {}, [['short', usdt(2), BUYER]], []],
])('%s', async (_name, fields, happened, view, sends, holds) => {
  expect(await stepsAt(80, invoice(fields), happened, view)).toMatchObject({ sends, holds })
})

test('nothing leaves an open invoice, and nothing wakes it but news', async () => {
  expect(await stepsAt(30, invoice(NAMED), [paid(20, usdt(5))])).toEqual({ sends: [], holds: [], wakeAt: undefined })
})

test.each([
  ['marked', (each) => marked(each, 'Settled')],
  ['given a refund address', (each) => withRefundAddress(each, BUYER, 'buyer', { ownAccounts: [] })],
])('an invoice that was %s after it was judged stays awake until it has an owner', async (_name, since) => {
  expect(await stepsAt(80, invoice(), [paid(20, usdt(5))], { since })).toEqual({ sends: [], holds: [], wakeAt: 0 })
})

test('dust that went along or was burnt is owed to nobody', () => {
  const happened = [
    paid(20, dot(5.005)),
    paid(24, dot(0.001)),
    sent(25, 'sale', dot(5.005)),
    sent(25, 'burnt', dot(0.001)),
  ]
  expect(accountsOf(judged(invoice(), 30, ...happened))).toMatchObject([
    { dueToShop: 0n, owedToBuyer: 0n, waiting: 0n, wentAlong: dot(0.005).planck, burnt: dot(0.001).planck },
  ])
})

test('a transfer that keeps failing is tried ever more rarely, and at once to another address', async () => {
  const tries = [80, 82, 90].map((height) => sent(height, 'short', usdt(5), FROZEN))
  const at = (height, count, fields = NAMED) =>
    stepsAt(height, invoice(fields), [paid(20, usdt(5)), ...tries.slice(0, count)])
  expect(await at(80, 1)).toMatchObject({ sends: [['short', usdt(5), BUYER]], holds: ['buyer TransferFailed'] })
  expect(await at(89, 2)).toEqual({ sends: [], holds: ['buyer TransferFailed'], wakeAt: 90 })
  expect(await at(91, 3)).toMatchObject({ sends: [], wakeAt: 106 })
  expect(await at(91, 3, { refundAddress: TREASURY })).toMatchObject({
    sends: [['short', usdt(5), TREASURY]],
    holds: [],
  })
})

test('a sliver that is to go along with a sweep is held whenever that is', async () => {
  const failures = [paid(20, usdt(20.005)), sent(25, 'sale', usdt(20.005), FROZEN)]
  expect(await stepsAt(30, invoice(NAMED), failures)).toMatchObject({
    sends: [['sale', usdt(20.005), TREASURY]],
    holds: ['shop TransferFailed', 'buyer TransferFailed'],
  })
})

test('a refund of less DOT than an account may hold waits for its receiver to have one, and burns no fee', async () => {
  const before = invoice({ ...NAMED, refunds: [{ ref: 'small', amount: dot(0.009), requestedAt: 0, approvedAt: 1 }] })
  const whenItHas = (balance) =>
    stepsAt(30, before, [paid(20, dot(5)), sent(25, 'sale', dot(5))], { position: { balance } })
  expect(await whenItHas(0n)).toMatchObject({ sends: [], holds: ['buyer ReceiverNotReady'] })
  expect(await whenItHas(dot(0.01).planck)).toMatchObject({ sends: [['refund', dot(0.009), BUYER]], holds: [] })
})

test('a refund after a sale needs the operator, room among the records, and no record of its own', async () => {
  const refund = (ref, whole, approvedAt) => ({ ref, amount: usdt(whole), requestedAt: 0, approvedAt })
  const refunds = [refund('sent', 4, 1), refund('new', 1), refund('fits', 6, 1), refund('over', 3, 1)]
  const records = [sent(30, 'refund', usdt(4), { ref: 'sent' }), sent(31, 'refund', usdt(8), { ref: 'forgotten' })]
  const happened = [paid(20, usdt(20)), sent(25, 'sale', usdt(20)), ...records]
  expect(await stepsAt(40, invoice({ ...NAMED, refunds }), happened)).toMatchObject({
    sends: [['refund', usdt(6), BUYER]],
    holds: ['buyer AwaitingApproval', 'buyer ExceedsPaid'],
  })
})

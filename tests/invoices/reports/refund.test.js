const { availableMarks, marked, stillRefundable, withRefundAddress } = require('../../../lib/invoices/actions')
const { ONE } = require('../../../lib/invoices/fraction')
const { afterForgetting } = require('../../../lib/invoices/restored')
const { proposeRefund } = require('../../../lib/invoices/reports/refund')
const { adviceOnOwed } = require('../../../lib/invoices/starknet/reports/story')
const { stepsAt } = require('../planned')
const { BUYER, DOT, invoice, judged, paid, PAYER, sent, timeOf, USDT, usdt } = require('../staged')

const TILL = { payer: PAYER, ownAccounts: [], ss58Prefix: 0, tokens: [DOT, USDT] }
const STRANGER = `0x${'cc'.repeat(32)}`
const byStranger = (height, amount) => ({ ...paid(height, amount), from: STRANGER })
const asked = (ref, whole) => ({ ref, amount: usdt(whole), requestedAt: 0 })

/** What the command prints, and the invoice once the operator has agreed. */
async function refund(before, wish = {}) {
  const { lines, carryOut } = proposeRefund(before, wish, TILL, 1)
  return { says: lines.join('\n'), after: await carryOut({ change: async (_id, update) => update(before) }) }
}

describe('a refund after a sale that is approved before it has an address', () => {
  const SOLD = [paid(15, usdt(1000)), sent(16, 'sale', usdt(1000))]
  const sale = (refunds, more) => judged(invoice({ terms: { amount: '1000' }, refunds, ...more }), 20, ...SOLD)
  const approvedEarly = async (...refunds) => (await refund(sale(refunds))).after
  const namedBy = (each, address) => withRefundAddress(each, address, 'buyer', TILL)
  const WAITS = { sends: [], holds: ['buyer AwaitingApproval AboveLimit'] }

  test('does not go to whoever names one first, until the operator has seen it', async () => {
    const named = namedBy(await approvedEarly(asked('a', 1000)), STRANGER)
    expect(await stepsAt(30, named, SOLD)).toMatchObject(WAITS)
    const { says, after } = await refund(named)
    expect(says).toMatch('The refund address has paid nothing')
    expect((await stepsAt(30, after, SOLD)).sends).toEqual([['refund', usdt(1000), STRANGER]])
  })

  test('nor to a wallet that has paid a cent, or has had its own money back', async () => {
    const early = { ...(await approvedEarly(asked('a', 1000))), wallets: [STRANGER] }
    for (const amount of [usdt(0.01), usdt(1000)]) {
      const returned = [byStranger(21, amount), sent(22, 'excess', amount, { to: STRANGER })]
      expect(await stepsAt(30, early, [...SOLD, ...returned])).toMatchObject(WAITS)
    }
  })

  test('nor in parts that are each within the limit', async () => {
    const named = namedBy(await approvedEarly(asked('a', 60), asked('b', 60)), STRANGER)
    expect((await stepsAt(30, named, SOLD)).sends).toEqual([])
  })

  test.each([
    ['to the address that paid', 1000, BUYER],
    ['to another, if it is small', 100, STRANGER],
  ])('goes by itself %s', async (_name, whole, to) => {
    const named = namedBy(await approvedEarly(asked('a', whole)), to)
    expect((await stepsAt(30, named, SOLD)).sends).toEqual([['refund', usdt(whole), to]])
  })

  test('goes to an address that the operator names', async () => {
    const { after } = await refund(await approvedEarly(asked('a', 1000)), { to: STRANGER })
    expect((await stepsAt(30, after, SOLD)).sends).toEqual([['refund', usdt(1000), STRANGER]])
  })
})

test('an address that has paid a cent does not pass for the buyer’s', async () => {
  const before = marked(invoice({ refundAddress: STRANGER }), 'Invalid')
  const { says } = await refund(judged(before, 30, byStranger(19, usdt(0.01)), paid(20, usdt(1000))))
  expect(says).toMatch('The refund address has paid 0.01 USDT to this invoice.')
})

test('a refund for which the records leave no room is not promised, and can be declined once approved', async () => {
  const happened = [paid(15, usdt(20)), sent(16, 'sale', usdt(20)), sent(17, 'refund', usdt(15), { ref: 'sent' })]
  const refunds = [{ ...asked('sent', 15), approvedAt: 1 }, asked('over', 10)]
  const { says, after } = await refund(judged(invoice({ refundAddress: BUYER, refunds }), 20, ...happened))
  expect(says).not.toMatch('To be sent')
  expect(says).toMatch(/Not to be sent: refund over of 10 USDT.*more than the shop was paid/)
  const { after: declined } = await refund(after, { decline: true })
  expect(declined.refunds.map(({ ref }) => ref)).toEqual(['sent'])
  expect(stillRefundable(declined, USDT.assetId)).toBe(usdt(5).planck)
})

test.each([
  ['EarlierKey', /recover --key-file/],
  ['TooSmall', /too little/],
])('what is owed and held as %s is not promised', async (reason, advice) => {
  const holds = [{ reason, party: 'buyer', assetId: USDT.assetId }]
  const over = judged(invoice({ holds }), 20, paid(15, usdt(20.5)), sent(16, 'sale', usdt(20)))
  const { says } = await refund(over, { to: BUYER })
  expect(says).not.toMatch('To be sent')
  expect(says).toMatch(advice)
})

describe('money that is owed on Starknet', () => {
  const [contract, sender, named] = ['0xc', '0xb', '0xe']
  const method = { name: 'USDC', contract, decimals: 6, rate: ONE, planck: 20_000_001n, suffix: 1n }
  const payments = [{ id: 't', contract, from: sender, planck: 19_000_000n, time: timeOf(20), final: true }]
  const short = (refundAddress) =>
    invoice({ terms: { starknet: { methods: [method] } }, starknet: { payments, readPastExpiry: true, refundAddress } })

  test('is not called the due of an address that did not pay it', () => {
    const advice = (to) => adviceOnOwed(judged(short(to), 80), TILL)
    expect(advice(named)).toMatch('check that it is the buyer’s')
    expect(advice(sender)).not.toMatch('check')
  })

  test('can be accepted again after a restore, and may have been repaid', () => {
    const restored = judged(afterForgetting(short(sender), timeOf(90)), 95)
    expect(availableMarks(restored)).toContain('Settled')
    expect(adviceOnOwed(restored, TILL)).toMatch('may have forgotten a repayment')
  })
})

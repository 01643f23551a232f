const { marked, withRefundAddress } = require('../../lib/invoices/actions')
const { detailOf } = require('../../lib/web/desk/present')
const { BUYER, DOT, dot, invoice, judged, paid, PAYER, USDT } = require('../invoices/staged')

const TILL = { payer: PAYER, ownAccounts: [PAYER], ss58Prefix: 0, tokens: [DOT, USDT] }
const NO_ADDRESS = { reason: 'NoRefundAddress', party: 'buyer' }
const shown = (each) => detailOf(each, TILL, '', [])
const paidTooLate = (amount) => judged(invoice({ checkout: { monitoringMinutes: 0 } }), 99, paid(80, amount))

describe('on the desk, an invoice whose price came too late', () => {
  const held = { ...paidTooLate(dot(5)), holds: [NO_ADDRESS] }

  test('is told from one that was paid in part', () => {
    expect([held, paidTooLate(dot(4))].map((each) => shown(each).lateUncounted)).toEqual([true, false])
  })

  test('says once how to accept it, also when no hold does, as with money on Starknet', () => {
    const advice = ({ holds, lateAdvice }) => [...holds.map((hold) => hold.advice), lateAdvice].filter(Boolean)
    const once = [expect.stringMatching(/Mark the invoice Settled.*Otherwise it is owed back/)]
    expect([held, { ...held, holds: [] }].map((each) => advice(shown(each)))).toEqual([once, once])
  })

  test.each([
    ['it has been accepted', (each) => marked(each, 'Settled')],
    ['the buyer has named one', (each) => withRefundAddress(each, BUYER, 'buyer', TILL)],
  ])('asks for no refund address once %s, though the processor has yet to look', (_name, decide) => {
    expect([held, decide(held)].map((each) => shown(each).holds.length)).toEqual([1, 0])
  })
})

const { withRefundAddress } = require('../../lib/invoices/actions')
const { withWallet } = require('../../lib/invoices/wallets')
const { BUYER, dot, invoice, judged, paid, TREASURY } = require('./staged')

const TILL = { ownAccounts: [TREASURY] }
const [OTHER, EXCHANGE] = ['01', '02'].map((byte) => `0x${byte.repeat(32)}`)
const begun = (...accounts) => accounts.reduce((each, account) => withWallet(each, account, TILL), invoice())

test('a wallet whose payment never lands is not the refund address, and nor is the exchange that pays instead', () => {
  const after = judged(begun(BUYER), 30, { ...paid(20, dot(6)), from: EXCHANGE })
  expect([after.status, after.refundAddress]).toEqual(['Settled', undefined])
  expect(withRefundAddress(after, OTHER, 'buyer', TILL).refundAddress).toBe(OTHER)
})

test('a wallet is named when its payment is final, and not while a fork can take that away', () => {
  const payment = paid(20, dot(6))
  const seen = judged(begun(OTHER, BUYER), 19, payment)
  expect([seen.payments.length, seen.refundAddress]).toEqual([1, undefined])
  expect(judged(seen, 25).refundAddress).toBeUndefined()
  expect(judged(seen, 25, payment).refundAddress).toBe(BUYER)
})

test('an address that the buyer names meanwhile is not replaced by the wallet', () => {
  const named = withRefundAddress(begun(BUYER), OTHER, 'buyer', TILL)
  expect(judged(named, 25, paid(20, dot(6))).refundAddress).toBe(OTHER)
})

test('whoever has the link cannot make the list grow, or put an account of the seller on it', () => {
  const many = Array.from({ length: 30 }, (_, i) => `0x${String(10 + i).repeat(32)}`)
  expect(begun(...many).wallets).toEqual(many.slice(-10))
  expect(() => begun(TREASURY)).toThrow('cannot take a refund')
})

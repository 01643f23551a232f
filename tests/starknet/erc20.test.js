const { TRANSFER, paymentsIn, readTransfer } = require('../../lib/starknet/erc20')

const felt = (value) => `0x${value.toString(16).padStart(64, '0')}`
const [TOKEN, FROM, TO] = [0x70, 0xa, 0xb].map(felt)
const event = (keys, data) => ({ from_address: TOKEN, keys: [TRANSFER, ...keys], data })
const transfer = (amount) => event([FROM, TO], [amount, 0].map(felt))

function paid(events, more) {
  const receipt = { type: 'INVOKE', execution_status: 'SUCCEEDED', actual_fee: { amount: felt(7) }, events, ...more }
  return paymentsIn(receipt, { address: TO, contracts: [TOKEN] }).map(({ planck }) => planck)
}

test('both layouts have the same words in the same order, with the low half of the amount first', () => {
  const amount = [5, 1].map(felt)
  const read = { contract: TOKEN, from: FROM, to: TO, planck: 2n ** 128n + 5n }
  expect([event([FROM, TO], amount), event([], [FROM, TO, ...amount])].map(readTransfer)).toEqual([read, read])
})

test.each([
  ['an NFT’s, whose id is among the keys', event([FROM, TO, felt(5), felt(0)], [])],
  ['one with an amount of one word', event([FROM, TO], [felt(5)])],
  ['one with a half of more than 128 bits', transfer(2n ** 128n)],
])('a Transfer has no amount if it is %s', (_name, odd) => {
  expect(readTransfer(odd)).toBeUndefined()
})

test('only the last event is the fee, though a payment has the same amount', () => {
  expect(paid([transfer(7), transfer(7)])).toEqual([7n])
})

test('a message from L1 has no fee among its events', () => {
  expect(paid([transfer(7)], { type: 'L1_HANDLER' })).toEqual([7n])
})

test('a reverted transaction pays nothing, whatever events its receipt has', () => {
  expect(paid([transfer(9), transfer(7)], { execution_status: 'REVERTED' })).toEqual([])
})

const { SLOT_MS, slotAt } = require('../../../lib/invoices/addresses')
const { advanced, isDue, LEASE_MS, underKey, whyClosed } = require('../../../lib/invoices/identity/claim')

const [KEY, NEXT_KEY] = ['0x01', '0x02']
const NOW = Date.UTC(2027, 0, 1)

const store = (id, standing, more) => ({ id, standing, payer: KEY, height: -1, nonce: -1, opensAt: 0, closesAt: 0, ...more })
const chain = (ids, more) => ({
  height: 100,
  time: NOW,
  nonce: ids.length,
  startBlock: 0,
  hasHadStore: false,
  claims: ids.map((id) => ({ store: id, time: NOW })),
  ...more,
})
const isOpen = (claim, time, payer = KEY) => whyClosed(claim, payer, slotAt(time)) === undefined

test.each([
  ['new', [], 'new'],
  ['new', ['ours'], 'held'],
  ['new', ['other'], 'second'],
  ['inherited', [], 'inherited'],
  ['inherited', ['other'], 'replaced'],
  ['rekeyed', ['other'], 'replaced'],
  ['held', ['ours', 'other'], 'replaced'],
  ['takingOver', ['other'], 'takingOver'],
  ['takingOver', ['other', 'ours'], 'held'],
  // Or two restored stores would take the key from each other for ever.
  ['takingOver', ['ours', 'other'], 'replaced'],
])('a store that is %s and sees the claims %j is %s', (before, claims, after) => {
  expect(advanced(store('ours', before), chain(claims)).standing).toBe(after)
})

test.each([0, 1, SLOT_MS - 1])('no slot is open to both stores, though the first never sees the claim (%d)', (offset) => {
  const time = NOW + offset
  const first = advanced(store('first', 'held'), chain(['first'], { time }))
  const claims = ['first', 'next'].map((id) => ({ store: id, time }))
  const next = advanced(store('next', 'takingOver'), chain([], { claims, nonce: 2, time }))
  const times = Array.from({ length: LEASE_MS / SLOT_MS + 5 }, (_, i) => NOW + i * SLOT_MS)
  const [ofFirst, ofNext] = [first, next].map((claim) => times.filter((each) => isOpen({ ...claim, closesAt: claim === next ? Infinity : claim.closesAt }, each)))
  expect([ofFirst[0], ofNext.at(-1)]).toEqual([times[0], times.at(-1)])
  expect(ofFirst.at(-1)).toBeLessThan(ofNext[0])
})

test('a store with invoices from before claims makes more while it cannot pay for its own', () => {
  const claim = advanced(store('ours', 'inherited'), chain([], { nonce: 9 }))
  expect([isOpen(claim, NOW), isDue(claim)]).toEqual([true, true])
})

test('a new index that starts after blocks in which the key signed cannot vouch for the store', () => {
  const claim = store('ours', 'held', { height: 50, nonce: 3 })
  const standing = (view) => advanced(claim, chain([], view)).standing
  expect(standing({ startBlock: 60, nonce: 4 })).toBe('replaced')
  expect(standing({ startBlock: 60, nonce: 3 })).toBe('held')
  expect(standing({ startBlock: 51, nonce: 4 })).toBe('held')
})

test('a new key closes the old one’s addresses at once, and does not bring back a store that was replaced', () => {
  const held = advanced(store('ours', 'held'), chain(['ours']))
  expect([isOpen(held, NOW), isOpen(underKey(held, NEXT_KEY), NOW)]).toEqual([true, false])
  const claimed = advanced(underKey(held, NEXT_KEY), chain(['ours']))
  expect([isOpen(claimed, NOW, KEY), isOpen(claimed, NOW, NEXT_KEY)]).toEqual([false, true])
  expect(isDue(underKey(store('ours', 'replaced'), NEXT_KEY))).toBe(false)
})

const { SLOT_MS, slotAt } = require('../../../lib/invoices/addresses')
const { advanced, isDue, isSharing, LEASE_MS, underKey, whyClosed } = require('../../../lib/invoices/identity/claim')

const [KEY, NEXT_KEY] = ['0x01', '0x02']
const NOW = Date.UTC(2027, 0, 1)

const store = (id, standing, more) => ({
  id,
  standing,
  payer: KEY,
  height: -1,
  nonce: -1,
  opensAt: 0,
  aloneAt: 0,
  closesAt: 0,
  ...more,
})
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

describe.each([0, 1, SLOT_MS - 1])('stores that never see the next claim, %d ms into a slot', (offset) => {
  const SLOTS = Array.from({ length: (3 * LEASE_MS) / SLOT_MS }, (_, i) => slotAt(NOW) + i)
  const CLAIMS = [
    { store: 'first', takesOver: false, time: NOW + offset },
    { store: 'second', takesOver: true, time: NOW + offset + 60_000 },
    { store: 'third', takesOver: true, time: NOW + offset + 120_000 },
  ]

  /** The slots and counters of the store with the last of `claims`, which saw no other until `time`. */
  function rangesOf(claims, time, view) {
    const { store: id, takesOver } = claims.at(-1)
    const claim = advanced(store(id, takesOver ? 'takingOver' : 'new'), chain([], { claims, time, ...view }))
    const open = SLOTS.filter((slot) => !whyClosed(claim, KEY, slot))
    return open.map((slot) => `${slot} ${isSharing(claim, slot) ? 'spare' : 'usual'}`)
  }
  const [first, second] = [1, 2].map((count) => rangesOf(CLAIMS.slice(0, count), CLAIMS[count].time))

  test.each([
    ['the claims before it', CLAIMS, {}],
    ['only its own claim', CLAIMS.slice(2), { startBlock: 90 }],
  ])('share no address with one whose index has %s', (_name, claims, view) => {
    const third = rangesOf(claims, NOW + 3 * LEASE_MS, { nonce: 3, ...view })
    const all = [...first, ...second, ...third]
    expect(new Set(all).size).toBe(all.length)
    expect(third.at(-1)).toBe(`${SLOTS.at(-1)} usual`)
  })

  test('do not keep the first that takes over waiting', () => expect(second[0]).toBe(`${SLOTS[0]} spare`))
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

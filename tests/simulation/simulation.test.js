const { fork } = require('node:child_process')
const { once } = require('node:events')
const { join } = require('node:path')
const { createShell } = require('../support/cli')

const SLOW = 600_000
const shell = createShell()
const env = { TEST_POSTGRES_URL: process.env.TEST_POSTGRES_URL }
let player, ended

beforeAll(() => {
  player = fork(join(__dirname, 'pinned.js'), { env, execArgv: [] })
  ended = once(player, 'exit')
})

afterAll(async () => {
  if (player.connected) player.disconnect()
  await Promise.all([ended, shell.stopAll()])
}, SLOW)

/** The summary of some runs. They are much faster outside jest. */
async function play(asked) {
  const died = ended.then(([code]) => Promise.reject(new Error(`The simulation ended with ${code}`)))
  player.send(asked)
  return (await Promise.race([once(player, 'message'), died]))[0]
}

const upTo = (last) => Array.from({ length: last }, (_, i) => i + 1)

async function expectFound({ seed, kind, ...asked }) {
  const { failures } = await play({ ...asked, seeds: [seed] })
  expect(failures).toEqual([{ seed, kinds: expect.arrayContaining([kind]) }])
}

describe('orders', () => {
  test(
    'every kind of fault strikes, and no promise is broken',
    async () => {
      const { report, faultsByKind, payments, seen, reindexed, orders, runs } = await play({ seeds: upTo(16) })
      expect(report).toBe('')
      expect(Object.entries(faultsByKind).filter(([, count]) => count === 0)).toEqual([])
      expect(Math.min(...Object.values(payments), ...Object.values(seen), reindexed)).toBeGreaterThan(0)
      expect(orders).toBeGreaterThan(50 * runs)
    },
    SLOW,
  )

  test.each([
    [76, 'blockage', 'a refund in another token stands behind a refused one'],
    [466, 'restore', 'a copy of minutes ago, on a stuck node, signs with a spent nonce'],
    [640, 'blockage', 'a refused refund follows one receipt after another'],
  ])(
    'nor in seed %i, with a %s: %s',
    async (seed, fault) => {
      const { report, faultsByKind } = await play({ seeds: [seed] })
      expect([report, faultsByKind[fault] > 0]).toEqual(['', true])
    },
    SLOW,
  )

  test.each([
    ['nonce-lock', 1, 'refunded-twice'],
    ['finality', 5, 'sent-before-final'],
    ['host-finality', 1, 'sent-before-verdict'],
    ['rejection-record', 1, 'delivered-and-refunded'],
    ['catch-up', 16, 'delivered-and-refunded'],
    ['key-check', 8, 'delivered-twice'],
    ['back-off', 28, 'fees-burnt'],
  ])('without the %s, seed %i finds %s', (without, seed, kind) => expectFound({ without, seed, kind }), SLOW)
})

describe('invoices', () => {
  test(
    'they are paid on both chains among faults, and no promise is broken',
    async () => {
      const seeds = [1, 9, 14, 17]
      const { report, faultsByKind, seen, payments, starknetPayments } = await play({ invoices: true, seeds })
      expect(report).toBe('')
      const kinds = [
        'priceMove',
        'wrongClock',
        'secondStore',
        'storeRestore',
        'restoreWithNewKey',
        'starknetReorg',
        'starknetOutage',
      ]
      expect(kinds.filter((kind) => !faultsByKind[kind])).toEqual([])
      const counts = [starknetPayments, payments - starknetPayments, seen['Starknet: assigned']]
      expect(Math.min(...counts)).toBeGreaterThan(0)
    },
    SLOW,
  )

  test.each([
    ['late-rate', 14, 'untrue-status'],
    ['one-store', 9, 'address-reused'],
    ['store-keys', 17, 'refunded-twice'],
    ['merge-decisions', 5, 'decision-undone'],
    ['heights', 2, 'wrong-payments'],
    ['first-slot', 8, 'address-reused'],
    ['unique-amount', 1, 'amount-reused'],
    ['starknet-finality', 1, 'untrue-status'],
  ])(
    'without %s, seed %i finds %s',
    (without, seed, kind) => expectFound({ invoices: true, without, seed, kind }),
    SLOW,
  )
})

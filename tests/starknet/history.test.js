const { followStarknet } = require('../../lib/invoices/starknet/follow')
const { selectTransfers } = require('../../lib/invoices/starknet/transfers')
const { starknetAddress, transferEvent } = require('../../lib/sandbox/starknet')
const { silentLog } = require('../../lib/support/log')
const { freshStore } = require('../support/invoices')
const { ETH, MERCHANT, STRANGER, STRK, USDC, connect, pay, startStarknet } = require('./staged')

const NOW = Date.UTC(2026, 0, 1)
const HUGE = 2n ** 128n + 5n
let store, close

beforeAll(async () => ({ store, close } = await freshStore()))
afterAll(() => close())

/** More than a sample holds, so that the search goes on to filters and to the gateway. ETH has the old layout. */
function busyBlocks(chain, count) {
  for (let i = 0; i < count; i++) {
    chain.strangers(35, { contract: USDC.contract })
    chain.strangers(35, { contract: ETH.contract, layout: 'legacy' })
    chain.produceBlock()
  }
}

/** Plays the history, with `follow` reading along. Returns the rows that it should leave, by height. */
async function play(chain, follow) {
  const rows = []
  function expectRow(hash, { contract }, planck, n = 0) {
    const row = { id: `${hash}-${n}`, transactionHash: hash, contract, planck, from: STRANGER }
    rows.push({ ...row, height: chain.head.height + 1 })
  }
  const paid = ({ contract }, amount, options) =>
    expectRow(pay(chain, amount, { contract, from: STRANGER, ...options }), { contract }, amount)
  const event = ({ contract }, amount, more) =>
    transferEvent({ contract, amount, from: STRANGER, to: MERCHANT, ...more })

  paid(USDC, 11n)
  paid(ETH, HUGE, { layout: 'legacy' })
  pay(chain, 12n, { reverted: true })
  pay(chain, 13n, { contract: starknetAddress('a lookalike') })
  busyBlocks(chain, 2)
  const batch = chain.submit([event(STRK, 21n), event(USDC, 22n, { to: STRANGER }), event(USDC, 23n)])
  expectRow(batch, STRK, 21n)
  expectRow(batch, USDC, 23n, 1)
  busyBlocks(chain, 2)
  paid(USDC, 31n, { layout: 'legacy' })
  paid(STRK, 32n, { fromL1: true })
  pay(chain, 33n, { from: MERCHANT })
  busyBlocks(chain, 3)
  chain.acceptOnL1()

  pay(chain, 41n)
  chain.produceBlock()
  const moved = pay(chain, 42n, { from: STRANGER })
  const { transactions } = chain.produceBlock()
  expect((await follow()).slice(-2)).toMatchObject([41n, 42n].map((planck) => ({ planck, final: false })))

  chain.reorg(2)
  chain.produceBlocks(2)
  chain.pending.push(...transactions)
  expectRow(moved, USDC, 42n)
  paid(ETH, 51n, { layout: 'legacy' })
  busyBlocks(chain, 2)
  chain.acceptOnL1()
  paid(USDC, 61n)
  chain.produceBlock()
  pay(chain, 71n)
  const inBlock = ({ height }) => ({ blockHash: chain.blocks[height].hash, time: NOW, final: height <= chain.l1Height })
  return rows.map((row) => ({ ...row, ...inBlock(row), chainId: 'SN_SANDBOX', assigned: false, gone: false }))
}

/** Stages a Starknet, reads the history from it, and compares the rows. The merchant is the sequencer, so it gets every fee. */
async function expectRows({ node: quirks, gateway: gatewayOptions, diesAfter = Infinity }) {
  await store.db.query('TRUNCATE invoices.starknet, invoices.starknet_transfer')
  const starknet = await startStarknet({ clock: { now: () => NOW }, sequencer: MERCHANT, gateway: gatewayOptions })
  const { chain, node, gateway } = starknet
  Object.assign(node, { pageSize: 40, blocksPerPage: 2 }, quirks)
  if (gateway) gateway.diesAfter = diesAfter
  // Every fee would cost a call for its receipt.
  const { submit } = chain
  chain.submit = (events, options) => {
    const isOurs = events.some(({ keys, data }) => [...keys, ...data].includes(MERCHANT))
    return submit.call(chain, events, { fee: isOurs ? 21n : 0n, ...options })
  }
  const source = connect([starknet], { gateway, blocksPerRead: 5, gatewayPauseMs: 0 })
  async function follow() {
    while (await followStarknet({ source, store, settings: source.settings, log: silentLog }));
    return selectTransfers(store.db, 'true ORDER BY height, position')
  }
  const expected = await play(chain, follow)
  expect(await follow()).toEqual(expected)
  return { gateway, warnings: source.warnings }
}

describe('one history, with both layouts, a reorg, a reverted transaction, fees and pages, gives the same rows', () => {
  test.each([
    ['of version 0.10', {}],
    ['of version 0.9 that keeps no old state', { specVersion: '0.9.0', keptStates: 1 }],
    ['that pads its felts and ignores the keys after an empty one', { padsFelts: true, stopsAtEmptyKey: true }],
    ['that refuses large pages and long ranges', { largestChunk: 30, longestRange: 3 }],
  ])('through a node %s', async (_name, node) => {
    expect((await expectRows({ node })).warnings).toEqual([])
  })

  test('through the gateway', async () => {
    const { gateway, warnings } = await expectRows({ gateway: { blocksPerWorker: 3 } })
    expect(warnings).toEqual([])
    expect(gateway.eventsServed).toBeGreaterThan(7 * 35)
  })

  test.each([
    ['in the middle of its first reading', 2],
    ['after several queries', 10],
  ])('when the gateway dies %s', async (_name, diesAfter) => {
    const { gateway, warnings } = await expectRows({ gateway: { blocksPerWorker: 3 }, diesAfter })
    expect(gateway.queries).toBe(diesAfter)
    expect(warnings).toEqual([expect.stringMatching(/gateway does not answer.*Reading by RPC/)])
  })
})

const { StarknetChain } = require('../../lib/sandbox/starknet')
const { USDC, amountsRead, connect, payInBlocks, startGateway, startNode } = require('./staged')

const AMOUNTS = [1n, 2n, 3n, 4n]
const TRAFFIC = 70
let chain, served

/** In the old layout, so the events that a gateway has served tell how many blocks were read from it. */
function busyChain(chainId) {
  const made = new StarknetChain({ chainId })
  payInBlocks(made, AMOUNTS, { strangers: TRAFFIC - 1, layout: 'legacy' })
  return made
}

beforeEach(async () => {
  chain = busyChain('SN_MAIN')
  served = await startNode(chain)
})

async function readThrough(gateway, options) {
  const source = connect([served], { gateway, tokens: [USDC], ...options })
  expect(await amountsRead(source)).toEqual(AMOUNTS)
  return { blocks: gateway.eventsServed / TRAFFIC, warnings: source.warnings }
}

test.each([
  ['above the last block on L1', { l1Height: 2, lag: 0 }, 2],
  ['where the gateway ends', { l1Height: 4, lag: 1 }, 3],
])('RPC takes over %s', async (_name, { l1Height, lag }, blocks) => {
  chain.acceptOnL1(l1Height)
  const gateway = Object.assign(await startGateway(chain), { lag })
  expect(await readThrough(gateway)).toEqual({ blocks, warnings: [] })
})

test.each([
  ['its key', 'the key', 4, []],
  ['no key', undefined, 0, [expect.stringContaining('wants a key')]],
  ['another key', 'a guess', 0, [expect.stringContaining('refused its key')]],
])('a gateway that wants a key is given %s', async (_name, gatewayKey, blocks, warnings) => {
  chain.acceptOnL1()
  const gateway = await startGateway(chain, { key: 'the key' })
  expect(await readThrough(gateway, { gatewayKey })).toEqual({ blocks, warnings })
})

test('a gateway of another chain is not believed', async () => {
  chain.acceptOnL1()
  const { warnings } = await readThrough(await startGateway(busyChain('SN_SEPOLIA')))
  expect(warnings).toEqual([expect.stringContaining('check STARKNET_GATEWAY_URL')])
})

test('an amount comes from the node’s receipt, whatever the gateway says', async () => {
  chain.acceptOnL1()
  const blocks = JSON.parse(JSON.stringify(chain.blocks, (key, value) => (key === 'fee' ? 0 : value)))
  blocks[2].transactions.at(-1).events[0].data[2] = '0x64'
  expect(await readThrough(await startGateway({ blocks }))).toEqual({ blocks: 4, warnings: [] })
})

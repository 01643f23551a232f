const { MERCHANT, STRANGER, USDC, amountsRead, connect, pay, payInBlocks, startStarknet } = require('./staged')

const AMOUNTS = [1n, 2n, 3n, 4n, 5n]
const SAMPLE = 64

/** Five payments in a token that has `strangers` other transfers in each of their blocks. */
async function busy({ strangers = 100, layout, gateway } = {}) {
  const starknet = await startStarknet({ gateway })
  starknet.chain.produceBlock()
  payInBlocks(starknet.chain, AMOUNTS, { strangers, layout })
  starknet.chain.acceptOnL1()
  return { ...starknet, source: connect([starknet], { tokens: [USDC], gateway: starknet.gateway }) }
}

test('the node is asked to filter, so twenty times the traffic costs no more', async () => {
  const costs = []
  for (const strangers of [20, 400]) {
    const { node, source } = await busy({ strangers })
    expect(await amountsRead(source, 1)).toEqual(AMOUNTS)
    costs.push({ calls: node.calls, events: node.eventsServed })
  }
  expect(costs[0].events).toBe(SAMPLE + AMOUNTS.length)
  expect(costs[1]).toEqual(costs[0])
})

test('and so is the gateway', async () => {
  const { node, gateway, source } = await busy({ gateway: true })
  expect([await amountsRead(source, 1), node.eventsServed, gateway.eventsServed]).toEqual([AMOUNTS, SAMPLE, 5])
})

test('what the merchant spends does not make it read all the traffic', async () => {
  const { chain, node, source } = await busy()
  pay(chain, 7n, { from: MERCHANT, to: STRANGER })
  chain.produceBlock()
  expect([await amountsRead(source, 1), node.eventsServed]).toEqual([AMOUNTS, SAMPLE + 5 + 1])
})

test('the old layout has no receiver to filter by, so all of its traffic is read, page by page', async () => {
  const { node, source } = await busy({ strangers: 400, layout: 'legacy' })
  expect([await amountsRead(source, 1), node.eventsServed]).toEqual([AMOUNTS, SAMPLE + 5 * 401])
})

test.each([
  ['the balance shows that the filter has missed it', Infinity],
  ['the node has no balance of that time', 1],
])('a payment in the old layout is found after a sample of the new, when %s', async (_name, keptStates) => {
  const { chain, node, source } = await busy()
  node.keptStates = keptStates
  payInBlocks(chain, [6n], { layout: 'legacy' })
  expect(await amountsRead(source, 1)).toEqual([...AMOUNTS, 6n])
})

test('pages that are empty, and not the last, do not end the search', async () => {
  const { chain, node, source } = await busy()
  node.blocksPerPage = 2
  chain.produceBlocks(7)
  payInBlocks(chain, [6n])
  expect(await amountsRead(source, 7)).toEqual([6n])
})

test('a Transfer in neither layout is warned of once, and stops the reading if it names the merchant', async () => {
  const { chain, source } = await busy({ strangers: 0 })
  const [selector] = chain.head.transactions[0].events[0].keys
  const odd = (to) => chain.submit([{ contract: USDC.contract, keys: [selector, STRANGER], data: [to] }])
  for (let i = 0; i < 2; i++) odd(STRANGER)
  chain.produceBlock()
  expect([await amountsRead(source), source.warnings]).toEqual([AMOUNTS, [expect.stringContaining('cannot be read')]])
  odd(MERCHANT)
  chain.produceBlock()
  await expect(amountsRead(source)).rejects.toThrow(`take ${USDC.contract} out of STARKNET_TOKENS`)
})

const { HttpAgent, HttpClient } = require('@subsquid/http-client')
const { SubstrateArchive } = require('@subsquid/substrate-processor/lib/ds-archive')
const { ArchiveClient } = require('@subsquid/util-internal-archive-client')
const { calls, startGateway } = require('../../lib/sandbox')
const { ALICE, BOB, DOT, TREASURY, buy, sellerChain } = require('./rig')
const { allowSdkHttp } = require('./sdk-http')

allowSdkHttp()

const KEY = 'sandbox-key'
const agent = new HttpAgent({})
let chain, gateway, client

beforeAll(async () => {
  chain = await sellerChain({ finalityLag: 1 })
  chain.addProxy(BOB, ALICE)
  chain.produceBlocks(2)
  chain.submit(ALICE, calls.proxy(BOB, buy('a')))
  chain.produceBlocks(11)
  gateway = await startGateway(chain, { blocksPerWorker: 10 })
  client = new ArchiveClient({ http: new HttpClient({ agent, log: null }), url: gateway.url })
})
afterAll(() => gateway.stop())

const query = (rest) => client.query({ type: 'substrate', fromBlock: 1, ...rest })
const heights = async (rest) => (await query(rest)).map(({ header }) => header.number)

test('its height is the finalized one', async () => expect(await client.getHeight()).toBe(12))

describe('with a key', () => {
  let keyed
  beforeAll(async () => (keyed = await startGateway(chain, { key: KEY })))
  afterAll(() => keyed.stop())
  const bearer = { authorization: `Bearer ${KEY}` }
  const askRouter = (headers) => fetch(`${keyed.url}/1/worker`, { headers })

  test('its height is still public', async () => expect(await (await fetch(`${keyed.url}/height`)).text()).toBe('12'))

  test.each([{}, { token: KEY }, { authorization: 'Bearer another' }])('its router refuses %j', async (headers) => {
    const response = await askRouter(headers)
    expect([response.status, (await response.json()).error]).toEqual([403, 'CREDENTIALS_INVALID'])
  })

  test("its workers take the router's token, and not the key", async () => {
    const named = await askRouter(bearer)
    const worker = await named.text()
    const body = JSON.stringify({ type: 'substrate', fromBlock: 1 })
    const statusWith = async (headers) => (await fetch(worker, { method: 'POST', headers, body })).status
    expect(await statusWith(bearer)).toBe(401)
    expect(await statusWith({ 'x-sqd-auth': named.headers.get('x-sqd-auth') })).toBe(200)
  })
})

test("an answer has the range's ends and the blocks that match, as far as one worker goes", async () => {
  expect(await heights({ events: [{ name: ['Balances.Transfer'] }] })).toEqual([1, 3, 9])
  expect(await heights({ events: [{ name: [] }] })).toEqual([1, 9])
  expect(await heights({ events: [{}], toBlock: 4 })).toEqual([1, 2, 3, 4])
  expect(await heights({ includeAllBlocks: true, fromBlock: 10 })).toEqual([10, 11, 12])
})

test('only the selected fields are sent', async () => {
  const [, block] = await query({
    events: [{ name: ['Balances.Transfer'] }],
    fields: { event: { args: true, name: false } },
  })
  const { hash, parentHash } = chain.block(3)
  const args = { from: BOB, to: TREASURY, amount: `${DOT}` }
  expect(block.header).toEqual({ number: 3, hash, parentHash })
  expect(block.events).toEqual([{ index: expect.any(Number), extrinsicIndex: 1, callAddress: [0, 0], args }])
})

const TRANSFER = { name: ['Balances.Transfer'] }
const BATCH = { name: ['Utility.batch_all'] }
test.each([
  [{ events: [{ ...TRANSFER, call: true }] }, 'transfer_keep_alive Transfer'],
  [{ events: [{ ...TRANSFER, stack: true, extrinsic: true }] }, '#1 batch_all proxy transfer_keep_alive Transfer'],
  [{ calls: [{ ...BATCH, extrinsic: true }] }, '#1 batch_all'],
  [{ calls: [{ ...BATCH, stack: true }] }, 'batch_all proxy'],
  [{ calls: [{ ...BATCH, subcalls: true }] }, 'batch_all remark transfer_keep_alive'],
  [{ calls: [{ name: ['Balances.transfer_keep_alive'], events: true }] }, 'transfer_keep_alive Transfer Withdraw'],
])('%j brings what it relates to', async (request, expected) => {
  const [, block] = await query({ ...request, fields: { call: { name: true }, event: { name: true } } })
  const names = (items) => items.map(({ name }) => name.split('.')[1]).sort()
  const items = [...block.extrinsics.map(({ index }) => `#${index}`), ...names(block.calls), ...names(block.events)]
  expect(items.join(' ')).toBe(expected)
})

test('a malformed query is refused', async () => {
  await expect(query({ events: [{ names: [] }] })).rejects.toThrow('Got 400')
})

test("the SDK's own data source reads it from end to end", async () => {
  const rpc = { call: jest.fn((method, params) => chain.request(method, params)) }
  const request = { events: [{ ...TRANSFER, stack: true, extrinsic: true }] }
  const blocks = []
  for await (const batch of new SubstrateArchive({ client, rpc }).getFinalizedBlocks(
    [{ range: { from: 1 }, request }],
    true,
  )) {
    blocks.push(...batch.blocks)
  }
  expect(blocks.map(({ header }) => header.height)).toEqual([1, 3, 9, 10, 12])
  expect(blocks[1].events[0].call.parentCall.name).toBe('Utility.batch_all')
  expect(blocks[1].header._runtime.specVersion).toBe(chain.specVersion)
  expect(rpc.call.mock.calls.filter(([method]) => method === 'state_getMetadata')).toHaveLength(1)
})

const { StarknetChain, StarknetNode } = require('../../lib/sandbox/starknet')
const { specOf } = require('./shapes')
const { USDC, amountsRead, connect, pay, payInBlocks, startNode } = require('./staged')

const onWire = (felt) => `0x${BigInt(felt).toString(16)}`

describe.each(['0.9.0', '0.10.0'])('version %s', (specVersion) => {
  const spec = specOf(specVersion)
  let chain, node, hashes

  beforeEach(() => {
    chain = new StarknetChain()
    node = Object.assign(new StarknetNode(chain), { specVersion })
    payInBlocks(chain, [1n], { strangers: 120 })
    chain.acceptOnL1()
    hashes = [pay(chain, 2n, { fromL1: true }), pay(chain, 3n, { reverted: true })]
    chain.produceBlock()
    hashes.push(pay(chain, 4n))
  })

  /** Throws unless both the call and its answer are as the spec has them. */
  function checked(method, params) {
    spec[method].params.parse(params)
    return spec[method].result.parse(JSON.parse(JSON.stringify(node.call(method, params))))
  }

  test('every call that the source makes is the spec’s, and so is every answer of the stand-in', async () => {
    const asked = []
    const served = await startNode(chain, (method, params) => {
      asked.push([method, params])
      return node.call(method, params)
    })
    node.pageSize = 50
    expect(await amountsRead(connect([served], { tokens: [USDC] }), 1)).toEqual([1n, 2n])
    for (const [method, params] of asked) checked(method, params)
    expect(new Set(asked.map(([method]) => method))).toEqual(new Set(Object.keys(spec)))
  })

  test('so are a message from L1, a reverted transaction, and all that is pre-confirmed', () => {
    const receipts = hashes.map((hash) => checked('starknet_getTransactionReceipt', { transaction_hash: onWire(hash) }))
    expect(receipts).toMatchObject([
      { type: 'L1_HANDLER' },
      { execution_status: 'REVERTED' },
      { finality_status: 'PRE_CONFIRMED' },
    ])
    const blocks = ['l1_accepted', 'latest', 'pre_confirmed'].map((block_id) =>
      checked('starknet_getBlockWithTxHashes', { block_id }),
    )
    expect(blocks.map(({ status }) => status)).toEqual(['ACCEPTED_ON_L1', 'ACCEPTED_ON_L2', undefined])
    const filter = { from_block: 'pre_confirmed', to_block: 'pre_confirmed', chunk_size: 5 }
    expect(checked('starknet_getEvents', { filter }).events).toHaveLength(2)
  })

  const call = { contract_address: onWire(USDC.contract), entry_point_selector: '0x1', calldata: [] }
  test.each([
    [24, 'starknet_getBlockWithTxHashes', { block_id: { block_number: 9 } }],
    [29, 'starknet_getTransactionReceipt', { transaction_hash: '0x1' }],
    [24, 'starknet_getEvents', { filter: { chunk_size: 1, to_block: { block_hash: '0x1' } } }],
    [31, 'starknet_getEvents', { filter: { chunk_size: 1025 } }],
    [33, 'starknet_getEvents', { filter: { chunk_size: 1, continuation_token: 'made up' } }],
    [34, 'starknet_getEvents', { filter: { chunk_size: 1, keys: Array(17).fill([]) } }],
    [21, 'starknet_call', { request: call, block_id: 'latest' }],
  ])('the stand-in has error %i for %s', (code, method, params) => {
    expect(spec[method].errors).toContain(code)
    expect(() => checked(method, params)).toThrow(expect.objectContaining({ code }))
  })

  test('felts with leading zeros are against these shapes, and the stand-in refuses them too', () => {
    const refusal = expect.objectContaining({ code: -32602 })
    expect(() => node.call('starknet_getTransactionReceipt', { transaction_hash: hashes[0] })).toThrow(refusal)
    node.padsFelts = true
    expect(() => checked('starknet_getBlockWithTxHashes', { block_id: 'latest' })).toThrow('must match pattern')
  })
})

const { Keyring } = require('@polkadot/keyring')
const { Metadata, TypeRegistry } = require('@polkadot/types')
const { compactAddLength, hexToU8a, u8aConcat, u8aToHex } = require('@polkadot/util')
const { calls, createSellerChain } = require('../../lib/sandbox')

const ALICE = '0xd43593c715fdd31c61141abd04a99fd6822c8558854ccde39a5684e7a56da27d'
const SHOP = `0x${'c3'.repeat(32)}`
const UNIT = 10n ** 10n
const START = 24_000 * 70_000_000
const assetHub = (options) =>
  createSellerChain({ network: 'asset-hub', balances: { [ALICE]: 100n * UNIT }, ...options })
const call = (chain, method, ...input) => chain.request('state_call', [method, u8aToHex(u8aConcat(...input))])

async function registryAt(chain, version) {
  const registry = new TypeRegistry()
  const answer = hexToU8a(await call(chain, 'Metadata_metadata_at_version', [version, 0, 0, 0]))
  const bytes = registry.createType('Option<OpaqueMetadata>', answer).unwrap().toU8a(true)
  const metadata = new Metadata(registry, bytes)
  registry.setMetadata(metadata, undefined, undefined, true)
  expect([metadata.version, metadata.encodedLength]).toEqual([version, bytes.length])
  return registry
}

describe('metadata and transactions', () => {
  let chain, registry
  beforeAll(async () => {
    chain = await assetHub()
    chain.produceBlock()
    registry = await registryAt(chain, 16)
  })

  /** A remark by Alice, with `extra` between the extensions of pipeline 0 and the call. */
  async function signed({ nonce = 0, extra = [] } = {}) {
    const { genesisHash } = chain
    const runtimeVersion = await chain.request('state_getRuntimeVersion')
    const method = registry.createType('Call', chain.encodeCall(calls.remark('x')))
    const alice = new Keyring({ type: 'sr25519' }).createFromUri('//Alice')
    const options = { nonce, genesisHash, blockHash: genesisHash, runtimeVersion }
    const body = registry.createType('Extrinsic', method).sign(alice, options).toU8a().subarray(2)
    return compactAddLength(u8aConcat(body.subarray(0, -method.encodedLength), extra, method.toU8a()))
  }
  const validate = (bytes) =>
    call(chain, 'TaggedTransactionQueue_validate_transaction', [2], bytes, chain.block().hash).then((answer) =>
      registry.createType('TransactionValidity', answer).toJSON(),
    )

  test('v16 has a second pipeline with extensions that carry bytes, and v15 only the first', async () => {
    expect(await call(chain, 'Metadata_metadata_versions')).toBe('0x0c0e0000000f00000010000000')
    const { transactionExtensions: all, transactionExtensionsByVersion } = registry.metadata.extrinsic
    const [first, second] = Object.values(transactionExtensionsByVersion.toJSON()).map((at) => at.map((i) => all[i]))
    const names = (extensions) => extensions.map(({ identifier }) => identifier.toString())
    const carriesBytes = ({ type }) => registry.createType(registry.createLookupType(type)).encodedLength > 0
    expect(names(second.filter((each) => !first.includes(each) && carriesBytes(each)))).toEqual([
      'VerifyMultiSignature',
      'AsPgas',
      'AsDotnsGateway',
      'RestrictOrigins',
    ])
    expect((await registryAt(chain, 15)).signedExtensions).toEqual(names(first))
  })

  test("a v4 transaction with the second pipeline's bytes does not decode", async () => {
    const bytes = await signed({ extra: [0, 0, 0, 0] })
    const trap = { code: 4003, message: expect.stringContaining('wasm trap') }
    await expect(chain.request('author_submitExtrinsic', [u8aToHex(bytes)])).rejects.toMatchObject({ code: 1002 })
    await expect(validate(bytes)).rejects.toMatchObject(trap)
    await expect(call(chain, 'TransactionPaymentApi_query_info', bytes, [0, 0, 0, 0])).rejects.toMatchObject(trap)
  })

  test('the runtime judges a transaction without taking it', async () => {
    expect(await validate(await signed())).toMatchObject({ ok: { requires: [], provides: [`${ALICE}00000000`] } })
    expect(await validate(await signed({ nonce: 2 }))).toMatchObject({ ok: { requires: [`${ALICE}01000000`] } })
    expect(await validate((await signed()).fill(0, 40, 50))).toEqual({ err: { invalid: { badProof: null } } })
    expect(chain.pending()).toEqual([])
  })
})

describe('timestamps', () => {
  const offsets = (chain) => chain.blocks(1).map(({ timestamp }) => timestamp - START)
  const twelve = (...values) => values.flatMap((value) => Array(12).fill(value))

  test.each([
    [undefined, 2000],
    [250, 250],
  ])('twelve blocks share the start of their slot (blockTime: %s)', async (blockTime, step) => {
    let now = START + 7
    const chain = await assetHub({ blockTime, clock: { now: () => now } })
    for (let i = 0; i < 24; i++, now += step) chain.produceBlock()
    expect(offsets(chain)).toEqual(twelve(0, 12 * step))
  })

  test('an interval sets the pace, from one call to the next', async () => {
    const chain = await assetHub({ clock: { now: () => START } })
    for (let i = 0; i < 24; i++) chain.produceBlocks(1, { interval: 2000 })
    expect(offsets(chain)).toEqual(twelve(0, 24_000))
  })

  test('time still moves when the clock does not, and never goes back', async () => {
    const chain = await assetHub({ clock: { now: () => START + 500 } })
    chain.produceBlocks(36)
    expect(offsets(chain)).toEqual(twelve(0, 500, 501))
    expect(() => chain.produceBlock({ timestamp: START })).toThrow('at least')
  })
})

test('a lock keeps what the reserve does not cover, from transfers and from fees', async () => {
  const chain = await assetHub()
  const errors = (inner) => {
    chain.submit(ALICE, inner)
    return chain.produceBlock().events.flatMap(({ error }) => error ?? [])
  }
  chain.setLocks(ALICE, { frozen: 90n * UNIT, reserved: 30n * UNIT })
  expect(errors(calls.transfer(SHOP, 40n * UNIT))).toEqual(['Token.Frozen'])
  expect(errors(calls.transfer(SHOP, 39n * UNIT))).toEqual([])
  chain.setBalance(ALICE, 60n * UNIT)
  expect(() => errors(calls.remark('x'))).toThrow('Invalid Transaction')
})

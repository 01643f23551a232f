const { compactAddLength, u8aToHex } = require('@polkadot/util')
const { blake2AsHex } = require('@polkadot/util-crypto')
const { calls, createHostChain, createSellerChain, LOST } = require('../../lib/sandbox')

const [ANN, BEN, SHOP, NEWCOMER] = ['a1', 'b2', 'c3', 'd4'].map((byte) => `0x${byte.repeat(32)}`)
const UNIT = 10n ** 10n
const START = 1_700_000_000_000
const setUp = { clock: { now: () => START }, balances: { [ANN]: 100_000n * UNIT, [BEN]: 100n * UNIT, [SHOP]: UNIT } }
const seller = (options) => createSellerChain({ ...setUp, ...options })
const host = (options) => createHostChain({ ...setUp, sudo: ANN, ...options })

function run(chain, signer, call) {
  chain.submit(signer, call)
  const extrinsic = chain.produceBlock().extrinsics[1]
  const { args } = extrinsic.events.find(({ name }) => name.endsWith('TransactionFeePaid'))
  return { ...extrinsic, fee: args.actualFee, errors: extrinsic.events.flatMap(({ error }) => error ?? []) }
}

function refusal(action) {
  try {
    action()
  } catch ({ code, data }) {
    return `${code} ${data}`
  }
}

describe.each(['polkadot', 'asset-hub'])('the %s seller chain', (network) => {
  test('a purchase moves the amount and burns the quoted fee', async () => {
    const chain = await seller({ network })
    const { bytes, fee } = run(chain, BEN, calls.purchase(SHOP, 5n * UNIT, 'buy'))
    expect((await chain.request('payment_queryInfo', [bytes])).partialFee).toBe(`${fee}`)
    expect([chain.balance(BEN), chain.balance(SHOP)]).toEqual([95n * UNIT - fee, 6n * UNIT])
    expect([chain.balance(BEN, 0), chain.nonce(BEN, 0), chain.nonce(BEN)]).toEqual([100n * UNIT, 0, 1])
  })

  test('a dust transfer fails its own item only', async () => {
    const chain = await seller({ network })
    const item = (to, amount) => calls.batchAll([calls.transfer(SHOP, 1n), calls.transfer(to, amount)])
    const batch = calls.forceBatch([item(NEWCOMER, chain.existentialDeposit - 1n), item(BEN, 1n)])
    expect(run(chain, ANN, batch)).toMatchObject({ success: true, errors: ['Token.BelowMinimum'] })
    expect([chain.balance(SHOP), chain.balance(NEWCOMER)]).toEqual([UNIT + 1n, 0n])
  })

  test('three hundred refunds fit one transaction, and ten thousand do not', async () => {
    const chain = await seller({ network })
    const refunds = (count) => calls.forceBatch(Array(count).fill(calls.purchase(BEN, 1n, 'r'.repeat(200))))
    expect(run(chain, ANN, refunds(300))).toMatchObject({ success: true, errors: [] })
    expect(refusal(() => chain.submit(ANN, refunds(10_000)))).toMatch(/^1010 .*exhaust/)
  })

  test('a payout comes from the balance of an account that did not sign', async () => {
    const chain = await seller({ network })
    chain.seedPayout({ from: ANN, to: SHOP, amount: UNIT })
    const { events } = run(chain, BEN, calls.claimPayout(SHOP))
    expect(events.find(({ name }) => name === 'Balances.Transfer').args).toEqual({ from: ANN, to: SHOP, amount: UNIT })
  })
})

test('reaping resets the nonce, so the same bytes are valid again', async () => {
  const chain = await seller()
  const first = run(chain, BEN, calls.transferAll(SHOP))
  expect(chain.account(BEN)).toEqual({ nonce: 0, free: 0n, reserved: 0n })
  run(chain, ANN, calls.transfer(BEN, 5n * UNIT))
  expect(run(chain, BEN, calls.transferAll(SHOP)).hash).toBe(first.hash)
})

test('the pool holds a future nonce and judges rivals as a node does', async () => {
  const chain = await seller()
  const [light, heavy] = [calls.remark('x'), calls.purchase(SHOP, UNIT, 'x')]
  chain.submit(BEN, heavy, { nonce: 1 })
  expect(chain.produceBlock().extrinsics).toHaveLength(1)
  expect(refusal(() => chain.submit(BEN, heavy, { nonce: 1 }))).toMatch(/^1013/)
  const winner = chain.submit(BEN, light, { nonce: 1 })
  expect(refusal(() => chain.submit(BEN, heavy, { nonce: 1 }))).toMatch(/^1014/)
  const first = chain.submit(BEN, heavy)
  expect(chain.produceBlock().extrinsics.slice(1)).toMatchObject([{ hash: first }, { hash: winner }])
  expect(refusal(() => chain.submit(BEN, light, { nonce: 1 }))).toMatch(/^1010 .*outdated/)
  expect(refusal(() => chain.submit(NEWCOMER, light))).toMatch(/^1010 .*pay/)
})

test('what does not fit a block waits for the next', async () => {
  const chain = await seller()
  for (const letter of 'ab') chain.submit(ANN, calls.remark(letter.repeat(2_500_000)))
  chain.produceBlock()
  expect([chain.nonce(ANN), chain.pending().length]).toEqual([1, 1])
  chain.produceBlock()
  expect(chain.nonce(ANN)).toBe(2)
})

test.each([true, false])('a fork undoes what is not final (requeue: %s)', async (requeue) => {
  const chain = await seller()
  chain.produceBlocks(3)
  chain.submit(BEN, calls.transfer(SHOP, UNIT))
  const { hash } = chain.produceBlock()
  expect(chain.fork({ requeue }).map(({ height }) => height)).toEqual([3, 4])
  expect([chain.balance(SHOP), chain.balance(SHOP, hash)]).toEqual([UNIT, 2n * UNIT])

  chain.produceBlocks(4)
  expect(chain.balance(SHOP)).toBe(requeue ? 2n * UNIT : UNIT)
  expect(await chain.request('chain_getHeader', [hash])).toBeNull()
  await expect(chain.request('state_getMetadata', [hash])).rejects.toThrow('not found')
})

test('a stall stops ticks or finality until it is lifted', async () => {
  const chain = await seller()
  function after(ticks) {
    while (ticks-- > 0) chain.tick()
    return [chain.height, chain.finalizedHeight]
  }
  expect(after(5)).toEqual([5, 3])
  chain.stallFinality()
  expect(after(5)).toEqual([10, 3])
  chain.stallFinality(false)
  chain.stallBlocks()
  expect(after(5)).toEqual([10, 3])
  chain.stallBlocks(false)
  expect(after(1)).toEqual([11, 9])
})

test('pruning discards state and keeps bodies', async () => {
  const chain = await seller({ network: 'polkadot' })
  chain.produceBlocks(10)
  chain.prune({ below: 5 })
  const key = chain.codec().encodeStorageKey('Timestamp.Now')
  const read = (height) => chain.request('state_getStorage', [key, chain.block(height).hash])
  await expect(read(4)).rejects.toMatchObject({ code: 4003, message: expect.stringContaining('already discarded') })
  expect(chain.codec().decodeStorageValue('Timestamp.Now', await read(5))).toBe(BigInt(START + 4))
  expect((await chain.request('chain_getBlock', [chain.block(4).hash])).block.extrinsics).toHaveLength(1)
})

test('the same commands give the same hashes, and another name another genesis', async () => {
  const replay = async (options) => {
    const chain = await seller(options)
    run(chain, BEN, calls.purchase(SHOP, UNIT, 'buy'))
    return [chain.genesisHash, chain.block().hash]
  }
  expect(await replay()).toEqual(await replay())
  expect((await replay({ name: 'Another' }))[0]).not.toBe((await replay())[0])
})

test('raw bytes enter a block with the events given', async () => {
  const chain = await seller({ network: 'asset-hub' })
  const bytes = chain.generalExtrinsic(calls.remark('x'))
  chain.includeRaw(bytes, [{ name: 'Balances.Transfer', args: { from: BEN, to: SHOP, amount: UNIT } }])
  expect(chain.produceBlock().extrinsics[1]).toMatchObject({ bytes, hash: blake2AsHex(bytes), success: true })
  expect(() => chain.codec().decodeExtrinsic(bytes)).toThrow('unsupported extrinsic version')
  expect([chain.balance(BEN), chain.balance(SHOP)]).toEqual([99n * UNIT, 2n * UNIT])
})

test('an upgrade changes the shape of an event from the next block on', async () => {
  const chain = await seller()
  const before = chain.specVersion
  const upgrade = chain.upgrade({
    editMetadata: (editor) => (editor.item('events', 'Balances.Transfer').fields[2].name = 'value'),
  })
  expect([upgrade.specVersion, chain.specVersion]).toEqual([before, before + 1])
  const { events } = run(chain, BEN, calls.transfer(SHOP, UNIT))
  expect(events.find(({ name }) => name === 'Balances.Transfer').args).toEqual({ from: BEN, to: SHOP, value: UNIT })
})

test('a lost reply does not undo the request', async () => {
  const chain = await seller()
  const seen = []
  chain.intercept((_request, answer) => seen.push(answer()) && LOST)
  await expect(chain.request('system_chain')).rejects.toThrow('lost')
  expect(seen).toEqual(['Polkadot Asset Hub Sandbox'])
})

describe('the host chain', () => {
  const price = (chain, label) =>
    chain.request('state_call', ['DomainsApi_calculate_price', u8aToHex(compactAddLength(Buffer.from(label)))])

  test.each([
    ['abcd', 10_000n],
    ['abcde', 2_000n],
    ['abcdef', 400n],
    ['abcdefghi', 100n],
  ])('the new generation quotes %s at %s SUB and charges that, with the deposit', async (label, sub) => {
    const chain = await host()
    expect(Buffer.from((await price(chain, label)).slice(2), 'hex').readBigUInt64LE(1)).toBe(sub * UNIT)
    const { fee } = run(chain, ANN, calls.registerDomain(BEN, `${label}.polka`))
    expect(chain.domainOwner(`${label}.polka`)).toBe(BEN)
    expect(chain.account(ANN)).toMatchObject({ free: (100_000n - sub - 10n) * UNIT - fee, reserved: 10n * UNIT })
  })

  test('the new generation refuses short and reserved labels, and a caller who cannot pay', async () => {
    const chain = await host()
    chain.reserveWords(['keptword'])
    const errors = (signer, name) => run(chain, signer, calls.registerDomain(BEN, name)).errors
    expect(await price(chain, 'abc')).toBe('0x00')
    expect(errors(ANN, 'abc.sub')).toEqual(['Domains.DomainIsTooShort'])
    expect(errors(ANN, 'kept-word.sub')).toEqual(['Domains.DomainIsReserved'])
    expect(errors(BEN, 'too-costly.sub')).toEqual(['Domains.InsufficientBalanceToRegisterDomain'])
  })

  test('domains and energy outlive the upgrade from old to new', async () => {
    const chain = await host({ generation: 'old' })
    const deliveries = [calls.sudo(calls.forceRegisterDomain(BEN, 'Before.sub')), calls.generateEnergy(BEN, UNIT)]
    expect(run(chain, ANN, calls.batchAll(deliveries)).errors).toEqual([])
    await expect(price(chain, 'before')).rejects.toThrow('not found')

    chain.upgrade({ generation: 'new' })
    expect(run(chain, ANN, calls.registerDomain(ANN, 'before.sub')).errors).toEqual(['Domains.DomainAlreadyOwned'])
    expect([chain.domainsOf(BEN), chain.energy(BEN)]).toEqual([['before.sub'], UNIT])
    expect((await chain.request('state_getRuntimeVersion')).apis).toContainEqual([blake2AsHex('DomainsApi', 64), 1])
  })

  test('force_batch and Energy can be left out', async () => {
    const offered = (chain) => ['Utility.force_batch', 'Energy.generate_energy'].map((n) => chain.codec().hasCall(n))
    expect(offered(await host())).toEqual([true, true])
    expect(offered(await host({ forceBatch: false, energy: false }))).toEqual([false, false])
  })
})

// What tests/runtimes/asset-hub.test.js cannot compare: amounts that follow from fees, forks, and the sandbox's commands.
const { calls, createSellerChain } = require('../../lib/sandbox')

const [ANN, BEN, SHOP, NEWCOMER] = ['a1', 'b2', 'c3', 'd4'].map((byte) => `0x${byte.repeat(32)}`)
const [UNIT, DOLLAR, USDT] = [10n ** 10n, 10n ** 6n, 1984]

const assetHub = () =>
  createSellerChain({
    network: 'asset-hub',
    balances: { [ANN]: 100n * UNIT, [SHOP]: UNIT },
    assets: { [USDT]: { [ANN]: 100n * DOLLAR, [BEN]: 100n * DOLLAR } },
  })

function run(chain, signer, call, options) {
  chain.submit(signer, call, options)
  const { events } = chain.produceBlock().extrinsics[1]
  const amounts = (name, who) => events.flatMap((it) => (it.name === name && it.args.who === who ? it.args.amount : []))
  const fee = events.find(({ name }) => name.endsWith('FeePaid')).args.actualFee
  return { fee, amounts, errors: events.flatMap(({ error }) => error ?? []) }
}

const failsFirst = calls.batchAll([1000n, 1n, 1n].map((units) => calls.transfer(SHOP, units * UNIT)))

test('a batch that stops early pays only for what it reached', async () => {
  const chain = await assetHub()
  const { fee, amounts } = run(chain, ANN, failsFirst)
  const [[taken], [refunded]] = [amounts('Balances.Withdraw', ANN), amounts('Balances.Deposit', ANN)]
  expect([taken - refunded, chain.balance(ANN)]).toEqual([fee, 100n * UNIT - fee])
})

test('an account with only USDT pays its fees in it, refund included', async () => {
  const chain = await assetHub()
  expect(() => chain.submit(BEN, calls.remark('x'))).toThrow('Invalid Transaction')
  const bought = run(chain, BEN, calls.assetPurchase(USDT, SHOP, 5n * DOLLAR, 'buy'), { feeAsset: USDT })
  const failed = run(chain, BEN, failsFirst, { feeAsset: USDT })
  expect(failed.amounts('Assets.Withdrawn', BEN)[0] - failed.amounts('Assets.Deposited', BEN)[0]).toBe(failed.fee)
  expect(chain.assetBalance(USDT, BEN)).toBe(95n * DOLLAR - bought.fee - failed.fee)
  expect([chain.assetBalance(USDT, SHOP), chain.assetBalance(USDT, SHOP, 0)]).toEqual([5n * DOLLAR, 0n])
  expect([chain.balance(BEN), chain.nonce(BEN)]).toEqual([0n, 2])
})

test.each([
  ['Assets.AssetNotLive', (chain) => chain.setAssetStatus(USDT, 'Frozen')],
  ['Assets.Frozen', (chain) => chain.setAssetAccountStatus(USDT, ANN, 'Frozen')],
  ['Token.Blocked', (chain) => chain.setAssetAccountStatus(USDT, BEN, 'Blocked')],
  ['Assets.BalanceLow', (chain) => chain.setMinBalance(USDT, 100n * DOLLAR)],
])('a command makes a transfer fail with %s', async (error, change) => {
  const chain = await assetHub()
  change(chain)
  expect(run(chain, ANN, calls.assetTransfer(USDT, BEN, DOLLAR)).errors).toEqual([error])
})

test('a command that the chain cannot follow says why', async () => {
  const [chain, relay] = [await assetHub(), await createSellerChain({ network: 'polkadot' })]
  expect(() => chain.setAssetBalance(7, ANN, DOLLAR)).toThrow('Assets.Unknown')
  expect(() => relay.depositByXcm(ANN, UNIT)).toThrow("use network 'asset-hub'")
})

test('a deposit by XCM has no extrinsic, and comes again after a fork', async () => {
  const chain = await assetHub()
  chain.depositByXcm(NEWCOMER, UNIT)
  chain.depositByXcm(NEWCOMER, DOLLAR, { asset: USDT, phase: 'Initialization' })
  chain.produceBlock()
  chain.fork()
  expect(chain.balance(NEWCOMER)).toBe(0n)
  expect(chain.produceBlock().events.filter(({ args }) => args?.who === NEWCOMER)).toMatchObject([
    { name: 'Assets.Deposited', phase: 'Initialization', extrinsicIndex: undefined },
    { name: 'Balances.Deposit', phase: 'Finalization', extrinsicIndex: undefined },
  ])
  expect([chain.balance(NEWCOMER), chain.assetBalance(USDT, NEWCOMER)]).toEqual([UNIT, DOLLAR])
})

test.each(['polkadot', 'asset-hub'])('on %s, vested money is free only once it is claimed', async (network) => {
  const chain = await createSellerChain({ network, balances: { [ANN]: 100n * UNIT, [SHOP]: 2n * UNIT } })
  run(chain, ANN, calls.vestedTransfer(SHOP, 50n * UNIT, { perBlock: 50n * UNIT, startingBlock: 1 }))
  const spend = calls.transfer(ANN, 10n * UNIT)
  expect(run(chain, SHOP, spend).errors).toEqual(['Token.Frozen'])
  expect(run(chain, SHOP, calls.batchAll([calls.call('Vesting.vest'), spend])).errors).toEqual([])
})

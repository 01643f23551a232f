const { bnToU8a, u8aToHex } = require('@polkadot/util')
const { createKeyMulti } = require('@polkadot/util-crypto')
const { deriveAccount } = require('../../lib/chain/derivative')
const { calls, createSellerChain, devAccount } = require('../../lib/sandbox')
const { poolAccount } = require('../../lib/sandbox/runtime/pools')
const { SELLER_SPEC } = require('../support/chopsticks')
const { locationOf, startRealAssetHub } = require('../support/chopsticks-asset-hub')
const { ALICE, BOB, compare, derived, NEW, ok, RICH, standardCases, stranger, tooMuch } = require('./compare')
const { pairUp } = require('./pair')

const { asDerivative, assetTransfer, batch, batchAll, forceBatch, remark, swap, transfer, vestedTransfer } = calls
const [USDT, USDC, INSUFFICIENT, NO_POOL, UNKNOWN] = [1984, 1337, 7, 8, 9]
/** Kusama's. The sandbox is given the same. */
const ED = 3_333_333n
const MIN = 10_000n
const PLENTY = 10n ** 12n
const MULTISIG = u8aToHex(createKeyMulti([ALICE, BOB], 1))

const inAsset = (id) => ({ assetId: locationOf(id) })
const allowDeath = (to, amount) => transfer(to, amount, 'transfer_allow_death')
const sendAsset = (id, to, amount) => assetTransfer(id, to, amount, 'transfer')
/** Gives a derived account three times the minimum of USDT, does `first` to it, and has it make the last call. */
const fromHolder = (index, ...steps) =>
  forceBatch([assetTransfer(USDT, derived(index), 3n * MIN), ...steps.slice(0, -1), asDerivative(index, steps.at(-1))])
/** The same with ten existential deposits, of which six are vesting. */
const fromVester = (index, call) =>
  forceBatch([transfer(derived(index), 4n * ED), vestedTransfer(derived(index), 6n * ED), asDerivative(index, call)])

async function start() {
  const balances = { [ALICE]: RICH, [BOB]: RICH, [MULTISIG]: RICH }
  const real = await startRealAssetHub(SELLER_SPEC, { balances })
  const sandbox = await createSellerChain({
    network: 'asset-hub',
    balances,
    editMetadata(editor) {
      editor.setConstant('Balances', 'ExistentialDeposit', bnToU8a(ED, { bitLength: 128 }))
      editor.setConstant('Vesting', 'MinVestedTransfer', bnToU8a(ED, { bitLength: 128 }))
    },
  })
  const aliases = {}
  for (const [symbol, id] of Object.entries({ USDT, USDC })) {
    await real.createAsset(id, { symbol })
    await real.createPool(id)
    aliases[real.poolAccount(id)] = aliases[poolAccount(id)] = `${symbol} pool`
  }
  for (const chain of [real, sandbox]) {
    await chain.createAsset(INSUFFICIENT, { sufficient: false })
    await chain.createAsset(NO_POOL)
    for (const id of [USDT, INSUFFICIENT, NO_POOL]) await chain.setAssetBalance(id, ALICE, PLENTY)
    await chain.setAssetBalance(USDT, devAccount('//OnlyUsdt').id, PLENTY)
    await chain.setAssetBalance(USDT, devAccount('//AtMinimum').id, MIN)
  }
  return pairUp(real, sandbox, aliases)
}

const NATIVE_CASES = [
  ...standardCases(ED, NEW),
  ['force_batch with a failure', forceBatch([batchAll([tooMuch, ok]), batchAll([ok])]), 'CompletedWithErrors'],
  ['a fee that is refunded in part', batchAll([tooMuch, ok, ok]), `balances.Deposit ${ALICE}`],
  ['a purchase from a multisig', calls.asMulti([BOB], batchAll([ok, remark('buy')])), 'MultisigExecuted'],
  ['a failure inside a multisig', calls.asMulti([BOB], tooMuch), 'ExtrinsicFailed'],
  ['a vested transfer', vestedTransfer(stranger(10), 5n * ED), 'balances.Locked'],
  ['a second vested transfer', vestedTransfer(stranger(10), ED), 'VestingUpdated'],
  ['a vested transfer that is over', vestedTransfer(BOB, ED, { perBlock: ED, startingBlock: 0 }), 'VestingCompleted'],
  [
    'vested transfers that are refused',
    forceBatch([vestedTransfer(BOB, 1n), vestedTransfer(BOB, ED, { perBlock: 0n })]),
    'AmountLow',
  ],
  ['a transfer up to a lock', fromVester(10, allowDeath(BOB, 4n * ED)), 'utility.BatchCompleted\n'],
  ['a transfer beyond a lock', fromVester(11, allowDeath(BOB, 4n * ED + 1n)), 'Token.Frozen'],
  ['transfer_all under a lock', fromVester(12, calls.transferAll(BOB)), 'utility.BatchCompleted\n'],
]

const ASSET_CASES = [
  ['an asset purchase', calls.assetPurchase(USDT, BOB, MIN, 'buy'), 'assets.Transferred'],
  ['an asset that opens an account', assetTransfer(USDT, stranger(20), MIN), 'system.NewAccount'],
  ['less than the minimum to a new account', assetTransfer(USDT, stranger(21), MIN - 1n), 'Token.BelowMinimum'],
  ['less than the minimum to a holder', assetTransfer(USDT, BOB, 1n), 'assets.Transferred'],
  [
    'none of an asset, and some to oneself',
    batch([assetTransfer(USDT, BOB, 0n), assetTransfer(USDT, ALICE, 1n)]),
    'Transferred',
  ],
  ['more of an asset than there is', sendAsset(USDT, BOB, 2n * PLENTY), 'assets.BalanceLow'],
  [
    'an asset that is not held, or not there',
    forceBatch([USDC, UNKNOWN].map((id) => sendAsset(id, BOB, MIN))),
    'assets.NoAccount',
  ],
  ['a remainder that goes along', fromHolder(20, sendAsset(USDT, stranger(22), 2n * MIN + 1n)), 'KilledAccount'],
  ['an asset kept alive down to the minimum', fromHolder(21, assetTransfer(USDT, BOB, 2n * MIN)), 'BatchCompleted\n'],
  ['an asset kept alive below the minimum', fromHolder(22, assetTransfer(USDT, BOB, 2n * MIN + 1n)), 'BalanceLow'],
  ['all of an asset', fromHolder(23, calls.assetTransferAll(USDT, stranger(25))), 'KilledAccount'],
  ['all of an asset, kept alive', fromHolder(24, calls.assetTransferAll(USDT, BOB, true)), 'BatchCompleted\n'],
  ['all of an asset that is not held', calls.assetTransferAll(USDC, BOB), 'Token.BelowMinimum'],
  [
    'dust from an account that an asset keeps alive',
    fromHolder(25, transfer(derived(25), 2n * ED), allowDeath(BOB, 2n * ED - 1n)),
    'DustLost',
  ],
  ['native dust to an account that holds an asset', transfer(stranger(20), ED - 1n), 'Token.BelowMinimum'],
  ['an insufficient asset to a new account', assetTransfer(INSUFFICIENT, stranger(23), MIN), 'Token.CannotCreate'],
  [
    'an insufficient asset to an account that holds only an asset',
    assetTransfer(INSUFFICIENT, stranger(20), MIN),
    'Token.CannotCreate',
  ],
  [
    'emptying an account that holds an insufficient asset',
    forceBatch([
      transfer(derived(26), 2n * ED),
      assetTransfer(INSUFFICIENT, derived(26), MIN),
      asDerivative(26, allowDeath(BOB, 2n * ED)),
    ]),
    'Token.Frozen',
  ],
  [
    'a frozen account that sends',
    fromHolder(27, calls.freeze(USDT, derived(27)), sendAsset(USDT, BOB, MIN)),
    'assets.Frozen\n',
  ],
  ['a frozen account that receives', assetTransfer(USDT, derived(27), 1n), 'assets.Transferred'],
  ['all of a frozen account', asDerivative(27, calls.assetTransferAll(USDT, BOB)), 'assets.Transferred'],
  [
    'a blocked account that sends',
    fromHolder(28, calls.block(USDT, derived(28)), sendAsset(USDT, BOB, MIN)),
    'assets.Frozen\n',
  ],
  ['a blocked account that receives', assetTransfer(USDT, derived(28), 1n), 'Token.Blocked'],
  [
    'a thawed account',
    fromHolder(29, calls.block(USDT, derived(29)), calls.thaw(USDT, derived(29)), sendAsset(USDT, BOB, MIN)),
    'BatchCompleted\n',
  ],
  [
    'a frozen asset',
    forceBatch([
      calls.freeze(USDT),
      sendAsset(USDT, BOB, MIN),
      calls.assetTransferAll(USDT, BOB),
      calls.mint(USDT, BOB, MIN),
      calls.thaw(USDT),
      calls.thaw(USDT),
    ]),
    'AssetNotLive',
  ],
  [
    'minting and burning',
    batch([calls.mint(USDT, stranger(24), 2n * MIN), calls.burn(USDT, stranger(24), MIN + 1n)]),
    'assets.Burned',
  ],
  [
    'a stranger as the issuer',
    forceBatch([calls.mint(USDT, BOB, MIN), calls.freeze(USDT, ALICE), calls.freeze(USDT)]),
    'NoPermission',
    '//Bob',
  ],
]

// The swaps come first, since the two chains' fees differ and would leave the pools unlike.
const POOL_CASES = [
  ['a swap for an asset', swap(['native', USDT], 10n ** 10n, stranger(30)), `assets.Deposited ${stranger(30)}`],
  ['a swap of an asset', swap([USDT, 'native'], 10n ** 6n, stranger(31)), `balances.Deposit ${stranger(31)}`],
  ['a swap through two pools', swap([USDT, 'native', USDC], 10n ** 6n, BOB), 'balances.Transfer USDT pool USDC pool'],
  [
    'swaps that are refused',
    forceBatch([
      swap(['native', USDT], 0n, BOB),
      swap(['native', USDT], ED, BOB, { atLeast: PLENTY }),
      swap(['native'], ED, BOB),
      swap([USDT, USDC], MIN, BOB),
      swap(['native', NO_POOL], ED, BOB),
      swap(['native', USDT, 'native'], ED, BOB),
      swap([USDT, 'native'], 2n * PLENTY, BOB),
      swap([USDT, 'native'], 2n * PLENTY, BOB, { keepAlive: false }),
      swap(['native', USDT], ED, stranger(32)),
    ]),
    'assetConversion.BelowMinimum',
  ],
  ['a fee in an asset', calls.assetPurchase(USDT, BOB, MIN, 'buy'), 'AssetTxFeePaid', '//OnlyUsdt', inAsset(USDT)],
  [
    'a fee in an asset, refunded in part',
    batchAll([ok, ok, ok]),
    'Token.FundsUnavailable',
    '//OnlyUsdt',
    inAsset(USDT),
  ],
  ['a fee in an asset, with a tip', remark('x'), 'AssetTxFeePaid', '//OnlyUsdt', { ...inAsset(USDT), tip: ED }],
  ['a fee that names the native token', remark('x'), 'AssetTxFeePaid', '//Alice', inAsset('native')],
]

const threeDeep = (index, call) => asDerivative(index, asDerivative(7, asDerivative(0, call)))
const deep = (index) => deriveAccount(ALICE, [index, 7, 0])
/** Gives an invoice's address so much of each token, and then has it make each call as an item of its own. */
function atAddress(index, holdings, ...sent) {
  const give = ([id, amount]) =>
    id === 'native' ? transfer(deep(index), amount) : assetTransfer(id, deep(index), amount)
  return forceBatch([
    ...holdings.map(give),
    ...sent.map((call) => batchAll([threeDeep(index, call), remark('record')])),
  ])
}
const [KSM, DOLLARS, JUNK] = [
  ['native', 3n * ED],
  [USDT, 3n * MIN],
  [INSUFFICIENT, MIN],
]
const [allKsm, allDollars] = [allowDeath(BOB, 3n * ED), sendAsset(USDT, BOB, 3n * MIN)]

const ADDRESS_CASES = [
  ['an address emptied twice', atAddress(40, [KSM], allKsm, allKsm), 'Token.FundsUnavailable'],
  ['an address emptied of an asset twice', atAddress(41, [DOLLARS], allDollars, allDollars), 'assets.NoAccount'],
  ['an emptied address that is paid again', atAddress(40, [KSM], allowDeath(BOB, 3n * ED - 1n)), 'DustLost'],
  ['an address emptied of KSM, then of an asset', atAddress(42, [KSM, DOLLARS], allKsm, allDollars), 'KilledAccount'],
  ['an address emptied of an asset, then of KSM', atAddress(43, [KSM, DOLLARS], allDollars, allKsm), 'KilledAccount'],
  [
    'a split whose first part leaves dust',
    atAddress(44, [KSM], allowDeath(BOB, 2n * ED + 1n), allowDeath(BOB, ED - 1n)),
    'DustLost',
  ],
  [
    'dust from an address to a new account',
    atAddress(45, [KSM], allowDeath(stranger(45), ED - 1n)),
    'Token.BelowMinimum',
  ],
  [
    "an address that a stranger's asset pins",
    atAddress(46, [KSM, JUNK], allowDeath(BOB, 2n * ED + 1n), allowDeath(BOB, 2n * ED)),
    'Token.Frozen',
  ],
  [
    'a pinned address that also holds a sufficient asset',
    atAddress(47, [KSM, DOLLARS, JUNK], allKsm, allDollars),
    'Token.Frozen',
  ],
  [
    "an address that first sends the stranger's asset away",
    atAddress(48, [KSM, JUNK], sendAsset(INSUFFICIENT, ALICE, MIN), allKsm),
    'KilledAccount',
  ],
  [
    'an address that pays itself',
    atAddress(49, [KSM, DOLLARS], allowDeath(deep(49), 3n * ED), sendAsset(USDT, deep(49), 3n * MIN - 1n)),
    'BatchCompleted\n',
  ],
  ['KSM from an address that holds only an asset', atAddress(50, [DOLLARS], allKsm), 'Token.FundsUnavailable'],
]

const describeSeller = SELLER_SPEC ? describe : describe.skip

// The sandbox gives back a part of the fee for an item that fails here, and the runtime does not.
describeSeller("invoices' addresses on the runtime in SELLER_SPEC and in the sandbox", () => {
  compare(start, ADDRESS_CASES)
})

describeSeller("the runtime in SELLER_SPEC and the sandbox's Asset Hub", () => {
  const chains = compare(start, [...NATIVE_CASES, ...ASSET_CASES, ...POOL_CASES], { fees: true })

  test.each([
    ['a native fee from an account with only an asset', '//OnlyUsdt', {}],
    ['a fee in an asset with no pool', '//Alice', inAsset(NO_POOL)],
    ['a fee in an asset that is not held', '//Alice', inAsset(USDC)],
    ['a fee that would leave less than the minimum', '//AtMinimum', inAsset(USDT)],
  ])('the pool refuses %s', async (_name, from, options) => {
    const { real, sandbox } = await chains.both(({ offer }) => offer(from, remark('x'), options))
    expect(real).toContain('Inability to pay')
    expect(sandbox).toBe(real)
  })

  test('bytes after the call make the runtime trap', async () => {
    const mangle = (bytes) => Uint8Array.of(bytes[0] + 4, ...bytes.subarray(1), 0)
    const verdicts = await chains.both(({ validate }) => validate('//Bob', remark('x'), { mangle }))
    expect(verdicts).toEqual({ real: 4003, sandbox: 4003 })
  })

  test('storage holds the same accounts, holdings, locks and assets', async () => {
    const who = [stranger(10), stranger(20), stranger(24), ...[10, 12, 20, 25, 26, 27, 28].map(derived)]
    const { real, sandbox } = await chains.both(async ({ api: { query } }) => {
      const read = async (item, ...keys) => (await item(...keys)).toJSON()
      const of = async (id) => ({
        account: await read(query.system.account, id),
        holdings: [await read(query.assets.account, USDT, id), await read(query.assets.account, INSUFFICIENT, id)],
        locks: await read(query.balances.locks, id),
        vesting: await read(query.vesting.vesting, id),
      })
      const { accounts, sufficients, minBalance, isSufficient, status } = await read(query.assets.asset, USDT)
      return {
        accounts: await Promise.all(who.map(of)),
        usdt: { accounts, sufficients, minBalance, isSufficient, status, ...(await read(query.assets.metadata, USDT)) },
        supply: (await read(query.assets.asset, INSUFFICIENT)).supply,
        holders: (await query.assets.account.keys(USDC)).length,
        pools: (await query.assetConversion.pools.keys()).map((key) => key.toHex()),
      }
    })
    expect(real.accounts[1].account).toMatchObject({ providers: 0, sufficients: 1 })
    expect(sandbox).toEqual(real)
  })

  test('a pool quotes the same prices', async () => {
    const { real, sandbox } = await chains.both(({ api: { call } }) => {
      const { quotePriceExactTokensForTokens: sell, quotePriceTokensForExactTokens: buy } = call.assetConversionApi
      const [native, usdc, none] = ['native', USDC, NO_POOL].map(locationOf)
      const answers = [
        call.assetConversionApi.getReserves(usdc, native),
        ...[sell, buy].flatMap((quote) => [true, false].map((withFee) => quote(usdc, native, 10n ** 9n, withFee))),
        buy(none, native, ED, true),
        buy(usdc, native, 2n * RICH, true),
      ]
      return Promise.all(answers.map(async (answer) => (await answer).toJSON()))
    })
    expect(real.map((answer) => answer !== null)).toEqual([true, true, true, true, true, false, false])
    expect(sandbox).toEqual(real)
  })

  test('deposits by XCM arrive at the end of the block, and dust does not', async () => {
    const deposits = [
      [stranger(40), 5n * ED, 'native'],
      [stranger(40), 1n, 'native'],
      [stranger(41), 5n * MIN, USDT],
      [stranger(42), 1n, 'native'],
      [stranger(42), 1n, USDT],
    ]
    const { real, sandbox } = await chains.both(async ({ api, chain, runEmpty }) => {
      for (const [to, amount, asset] of deposits) await chain.depositByXcm(to, amount, { asset, events: 'minted' })
      // The real sender overpays for its messages, and gets its change back.
      const change = `Finalization balances.Minted ${u8aToHex(Buffer.from('sibl'))}`
      const events = (await runEmpty()).filter((event) => event.startsWith('Finalization') && !event.startsWith(change))
      const { data } = await api.query.system.account(stranger(40))
      return { events, held: [data.free.toBigInt(), await chain.assetBalance(USDT, stranger(41))] }
    })
    expect(real.held).toEqual([5n * ED + 1n, 5n * MIN])
    expect(real.events).toContain(`Finalization assets.Issued ${stranger(41)}`)
    expect(sandbox).toEqual(real)
  })
})

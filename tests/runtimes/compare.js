// What the conformance tests of every runtime have in common.
const { u8aToHex } = require('@polkadot/util')
const { createKeyDerived, cryptoWaitReady } = require('@polkadot/util-crypto')
const { calls } = require('../../lib/sandbox')

const ALICE = '0xd43593c715fdd31c61141abd04a99fd6822c8558854ccde39a5684e7a56da27d'
const BOB = '0x8eaf04151687736326c9fea17e25fc5287613693c912909cb226aa4794f26a48'
const RICH = 10n ** 16n
const ED = 100_000_000n
const { remark, transfer, batch, batchAll, proxy } = calls

const stranger = (n) => `0x${n.toString(16).padStart(64, 'e')}`
const ok = transfer(BOB, ED)
const tooMuch = transfer(BOB, RICH * 2n)
const addProxy = (delegate, type) =>
  calls.call('Proxy.add_proxy', { delegate: { __kind: 'Id', value: delegate }, proxyType: { __kind: type }, delay: 0 })

const derived = (index) => u8aToHex(createKeyDerived(ALICE, index))

/** Acts from a derived account of a known balance. It pays no fee, so amounts are the same on both chains. */
const fromPurse = (index, balance, call) => batch([transfer(derived(index), balance), calls.asDerivative(index, call)])

/** What Balances calls things, before it moved to the `fungible` traits and since. */
const OLD = {
  allowDeath: 'transfer',
  dust: 'balances.ExistentialDeposit',
  short: 'balances.InsufficientBalance',
  wouldDie: 'balances.KeepAlive',
}
const NEW = {
  allowDeath: 'transfer_allow_death',
  dust: 'Token.BelowMinimum',
  short: 'Token.FundsUnavailable',
  wouldDie: 'Token.NotExpendable',
}

// A case is [what it stages, the call, something that the real runtime's events must contain, the signer, how it signs].
const standardCases = (ed, { allowDeath, dust, short, wouldDie } = OLD) => [
  ['a transfer', ok, 'balances.Transfer'],
  ['a transfer that opens an account', transfer(stranger(1), ed, allowDeath), 'balances.Endowed'],
  ['dust to a new account', transfer(stranger(2), ed - 1n), dust],
  ['dust to a living account', transfer(BOB, 1n), 'balances.Transfer'],
  ['a transfer of nothing', transfer(stranger(3), 0n), 'ExtrinsicSuccess'],
  ['a transfer to oneself', transfer(ALICE, ed), 'ExtrinsicSuccess'],
  ['a transfer of more than there is', tooMuch, short],
  ['keep-alive down to the deposit', fromPurse(1, 3n * ed, transfer(BOB, 2n * ed)), 'BatchCompleted'],
  ['keep-alive below the deposit', fromPurse(2, 3n * ed, transfer(BOB, 2n * ed + 1n)), wouldDie],
  ['a transfer that reaps', fromPurse(3, 3n * ed, transfer(stranger(4), 3n * ed - 5n, allowDeath)), 'DustLost'],
  ['transfer_all', fromPurse(4, 3n * ed, calls.transferAll(BOB)), 'system.KilledAccount'],
  ['transfer_all, kept alive', fromPurse(5, 3n * ed, calls.transferAll(BOB, true)), 'BatchCompleted'],
  ['a remark with an event', calls.remarkWithEvent('hello'), 'system.Remarked'],
  ['a purchase', batchAll([ok, remark('buy')]), 'BatchCompleted'],
  ['an interrupted batch', batch([ok, tooMuch, ok]), 'BatchInterrupted'],
  ['a batch_all that rolls back', batchAll([ok, tooMuch]), 'ExtrinsicFailed'],
  ['a batch_all that fails in a batch', batch([batchAll([ok]), batchAll([ok, tooMuch]), ok]), 'BatchInterrupted'],
  ['a batch interrupted in a batch', batch([batch([batchAll([ok, tooMuch])]), ok]), 'BatchCompleted'],
  ['a batch_all in a batch_all', batchAll([batchAll([ok])]), 'system.CallFiltered'],
  ['a batch_all deeper in a batch_all', batchAll([batch([batchAll([ok])])]), 'system.CallFiltered'],
  ['dispatch_as without root', calls.dispatchAs(BOB, ok), 'BadOrigin'],
  ['a call for an account that gave no proxy', proxy(BOB, ok), 'proxy.NotProxy'],
  ['adding a proxy', addProxy(BOB, 'Any'), 'proxy.ProxyAdded'],
  ['a purchase by proxy', proxy(ALICE, batchAll([ok, remark('buy')])), 'ProxyExecuted Ok', '//Bob'],
  ['a failure inside a proxy', batchAll([proxy(ALICE, tooMuch), ok]), 'BatchCompleted', '//Bob'],
]

/** The deposit of a proxy is a constant of each runtime, and no concern of the product. */
const withoutDeposit = (events) => events.filter((event) => !event.startsWith('balances.Reserved'))

/** With `fees`, the events of each fee must be the same too, but for their amounts. */
function compare(start, cases, { fees = false } = {}) {
  const chains = {}
  let results

  beforeAll(async () => {
    await cryptoWaitReady()
    Object.assign(chains, await start())
    // The first fee opens the collators' pot, with events of its own.
    const first = { from: '//Alice', call: remark('first') }
    const items = cases.map(([, call, , from = '//Alice', options]) => ({ from, call, options }))
    results = await chains.both(async ({ run }) => (await run([first, ...items])).slice(1))
  }, 600_000)
  afterAll(() => chains.stop?.())

  test.each(cases.map(([name, , expected], index) => [name, expected, index]))('%s', (_name, expected, index) => {
    const [real, sandbox] = [results.real[index], results.sandbox[index]]
    expect(real.events).not.toContain('not charged')
    expect([...real.events, ...real.outline].join('\n')).toContain(expected)
    expect(withoutDeposit(sandbox.events)).toEqual(withoutDeposit(real.events))
    if (fees) expect(sandbox.outline).toEqual(real.outline)
  })

  const otherRuntime = ({ runtimeVersion: { specVersion, transactionVersion } }) => ({
    runtimeVersion: { specVersion: specVersion.subn(1), transactionVersion },
  })
  test.each([
    ['a used nonce', '//Alice', () => ({ nonce: 0 }), 'outdated'],
    ['a nonce still to come', '//Alice', () => ({ nonce: 1000 }), 'accepted'],
    ['a signer with no funds', '//Nobody', () => ({}), 'Inability to pay'],
    ['a signature for an older runtime', '//Alice', otherRuntime, 'bad signature'],
    ['an era that names the wrong block', '//Alice', (api) => mortal(api, 1), 'bad signature'],
    ['an era yet to begin', '//Alice', (api) => mortal(api, 40), 'ancient birth block'],
  ])('the pool judges %s alike', async (_name, from, options, expected) => {
    const verdicts = await chains.both(({ api, validate }) => validate(from, remark('x'), options(api)))
    expect(verdicts.sandbox).toEqual(verdicts.real)
    const { real, sandbox } = await chains.both(({ api, offer }) => offer(from, remark('x'), options(api)))
    expect(real).toContain(expected)
    expect(sandbox).toBe(real)
  })

  return chains
}

function mortal(api, current) {
  return { era: api.createType('ExtrinsicEra', { current, period: 64 }) }
}

module.exports = {
  addProxy,
  ALICE,
  BOB,
  compare,
  derived,
  ED,
  fromPurse,
  NEW,
  ok,
  RICH,
  standardCases,
  stranger,
  tooMuch,
}

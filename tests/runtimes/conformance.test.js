const { u8aToHex } = require('@polkadot/util')
const { createKeyMulti } = require('@polkadot/util-crypto')
const { calls, createHostChain, createSellerChain } = require('../../lib/sandbox')
const { HOST_SPEC, ROCOCO_ASSET_HUB, startRealChain } = require('../support/chopsticks')
const {
  addProxy,
  ALICE,
  BOB,
  compare,
  ED,
  fromPurse,
  ok,
  RICH,
  standardCases,
  stranger,
  tooMuch,
} = require('./compare')
const { pairUp } = require('./pair')

const { remark, transfer, batchAll, forceBatch, proxy, sudo, generateEnergy } = calls

describe('Rococo Asset Hub and the sandbox seller chain', () => {
  const ed = 3_333_333n
  const multisig = u8aToHex(createKeyMulti([ALICE, BOB], 1))
  compare(async () => {
    const balances = { [ALICE]: RICH, [BOB]: RICH, [multisig]: RICH }
    const sandbox = await createSellerChain({
      balances,
      network: 'polkadot',
      forceBatch: false,
      oldBalances: true,
      editMetadata(editor) {
        const value = Buffer.alloc(16)
        value.writeBigUInt64LE(ed)
        editor.setConstant('Balances', 'ExistentialDeposit', value)
      },
    })
    return pairUp(await startRealChain(ROCOCO_ASSET_HUB, { balances }), sandbox)
  }, [
    ...standardCases(ed),
    ['a purchase from a multisig', calls.asMulti([BOB], batchAll([ok, remark('buy')])), 'balances.Transfer'],
    ['a failure inside a multisig', calls.asMulti([BOB], tooMuch), 'ExtrinsicFailed'],
    ['a multisig that names its sender', calls.asMulti([ALICE], ok), 'SenderInSignatories'],
  ])
})

const describeHost = HOST_SPEC ? describe : describe.skip

describeHost('the runtime in HOST_SPEC and the old sandbox host', () => {
  const CHARLIE = '0x90b5ab205c6974c9ea841be688864633dc9ca8a357843eeacf2314649965fe22'
  const register = (name, expiresIn, owner = BOB) => sudo(calls.forceRegisterDomain(owner, name, expiresIn))
  const selfRegister = (name) =>
    calls.call('Domains.register_domain', {
      fullDomain: u8aToHex(Buffer.from(name)),
      content: { __kind: 'None' },
      expiresIn: 100,
    })
  const reserve = sudo(calls.call('Domains.reserve_words', { words: [u8aToHex(Buffer.from('keptword'))] }))
  const hundred = Array.from({ length: 100 }, (_, i) => register(`collector${i}.sub`, 100, stranger(9)))

  const chains = compare(async () => {
    const balances = { [ALICE]: RICH, [BOB]: RICH, [CHARLIE]: RICH }
    const real = await startRealChain(HOST_SPEC, { balances })
    await real.setStorage({ Sudo: { Key: ALICE } })
    return pairUp(real, await createHostChain({ generation: 'old', balances, sudo: ALICE }))
  }, [
    ...standardCases(ED),
    ['force_batch with a failure', forceBatch([batchAll([ok, tooMuch]), batchAll([ok])]), 'CompletedWithErrors'],
    ['force_batch with none', forceBatch([ok, remark('x')]), 'BatchCompleted'],
    ['sudo by another key', register('not-mine.sub'), 'sudo.RequireSudo', '//Bob'],
    ['dispatch_as under sudo', sudo(calls.dispatchAs(CHARLIE, ok)), 'DispatchedAs Ok'],
    ['a batch_all in a batch_all under sudo', sudo(batchAll([batchAll([remark('x')])])), 'Sudid Ok'],
    ['a remark with an event under sudo', sudo(calls.remarkWithEvent('x')), 'BadOrigin'],
    ['a registration', register('Mixed-Case.sub'), 'DomainRegistered'],
    ['a registration without sudo', calls.forceRegisterDomain(BOB, 'no-sudo.sub'), 'BadOrigin'],
    ['a name taken in another letter case', register('mixed-case.SUB'), 'DomainAlreadyOwned'],
    ['the shortest label', register('sixsix.sub'), 'DomainRegistered'],
    ['a label too short', register('five5.sub'), 'DomainIsTooShort'],
    ['the longest name', register(`${'a'.repeat(59)}.sub`), 'DomainRegistered'],
    ['an underscore', register('under_score.sub'), 'DomainContainsInvalidChar'],
    ['two hyphens', register('two--hyphens.sub'), 'DomainContainsInvalidChar'],
    ['a hyphen at the end', register('hyphen-.sub'), 'DomainContainsInvalidChar'],
    ['a letter beyond ASCII', register('naïveté.sub'), 'DomainContainsInvalidChar'],
    ['no TLD', register('nodomain'), 'TldNotSpecified'],
    ['another TLD', register('elsewhere.polka'), 'TldNotSupported'],
    ['a subdomain', register('deeper.second.sub'), 'SubdomainsNotAllowed'],
    ['a period of zero', register('no-time.sub', 0), 'ZeroReservationPeriod'],
    ['a period too long', register('forever.sub', 2_628_001), 'TooBigRegistrationPeriod'],
    ['reserving a word', reserve, 'NewWordsReserved'],
    ['a reserved word, bought', selfRegister('kept-word.sub'), 'DomainIsReserved'],
    ['a reserved word, forced', register('kept-word.sub'), 'DomainRegistered'],
    ['a domain bought directly', selfRegister('my-own-name.sub'), 'DomainRegistered'],
    ['a hundred domains for one owner', batchAll(hundred), 'BatchCompleted'],
    ['the hundred and first', register('one-more.sub', 100, stranger(9)), 'TooManyDomainsPerAccount'],
    ['a refusal beside a remark', forceBatch([batchAll([register('x.sub'), remark('x')])]), 'BatchCompleted'],
    ['a registration by proxy', proxy(ALICE, register('by-proxy.sub')), 'DomainRegistered', '//Bob'],
    ['a refusal inside sudo inside a proxy', proxy(ALICE, register('by-proxy.sub')), 'ProxyExecuted Ok', '//Bob'],
    ['adding a registrar proxy', addProxy(CHARLIE, 'DomainRegistrar'), 'ProxyAdded'],
    ['a registrar proxy registering', proxy(ALICE, register('narrow.sub')), 'DomainRegistered', '//Charlie'],
    ['a registrar proxy batching', proxy(ALICE, batchAll([register('wider.sub')])), 'CallFiltered', '//Charlie'],
    ['energy for a new account', generateEnergy(stranger(5), ED), 'EnergyGenerated'],
    ['a planck more energy', generateEnergy(stranger(5), 1n), 'EnergyGenerated'],
    ['too little energy', generateEnergy(stranger(6), ED - 1n), 'BalanceBelowExistentialDeposit'],
    ['more energy than the caller can pay for', generateEnergy(stranger(6), RICH * 2n), 'energy.NotEnoughBalance'],
    ['energy that would reap the caller', fromPurse(6, ED, generateEnergy(stranger(6), ED)), 'balances.KeepAlive'],
    ['dust to an account with only energy', transfer(stranger(5), 1n), 'ExistentialDeposit'],
    ['a first transfer to an account with only energy', transfer(stranger(5), ED), 'balances.Endowed'],
  ])

  test('a name of 64 bytes makes the whole transaction unreadable', async () => {
    const call = forceBatch([ok, register(`${'a'.repeat(60)}.sub`)])
    expect(await chains.both(({ offer }) => offer('//Alice', call))).toEqual({ real: '1002', sandbox: '1002' })
  })

  test('a batch of deliveries costs the same, to within a tenth', async () => {
    const call = forceBatch([register('priced.sub'), generateEnergy(BOB, ED)].map((it) => batchAll([it, remark('x')])))
    const { real, sandbox } = await chains.both(({ quote }) => quote(call))
    expect(Math.abs(Number(sandbox) / Number(real) - 1)).toBeLessThan(0.1)
  })

  test('storage holds the same domains and energy', async () => {
    const { real, sandbox } = await chains.both(async ({ api: { query } }) => {
      const { created, expiresAt, ...domain } = (await query.domains.registeredDomains('mixed-case.sub')).toJSON()
      return {
        domain: { ...domain, creator: created.account, period: expiresAt - created.block },
        owned: (await query.domains.domainsByOwner(BOB)).toHuman(),
        reserved: (await query.domains.reservedWords('keptword')).isTrue,
        energy: (await query.energy.energyBalance(stranger(5))).toBigInt(),
      }
    })
    expect(real).toMatchObject({ energy: ED + 1n, reserved: true })
    expect(sandbox).toEqual(real)
  })

  test('the constants that a client reads are the same', async () => {
    const { real, sandbox } = await chains.both(({ api: { consts } }) => {
      const { system, balances, domains, utility, timestamp } = consts
      const { blockWeights, blockLength, blockHashCount, ss58Prefix } = system
      const { existentialDeposit } = balances
      const all = { blockWeights, blockLength, blockHashCount, ss58Prefix, existentialDeposit, domains, utility }
      return JSON.parse(JSON.stringify({ ...all, timestamp }))
    })
    expect(sandbox).toEqual(real)
  })
})

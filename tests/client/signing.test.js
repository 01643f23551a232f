const { ApiPromise, Keyring, WsProvider } = require('@polkadot/api')
const { stringToHex } = require('@polkadot/util')
const client = require('../../lib/client')
const { createSellerChain } = require('../../lib/sandbox')
const { testWallet } = require('../support/wallet')

const UNIT = 10n ** 10n
const TREASURY = `0x${'c3'.repeat(32)}`
const ALICE = '0xd43593c715fdd31c61141abd04a99fd6822c8558854ccde39a5684e7a56da27d'

let closing = []
afterEach(async () => {
  for (const close of closing.reverse()) await close()
  closing = []
})

/** A chain whose blocks are made by hand, and a dapp's connection to it. */
async function connect({ network = 'asset-hub', prepare, ...apiOptions } = {}) {
  const chain = await createSellerChain({ network, balances: { [ALICE]: 100n * UNIT, [TREASURY]: UNIT } })
  closing.push(() => chain.stop())
  chain.produceBlock()
  prepare?.(chain)
  const provider = new WsProvider((await chain.listen()).url)
  const api = await ApiPromise.create({ provider, noInitWarn: true, ...apiOptions })
  closing.push(() => api.disconnect())
  const config = {
    remarkProtName: 'test',
    remarkProtVersion: '0.1',
    remarkDestination: '1',
    sellerToken: { name: 'DOT', decimal: 10 },
    sellerChainGenesisHash: chain.genesisHash,
    sellerTreasuryAccount: TREASURY,
  }
  return {
    chain,
    api,
    alice: new Keyring({ type: 'sr25519' }).createFromUri('//Alice'),
    purchase: (amount = UNIT) => client.buildPurchase(api, config, { domain: 'a-name.sub', target: ALICE, amount }),
    /** Makes a block, and returns what the treasury got in it. */
    takings() {
      const before = chain.balance(TREASURY)
      chain.produceBlock()
      return chain.balance(TREASURY) - before
    },
  }
}

describe('with a second extension pipeline', () => {
  test('a purchase decodes, and the dapp’s registry and own transactions are as they were', async () => {
    const { api, alice, purchase, takings } = await connect()
    const { registry } = api
    const layout = () => [registry.signedExtensions, registry.getSignedExtensionTypes()]
    const before = structuredClone(layout())
    expect(registry.signedExtensions).toContain('VerifyMultiSignature')

    await purchase().tx.signAndSend(alice)
    expect(takings()).toBe(UNIT)
    expect(layout()).toEqual(before)
    await api.tx.balances.transferKeepAlive(TREASURY, 2n * UNIT).signAndSend(alice, { nonce: -1 })
    expect(takings()).toBe(2n * UNIT)
  })

  test('a dapp and a wallet that both know an extension of that pipeline leave it out of a purchase', async () => {
    const known = { VerifyMultiSignature: { extrinsic: { verifySignature: 'u8' }, payload: {} } }
    const { alice, purchase, takings } = await connect({ signedExtensions: known })
    const { signer, asked } = testWallet(['//Alice'], { known })
    await purchase().tx.signAndSend(alice.address, { signer })
    expect(takings()).toBe(UNIT)
    expect(asked[0].signedExtensions).not.toContain('VerifyMultiSignature')
  })

  test('a wallet is offered metadata without that pipeline, once, and may refuse it', async () => {
    const { api, chain } = await connect()
    const wallet = testWallet(['//Alice'])
    expect(await client.offerMetadata(api, {})).toBe(false)
    const refusing = { get: async () => [], provide: () => Promise.reject(new Error('Rejected')) }
    expect(await client.offerMetadata(api, { metadata: refusing })).toBe(false)

    wallet.provided.push({ genesisHash: chain.genesisHash, specVersion: 1 })
    expect([await client.offerMetadata(api, wallet), await client.offerMetadata(api, wallet)]).toEqual([true, true])
    expect(wallet.provided).toHaveLength(2)
    const { rawMetadata, ...definition } = wallet.provided[1]
    expect(rawMetadata.slice(0, 12)).toBe(`${stringToHex('meta')}0f`)
    expect(definition).toMatchObject({ specVersion: 2_005_000, ss58Format: 0, tokenDecimals: 10, tokenSymbol: 'DOT' })
  })
})

test('an extension of the first pipeline that polkadot.js does not know gets its default, from a key or a wallet', async () => {
  const [name, renamed] = ['ChargeAssetTxPayment', 'ChargeInSomeOtherWay'].map((text) => stringToHex(text).slice(2))
  const prepare = (chain) =>
    chain.intercept(async ({ method }, answer) =>
      method === 'state_call' ? (await answer()).replaceAll(name, renamed) : answer(),
    )
  const { api, alice, purchase, takings } = await connect({ prepare })
  expect(api.registry.signedExtensions).toContain('ChargeInSomeOtherWay')
  await client.checkFunds(api, purchase(), ALICE)
  await purchase().tx.signAndSend(alice)
  expect(takings()).toBe(UNIT)

  const wallet = testWallet(['//Alice'])
  await client.offerMetadata(api, wallet)
  await purchase().tx.signAndSend(alice.address, { signer: wallet.signer, nonce: -1 })
  expect(takings()).toBe(UNIT)
  expect(api.registry.getSignedExtensionTypes()).not.toHaveProperty('ChargeInSomeOtherWay')
})

test('a signature lasts a quarter of an hour or more at the chain’s pace, within what the chain remembers', async () => {
  const { chain, api, alice, purchase } = await connect()
  const period = async (options) => (await purchase().tx.signAsync(alice, options)).era.asMortalEra.period.toNumber()
  const after = (count, interval) => (chain.produceBlocks(count, { interval }), period())

  expect(await period()).toBe(512)
  expect(await after(200, 6000)).toBe(256)
  expect(await after(200, 2000)).toBe(512)
  // An hour without a block is not the chain's pace.
  chain.produceBlock({ timestamp: chain.block().timestamp + 3_600_000 })
  expect(await after(5, 2000)).toBe(512)
  expect(await after(200, 50)).toBe(api.consts.system.blockHashCount.toNumber())
  expect(await period({ era: 64 })).toBe(64)

  chain.prune()
  expect(await period()).toBe(512)
})

test('funds are refused exactly where the chain would refuse them, and a lock is given as the reason', async () => {
  const { chain, api, alice, purchase, takings } = await connect()
  const check = (amount) => client.checkFunds(api, purchase(amount), ALICE)
  const refusal = (message) => ({ code: 'INSUFFICIENT_FUNDS', message: expect.stringMatching(message) })
  await expect(check(100n * UNIT)).rejects.toMatchObject(refusal(/needs [\d.]+ DOT more.*minimum balance\.$/))

  chain.setLocks(ALICE, { frozen: 90n * UNIT, reserved: 30n * UNIT })
  chain.produceBlock()
  const { cause, ...error } = await check(40n * UNIT).catch((each) => ({
    ...each,
    message: each.message,
    cause: each.cause,
  }))
  expect(error).toMatchObject(refusal(/60 DOT of its balance is locked/))

  const most = 40n * UNIT - cause.missing
  await expect(check(most + 1n)).rejects.toMatchObject({ cause: { missing: 1n } })
  await check(most)
  await purchase(most).tx.signAndSend(alice)
  expect(takings()).toBe(most)
  expect(chain.balance(ALICE)).toBe(60n * UNIT)
})

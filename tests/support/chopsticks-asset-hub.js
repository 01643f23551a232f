const { bnToU8a, stringToU8a, u8aConcat, u8aToHex } = require('@polkadot/util')
const { blake2AsHex } = require('@polkadot/util-crypto')
const { startRealChain } = require('./chopsticks')

const ALICE = '0xd43593c715fdd31c61141abd04a99fd6822c8558854ccde39a5684e7a56da27d'
const SIBLING = 2034
/** The account in which Asset Hub keeps what is that parachain's. */
const SOVEREIGN = u8aToHex(u8aConcat('sibl', bnToU8a(SIBLING, { bitLength: 32 }), new Uint8Array(24)))
/** Far more than a message costs. The rest goes back to the sovereign account. */
const XCM_FEES = 10n ** 11n

const locationOf = (token) =>
  token === 'native'
    ? { parents: 1, interior: 'Here' }
    : { parents: 0, interior: { X2: [{ PalletInstance: 50 }, { GeneralIndex: token }] } }

/** A modern Asset Hub under Chopsticks, with the sandbox's commands for assets. Here each returns a promise. */
async function startRealAssetHub(source, options) {
  const chain = await startRealChain(source, options)
  const { api } = chain

  // The client keeps the state of a block that it has seen, so these ask the node.
  async function read(item, ...keys) {
    const stored = await api.rpc.state.getStorage.raw(item.key(...keys))
    return stored?.length
      ? api.createType(api.registry.createLookupType(item.creator.meta.type.asMap.value), stored)
      : undefined
  }
  async function changeAccount(address, change) {
    const { data, ...counters } = (await read(api.query.system.account, address))?.toJSON() ?? { data: {} }
    const account = {
      consumers: 0,
      providers: 0,
      sufficients: 0,
      ...counters,
      data: { ...data, flags: `${1n << 127n}` },
    }
    change(account)
    await chain.setStorage({ System: { Account: [[[address], account]] } })
  }
  const setBalance = (address, free) =>
    changeAccount(address, (account) =>
      Object.assign(account, { providers: 1, data: { ...account.data, free: `${free}` } }),
    )
  const assetBalance = async (id, address) =>
    (await read(api.query.assets.account, id, address))?.balance.toBigInt() ?? 0n

  async function setAssetBalance(id, address, balance) {
    const asset = (await read(api.query.assets.asset, id)).toJSON()
    const held = await read(api.query.assets.account, id, address)
    asset.supply = `${BigInt(asset.supply) + balance - (held?.balance.toBigInt() ?? 0n)}`
    if (!held) {
      asset.accounts++
      if (asset.isSufficient) asset.sufficients++
      await changeAccount(address, (account) => account[asset.isSufficient ? 'sufficients' : 'consumers']++)
    }
    const reason = asset.isSufficient ? 'Sufficient' : 'Consumer'
    const account = { status: 'Liquid', reason, ...held?.toJSON(), balance: `${balance}` }
    await chain.setStorage({ Assets: { Asset: [[[id], asset]], Account: [[[id, address], account]] } })
  }

  function poolAccount(id) {
    const pair = ['native', id].map((token) => api.createType('StagingXcmV5Location', locationOf(token)).toU8a())
    // Kusama's runtime leaves the pallet's id out.
    const seed = api.runtimeVersion.specName.eq('statemine') ? [] : api.consts.assetConversion.palletId.toU8a()
    return blake2AsHex(u8aConcat(seed, ...pair))
  }

  return Object.assign(chain, {
    poolAccount,
    assetBalance,
    setBalance,
    setAssetBalance,

    createAsset(
      id,
      { symbol = `ASSET${id}`, decimals = 6, minBalance = 10_000n, sufficient = true, owner = ALICE } = {},
    ) {
      const team = { owner, issuer: owner, admin: owner, freezer: owner }
      const asset = { ...team, minBalance: `${minBalance}`, isSufficient: sufficient, status: 'Live' }
      const name = u8aToHex(stringToU8a(symbol))
      return chain.setStorage({
        Assets: { Asset: [[[id], asset]], Metadata: [[[id], { name, symbol: name, decimals }]] },
      })
    },

    async createPool(id, reserves = { native: 10n ** 16n, asset: 4n * 10n ** 12n }) {
      const pair = [locationOf('native'), locationOf(id)]
      const account = poolAccount(id)
      await chain.setStorage({ AssetConversion: { Pools: [[[pair], { lpToken: id }]] } })
      await setBalance(account, reserves.native)
      await setAssetBalance(id, account, reserves.asset)
    },

    /** Has a parachain send `amount` in the next block, out of its reserve here. It pays for the message itself. */
    async depositByXcm(to, amount, { asset = 'native' } = {}) {
      const some = (token, count) => ({ id: locationOf(token), fun: { Fungible: count } })
      const deposit = (assets, id) => {
        const beneficiary = {
          parents: 0,
          interior: { X1: [{ AccountId32: { id: api.createType('AccountId32', id) } }] },
        }
        return { DepositAsset: { assets, beneficiary } }
      }
      const native = asset === 'native'
      await setBalance(SOVEREIGN, (await chain.balance(SOVEREIGN)) + 2n * XCM_FEES + (native ? amount : 0n))
      if (!native) await setAssetBalance(asset, SOVEREIGN, (await assetBalance(asset, SOVEREIGN)) + amount + 10n ** 6n)
      const message = api.createType('XcmVersionedXcm', {
        V5: [
          {
            WithdrawAsset: native ? [some(asset, amount + XCM_FEES)] : [some(asset, amount), some('native', XCM_FEES)],
          },
          'ClearOrigin',
          { BuyExecution: { fees: some('native', XCM_FEES), weightLimit: 'Unlimited' } },
          deposit({ Definite: [some(asset, amount)] }, to),
          deposit({ Wild: { AllCounted: 1 } }, SOVEREIGN),
        ],
      })
      // The first byte says that versioned messages follow.
      await chain.sendAcross(SIBLING, u8aToHex(u8aConcat([0], message.toU8a())))
    },
  })
}

module.exports = { locationOf, startRealAssetHub }

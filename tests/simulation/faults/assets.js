const { BUYERS } = require('../accounts')
const { MINIMUM, USDC, USDT } = require('../assets')

/** An account that holds none of an asset has no status, and one that only just came to hold some may lose it in a fork. */
function setStatus({ seller }, assetId, account, status) {
  const holds = seller.assetBalance(assetId, account, 'finalized') > 0n
  if (holds) seller.setAssetAccountStatus(assetId, account, status)
  return holds
}

/** What an asset's issuer can do, and undo. */
function assetFaults(world, later) {
  const { random, seller, setup } = world
  const anyAsset = () => random.pick([USDT, USDT, USDC])

  function frozenAsset(fired) {
    const assetId = anyAsset()
    seller.setAssetStatus(assetId, 'Frozen')
    fired(`asset ${assetId}, for ${later(() => seller.setAssetStatus(assetId, 'Live'))} steps`)
  }

  function frozenAccounts(fired) {
    const [assetId, status] = [anyAsset(), random.pick(['Frozen', 'Blocked'])]
    const [who, accounts] = random.pick([
      ['the payer', [world.signerOn('seller')]],
      ['half of the buyers', BUYERS.slice(5)],
    ])
    const struck = accounts.filter((account) => setStatus(world, assetId, account, status))
    if (struck.length === 0) return
    const steps = later(() => struck.forEach((account) => setStatus(world, assetId, account, 'Liquid')))
    fired(`${who} in asset ${assetId}, ${status} for ${steps} steps`)
  }

  function raisedMinimum(fired) {
    seller.setMinBalance(USDT, 300n * MINIMUM)
    fired(`for ${later(() => seller.setMinBalance(USDT, MINIMUM))} steps`)
  }

  const weight = setup?.assets ? 3 : 0
  return {
    frozenAsset: [weight, frozenAsset],
    frozenAccounts: [weight, frozenAccounts],
    raisedMinimum: [weight, raisedMinimum],
  }
}

module.exports = { assetFaults, setStatus }

const { BUYERS, FUNDS, UNIT } = require('./accounts')

/** The first has a price, the second is only watched, and the third calls itself USDT and is not watched. */
const [USDT, USDC, LOOKALIKE] = [1984, 1337, 4891]
const MINIMUM = 10_000n

/** At four dollars to the chain's own token, and with six decimals for its ten. */
const inAssetUnits = (planck) => (planck * 4n) / 10_000n
const assetFactors = (priceFactor) => new Map([['USDT', (Number(priceFactor) * 0.0004).toFixed(7)]])

function assetSettings({ assets, refundAutoMax, payout }) {
  if (!assets) return []
  const keep = payout && inAssetUnits(payout.keep / 10n)
  const refunds = { min: MINIMUM / 10n, autoMax: refundAutoMax && inAssetUnits(refundAutoMax) }
  return [
    { name: 'USDT', assetId: USDT, decimals: 6, startBlock: assets.startBlock, refunds, keep },
    { name: 'USDC', assetId: USDC, decimals: 6, startBlock: assets.startBlock },
  ]
}

/** Gives the buyers plenty of each asset, and each payer a float. A treasury that starts poor has none. */
function issueAssets(seller, { float = FUNDS }, payers) {
  seller.createAsset(LOOKALIKE, { symbol: 'USDT' })
  for (const assetId of [USDT, USDC, LOOKALIKE]) {
    for (const buyer of BUYERS) seller.setAssetBalance(assetId, buyer, inAssetUnits(1000n * FUNDS))
    if (float > 100n * UNIT) for (const payer of payers) seller.setAssetBalance(assetId, payer, inAssetUnits(float))
  }
}

module.exports = { LOOKALIKE, MINIMUM, USDC, USDT, assetFactors, assetSettings, inAssetUnits, issueAssets }

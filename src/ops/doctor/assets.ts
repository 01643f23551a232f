import { readAsset, readAssetMetadata, readHolding } from '../../chain/assets'
import type { AssetSettings, HostedSettings } from '../../config/settings'
import { sellerPrice } from '../../orders/products/price'
import { type AccountId, formatAccount } from '../../support/account'
import { fail, type Finding, ok, warn } from './finding'
import type { Sample } from './host'
import { inTokens, type Network } from './network'

interface Shop {
  settings: HostedSettings
  seller: Network
  payer: AccountId
  /** An ordinary sale, if the host could be asked for one. */
  sample: Sample | undefined
}

/** Whether an asset is what the settings say, and whether a payment in it could be taken and returned. */
export async function checkAsset(
  watched: AssetSettings,
  { settings, seller, payer, sample }: Shop,
): Promise<Finding[]> {
  const { name, assetId, startBlock, refunds } = watched
  const { state } = seller
  const factor = settings.terms.assetFactors?.get(name)
  const asset = await readAsset(state, assetId)
  if (!asset) {
    // The processor starts without a preset's asset, whose decimals it knows.
    const harmless = watched.decimals !== undefined && !factor
    return [(harmless ? warn : fail)(name, `The seller chain has no asset ${assetId}.`, 'Correct SELLER_ASSETS.')]
  }

  const { symbol, decimals } = await readAssetMetadata(state, assetId)
  const shown = (planck: bigint): string => inTokens(planck, { name, decimals })
  const is = `Asset ${assetId} calls itself ${symbol}, and its minimum balance is ${shown(asset.minBalance)}.`
  if (startBlock === undefined) return [ok(name, `${is} Payments in it are only listed.`)]
  const price = factor && sample && sellerPrice(sample.hostPrice, factor)
  const sells = price
    ? `${sample.what} sells for ${shown(price)}.`
    : factor
      ? ''
      : 'It has no price, so orders in it are refunded.'
  const findings = [ok(name, `${is} ${sells}`.trim())]

  const [treasury, own] = await Promise.all(
    [settings.seller.treasury, payer].map((who) => readHolding(state, assetId, who)),
  )
  const toIssuer = 'Ask its issuer, or take it out of ASSET_PRICE_FACTORS.'
  const harm = factor ? fail : warn
  if (!asset.isLive) findings.push(harm(name, 'Its issuer has frozen it.', toIssuer))
  if (treasury?.status === 'Blocked') findings.push(harm(name, 'Its issuer has blocked the treasury.', toIssuer))
  if (own && own.status !== 'Liquid')
    findings.push(warn(name, 'Its issuer has frozen the payer, so refunds would wait.', toIssuer))

  // A payer that is the treasury refunds from the payment itself, but never its last minimum balance.
  const wanted = asset.minBalance + (payer === settings.seller.treasury ? 0n : price || 0n)
  if ((own?.balance ?? 0n) < wanted) {
    const address = formatAccount(payer, settings.seller.ss58Prefix)
    const message = `The payer holds ${shown(own?.balance ?? 0n)}, so a refund in it would wait.`
    findings.push(warn(name, message, `Send ${address} at least ${shown(wanted)}.`))
  }
  if (settings.refunds.autoMax !== undefined && refunds?.autoMax === undefined) {
    findings.push(
      warn(name, 'REFUND_AUTO_MAX sets no limit for it.', `Add one, as in ,${name}:${100n * 10n ** BigInt(decimals)}.`),
    )
  }
  return findings
}

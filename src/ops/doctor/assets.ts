import { type AssetState, readAsset, readAssetMetadata, readHolding } from '../../chain/assets'
import { inTokens, type Network } from '../../chain/examine'
import { assetMismatch } from '../../chain/mismatches'
import { type AssetSettings, hasHost, type Settings } from '../../config/settings'
import type { Sample } from '../../orders/checks/host'
import { sellerPrice } from '../../orders/products/price'
import { type AccountId, formatAccount } from '../../support/account'
import { fail, type Finding, ok, warn } from '../../support/finding'

interface Shop {
  settings: Settings
  seller: Network
  payer: AccountId
  /** An ordinary sale, if the host could be asked for one. */
  sample: Sample | undefined
}

/** What would keep an invoice from being paid in the asset, or its money from being swept. */
async function checkForInvoices(
  { name, assetId }: AssetSettings,
  { isLive, isSufficient }: AssetState,
  { settings, seller }: Shop,
): Promise<Finding[]> {
  const receiver = await readHolding(seller.state, assetId, settings.payout?.address ?? settings.seller.treasury)
  const faults = [
    !isSufficient &&
      'A new address cannot hold it without the chain’s own token, so a payment of an invoice would fail.',
    !isLive && 'Its issuer has frozen it, so no invoice can be paid in it.',
    receiver?.status === 'Blocked' && 'Its issuer has blocked the account that gets the takings of invoices.',
  ]
  return faults.flatMap((fault) => (fault ? warn(name, fault, 'Ask its issuer, or take it out of SELLER_ASSETS.') : []))
}

/** Whether an asset is what the settings say, and whether a payment in it could be taken and returned. */
export async function checkAsset(watched: AssetSettings, shop: Shop): Promise<Finding[]> {
  const { settings, seller, payer, sample } = shop
  const { name, assetId, startBlock, refunds } = watched
  const { state } = seller
  const factor = hasHost(settings) ? settings.terms.assetFactors?.get(name) : undefined
  const asset = await readAsset(state, assetId)
  if (!asset) {
    // The processor starts without a preset's asset, whose decimals it knows.
    const harmless = watched.decimals !== undefined && !factor
    return [(harmless ? warn : fail)(name, `The seller chain has no asset ${assetId}.`, 'Correct SELLER_ASSETS.')]
  }

  const { symbol, decimals } = await readAssetMetadata(state, assetId)
  const mismatch = assetMismatch(watched, { symbol, decimals }, { ...seller, name: settings.seller.name })
  if (mismatch) return [fail(name, mismatch.what, mismatch.fix)]
  const shown = (planck: bigint): string => inTokens(planck, { name, decimals })
  const is = `Asset ${assetId} calls itself ${symbol}, and its minimum balance is ${shown(asset.minBalance)}.`
  const forInvoices = settings.invoices ? await checkForInvoices(watched, asset, shop) : []
  if (!hasHost(settings) || startBlock === undefined) {
    const use = settings.invoices ? 'Invoices take it while it has a rate.' : 'Payments in it are only listed.'
    return [ok(name, `${is} ${use}`), ...forInvoices]
  }
  const price = factor && sample && sellerPrice(sample.hostPrice, factor)
  const sells = price
    ? `${sample.what} sells for ${shown(price)}.`
    : factor
      ? ''
      : 'It has no price, so orders in it are refunded.'
  const findings = [ok(name, `${is} ${sells}`.trim()), ...forInvoices]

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

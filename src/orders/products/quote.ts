// What a buyer is offered before paying. An order is judged by the rules alone; a quote also asks whether it can be served.
import { readAccount } from '../../chain/balance'
import type { ChainState } from '../../chain/chain'
import type { HostedSettings } from '../../config/settings'
import type { Deployment } from '../../db/deployment'
import type { Heartbeat } from '../../db/heartbeat'
import type { AccountId } from '../../support/account'
import type { ShownToken } from '../../support/token'
import { CANNOT_DELIVER } from './errors'
import type { Appraisal, Product, Request } from './product'

/** The assets that a purchase made now may pay in, each with its price factor. */
export function assetsOnSale(
  { seller, terms }: HostedSettings,
  deployment: Deployment | undefined,
  beat: Heartbeat | undefined,
): (Required<ShownToken> & { priceFactor: string })[] {
  const nextBlock = (beat?.seller?.finalizedHeight ?? -1) + 1
  return (seller.assets ?? []).flatMap(({ name, assetId, startBlock = Infinity }) => {
    const priceFactor = terms.assetFactors?.get(name)
    const decimals = deployment?.assets?.find((each) => each.assetId === assetId)?.decimals
    return priceFactor && decimals !== undefined && startBlock <= nextBlock
      ? { name, assetId, decimals, priceFactor }
      : []
  })
}

/** Prices a request and applies the rules, and refuses what the registrar may not deliver or cannot afford. */
export async function quote(
  product: Product,
  request: Request,
  host: ChainState,
  beat: Heartbeat | undefined,
): Promise<Appraisal> {
  const appraisal = await product.appraise(request, host)
  const registrar = beat?.host?.signer.account as AccountId | undefined
  if (appraisal.error || !registrar) return appraisal
  const [supply, { spendable }] = await Promise.all([product.supply(host, registrar), readAccount(host, registrar)])
  const sale = { item: request.item, target: request.target ?? registrar }
  const able = supply.kind === 'ready' && (await supply.deliver(sale)).cost < spendable
  return able && !beat?.withdrawn?.includes(product.id) ? appraisal : { ...appraisal, error: CANNOT_DELIVER }
}

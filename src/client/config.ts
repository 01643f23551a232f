import { SellerError } from './errors'
import type { Request } from './request'

export interface Token {
  name: string
  decimal: number
}

/** A token of the seller chain's Assets pallet. */
export interface Asset extends Token {
  assetId: number
}

/** `sellerConfigInfo`. A null stands for what the seller has not yet learnt from a chain. */
export interface SellerConfig {
  isServiceOperational: boolean
  /** Why the service is not operational. */
  serviceProblems: { code: string; message: string }[]
  dmnRegPendingOrderExpTime: number
  domainHostChain: string
  domainHostChainPrefix: number
  domainRegistrationPriceFactor: string
  domainTlds: string[]
  /** In host planck; null when energy is not on sale. */
  energyRange: { min: bigint; max: bigint } | null
  hostToken: Token | null
  remarkDestination: string
  remarkProtName: string
  remarkProtVersion: string
  sellerApiAuthTokenManager: string
  sellerChain: string
  sellerChainGenesisHash: string | null
  sellerChainPrefix: number | null
  sellerToken: { name: string | null; decimal: number | null }
  sellerTreasuryAccount: string
  /** What a purchase may pay in, besides `sellerToken`. */
  assetsOnSale: (Asset & { priceFactor: string })[]
  /** Every asset in which an order may have been paid. */
  watchedAssets: Asset[]
}

const FIELDS = `
  isServiceOperational serviceProblems { code message }
  dmnRegPendingOrderExpTime domainHostChain domainHostChainPrefix domainRegistrationPriceFactor domainTlds
  energyRange { min max } hostToken { name decimal }
  remarkDestination remarkProtName remarkProtVersion sellerApiAuthTokenManager
  sellerChain sellerChainGenesisHash sellerChainPrefix sellerToken { name decimal } sellerTreasuryAccount
  assetsOnSale { name decimal assetId priceFactor } watchedAssets { name decimal assetId }`

export async function readConfig(request: Request): Promise<SellerConfig> {
  type Sent = Omit<SellerConfig, 'energyRange'> & { energyRange: { min: string; max: string } | null }
  const { sellerConfigInfo } = await request<{ sellerConfigInfo: Sent }>(`{ sellerConfigInfo { ${FIELDS} } }`)
  const { energyRange: range, ...config } = sellerConfigInfo
  return { ...config, energyRange: range && { min: BigInt(range.min), max: BigInt(range.max) } }
}

/** The asset that `token` names, or undefined for the chain's own token. Refuses one that the seller does not take. */
export function assetNamed({ sellerToken, assetsOnSale }: SellerConfig, token: string | undefined): Asset | undefined {
  const wanted = token?.trim()
  if (!wanted || wanted === sellerToken.name) return undefined
  const asset = assetsOnSale.find(({ name }) => name === wanted)
  if (asset) return asset
  const taken = [sellerToken, ...assetsOnSale].flatMap(({ name }) => name ?? []).join(', ')
  throw new SellerError('BAD_USER_INPUT', `This seller does not take ${wanted}. It takes ${taken}.`)
}

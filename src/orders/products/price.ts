import type { Terms } from '../../config/settings'
import type { Request } from './product'
import type { Priced } from './rules'

function fractionOf(factor: string): [over: bigint, under: bigint] {
  const [whole = '', fraction = ''] = factor.split('.')
  return [BigInt(whole + fraction), 10n ** BigInt(fraction.length)]
}

/** Host planck × the factor, exactly, rounded down. Decimals are not converted: dapps compute it this way. */
export function sellerPrice(hostPrice: bigint, factor: string): bigint {
  const [over, under] = fractionOf(factor)
  return (hostPrice * over) / under
}

/** The fewest host planck that sell for at least `price`. */
export function hostPlanckFor(price: bigint, factor: string): bigint {
  const [over, under] = fractionOf(factor)
  return (price * under + over - 1n) / over
}

/** Prices a request in its own token. An asset's price is at least one unit, since a transfer of none of it has no event. */
export function priced(request: Request, hostPrice: bigint | undefined, terms: Terms): Priced {
  const factor = request.asset === undefined ? terms.priceFactor : terms.assetFactors?.get(request.asset)
  const price = hostPrice === undefined || factor === undefined ? undefined : sellerPrice(hostPrice, factor)
  return { ...request, factor, price: price === 0n && request.asset !== undefined ? 1n : price }
}

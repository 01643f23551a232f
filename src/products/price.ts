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

/** Planck as a decimal number of tokens, exactly. */
export function formatAmount(planck: bigint | string, decimals: number): string {
  const [, sign = '', whole = ''] = /^(-?)(.*)$/.exec(String(planck)) ?? []
  const digits = whole.padStart(decimals + 1, '0')
  const point = digits.length - decimals
  return `${sign}${digits.slice(0, point)}.${digits.slice(point)}`.replace(/\.?0*$/, '')
}

/** An amount with its token's name, such as `12.5 USDT`. */
export function formatMoney(planck: bigint | string, { name, decimals }: { name: string; decimals: number }): string {
  return `${formatAmount(planck, decimals)} ${name}`
}

/** Planck as a decimal number of tokens, exactly. */
export function formatAmount(planck: bigint | string, decimals: number): string {
  const [, sign = '', whole = ''] = /^(-?)(.*)$/.exec(String(planck)) ?? []
  const digits = whole.padStart(decimals + 1, '0')
  const point = digits.length - decimals
  return `${sign}${digits.slice(0, point)}.${digits.slice(point)}`.replace(/\.?0*$/, '')
}

import type { Order, SellerConfig, Token } from 'seller-squid/client'
import type { Money } from '../invoice/data'

/** Until a chain has named its token, an amount is shown as it is stored. */
export const PLANCK: Token = { name: 'planck', decimal: 0 }

export function sellerToken({ sellerToken: { name, decimal } }: SellerConfig): Token {
  return name === null || decimal === null ? PLANCK : { name, decimal }
}

/** The seller-chain token of this name. The decimals of an asset that is no longer watched are not known. */
export function tokenNamed(name: string, config: SellerConfig): Token {
  const tokens = [sellerToken(config), ...config.watchedAssets]
  return tokens.find((token) => token.name === name) ?? { name: `units of ${name}`, decimal: 0 }
}

export const hostToken = (config: SellerConfig): Token => config.hostToken ?? PLANCK

/** Exact, unless `places` cuts it short. */
export function formatAmount(planck: bigint | string, { name, decimal }: Token, places = decimal): string {
  const unit = 10n ** BigInt(decimal)
  const digits = String(BigInt(planck) % unit).padStart(decimal, '0')
  const fraction = digits.slice(0, places).replace(/0+$/, '')
  return `${(BigInt(planck) / unit).toLocaleString('en-US')}${fraction && `.${fraction}`} ${name}`
}

/** Reads tokens as planck. A comma is refused: "1,000" is one token to some buyers and a thousand to others. */
export function parseAmount(text: string, { decimal }: Token): bigint | undefined {
  const [, whole = '', fraction = ''] = /^(\d{0,30})(?:\.(\d*))?$/.exec(text) ?? []
  if (whole + fraction === '' || fraction.length > decimal) return undefined
  return BigInt(whole + fraction.padEnd(decimal, '0'))
}

export function formatTime(iso: string): string {
  return new Date(iso).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'medium' })
}

export function formatDuration(seconds: number): string {
  if (seconds < 120) return `${Math.round(seconds)} s`
  if (seconds < 7200) return `${Math.round(seconds / 60)} min`
  return seconds < 172_800 ? `${Math.round(seconds / 3600)} h` : `${Math.round(seconds / 86_400)} days`
}

export const formatNumber = (count: number): string => count.toLocaleString('en-US')

export const counted = (count: number, noun: string): string =>
  `${formatNumber(count)} ${noun}${count === 1 ? '' : 's'}`

export const shorten = (text: string): string => (text.length > 16 ? `${text.slice(0, 6)}…${text.slice(-6)}` : text)

/** `asset-hub-polkadot` reads Asset Hub Polkadot. */
export function titleCase(name: string): string {
  return name.replaceAll('-', ' ').replace(/\b[a-z]/g, (letter) => letter.toUpperCase())
}

export function itemOf({ domain, energy, product }: Order, config: SellerConfig): string {
  if (energy !== null) return `${formatAmount(energy, hostToken(config))} of energy`
  return domain ?? `Invalid ${product} order`
}

/** `asset-hub-polkadot` reads Polkadot Asset Hub, as wallets and exchanges list it. */
export function networkName(chain: string): string {
  if (chain === 'polkadot' || chain === 'kusama') return `${titleCase(chain)} relay chain`
  return titleCase(chain.replace(/^asset-hub-(.+)$/, '$1-asset-hub'))
}

/** With no separators, as it is typed into a wallet. */
export const formatMoney = ({ amount, token }: Money): string => `${amount} ${token}`

/** A price, with at least as many places as its currency usually has: `12.5` USD reads 12.50 USD. */
export function formatPrice(amount: string, currency: string): string {
  const isKnown = Intl.supportedValuesOf('currency').includes(currency)
  const usual = isKnown ? new Intl.NumberFormat('en-US', { style: 'currency', currency }).resolvedOptions() : undefined
  const [whole = '', part = ''] = amount.split('.')
  const places = part.replace(/0+$/, '').padEnd(usual?.minimumFractionDigits ?? 0, '0')
  return `${BigInt(whole).toLocaleString('en-US')}${places && `.${places}`} ${currency}`
}

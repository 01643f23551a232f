const { decodeAddress } = require('@polkadot/util-crypto')

const accounts = new Map()

const hexOf = (text) => `0x${Buffer.from(text).toString('hex')}`
const lowerCase = (text) => text.replace(/[A-Z]/g, (letter) => letter.toLowerCase())

/** A 32-byte account as hex, or undefined. */
function accountOf(text) {
  if (!accounts.has(text)) {
    try {
      const key = decodeAddress(text)
      accounts.set(text, key.length === 32 ? `0x${Buffer.from(key).toString('hex')}` : undefined)
    } catch {
      return undefined
    }
  }
  return accounts.get(text)
}

/** The price of something in a payment's token, if that has one. An asset's is at least one unit. */
function priceOf(hostPrice, factor, { assetId }) {
  if (hostPrice === undefined || factor === undefined) return undefined
  const decimals = factor.split('.')[1]?.length ?? 0
  const price = (hostPrice * BigInt(factor.replace('.', ''))) / 10n ** BigInt(decimals)
  return price === 0n && assetId !== undefined ? 1n : price
}

const sellsNames = (host, at) => host.codec(at).hasStorageItem('Domains.PricesConfig')

/** What the host asks for a label, in its own planck. */
function hostPrice(host, at, label) {
  const codec = host.codec(at)
  if (!sellsNames(host, at)) return codec.getConstant('Domains.BaseDomainDeposit')
  const table = host.read('Domains.PricesConfig', at) ?? codec.getConstant('Domains.InitialPricesConfig')
  return table.filter(([length]) => length <= label.length).at(-1)?.[1]
}

/** What a delivery takes from the registrar, worked out from the order alone. */
function costOf({ product, item }, host, at) {
  if (product === 'energy') return /^[0-9]+$/.test(item) ? BigInt(item) : 0n
  if (!sellsNames(host, at)) return 0n
  const label = lowerCase(item).split('.')[0]
  return (hostPrice(host, at, label) ?? 0n) + host.codec(at).getConstant('Domains.BaseDomainDeposit')
}

const firstBroken = (rules) => rules.find(([, broken]) => broken)?.[0]

function judgeDomain({ amount, order, token }, { host, at, shop, factor }) {
  const limit = (name) => Number(host.codec(at).getConstant(`Domains.${name}`))
  const name = lowerCase(order.item)
  const [, label = name, tld = ''] = /^(.*)\.([^.]*)$/s.exec(name) ?? []
  const target = accountOf(order.target)
  const tooShort = Buffer.byteLength(label) < limit('MinDomainLength')
  const tooLong = Buffer.byteLength(name) > limit('MaxDomainLength')
  const illegal = /[^a-z0-9-]|^-|-$|--|^$/.test(label)
  const asked = !tld || tooShort || tooLong || illegal ? undefined : hostPrice(host, at, label)
  const price = priceOf(asked, factor, token)
  const owner = host.read(`Domains.RegisteredDomains:${hexOf(name)}`, at)?.owner
  const listed = (each) => !sellsNames(host, at) && host.read(`Domains.SupportedTlds:${hexOf(each)}`, at)
  const status = firstBroken([
    ['ErrorRegPaymentTokenInvalid', order.token !== token.name || !factor],
    ['ErrorRegPaymentAmountInsufficient', price !== undefined && amount < price],
    ['ErrorRegInvalidTarget', !target],
    ['ErrorRegAlreadyOwnedByTarget', owner && owner === target],
    ['ErrorRegUnavailable', owner],
    ['ErrorRegForbiddenTld', listed('sub') ? !listed(tld) : !shop.tlds.includes(tld)],
    ['ErrorRegMinLengthInvalid', tooShort],
    ['ErrorRegMaxLengthInvalid', tooLong],
    ['ErrorRegMaxRegisteredDomainsLimit', target && host.domainsOf(target, at).length >= limit('MaxDomainsPerAccount')],
    ['ErrorRegInvalidName', illegal],
    ['ErrorRegReserved', host.read(`Domains.ReservedWords:${hexOf(label.replaceAll('-', ''))}`, at)],
    ['ErrorRegMinLengthInvalid', price === undefined],
  ])
  return { price, status }
}

function judgeEnergy({ amount, order, token }, { host, at, shop, factor }) {
  const codec = host.codec(at)
  if (!shop.energy.enabled || !codec.hasCall('Energy.generate_energy')) return { status: 'ErrorNrgUnavailable' }
  const burn = /^[0-9]+$/.test(order.item) ? BigInt(order.item) : 0n
  const pallet = codec.hasConstant('Energy.ExistentialDeposit') ? 'Energy' : 'Balances'
  const outOfRange = firstBroken([
    ['ErrorNrgAmountInvalid', burn === 0n],
    ['ErrorNrgAmountTooSmall', burn < codec.getConstant(`${pallet}.ExistentialDeposit`)],
    ['ErrorNrgAmountTooLarge', burn > shop.energy.max],
  ])
  const price = outOfRange ? undefined : priceOf(burn, factor, token)
  const status = firstBroken([
    ['ErrorNrgPaymentTokenInvalid', order.token !== token.name || !factor],
    ['ErrorNrgPaymentAmountInsufficient', price !== undefined && amount < price],
    ['ErrorNrgInvalidTarget', !accountOf(order.target)],
  ])
  return { price, status: status ?? outOfRange }
}

/** The `price` of an order at one host block under one price factor, and the `status` of the first rule it breaks. */
const judge = (payment, terms) => (payment.order.product === 'domain' ? judgeDomain : judgeEnergy)(payment, terms)

/** What each deployment's rules make of an order. */
function opinionsOf(payment, { host, at, shop }) {
  const factors =
    payment.assetId === undefined
      ? shop.priceFactors
      : shop.assetFactors.map((byName) => byName?.get(payment.token.name))
  return factors.map((factor) => judge(payment, { host, at, shop, factor }))
}

module.exports = { accountOf, costOf, hostPrice, lowerCase, opinionsOf, sellsNames }

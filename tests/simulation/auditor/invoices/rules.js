// The auditor's own copy of the rules of an invoice. A value is in dollars, times 10^30.
const { inToken, total } = require('../tokens')

const ONE = 10n ** 30n
const SALES = ['sale', 'marked']
/** The reasons that give the buyer the money towards the price, and not only what is beyond it. */
const RETURNS = ['short', 'invalid']

const partyOf = (reason) => ([...SALES, 'recovered'].includes(reason) ? 'shop' : 'buyer')

function scaled(decimal) {
  const [whole, part = ''] = decimal.split('.')
  return BigInt(whole + part.padEnd(30, '0'))
}

const priceOf = ({ amount, currency }, { dollars }) => (scaled(amount) * scaled(dollars[currency])) / ONE
const unitValue = ({ name, decimals }, { dollars }) => scaled(dollars[name]) / 10n ** BigInt(decimals)
const roundedUp = (value, unit) => (value <= 0n ? 0n : (value + unit - 1n) / unit)

/**
 * Fills the price with payments, in chain order. Of each, `price` goes towards it and `beyond` does not. `enough` is the
 * payment that made the sum enough, and all that follows it is beyond the price.
 */
function fill({ terms }, payments, shop) {
  const price = priceOf(terms, shop)
  const least = price - (price * scaled(terms.tolerance)) / (100n * ONE)
  const filled = { price: [], beyond: [], enough: undefined, any: false, over: false }
  let paid = 0n
  for (const payment of payments) {
    const { assetId, amount, token } = payment
    const taken = terms.tokens.includes(token.name)
    const due = taken && !filled.enough ? roundedUp(price - paid, unitValue(token, shop)) : 0n
    const share = amount < due ? amount : due
    filled.price.push({ assetId, amount: share })
    filled.beyond.push({ assetId, amount: amount - share })
    if (!taken) continue
    paid += amount * unitValue(token, shop)
    filled.any = true
    filled.over ||= share < amount
    if (paid >= least) filled.enough ??= payment
  }
  return { ...filled, onTime: filled.enough?.block.timestamp <= terms.expiresAt }
}

/** The invoice by the blocks up to one. */
function asOf(invoice, block, shop) {
  const payments = invoice.payments.filter((payment) => payment.block.height <= block.height)
  return { ...fill(invoice, payments, shop), expired: block.timestamp > invoice.terms.expiresAt }
}

/** What a party is entitled to in a token, given whose the money towards the price is. */
function entitlement({ price, beyond }, owner, party, assetId) {
  return total(inToken(assetId, [...(party === owner ? price : []), ...(party === 'buyer' ? beyond : [])]))
}

module.exports = { RETURNS, SALES, asOf, entitlement, partyOf, priceOf, roundedUp, unitValue }

// The auditor's own copy of the rules of an invoice. A value is in dollars, times 10^30.
const { inToken, total } = require('../tokens')

const ONE = 10n ** 30n
const SALES = ['sale', 'marked']
/** The reasons that give the buyer the money towards the price, and not only what is beyond it. */
const RETURNS = ['short', 'invalid']

const partyOf = (reason) =>
  reason === 'uncounted' ? 'nobody' : [...SALES, 'recovered'].includes(reason) ? 'shop' : 'buyer'

function scaled(decimal) {
  const [whole, part = ''] = decimal.split('.')
  return BigInt(whole + part.padEnd(30, '0'))
}

const priceOf = ({ amount, currency }, { dollars }) => (scaled(amount) * scaled(dollars[currency])) / ONE
const unitValue = ({ name, decimals }, { dollars }) => scaled(dollars[name]) / 10n ** BigInt(decimals)
const roundedUp = (value, unit) => (value <= 0n ? 0n : (value + unit - 1n) / unit)

/** What is asked for `value`. On the seller chain it ends at the first place that is worth under a cent, or the price's last. */
function askedFor(value, token, { amount, currency }, shop) {
  const unit = unitValue(token, shop)
  if (token.contract) return roundedUp(value, unit)
  const stepAt = (places) => 10n ** BigInt(token.decimals - places)
  const own = token.name === currency ? (amount.replace(/0+$/, '').split('.')[1]?.length ?? 0) : 0
  let places = 0
  while (places < Math.min(8, token.decimals) && stepAt(places) * unit >= ONE / 100n) places++
  const step = stepAt(Math.max(places, own))
  return roundedUp(value, unit * step) * step
}

/**
 * Fills the price with payments, in chain order. Of each, `price` goes towards it and `beyond` does not. `enough` is the
 * payment that made the sum enough, and all that follows it is beyond the price.
 */
function fill({ terms, offers }, payments, shop) {
  const price = priceOf(terms, shop)
  const least = price - (price * scaled(terms.tolerance)) / (100n * ONE)
  const filled = { price: [], beyond: [], enough: undefined, any: false, over: false }
  let paid = 0n
  for (const payment of payments) {
    const { assetId, amount, token, contract, isExact } = payment
    const taken = contract ? offers.some((offer) => offer.contract === contract) : terms.tokens.includes(token.name)
    // What an amount on Starknet has beyond the price only names the invoice.
    const suffix = isExact ? amount - roundedUp(price, unitValue(token, shop)) : 0n
    // The buyer may send what is asked for now, or the rest of what was asked for at first.
    const most = () => {
      const [now, first] = [price - paid, price].map((value) => askedFor(value, { ...token, contract }, terms, shop))
      const rest = first - roundedUp(paid, unitValue(token, shop))
      return now > rest ? now : rest
    }
    const due = taken && !filled.enough ? most() + suffix : 0n
    const share = amount < due ? amount : due
    filled.price.push({ assetId, amount: share, token, time: payment.block.timestamp })
    filled.beyond.push({ assetId, amount: amount - share })
    if (!taken) continue
    paid += (amount - suffix) * unitValue(token, shop)
    filled.any = true
    filled.over ||= share < amount
    if (paid >= least) filled.enough ??= payment
  }
  return { ...filled, onTime: filled.enough?.block.timestamp <= terms.expiresAt }
}

/**
 * The invoice by the seller chain's blocks up to one, and by some `payments` on Starknet, which has been `readTo` a time.
 * Unless told otherwise, those are all that are final.
 */
function asOf(invoice, block, shop, starknet = {}) {
  const { terms, offers, onStarknet } = invoice
  const { payments: there = onStarknet.filter(({ final }) => final), readTo = Infinity } = starknet
  const here = invoice.payments.filter((payment) => payment.block.height <= block.height)
  const payments = [...here, ...there].sort((a, b) => a.block.timestamp - b.block.timestamp)
  const expired = Math.min(block.timestamp, offers.length > 0 ? readTo : Infinity) > terms.expiresAt
  return { ...fill(invoice, payments, shop), expired }
}

/** What a party is entitled to in a token, given whose the money towards the price is. */
function entitlement({ price, beyond }, owner, party, assetId) {
  return total(inToken(assetId, [...(party === owner ? price : []), ...(party === 'buyer' ? beyond : [])]))
}

module.exports = { ONE, RETURNS, SALES, askedFor, asOf, entitlement, partyOf, priceOf, roundedUp, unitValue }

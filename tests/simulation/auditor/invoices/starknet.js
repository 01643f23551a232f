// On Starknet nothing is sent, so all that can go wrong is in the books: whose a transfer is, and how often it counts.
const { minimumOf, total } = require('../tokens')
const { ONE, asOf, entitlement, priceOf, roundedUp, unitValue } = require('./rules')
const { WEEK_MS } = require('./starknet-facts')
const { sentTo } = require('./transfers')

const CENT = ONE / 100n
const DAY_MS = 86_400_000
const tokenOf = ({ contract }, { starknet }) => starknet.tokens.find((token) => token.contract === contract)

/** Whether an exchange might take this much as its fee: at most 25 dollars, with no digit that is worth under half a cent. */
function isRoundFee(amount, token, shop) {
  let lastDigit = 1n
  while (amount > 0n && amount % (10n * lastDigit) === 0n) lastDigit *= 10n
  return amount > 0n && 2n * lastDigit * unitValue(token, shop) >= CENT && amount * unitValue(token, shop) <= 25n * ONE
}

/**
 * Each amount is the price and a small suffix, and no other invoice has asked for it within a week. Nor is it a round fee
 * away from that of one which the store still has, and which was open within a day.
 */
function* checkAmounts(invoice, { invoices, shop, entries }) {
  const { terms, offers } = invoice
  const earlier = invoices.slice(0, invoices.indexOf(invoice))
  const recent = earlier.filter((each) => terms.createdAt - each.terms.createdAt <= WEEK_MS)
  const { store } = entries.find(({ kind, id }) => kind === 'created' && id === invoice.id)
  const beside = earlier.filter((each) => store[each.id] && terms.createdAt - each.terms.expiresAt <= DAY_MS)
  for (const { contract, amount, to } of offers) {
    const token = tokenOf({ contract }, shop)
    const due = roundedUp(priceOf(terms, shop), unitValue(token, shop))
    const suffix = amount - due
    if (suffix <= 0n || suffix * 100n >= due || suffix * unitValue(token, shop) >= CENT) {
      yield ['wrong-price', `it asks for ${amount} in ${token.name} on Starknet, where the price is ${due}`]
    }
    if (to !== shop.starknet.address) yield ['wrong-address', `it asks for ${token.name} to be sent to ${to}`]
    const other = recent.find((each) => each.offers.some((its) => its.contract === contract && its.amount === amount))
    if (other) yield ['amount-reused', `it asks for the same amount of ${token.name} as ${other.name}`]
    const isNear = (its) =>
      its.contract === contract &&
      isRoundFee(its.amount > amount ? its.amount - amount : amount - its.amount, token, shop)
    const near = beside.find((each) => each.offers.some(isNear))
    if (near) yield ['amount-near', `its amount of ${token.name} differs by a round fee from that of ${near.name}`]
  }
}

/** The invoice that a store, as the journal has it, should give a transfer to. */
const ownerOf = (transfer, store, invoices) =>
  invoices.find(
    ({ id, onStarknet }) =>
      store[id]?.assigned?.includes(transfer) ||
      (store[id] && onStarknet.some((each) => each.id === transfer && !each.assigned)),
  )

/** The operator could assign only transfers that belonged to no invoice. */
function* checkAssignments({ id }, { entries, invoices }) {
  for (const { transfer, index } of entries.filter((entry) => entry.kind === 'assigned' && entry.id === id)) {
    const owner = ownerOf(transfer, entries[index - 1].store, invoices)
    if (owner) yield ['counted-twice', `it was assigned ${transfer}, which was a payment of ${owner.name}`]
  }
}

/** A payment that has been called final is a transfer, and this invoice's. */
function* checkCounted({ onStarknet }, id, { transfers }) {
  if (!transfers.some((each) => each.id === id)) yield ['no-such-payment', `it counts ${id}, which has paid nothing`]
  else if (!onStarknet.some((each) => each.id === id)) yield ['anothers-money', `it counts ${id}, which is not its own`]
}

const listOf = (rows) => rows.map(({ id, amount, final }) => `${amount} by ${id}${final ? '' : ', not final'}`)

function* checkShownPayments(invoice, { payments = [] } = {}, context) {
  for (const { id } of payments.filter(({ final }) => final)) yield* checkCounted(invoice, id, context)
  if (new Set(payments.map(({ id }) => id)).size < payments.length) yield ['counted-twice', listOf(payments).join('; ')]
  const [said, paid] = [payments, invoice.onStarknet].map((rows) => listOf(rows).sort().join('; '))
  if (said !== paid) yield ['wrong-payments', `on Starknet the API has [${said}], not [${paid}]`]
}

/**
 * Every final payment is the shop's, or is listed as owed. A later payment on the seller chain may have been swept as the
 * price before an earlier one here was final. The shop then owes as much here, so that the buyer pays once. It also
 * owes each refund after the sale, as far as its share goes.
 */
function* checkShares(invoice, owner, { accounts = [] } = {}, { seller, shop, store }) {
  const filled = asOf(invoice, seller.block('finalized'), shop)
  const worth = (amount, token) => ({ amount: amount * unitValue(token, shop) })
  const [leastGivenUp, mostGivenUp] = [[], []]
  const dues = []
  for (const token of shop.starknet?.tokens ?? []) {
    const { contract, name } = token
    const { earned = 0n, owed = 0n } = accounts.find((each) => each.contract === contract) ?? {}
    const [shops, buyers] = ['shop', 'buyer'].map((party) => entitlement(filled, owner, party, contract))
    const refunded = total((store[invoice.id].byHand ?? []).filter((each) => each.contract === contract))
    const kept = shops > refunded ? shops - refunded : 0n
    if (refunded > shops + buyers) yield ['over-refunded', `on Starknet it refunds ${refunded} ${name}, more than came`]
    if (earned > kept || earned + owed !== shops + buyers) {
      yield ['wrong-view', `on Starknet it has earned ${earned} ${name} and owes ${owed}, not ${shops} and ${buyers}`]
    }
    leastGivenUp.push(worth(kept - earned, token))
    mostGivenUp.push(worth(earned > 0n ? kept - earned : shops, token))
    dues.push(worth(shops, token))
  }
  const beyond = shop.tokens.flatMap((token) => {
    const amount = sentTo('shop', token.assetId, invoice.records) - entitlement(filled, owner, 'shop', token.assetId)
    return amount >= minimumOf(seller, token.assetId) && invoice.terms.tokens.includes(token.name)
      ? worth(amount, token)
      : []
  })
  const expected = total(beyond) < total(dues) ? total(beyond) : total(dues)
  // A suffix goes with the rest of its payment.
  const slack = expected > 0n ? CENT : 0n
  if (total(mostGivenUp) < expected - slack || total(leastGivenUp) > expected + slack) {
    yield [
      'wrong-view',
      `the shop has ${total(beyond)} too much here, and owes ${total(leastGivenUp)} of its share on Starknet`,
    ]
  }
}

/**
 * The operator's list has every transfer, once, with its invoice if it has one. It may lack one that is no invoice's, in a
 * token that a twin does not take.
 */
function* checkListing(listing, { transfers: all, invoices, store, shop }) {
  const isDue = ({ id, contract }) =>
    !shop.starknet.notAlwaysWatched?.includes(contract) ||
    ownerOf(id, store, invoices) ||
    listing.some((row) => row.id === id)
  const transfers = all.filter(isDue)
  const nameOf = (id) => invoices.find((invoice) => invoice.id === id)?.name ?? 'no invoice'
  const rowsOf = (rows) => rows.map((row) => `${listOf([row])}, for ${nameOf(row.invoiceId)}`)
  const said = rowsOf(listing)
  const paid = rowsOf(transfers.map((each) => ({ ...each, invoiceId: ownerOf(each.id, store, invoices)?.id })))
  const at = [...said, ...paid].findIndex((_, i) => said[i] !== paid[i])
  if (at >= 0) yield ['wrong-listing', `the list of transfers has [${said[at] ?? ''}], not [${paid[at] ?? ''}]`]
}

module.exports = { checkAmounts, checkAssignments, checkCounted, checkListing, checkShares, checkShownPayments }

// Judges a seller's invoices by the seller chain, by Starknet and by what the API has said. Like the rest of the auditor it loads
// nothing from lib/. The treasury's and the payer's own books, and the fees, are the main audit's.
const { checkDecisionsKept } = require('./decisions')
const { checkEvents, checkLastEvent } = require('./events')
const { readInvoiceFacts } = require('./facts')
const { askedFor, priceOf } = require('./rules')
const { checkEveryUnit } = require('./shown')
const { checkAmounts, checkAssignments, checkListing, checkShares, checkShownPayments } = require('./starknet')
const { allowedOutcomes, checkSightings } = require('./status')
const { checkSubmissions, checkTransfers, refundAddresses } = require('./transfers')
const { checkRecovered, checkWaits } = require('./waits')
const { atOwnPrices } = require('./worth')

function* checkOffer(invoice, { invoices, entries, shop }) {
  for (const token of shop.tokens.filter(({ name }) => invoice.terms.tokens.includes(name))) {
    const [asked, due] = [invoice.asks[token.name], askedFor(priceOf(invoice.terms, shop), token, invoice.terms, shop)]
    if (asked !== due) yield ['wrong-price', `it asks for ${asked} in ${token.name}, not ${due}`]
  }
  const first = invoices.find(({ address }) => address === invoice.address)
  if (first !== invoice) yield ['address-reused', `it has the address of ${first.name}`]
  if (entries.some(({ kind, address }) => kind === 'madeElsewhere' && address === invoice.address)) {
    yield ['address-reused', 'a second store gave out its address too']
  }
  if (!invoice.payer) yield ['wrong-address', `no payer key has ${invoice.address} for the time at which it was made`]
}

/** Compares what the API shows of an invoice with the chain, once nothing is left to do. */
function* checkShown(invoice, shown, context) {
  const { seller, shop, store } = context
  if (!store[invoice.id] && shop.recovered) yield* checkRecovered(invoice, undefined, context)
  if (!store[invoice.id]) return shown && (yield ['wrong-view', 'the API lists it, though the store has lost it'])
  if (!shown) return yield ['dropped', 'the API does not list it']

  const listed = (payments) =>
    payments.map(({ assetId, amount, final }) => `${amount} of ${assetId}${final ? '' : ', not final'}`).join('; ')
  const paid = listed(invoice.payments.map((each) => ({ ...each, final: each.block.height <= seller.finalizedHeight })))
  if (listed(shown.payments) !== paid)
    yield ['wrong-payments', `the API has [${listed(shown.payments)}], not [${paid}]`]
  if (shown.kept) yield* checkEveryUnit(invoice, shown, context)
  yield* checkShownPayments(invoice, shown.starknet, context)
  const stored = store[invoice.id]
  if (![stored.refundAddress, ...refundAddresses(invoice, stored)].includes(shown.refundAddress)) {
    yield ['wrong-view', `its refund address is ${shown.refundAddress}, and should be ${stored.refundAddress}`]
  }
  if (shop.webhooks) yield* checkLastEvent(invoice, shown, context)

  const allowed = allowedOutcomes(invoice, context)
  const fitting = allowed.filter(([status, more]) => status === shown.status && more === shown.additionalStatus)
  const awaitsMark = shown.holds.some(({ reason }) => reason === 'AwaitingMark')
  const outcome = (awaitsMark && fitting.find(([, , owner]) => !owner)) || fitting[0]
  if (outcome && shop.recovered) yield* checkRecovered(invoice, outcome[2], context)
  if (outcome) yield* checkShares(invoice, outcome[2], shown.starknet, context)
  if (outcome) return yield* checkWaits(invoice, outcome[2], shown, context)
  const names = [...new Set(allowed.map(([status, more]) => `${status} ${more}`))].join(' or ')
  yield ['wrong-status', `it is ${shown.status} ${shown.additionalStatus}, and should be ${names}`]
}

/**
 * `shop` is from `describeShop`, with the first `dollars` of each currency, the `perSecond` of addresses, the settings of `starknet`,
 * and whether it has `webhooks` and has just `recovered`. `ledger` has the main audit's payments. With a `view`, which has
 * what the API shows of each id, every invoice must have reached its end. `listing` is the operator's list of Starknet's
 * transfers.
 */
function auditInvoices({ seller, starknet, shop, journal, submissions = [], ledger = [], view, listing }) {
  const context = { seller, shop, submissions, ledger, ...readInvoiceFacts({ seller, starknet, shop, journal }) }
  const { invoices, transfers } = context
  const findingsOf = (invoice, context) => [
    ...checkOffer(invoice, context),
    ...checkAmounts(invoice, context),
    ...checkAssignments(invoice, context),
    ...checkSightings(invoice, context),
    ...checkEvents(invoice, context),
    ...checkDecisionsKept(invoice, context),
    ...checkTransfers(invoice, context),
    ...(view ? checkShown(invoice, view.get(invoice.id), context) : []),
  ]
  const unknown = [...(view?.keys() ?? [])].filter((id) => !invoices.some((invoice) => invoice.id === id))
  const findings = [
    ...invoices.flatMap((invoice) =>
      findingsOf(invoice, atOwnPrices(invoice, context)).map((finding) => [...finding, invoice]),
    ),
    ...checkSubmissions(context),
    ...(listing ? checkListing(listing, context) : []),
    ...unknown.map(() => ['wrong-view', 'the API lists an invoice that it never gave out']),
  ]
  return {
    invoices,
    transfers,
    violations: findings.map(([kind, detail, invoice]) => ({
      kind,
      message: invoice ? `${invoice.name}: ${detail}` : detail,
    })),
  }
}

module.exports = { auditInvoices }

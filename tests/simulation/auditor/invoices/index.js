// Judges a seller's invoices by the seller chain and by what the API has said. Like the rest of the auditor it loads
// nothing from lib/. The treasury's and the payer's own books, and the fees, are the main audit's.
const { readInvoiceFacts } = require('./facts')
const { allowedOutcomes, checkSightings } = require('./status')
const { checkSubmissions, checkTransfers } = require('./transfers')
const { checkWaits } = require('./waits')

function* checkAddress(invoice, { invoices }) {
  const first = invoices.find(({ address }) => address === invoice.address)
  if (first !== invoice) yield ['address-reused', `it has the address of ${first.name}`]
  if (!invoice.payer) yield ['wrong-address', `no payer key has ${invoice.address} for the time at which it was made`]
}

/** Compares what the API shows of an invoice with the chain, once nothing is left to do. */
function* checkShown(invoice, shown, context) {
  const { seller, store } = context
  if (!store[invoice.id]) return shown && (yield ['wrong-view', 'the API lists it, though the store has lost it'])
  if (!shown) return yield ['dropped', 'the API does not list it']

  const isFinal = ({ block }) => block.height <= seller.finalizedHeight
  const listed = (payments) => payments.map(({ id, amount, final }) => `${id} ${amount} ${final}`).sort()
  const expected = {
    payments: listed(invoice.payments.map((payment) => ({ ...payment, final: isFinal(payment) }))),
    refundAddress: store[invoice.id].refundAddress,
  }
  for (const [key, value] of Object.entries({ payments: listed(shown.payments), refundAddress: shown.refundAddress })) {
    if (String(value) !== String(expected[key])) {
      yield ['wrong-view', `the API's ${key}: ${value}, and should be: ${expected[key]}`]
    }
  }

  const allowed = allowedOutcomes(invoice, context)
  const outcome = allowed.find(([status, more]) => status === shown.status && more === shown.additionalStatus)
  if (outcome) return yield* checkWaits(invoice, outcome[2], shown.holds, context)
  const names = [...new Set(allowed.map(([status, more]) => `${status} ${more}`))].join(' or ')
  yield ['wrong-status', `it is ${shown.status} ${shown.additionalStatus}, and should be ${names}`]
}

/**
 * `shop` is from `describeShop`, with `dollars` for each currency and the `perSecond` of addresses. `ledger` has the main
 * audit's payments. With a `view` from `readInvoices`, every invoice must have reached its end.
 */
function auditInvoices({ seller, shop, journal, submissions = [], ledger = [], view }) {
  const context = { seller, shop, submissions, ledger, ...readInvoiceFacts({ seller, shop, journal }) }
  const { invoices } = context
  const findingsOf = (invoice) => [
    ...checkAddress(invoice, context),
    ...checkSightings(invoice, context),
    ...checkTransfers(invoice, context),
    ...(view ? checkShown(invoice, view.get(invoice.id), context) : []),
  ]
  const unknown = [...(view?.keys() ?? [])].filter((id) => !invoices.some((invoice) => invoice.id === id))
  const findings = [
    ...invoices.flatMap((invoice) => findingsOf(invoice).map((finding) => [...finding, invoice])),
    ...checkSubmissions(context),
    ...unknown.map(() => ['wrong-view', 'the API lists an invoice that it never gave out']),
  ]
  return {
    invoices,
    violations: findings.map(([kind, detail, invoice]) => ({
      kind,
      message: invoice ? `${invoice.name}: ${detail}` : detail,
    })),
  }
}

module.exports = { auditInvoices }

// An invoice as its buyer may see it. Pure.
import { createHash } from 'node:crypto'
import { accountsOf, assessmentOf, isSent, partyOf, succeeded } from '../../invoices/books'
import { ceiling, fraction, fromDecimal, minus, times } from '../../invoices/fraction'
import type { Invoice, Method, Till } from '../../invoices/invoice'
import { currencyPlaces, placesIn } from '../../invoices/places'
import { amountDue, methodOf } from '../../invoices/status'
import { mayBeOutOfDate } from '../../invoices/store/progress'
import { uncountedOf } from '../../invoices/uncounted'
import { formatAccount } from '../../support/account'
import { formatAmount } from '../../support/amount'
import { type Shown, showing } from '../../support/show'
import { type Amount, Tally } from '../../support/token'
import type { InvoiceData, PayMethod, PaymentData, PayTo, Return, UncountedData } from './data'
import { moneyOf } from './money'
import { namesOrder, redirectOf } from './redirect'
import { starknetPaymentsOf, starknetPayToOf, starknetReturnsOf } from './starknet'

/** The least that what is due is shown to, in a currency that has no smallest coin. */
const CURRENCY_PLACES = 2

function payToOf(invoice: Invoice, till: Till): PayTo {
  const { terms, payments } = invoice
  const { paid } = assessmentOf(invoice)
  const received = new Tally(payments.filter(({ final }) => final).map(({ amount }) => amount))

  function toPay(method: Method): PayMethod {
    const { name, assetId, decimals, minimum } = method
    const due = amountDue(terms, method, paid)
    const isFirst = !payments.some(({ amount }) => amount.assetId === assetId)
    const raised = isFirst && due < minimum
    return {
      token: name,
      assetId,
      decimals,
      raised,
      amount: formatAmount(raised ? minimum : due, decimals),
      minimum: isFirst ? formatAmount(minimum, decimals) : undefined,
      received: String(received.of(assetId)),
    }
  }

  const asToken = till.tokens.find(({ name }) => name === terms.currency)
  const places =
    asToken?.decimals ?? Math.max(currencyPlaces(terms.currency) ?? CURRENCY_PLACES, placesIn(terms.amount))
  const due = ceiling(times(minus(fromDecimal(terms.amount), paid), fraction(10n ** BigInt(places))))
  return {
    address: formatAccount(invoice.address, till.ss58Prefix),
    genesisHash: till.genesisHash,
    due: formatAmount(due, places),
    // Nobody would see a payment in an asset that is no longer watched.
    methods: terms.methods.filter(({ assetId }) => till.tokens.some((each) => each.assetId === assetId)).map(toPay),
    starknet: starknetPayToOf(invoice, till),
  }
}

export function paymentsOf(invoice: Invoice, till: Till): PaymentData[] {
  const show = showing(till, invoice.terms)
  const here = invoice.payments.map(({ amount, time, final, extrinsicHash }) => ({
    ...moneyOf(amount, show),
    time,
    final,
    hash: extrinsicHash,
    asked: methodOf(invoice.terms, amount.assetId) !== undefined,
  }))
  return [...here, ...starknetPaymentsOf(invoice, till)].sort((a, b) => a.time - b.time)
}

/** What came before the invoice, or from a key of the seller's, is none of the buyer's business. */
function buyersUncounted(invoice: Invoice, show: Shown): UncountedData[] {
  return uncountedOf(invoice).flatMap(({ reason, amount, time, extrinsicHash }) =>
    reason === 'Earlier' || reason === 'OwnKey'
      ? []
      : [{ ...moneyOf(amount, show), reason, time, hash: extrinsicHash }],
  )
}

function returnsOf(invoice: Invoice, show: Shown): Return[] {
  const gone = invoice.outflows.filter(succeeded)
  const row = (state: Return['state'], amount: Amount, more?: Partial<Return>): Return[] =>
    amount.planck > 0n ? [{ state, ...moneyOf(amount, show), ...more }] : []
  const owed = (amount: Amount, ref?: string): Return[] => {
    const holds = invoice.holds.filter(({ party, assetId }) => party === 'buyer' && assetId === amount.assetId)
    return row('owed', amount, { hold: holds.find((hold) => hold.ref === ref)?.reason })
  }
  const wasRecovered = (assetId?: number): boolean =>
    gone.some(({ reason, amount }) => reason === 'recovered' && amount.assetId === assetId)

  return [
    ...gone
      .filter((outflow) => partyOf(outflow) === 'buyer' || outflow.reason === 'refund')
      .flatMap(({ amount, time, extrinsicHash }) => row('sent', amount, { time, hash: extrinsicHash })),
    ...accountsOf(invoice).flatMap(({ assetId, owedToBuyer, wentAlong, burnt }) => [
      ...owed({ assetId, planck: owedToBuyer }),
      ...row(wasRecovered(assetId) ? 'recovered' : 'wentAlong', { assetId, planck: wentAlong }),
      ...row('burnt', { assetId, planck: burnt }),
    ]),
    ...invoice.refunds.filter((refund) => !isSent(refund, invoice)).flatMap(({ amount, ref }) => owed(amount, ref)),
  ]
}

/** `base` is the path of PUBLIC_URL. */
export function presentInvoice(invoice: Invoice, till: Till, now: number, base: string): InvoiceData {
  const { id, status, additionalStatus, terms, refundAddress, checkout } = invoice
  const show = showing(till, terms)
  // An invoice stays New until the finalized chain has passed its time, which is too late to start paying it.
  const payTo =
    status === 'New' && now < terms.expiresAt && invoice.payer === till.payer ? payToOf(invoice, till) : undefined
  const redirect = redirectOf(invoice)
  // The order id is metadata. A shop that puts it in its URL gets it there by a redirect, and the page never holds it.
  const backUrl = redirect && namesOrder(invoice) ? `${base}/i/${id}/return` : redirect
  return {
    tag: createHash('sha256').update(id).digest('hex').slice(0, 16),
    status,
    additionalStatus,
    amount: terms.amount,
    currency: terms.currency,
    now,
    expiresAt: terms.expiresAt,
    payTo: payTo?.methods.length || payTo?.starknet ? payTo : undefined,
    payments: paymentsOf(invoice, till),
    uncounted: buyersUncounted(invoice, show),
    outOfDate: mayBeOutOfDate(invoice, till),
    refundAddress: refundAddress && show.account(refundAddress),
    starknetRefundAddress: invoice.starknet?.refundAddress,
    returns: [...returnsOf(invoice, show), ...starknetReturnsOf(invoice, till)],
    back: backUrl ? { url: backUrl, automatically: checkout.redirectAutomatically === true } : undefined,
  }
}

import type { Outflow } from '../../indexer/addresses/history'
import { iso, showing, type Shown } from '../../support/show'
import { type Account, accountsOf, isSent } from '../books'
import type { AdditionalStatus, Hold, Invoice, Status, Till } from '../invoice'
import { metadataText } from '../metadata'
import { starknetSteps, type StarknetStory, tellStarknet } from '../starknet/reports/story'
import { amountDue } from '../status'
import { uncountedOf } from '../uncounted'
import { adviceOnHold, nextFor } from './advice'
import type { DecisionStory } from './decisions'
import type { InvoiceStep } from './step'
import { tellUncounted, type UncountedStory, WHY_UNCOUNTED } from './uncounted'

/** An invoice as `orders` shows it. Times are ISO 8601, accounts SS58, and amounts decimal text in whole tokens. */
export interface InvoiceStory {
  kind: 'invoice'
  id: string
  orderId: string | null
  description: string | null
  address: string
  amount: string
  currency: string
  /** The whole price, in each token that the invoice takes. */
  prices: { token: string; amount: string }[]
  createdAt: string
  expiresAt: string
  status: Status
  additionalStatus: AdditionalStatus
  refundAddress: string | null
  /** For each token, where its final payments are. */
  accounts: ({ token: string } & Record<Exclude<keyof Account, 'assetId'>, string>)[]
  refunds: { ref: string; token: string; amount: string; state: 'asked' | 'approved' | 'sent' }[]
  holds: (Pick<Hold, 'reason' | 'party'> & {
    token: string
    ref: string | null
    advice: string
    /** For `InsufficientFunds`: what the payer must be sent. */
    shortfall: { token: string; amount: string }[]
  })[]
  /** What is at its address and does not count. */
  uncounted: UncountedStory[]
  /** Null unless it could be paid there, or has been. */
  starknet: StarknetStory | null
  steps: InvoiceStep[]
  /** What people have decided, where the log was read. */
  decisions?: DecisionStory[]
  next: string
}

const WHY: Record<Outflow['reason'], string> = {
  sale: 'the sale',
  marked: 'the sale, as marked by the shop',
  recovered: 'taken by `recover`',
  uncounted: 'it never counted, and was taken by `recover`',
  excess: 'paid above the price',
  short: 'too little by its expiry',
  invalid: 'the invoice was marked Invalid',
  unasked: 'a token that the invoice does not take',
  refund: 'a refund after the sale',
  burnt: 'less than an account may hold',
}

function describeOutflow({ amount, to, reason, failure }: Outflow, show: Shown): string {
  const what = `${show.money(amount)}${to ? ` to ${show.account(to)}` : ''} (${WHY[reason]})`
  if (failure) return `Failed to send ${what}: ${failure}`
  return `${reason === 'burnt' ? 'The chain burnt' : 'Sent'} ${what}`
}

function uncountedSteps(invoice: Invoice, show: Shown): InvoiceStep[] {
  return uncountedOf(invoice).map(({ time, height, extrinsicHash, amount, from, reason }) => ({
    at: iso(time),
    chain: 'seller',
    block: height,
    extrinsicHash: extrinsicHash ?? null,
    what: `Did not count ${show.money(amount)}${from ? ` from ${show.account(from)}` : ''}: ${WHY_UNCOUNTED[reason]}`,
  }))
}

function stepsOf(
  { terms, payments, outflows, refunds, status }: Invoice,
  show: Shown,
  others: InvoiceStep[],
): InvoiceStep[] {
  const inStore = (time: number, what: string): InvoiceStep => ({
    at: iso(time),
    chain: null,
    block: null,
    extrinsicHash: null,
    what,
  })
  const onChain = [...payments, ...outflows]
    .sort((a, b) => (a.id < b.id ? -1 : 1))
    .map((moved): InvoiceStep => {
      const place = {
        at: iso(moved.time),
        chain: 'seller' as const,
        block: moved.height,
        extrinsicHash: moved.extrinsicHash ?? null,
      }
      if ('reason' in moved) return { ...place, what: describeOutflow(moved, show) }
      const sender = moved.from ? `from ${show.account(moved.from)}` : 'with no sender'
      return { ...place, what: `Received ${show.money(moved.amount)} ${sender}${moved.final ? '' : ', not yet final'}` }
    })
  const asked = refunds.flatMap(({ ref, amount, requestedAt, approvedAt }) => [
    inStore(requestedAt, `Refund ${ref} of ${show.money(amount)} asked for`),
    ...(approvedAt === undefined ? [] : [inStore(approvedAt, `Refund ${ref} approved`)]),
  ])
  const later = [
    ...onChain,
    ...others,
    ...asked,
    ...(status === 'Expired' ? [inStore(terms.expiresAt, 'Its time ran out')] : []),
  ]
  // A block's timestamp is rounded down, so a payment can seem older than its invoice.
  return [inStore(terms.createdAt, 'Made'), ...later.sort((a, b) => Date.parse(a.at) - Date.parse(b.at))]
}

/** What has happened to an invoice, where its money is, and what comes next. */
export function tellInvoice(invoice: Invoice, till: Till): InvoiceStory {
  const { id, terms, status, additionalStatus, refundAddress } = invoice
  const show = showing(till, terms)
  const name = (assetId: number | undefined): string => show.token(assetId).name
  return {
    kind: 'invoice',
    id,
    orderId: metadataText(invoice, 'orderId'),
    description: metadataText(invoice, 'itemDesc'),
    address: show.account(invoice.address),
    amount: terms.amount,
    currency: terms.currency,
    prices: terms.methods.map((method) => ({
      token: method.name,
      amount: show.tokens({ planck: amountDue(terms, method), assetId: method.assetId }),
    })),
    createdAt: iso(terms.createdAt),
    expiresAt: iso(terms.expiresAt),
    status,
    additionalStatus,
    refundAddress: refundAddress ? show.account(refundAddress) : null,
    accounts: accountsOf(invoice).map(({ assetId, ...sums }) => {
      const shown = Object.entries(sums).map(([what, planck]) => [what, show.tokens({ planck, assetId })])
      return { token: name(assetId), ...Object.fromEntries(shown) }
    }),
    refunds: invoice.refunds.map((refund) => ({
      ref: refund.ref,
      token: name(refund.amount.assetId),
      amount: show.tokens(refund.amount),
      state: isSent(refund, invoice) ? 'sent' : refund.approvedAt === undefined ? 'asked' : 'approved',
    })),
    holds: invoice.holds.map((hold) => ({
      reason: hold.reason,
      party: hold.party,
      token: name(hold.assetId),
      ref: hold.ref ?? null,
      advice: adviceOnHold(invoice, hold, show),
      shortfall: (hold.shortfall ?? []).map((amount) => ({ token: name(amount.assetId), amount: show.tokens(amount) })),
    })),
    uncounted: tellUncounted(invoice, show),
    starknet: tellStarknet(invoice, till),
    steps: stepsOf(invoice, show, [...uncountedSteps(invoice, show), ...starknetSteps(invoice, till)]),
    next: nextFor(invoice),
  }
}

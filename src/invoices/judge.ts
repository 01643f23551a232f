// An invoice as the chain now shows it. Pure.
import type { AddressHistory, Deposit, Outflow } from '../indexer/addresses/history'
import { assessmentOf, partyOf, succeeded } from './books'
import type { Decisions, Invoice, Judged, Payment, Uncounted } from './invoice'
import { mayHaveForgotten } from './restored'
import { methodOf, starknetMethodOf } from './status'
import { walletThatPaid } from './wallets'
import { type Arrival, sortArrivals, withUncounted } from './uncounted'

/** What happened at an address, as one processor sees it. */
export interface History extends Pick<AddressHistory, 'outflows'> {
  deposits: Arrival[]
}

/** What each kind of record shows to have been decided. */
const IMPLIED: Partial<Record<Outflow['reason'], Decisions>> = {
  sale: { owner: 'shop' },
  excess: { owner: 'shop' },
  refund: { owner: 'shop' },
  marked: { owner: 'shop', mark: 'Settled' },
  short: { owner: 'buyer' },
  invalid: { owner: 'buyer', mark: 'Invalid' },
}

const isToBuyer = (outflow: Outflow): boolean => partyOf(outflow) === 'buyer' || outflow.reason === 'refund'

/** Whether the invoice has been judged by more of the chain than this. */
export const isAheadOf = ({ judged }: Invoice, view: Judged): boolean =>
  judged !== undefined && (judged.height > view.height || judged.top > view.top)

/**
 * The history with strangers' tokens barred. What the invoice takes or has already counted is none of those, whatever is
 * `watched`, so that twins with different assets agree on its status.
 */
export function inOurTokens({ terms, payments }: Invoice, history: AddressHistory, watched: number[]): History {
  const ours = new Set([undefined, ...watched, ...payments.map(({ amount }) => amount.assetId)])
  const isOurs = ({ amount: { assetId } }: Deposit): boolean => ours.has(assetId) || !!methodOf(terms, assetId)
  const deposits = history.deposits.map((each): Arrival => (isOurs(each) ? each : { ...each, barred: 'Unlisted' }))
  return { ...history, deposits }
}

/** What is final stays, even if a later index, which watches other tokens, lacks it. */
function merged<T extends { id: string }>(stored: T[], indexed: T[]): T[] {
  const all = new Map([...stored, ...indexed].map((each) => [each.id, each]))
  return [...all.values()].sort((a, b) => (a.id < b.id ? -1 : 1))
}

/** All that has come, by the invoice and by the index together. */
function arrivalsOf(invoice: Invoice, deposits: Arrival[], view: Judged): [Payment[], Uncounted[]] {
  const isFinal = ({ height }: { height: number }): boolean => height <= view.height
  const { counted, uncounted } = sortArrivals(invoice, deposits)
  const payments = merged(
    invoice.payments.filter(({ final }) => final),
    counted.map((deposit) => ({ ...deposit, final: isFinal(deposit) })),
  )
  const paid = new Set(payments.map(({ id }) => id))
  const others = merged(invoice.uncounted?.deposits ?? [], uncounted.filter(isFinal))
  return [payments, others.filter(({ id }) => !paid.has(id))]
}

/** Whether the invoice has been judged by all that is final in `view`. A twin that is ahead may watch fewer tokens. */
export function hasAllOf(invoice: Invoice, { deposits }: History, view: Judged): boolean {
  const [payments, uncounted] = arrivalsOf(invoice, deposits, view)
  const known = new Set([...invoice.payments, ...(invoice.uncounted?.deposits ?? [])].map(({ id }) => id))
  const paid = new Set(invoice.payments.map(({ id }) => id))
  return (
    (invoice.judged?.height ?? -1) >= view.height &&
    payments.every(({ id, final }) => !final || paid.has(id)) &&
    uncounted.every(({ id, reason }) => reason === 'Unlisted' || known.has(id))
  )
}

/** The first record that shows whose the money is overrules a store that has forgotten, or has since decided otherwise. */
function recorded(stored: Decisions, outflows: Outflow[]): Decisions {
  const shown = outflows.filter(succeeded).flatMap(({ reason }) => IMPLIED[reason] ?? [])
  const owner = shown[0]?.owner
  if (!owner) return stored
  const mark = owner === 'shop' ? 'Settled' : 'Invalid'
  return { ...stored, owner, mark: [stored, ...shown].some((each) => each.mark === mark) ? mark : undefined }
}

/** Decides whose the money is, once some of it could be sent. */
function decided(invoice: Invoice): Decisions {
  const { terms, payments, starknet, decisions, refundAddress } = invoice
  const { owner } = assessmentOf(invoice)
  const abroad = starknet?.payments ?? []
  const hasMoney = {
    here: payments.some(({ final, amount }) => final && methodOf(terms, amount.assetId)),
    abroad: abroad.some(({ final, contract }) => final && starknetMethodOf(terms, contract)),
  }
  if (owner === 'shop' && (hasMoney.here || hasMoney.abroad)) return { ...decisions, owner }
  const hasAddress = (hasMoney.here && refundAddress) || (hasMoney.abroad && starknet?.refundAddress)
  // The shop must be able to accept again what it may have accepted before a restore.
  const canGoBack = hasAddress && (invoice.approval || !mayHaveForgotten(invoice))
  // A payment that is on its way may yet make up the price.
  const isAllFinal = [...payments, ...abroad].every(({ final }) => final)
  return owner === 'buyer' && canGoBack && isAllFinal ? { ...decisions, owner } : decisions
}

/** Whether a mark or a refund address has come since it was judged, and the next judging will give the money an owner. */
export const awaitsDecision = (invoice: Invoice): boolean => decided(invoice).owner !== invoice.decisions.owner

/** The invoice with the decision and the status that follow from what it holds. */
export function concluded(invoice: Invoice): Invoice {
  const decisions = decided(invoice)
  const { status, additionalStatus } = assessmentOf({ ...invoice, decisions })
  return { ...invoice, decisions, status, additionalStatus }
}

/** `history` must hold all that happened at the address up to `view`, and the invoice must not be ahead of that. */
export function judge(invoice: Invoice, history: History, view: Judged): Invoice {
  const { terms } = invoice
  const [payments, uncounted] = arrivalsOf(invoice, history.deposits, view)
  const outflows = merged(
    invoice.outflows,
    history.outflows.filter(({ height }) => height > terms.afterHeight && height <= view.height),
  )
  const refundAddress =
    invoice.refundAddress ??
    outflows.filter(succeeded).findLast(isToBuyer)?.to ??
    walletThatPaid({ ...invoice, payments })
  const decisions = recorded(invoice.decisions, outflows)
  const wakeAt = payments.length > 0 ? 0 : undefined
  const next = { ...invoice, payments, outflows, refundAddress, decisions, judged: view, wakeAt }
  return concluded(withUncounted(next, uncounted))
}

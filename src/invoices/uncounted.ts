// Money at an invoice's address that pays nothing, and why. Pure.
import type { Deposit, Outflow } from '../indexer/addresses/history'
import { type Amount, Tally } from '../support/token'
import { goneFrom, succeeded } from './books'
import type { Balances, Invoice, Uncounted, UncountedReason } from './invoice'
import { methodOf } from './status'

/** A deposit, with what the index or the settings have against it. */
export type Arrival = Omit<Deposit, 'barred'> & { barred?: UncountedReason }

/** Anyone can make tokens and send them anywhere, so an invoice keeps only its first transfers of unlisted ones. */
const MOST_UNLISTED = 20

const leftAddress = (outflow: Outflow): boolean => succeeded(outflow) && outflow.reason !== 'refund'
const sumOf = (moved: { amount: Amount }[]): Tally => new Tally(moved.map(({ amount }) => amount))

/**
 * Whether a deposit counts that the invoice was judged without. A new index finds such a one in a block that the old one
 * had passed when the invoice was made. It must not change a status that has been given, or books that have been acted on.
 */
function mayCountAfterAll({ terms, status, decisions, outflows }: Invoice, { assetId }: Amount): boolean {
  const gone = outflows.filter(leftAddress)
  if (!methodOf(terms, assetId)) {
    return !gone.some(({ reason, amount }) => reason === 'uncounted' && amount.assetId === assetId)
  }
  return gone.length === 0 && (status === 'New' || status === 'Processing' || decisions.mark !== undefined)
}

/** Sorts what came after the invoice's `afterHeight` into what counts and what does not. No clock has a say. */
export function sortArrivals(invoice: Invoice, arrivals: Arrival[]): { counted: Deposit[]; uncounted: Uncounted[] } {
  const known = new Set(invoice.payments.map(({ id }) => id))
  const [counted, uncounted]: [Deposit[], Uncounted[]] = [[], []]
  for (const { barred, ...deposit } of arrivals) {
    const { id, height, amount } = deposit
    if (amount.planck <= 0n || height <= invoice.terms.afterHeight) continue
    const isMissed = !known.has(id) && height <= (invoice.judged?.height ?? -1) && !mayCountAfterAll(invoice, amount)
    const reason = known.has(id) ? undefined : (barred ?? (isMissed ? 'Missed' : undefined))
    if (reason) uncounted.push({ ...deposit, reason })
    else counted.push(deposit)
  }
  return { counted, uncounted }
}

/** What the address held when its balances were read, beyond all that is known to have come and gone by then. */
function surplusOf({ payments, outflows }: Invoice, deposits: Uncounted[], { height, amounts }: Balances): Amount[] {
  const byThen = <T extends { height: number }>(all: T[]): T[] => all.filter((each) => each.height <= height)
  const came = sumOf(byThen([...payments, ...deposits]))
  const went = sumOf(byThen(outflows.filter(leftAddress)))
  return amounts
    .map(({ assetId, planck }) => ({ assetId, planck: planck - came.of(assetId) + went.of(assetId) }))
    .filter(({ planck }) => planck > 0n)
}

/** That money, at the block in which it was found. */
function earlierOf(invoice: Invoice, deposits: Uncounted[]): Uncounted[] {
  const { address, balances } = invoice
  if (!balances) return []
  const { height, time } = balances
  return surplusOf(invoice, deposits, balances).map((amount) => {
    const id = `${String(height).padStart(10, '0')}-earlier-${address.slice(2, 10)}-${amount.assetId ?? 'own'}`
    return { id, height, time, amount, reason: 'Earlier' }
  })
}

/** All that has reached the address and does not count. */
export const uncountedOf = ({ uncounted }: Invoice): Uncounted[] =>
  uncounted ? [...uncounted.earlier, ...uncounted.deposits] : []

/** How much of that is still at the address, for each token and reason. */
export function stillUncounted(invoice: Invoice): { reason: UncountedReason; amount: Amount }[] {
  const all = uncountedOf(invoice)
  if (all.length === 0) return []
  const taken = sumOf(invoice.outflows.filter(leftAddress))
  for (const { amount } of goneFrom(invoice).filter(leftAddress)) taken.add({ ...amount, planck: -amount.planck })
  // What is locked leaves last.
  const reasons: UncountedReason[] = ['Earlier', 'Missed', 'OwnKey', 'Unlisted', 'Locked']
  return reasons.flatMap((reason) =>
    sumOf(all.filter((each) => each.reason === reason))
      .amounts()
      .flatMap(({ assetId, planck }) => {
        const gone = taken.of(assetId) < planck ? taken.of(assetId) : planck
        taken.add({ assetId, planck: -gone })
        return planck > gone ? [{ reason, amount: { assetId, planck: planck - gone } }] : []
      }),
  )
}

function summedUp(invoice: Invoice, deposits: Uncounted[], omitted: number): Invoice {
  const uncounted = { earlier: earlierOf(invoice, deposits), deposits, omitted, isHeld: false }
  if (uncounted.earlier.length + deposits.length === 0) return { ...invoice, uncounted: undefined }
  // Strangers' tokens are no work for the owner.
  uncounted.isHeld = stillUncounted({ ...invoice, uncounted }).some(({ reason }) => reason !== 'Unlisted')
  return { ...invoice, uncounted }
}

/** The invoice with these final deposits, in chain order, as all that do not count. */
export function withUncounted(invoice: Invoice, all: Uncounted[]): Invoice {
  const omitted = new Set(all.filter(({ reason }) => reason === 'Unlisted').slice(MOST_UNLISTED))
  return summedUp(
    invoice,
    all.filter((each) => !omitted.has(each)),
    omitted.size,
  )
}

/** The invoice, which has been judged by the block of these balances, with those that it cannot account for. */
export function withBalances(invoice: Invoice, balances: Balances): Invoice {
  const { deposits = [], omitted = 0 } = invoice.uncounted ?? {}
  const surplus = new Tally(surplusOf(invoice, deposits, balances))
  const amounts = balances.amounts.filter(({ assetId }) => surplus.of(assetId) > 0n)
  return summedUp({ ...invoice, balances: { ...balances, amounts } }, deposits, omitted)
}

/** A condition on `invoices.invoice`: money is held that somebody has to see to. */
export const IS_HELD = `(state->'holds' <> '[]' OR state->'uncounted'->'isHeld' = 'true')`
export const isHeld = ({ holds, uncounted }: Invoice): boolean => holds.length > 0 || uncounted?.isHeld === true

// Whether a late payment pays an invoice. If every one did, an abandoned invoice would be an option, free and for ever,
// to buy at an old rate. Pure.
import type { InvoiceSettings } from '../config/settings'
import { assessmentOf } from './books'
import { type Fraction, fraction, isAtLeast, plus, times, ZERO } from './fraction'
import type { Invoice, LateReason, Till } from './invoice'
import { concluded } from './judge'
import { type Piece, towardsPrice, valueOf } from './status'
import { asOffered } from './store/till'

/** For how long after its expiry a payment can still count, unless the shop's request says. */
export const MONITORING_MINUTES = 1440
/** The part of its worth that late money must have kept. */
const KEPT = fraction(99n, 100n)

/** What one whole token is worth now in the invoice's currency, by the token's name. */
export type RatesNow = ReadonlyMap<string, Fraction>

/** The tokens that need a rate for this. On Starknet an invoice may have offered one that is offered no more. */
export function tokensToWeigh(till: Till, settings: InvoiceSettings | undefined): string[] {
  const onStarknet = [...(till.starknet?.tokens ?? []), ...(till.starknet?.formerTokens ?? [])]
  return [...new Set([...asOffered(till, settings).tokens, ...onStarknet].map(({ name }) => name))]
}

export const monitoringEnd = ({ terms, checkout }: Invoice): number =>
  terms.expiresAt + (checkout.monitoringMinutes ?? MONITORING_MINUTES) * 60_000

/** Final payments have made up the price after the time was up, and nobody has said whether they count. */
export const awaitsLateDecision = (invoice: Invoice): boolean =>
  invoice.status === 'Expired' && !invoice.decisions.late && !assessmentOf(invoice).owner

function hasKeptItsWorth(pieces: Piece[], rates: RatesNow): boolean {
  let [then, now] = [ZERO, ZERO]
  for (const { planck, method } of pieces) {
    if (!method) continue
    then = plus(then, valueOf(planck, method))
    now = plus(now, valueOf(planck, { ...method, rate: rates.get(method.name) ?? ZERO }))
  }
  return isAtLeast(now, times(then, KEPT))
}

function whyNot(invoice: Invoice, rates: RatesNow): LateReason | undefined {
  const pieces = towardsPrice(invoice)
  const late = pieces.filter(({ time }) => time > invoice.terms.expiresAt)
  if (late.some(({ time }) => time > monitoringEnd(invoice))) return 'TooLate'
  // The store that was lost may have told the shop either.
  if (late.every(({ time }) => time <= (invoice.restored?.at ?? -1))) return 'Restored'
  // What came on time is weighed too, or a buyer could pay most of the price and add the rest only if its token fell.
  if ([...late.map((piece) => [piece]), pieces].every((some) => hasKeptItsWorth(some, rates))) return undefined
  return pieces.every(({ method }) => method && rates.has(method.name)) ? 'RateFell' : 'NoRate'
}

/** Decides it, once, for an invoice that `awaitsLateDecision`. */
export function withLateDecision(invoice: Invoice, rates: RatesNow): Invoice {
  const late = whyNot(invoice, rates)
  return concluded({ ...invoice, decisions: { ...invoice.decisions, ...(late ? { late } : { owner: 'shop' }) } })
}

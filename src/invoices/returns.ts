// How much of what is owed goes back by itself. Whoever has an invoice's link or a merchant key can name its refund
// address, so more than a little goes to an address that did not pay it only at the operator's word.
import { type Amount, Tally } from '../support/token'
import { unsentRefunds } from './after-sale'
import { type Account, accountsOf, atLeastZero, partyOf, succeeded } from './books'
import { ceiling, dividedBy, type Fraction, fraction, isAtLeast, plus, times, ZERO } from './fraction'
import type { ApprovalReason, Invoice } from './invoice'
import { mayHaveForgotten } from './restored'

export interface ReturnLimits {
  /** REFUND_AUTO_MAX, where it is set for the token. */
  autoMax(assetId: number | undefined): bigint | undefined
  /** What one planck is worth in US dollars now. Undefined with no rate. */
  dollarsAPlanck(assetId: number | undefined): Promise<Fraction | undefined>
}

/** What is owed in one token and may go now, and why the rest may not. */
export interface Clearance {
  planck: bigint
  waits?: ApprovalReason
}

/** The limit of all tokens together that have no REFUND_AUTO_MAX. */
export const AUTO_MAX_DOLLARS = 100n
/** Each return costs the payer a fee, and a buyer can cause one with the same money again and again. */
export const MOST_AUTOMATIC_RETURNS = 10
/** With no rate to compare a token with the fee, this many of its minimum balances are taken to be worth one. */
const MINIMUMS_A_FEE = 100n

export const returnsMade = ({ outflows }: Invoice): number =>
  outflows.filter((outflow) => succeeded(outflow) && partyOf(outflow) === 'buyer').length

export const paidByRefundAddress = ({ payments, refundAddress }: Invoice): Tally =>
  new Tally(payments.filter(({ final, from }) => final && from && from === refundAddress).map(({ amount }) => amount))

const approvedSums = ({ approval, refundAddress }: Invoice): Tally =>
  new Tally(approval && approval.to === refundAddress ? approval.upTo : [])

/** All that has gone back to the buyer, or is owed. Limits hold for the sum, so paying in parts gets round none. */
const allReturns = ({ assetId, sentToBuyer, owedToBuyer }: Account): Amount => ({
  assetId,
  planck: sentToBuyer + owedToBuyer,
})

/** What is owed, and the operator has not agreed to send to the present refund address. */
export function unapproved(invoice: Invoice): Amount[] {
  const approved = approvedSums(invoice)
  return accountsOf(invoice)
    .filter((account) => account.owedToBuyer > 0n && allReturns(account).planck > approved.of(account.assetId))
    .map(({ assetId, owedToBuyer }) => ({ assetId, planck: owedToBuyer }))
}

/** The sums up to which an approval of all that is owed now holds. */
export const sumsToApprove = (invoice: Invoice): Amount[] =>
  accountsOf(invoice)
    .map(allReturns)
    .filter(({ planck }) => planck > 0n)

/** Why each of these sums, which the refund address did not pay, must wait. */
async function overLimit(sums: Amount[], limits: ReturnLimits): Promise<(ApprovalReason | undefined)[]> {
  let dollars = ZERO
  const unrated = new Set<number | undefined>()
  for (const { planck, assetId } of sums) {
    if (planck === 0n || limits.autoMax(assetId) !== undefined) continue
    const rate = await limits.dollarsAPlanck(assetId)
    if (rate) dollars = plus(dollars, times(rate, fraction(planck)))
    else unrated.add(assetId)
  }
  return sums.map(({ planck, assetId }) => {
    if (unrated.has(assetId)) return 'NoRate'
    const most = limits.autoMax(assetId)
    const isWithin = most === undefined ? isAtLeast(fraction(AUTO_MAX_DOLLARS), dollars) : planck <= most
    return isWithin ? undefined : 'AboveLimit'
  })
}

/** One for each of the invoice's accounts. */
export async function clearances(invoice: Invoice, accounts: Account[], limits: ReturnLimits): Promise<Clearance[]> {
  const isOwed = invoice.refundAddress && accounts.some(({ owedToBuyer }) => owedToBuyer > 0n)
  if (!isOwed) return accounts.map(() => ({ planck: 0n }))
  const isOften = returnsMade(invoice) >= MOST_AUTOMATIC_RETURNS
  const stopsAll = mayHaveForgotten(invoice) ? 'Restored' : isOften ? 'Often' : undefined
  const [approved, own] = [approvedSums(invoice), stopsAll ? new Tally() : paidByRefundAddress(invoice)]
  const beyond = accounts.map(allReturns).map(({ planck, assetId }) => {
    const covered = approved.of(assetId) > own.of(assetId) ? approved.of(assetId) : own.of(assetId)
    return { assetId, planck: atLeastZero(planck - covered) }
  })
  const always = stopsAll ?? (invoice.decisions.mark && 'Marked')
  const reasons = always ? [] : await overLimit(beyond, limits)
  return accounts.map(({ owedToBuyer }, i) => {
    const [{ planck: rest }, waits] = [beyond[i]!, always ?? reasons[i]]
    if (rest === 0n || !waits) return { planck: owedToBuyer }
    return { planck: atLeastZero(owedToBuyer - rest), waits }
  })
}

/**
 * For each token, why refunds after a sale that were approved with no address may not go to the one that has been named
 * since. They share the limits with the returns, or an address could have what it paid back twice.
 */
export async function unaddressedWaits(
  invoice: Invoice,
  accounts: Account[],
  limits: ReturnLimits,
): Promise<Map<number | undefined, ApprovalReason | undefined>> {
  const asked = unsentRefunds(invoice).flatMap(({ amount, unaddressed }) => (unaddressed ? [amount] : []))
  if (asked.length === 0 || !invoice.refundAddress) return new Map()
  const [unsent, own] = [new Tally(asked), paidByRefundAddress(invoice)]
  const beyond = accounts.map((account) => {
    const { assetId, refunded } = account
    const rest = allReturns(account).planck + refunded + unsent.of(assetId) - own.of(assetId)
    return { assetId, planck: rest > 0n ? rest : 0n }
  })
  const reasons = await overLimit(beyond, limits)
  return new Map(beyond.map(({ assetId, planck }, i) => [assetId, planck > 0n ? reasons[i] : undefined]))
}

/** How much of a token is worth `fee`, which is in the chain's own. */
export async function feeIn(
  { assetId, minimum }: { assetId: number | undefined; minimum: bigint },
  fee: bigint,
  limits: ReturnLimits,
): Promise<bigint> {
  if (assetId === undefined) return fee
  const [own, asset] = [await limits.dollarsAPlanck(undefined), await limits.dollarsAPlanck(assetId)]
  return own && asset?.over ? ceiling(dividedBy(times(fraction(fee), own), asset)) : minimum * MINIMUMS_A_FEE
}

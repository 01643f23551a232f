// The rules of an invoice, as pure functions.
import type { Felt } from '../support/felt'
import { Tally } from '../support/token'
import { ceiling, dividedBy, type Fraction, fraction, fromDecimal, isAtLeast } from './fraction'
import { minus, ONE, plus, times, ZERO } from './fraction'
import type { AdditionalStatus, Invoice, Method, Party, Status, Terms } from './invoice'
import type { StarknetMethod } from './starknet/types'

export interface Assessment {
  status: Status
  additionalStatus: AdditionalStatus
  /** Whose the money towards the price is, or would be if that were decided now. Undefined while it waits. */
  owner: Party | undefined
  /** The final payments, split by whose they are. What waits is in neither. */
  shares: Record<Party, Tally>
  /** The same for Starknet, by contract. */
  starknetShares: Record<Party, Map<Felt, bigint>>
  /** What all payments are worth in the invoice's currency, final or not. */
  paid: Fraction
  /** The part of that which is beyond what was asked for. */
  overpaid: Fraction
}

export const methodOf = ({ methods }: Terms, assetId: number | undefined): Method | undefined =>
  methods.find((method) => method.assetId === assetId)

export const starknetMethodOf = ({ starknet }: Terms, contract: Felt): StarknetMethod | undefined =>
  starknet?.methods.find((method) => method.contract === contract)

type Priced = Pick<Method, 'rate' | 'decimals' | 'places'>

const planckRate = ({ rate, decimals }: Priced): Fraction => dividedBy(rate, fraction(10n ** BigInt(decimals)))

/** What an amount is worth in the invoice's currency. */
export const valueOf = (planck: bigint, method: Priced): Fraction => times(fraction(planck), planckRate(method))

/** The least of a token that is worth `value`. */
export const amountWorth = (value: Fraction, method: Priced): bigint =>
  value.over > 0n ? ceiling(dividedBy(value, planckRate(method))) : 0n

/** What is still to pay in one token, when payments worth `paid` have come. */
export function amountDue(terms: Pick<Terms, 'amount'>, method: Priced, paid: Fraction = ZERO): bigint {
  const step = 10n ** BigInt(method.decimals - (method.places ?? method.decimals))
  return ceiling(fraction(amountWorth(minus(fromDecimal(terms.amount), paid), method), step)) * step
}

/** The most of a payment that is no excess: what the page asks for, or the rest of what it asked for at first. */
function mostAskedFor(terms: Terms, method: Priced, paid: Fraction): bigint {
  const [now, rest] = [amountDue(terms, method, paid), amountDue(terms, method) - amountWorth(paid, method)]
  return now > rest ? now : rest
}

/** All that a status depends on, but the time. */
export type Facts = Pick<Invoice, 'terms' | 'payments' | 'starknet' | 'decisions'>

/** A payment on either chain, or a part of one. */
export interface Piece {
  planck: bigint
  /** Its token: a contract on Starknet, else an asset of the seller chain or that chain's own. */
  contract?: Felt
  assetId?: number
  /** Undefined for a token that the invoice does not take. */
  method: (Priced & { name: string }) | undefined
  /** The part that only names the invoice. It has no value, and is no excess. */
  suffix: bigint
  time: number
  final: boolean
}

/** In chain order, and between the chains by time. */
function piecesOf({ terms, payments, starknet }: Facts): Piece[] {
  const here = payments.map(({ amount, time, final }): Piece => {
    return { ...amount, method: methodOf(terms, amount.assetId), suffix: 0n, time, final }
  })
  const there = (starknet?.payments ?? []).map(({ contract, planck, time, final }): Piece => {
    const method = starknetMethodOf(terms, contract)
    return { contract, planck, method, suffix: method?.planck === planck ? method.suffix : 0n, time, final }
  })
  return [...here, ...there].filter(({ planck }) => planck > 0n).sort((a, b) => a.time - b.time)
}

interface Filling {
  isEnough: boolean
  towardsPrice: Piece[]
  /** In tokens that the invoice takes. */
  excess: Piece[]
  /** In other tokens. */
  unasked: Piece[]
  value: Fraction
}

/** Payments fill the price in order. All that follows the one with which there is enough is an excess. */
function fill(terms: Terms, pieces: Piece[]): Filling {
  const enough = times(fromDecimal(terms.amount), minus(ONE, dividedBy(fromDecimal(terms.tolerance), fraction(100n))))
  const filling: Filling = { isEnough: false, towardsPrice: [], excess: [], unasked: [], value: ZERO }
  for (const piece of pieces) {
    const { planck, suffix, method } = piece
    if (!method) {
      filling.unasked.push(piece)
      continue
    }
    const due = filling.isEnough ? 0n : mostAskedFor(terms, method, filling.value) + suffix
    const taken = planck < due ? planck : due
    if (taken > 0n) filling.towardsPrice.push({ ...piece, planck: taken })
    if (planck > taken) filling.excess.push({ ...piece, planck: planck - taken })
    filling.value = plus(filling.value, valueOf(planck - suffix, method))
    filling.isEnough = isAtLeast(filling.value, enough)
  }
  return filling
}

type Verdict = [Status, AdditionalStatus, Party?]

/** The first line that holds decides. */
function verdictOf({ terms, decisions, starknet }: Facts, pieces: Piece[], time: number): Verdict {
  const onTime = pieces.filter((piece) => piece.time <= terms.expiresAt)
  const filled = (some: Piece[], final: boolean): Filling =>
    fill(terms, final ? some.filter((each) => each.final) : some)
  const over = (final: boolean): AdditionalStatus => (filled(pieces, final).excess.length > 0 ? 'PaidOver' : 'None')
  const partial = pieces.some(({ method }) => method) ? 'PaidPartial' : 'None'
  const timeIsUp = time > terms.expiresAt && (!terms.starknet || starknet?.readPastExpiry)
  if (decisions.mark === 'Invalid' && decisions.owner !== 'shop') return ['Invalid', 'Marked', 'buyer']
  if (decisions.owner === 'buyer') return ['Expired', partial, 'buyer']
  if (decisions.mark === 'Settled') return ['Settled', 'Marked', 'shop']
  if (filled(onTime, true).isEnough) return ['Settled', over(true), 'shop']
  if (filled(onTime, false).isEnough && !decisions.owner) return ['Processing', over(false)]
  // A late payment on one chain says nothing of one that came on time on the other, and has not been read.
  if (!timeIsUp) return ['New', partial]
  if (!filled(pieces, true).isEnough) return ['Expired', partial, 'buyer']
  if (decisions.owner === 'shop') return ['Expired', 'PaidLate', 'shop']
  return decisions.late && decisions.late !== 'Restored' ? ['Expired', partial, 'buyer'] : ['Expired', partial]
}

/** The final payments that fill the price, each as far as it is needed. */
export function towardsPrice(facts: Facts): Piece[] {
  const final = piecesOf(facts).filter((piece) => piece.final)
  return fill(facts.terms, final).towardsPrice
}

const tallyOf = (pieces: Piece[]): Tally => new Tally(pieces.filter(({ contract }) => !contract))

function byContract(pieces: Piece[]): Map<Felt, bigint> {
  const sums = new Map<Felt, bigint>()
  for (const { contract, planck } of pieces) if (contract) sums.set(contract, (sums.get(contract) ?? 0n) + planck)
  return sums
}

/** `time` is the timestamp of the seller chain's last finalized block whose payments are all among the facts. */
export function assess(facts: Facts, time: number): Assessment {
  const { terms, decisions } = facts
  const pieces = piecesOf(facts)
  const [status, additionalStatus, deserving] = verdictOf(facts, pieces, time)
  const owner = decisions.owner ?? deserving
  const { towardsPrice, excess, unasked } = fill(
    terms,
    pieces.filter(({ final }) => final),
  )
  const shop = owner === 'shop' ? towardsPrice : []
  const buyer = [...unasked, ...(owner ? excess : []), ...(owner === 'buyer' ? towardsPrice : [])]
  const all = fill(terms, pieces)
  return {
    status,
    additionalStatus,
    owner,
    shares: { shop: tallyOf(shop), buyer: tallyOf(buyer) },
    starknetShares: { shop: byContract(shop), buyer: byContract(buyer) },
    paid: all.value,
    overpaid: all.excess.reduce((sum, { planck, method }) => plus(sum, method ? valueOf(planck, method) : ZERO), ZERO),
  }
}

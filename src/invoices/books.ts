// What each party is entitled to, less what the chain's records say was sent. Pure.
import type { Outflow } from '../indexer/addresses/history'
import { BUYER_REASONS, SHOP_REASONS } from '../remark/invoice-record'
import { Tally } from '../support/token'
import type { Invoice, Party, Refund } from './invoice'
import { assess, type Assessment } from './status'

/** Where an invoice's final payments in one token are. `received` is the sum of the six that follow it. */
export interface Account {
  assetId?: number
  received: bigint
  /** Still at the address, and nobody's yet. */
  waiting: bigint
  dueToShop: bigint
  owedToBuyer: bigint
  sentToShop: bigint
  sentToBuyer: bigint
  /** Dust that the chain destroyed when the address was emptied. */
  burnt: bigint
  /** The part of `sentToShop` that was not the shop's: too small to send on its own, or taken by `recover`. */
  wentAlong: bigint
  /** Sent back after a sale, from the payer's own funds. */
  refunded: bigint
  /** The most that such refunds may still add up to. */
  refundable: bigint
}

export const atLeastZero = (planck: bigint): bigint => (planck > 0n ? planck : 0n)
const upTo = (most: bigint, planck: bigint): bigint => atLeastZero(planck < most ? planck : most)
const isAmong = (reasons: readonly string[], { reason }: Pick<Outflow, 'reason'>): boolean => reasons.includes(reason)

/** Undefined for burnt dust, for money that never counted, and for a refund after a sale. */
export const partyOf = (outflow: Pick<Outflow, 'reason'>): Party | undefined =>
  isAmong(SHOP_REASONS, outflow) ? 'shop' : isAmong(BUYER_REASONS, outflow) ? 'buyer' : undefined

export const succeeded = ({ failure }: Outflow): boolean => failure === undefined

export const assessmentOf = (invoice: Invoice): Assessment => assess(invoice, invoice.judged?.time ?? 0)

export const isSent = ({ ref }: Refund, { outflows }: Invoice): boolean =>
  outflows.some((outflow) => outflow.ref === ref && succeeded(outflow))

/**
 * What has left, as far as it was the invoice's. `recover` can also take money that never counted, such as a vested
 * transfer, and that must not pass for the sweep or the return of a later payment.
 */
export function goneFrom({ payments, outflows }: Invoice): Outflow[] {
  const coming = payments.filter(({ final }) => final).sort((a, b) => b.height - a.height)
  const held = new Tally()
  const own = outflows.filter((outflow) => succeeded(outflow) && outflow.reason !== 'uncounted')
  return own.map((outflow) => {
    if (outflow.reason === 'refund') return outflow
    for (let next; (next = coming.at(-1)) && next.height <= outflow.height; coming.pop()) held.add(next.amount)
    const { assetId } = outflow.amount
    const planck = upTo(held.of(assetId), outflow.amount.planck)
    held.add({ planck: -planck, assetId })
    return { ...outflow, amount: { planck, assetId } }
  })
}

/** One account for each token that has come or gone. */
export function accountsOf(invoice: Invoice): Account[] {
  const { shares } = assessmentOf(invoice)
  const received = new Tally(invoice.payments.filter(({ final }) => final).map(({ amount }) => amount))
  const gone = goneFrom(invoice)
  const sum = (test: (outflow: Outflow) => boolean): Tally => new Tally(gone.filter(test).map(({ amount }) => amount))
  const [toShop, toBuyer] = [sum((each) => partyOf(each) === 'shop'), sum((each) => partyOf(each) === 'buyer')]
  const [burnt, refunded] = [sum(({ reason }) => reason === 'burnt'), sum(({ reason }) => reason === 'refund')]

  const assetIds = new Set([...received.amounts(), ...gone.map(({ amount }) => amount)].map(({ assetId }) => assetId))
  return [...assetIds].map((assetId) => {
    const [sentToShop, sentToBuyer] = [toShop.of(assetId), toBuyer.of(assetId)]
    const left = atLeastZero(received.of(assetId) - sentToShop - sentToBuyer - burnt.of(assetId))
    const dueToShop = upTo(left, shares.shop.of(assetId) - sentToShop)
    const wentAlong = atLeastZero(sentToShop - shares.shop.of(assetId))
    const owedToBuyer = upTo(left - dueToShop, shares.buyer.of(assetId) - sentToBuyer - wentAlong - burnt.of(assetId))
    return {
      assetId,
      received: received.of(assetId),
      waiting: left - dueToShop - owedToBuyer,
      dueToShop,
      owedToBuyer,
      sentToShop,
      sentToBuyer,
      burnt: burnt.of(assetId),
      wentAlong,
      refunded: refunded.of(assetId),
      refundable: atLeastZero(shares.shop.of(assetId) + wentAlong - refunded.of(assetId)),
    }
  })
}

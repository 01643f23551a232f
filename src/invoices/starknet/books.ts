// What is owed on Starknet, where we send nothing, and what people can do about it. Pure.
import type { Felt } from '../../support/felt'
import { accountsOf, assessmentOf, atLeastZero } from '../books'
import { Refusal } from '../errors'
import { dividedBy, floor, type Fraction, minus, plus, ZERO } from '../fraction'
import type { Invoice } from '../invoice'
import { concluded } from '../judge'
import { methodOf, starknetMethodOf, valueOf } from '../status'
import type { StarknetFacts, StarknetRepayment } from './types'

/** An invoice's final payments in one Starknet token. All of it is in the merchant's own account. */
export interface StarknetAccount {
  contract: Felt
  received: bigint
  /** The shop's, after its refunds. */
  earned: bigint
  /** The most that further refunds may add up to. */
  refundable: bigint
  /** To be paid by hand. */
  owedToBuyer: bigint
  repaid: bigint
}

export const withStarknet = (invoice: Invoice, facts: Partial<StarknetFacts>): Invoice => ({
  ...invoice,
  starknet: { payments: [], ...invoice.starknet, ...facts },
})

/**
 * Starknet is slow to be final, so a later payment on the seller chain can have been swept as the price by then. The shop
 * keeps that, and this is what it is worth.
 */
function sweptBeyondPrice(invoice: Invoice): Fraction {
  return accountsOf(invoice).reduce((sum, { assetId, wentAlong }) => {
    const method = methodOf(invoice.terms, assetId)
    return method && wentAlong >= method.minimum ? plus(sum, valueOf(wentAlong, method)) : sum
  }, ZERO)
}

export function starknetAccountsOf(invoice: Invoice): StarknetAccount[] {
  const { payments = [], refunds = [], repayments = [] } = invoice.starknet ?? {}
  const { shop, buyer } = assessmentOf(invoice).starknetShares
  const final = payments.filter((each) => each.final)
  let surplus = sweptBeyondPrice(invoice)
  return [...new Set(final.map(({ contract }) => contract))].map((contract) => {
    const sum = (all: { contract: Felt; planck: bigint }[]): bigint =>
      all.reduce((total, each) => total + (each.contract === contract ? each.planck : 0n), 0n)
    const [method, share] = [starknetMethodOf(invoice.terms, contract), shop.get(contract) ?? 0n]
    const worth = method && surplus.over > 0n ? floor(dividedBy(surplus, valueOf(1n, method))) : 0n
    const givenUp = worth > 0n && method && worth >= share - method.suffix ? share : worth
    if (method) surplus = minus(surplus, valueOf(givenUp, method))
    // The shop's share can shrink after a refund, when an earlier payment is found. The rest is owed anyway.
    const earned = atLeastZero(share - givenUp - sum(refunds))
    return {
      contract,
      received: sum(final),
      earned,
      refundable: atLeastZero(earned - sum(final.filter(({ gone }) => gone))),
      owedToBuyer: atLeastZero((buyer.get(contract) ?? 0n) + share - earned - sum(repayments)),
      repaid: sum(repayments),
    }
  })
}

/** The buyer names it once. The operator may change it. */
export function withStarknetRefundAddress(invoice: Invoice, address: Felt, by: 'buyer' | 'operator'): Invoice {
  const { terms, starknet } = invoice
  if (address === starknet?.refundAddress) return invoice
  if (!terms.starknet && !starknet?.payments.length) {
    throw new Refusal('Conflict', 'This invoice cannot be paid on Starknet.', 'address')
  }
  if (by === 'buyer' && starknet?.refundAddress) {
    throw new Refusal('Conflict', 'The Starknet refund address has been set. Ask the shop to change it.', 'address')
  }
  if (address === terms.starknet?.address || terms.starknet?.methods.some(({ contract }) => contract === address)) {
    throw new Refusal('Invalid', 'That address cannot take a refund. Give one from your own wallet.', 'address')
  }
  return concluded(withStarknet(invoice, { refundAddress: address }))
}

/** The operator has paid, by hand, what was owed or a part of it. */
export function withRepayment(invoice: Invoice, repayment: StarknetRepayment): Invoice {
  const { contract, planck, at } = repayment
  const owed = starknetAccountsOf(invoice).find((each) => each.contract === contract)?.owedToBuyer ?? 0n
  if (planck <= 0n || planck > owed) throw new Refusal('Invalid', 'That is not owed in this token.', 'amount')
  const repayments = [...(invoice.starknet?.repayments ?? []), repayment]
  // What was owed anyway is paid first, and then the refunds that await approval, oldest first. To pay one approves it.
  let unpaid = owed - planck
  const refunds = invoice.starknet?.refunds?.toReversed().map((refund) => {
    if (refund.contract !== contract || refund.approvedAt !== undefined) return refund
    unpaid -= refund.planck
    return unpaid < 0n ? { ...refund, approvedAt: at } : refund
  })
  // Money that has gone back is the buyer's for good, as it is when a record says so.
  const owner = starknetMethodOf(invoice.terms, contract) ? assessmentOf(invoice).owner : invoice.decisions.owner
  return concluded({
    ...withStarknet(invoice, { repayments, refunds: refunds?.reverse() }),
    decisions: { ...invoice.decisions, owner },
  })
}

// Refunds after a sale, of money that came on Starknet. Each is a debt, which the operator pays by hand. Pure.
import type { Felt } from '../../support/felt'
import { Refusal } from '../errors'
import type { Invoice } from '../invoice'
import { starknetAccountsOf, withStarknet } from './books'
import type { StarknetRefund } from './types'

const MAX_REFUNDS = 50

export const starknetRefundsOf = ({ starknet }: Invoice): StarknetRefund[] => starknet?.refunds ?? []

/** Those that the operator has neither approved nor begun to pay. */
export const awaitingOnStarknet = (invoice: Invoice): StarknetRefund[] =>
  starknetRefundsOf(invoice).filter(({ approvedAt }) => approvedAt === undefined)

/** What a new refund in one token may be at most. */
export const refundableOnStarknet = (invoice: Invoice, contract: Felt): bigint =>
  starknetAccountsOf(invoice).find((account) => account.contract === contract)?.refundable ?? 0n

export function withStarknetRefund(invoice: Invoice, refund: StarknetRefund): Invoice {
  const refunds = [...starknetRefundsOf(invoice), refund]
  if (invoice.decisions.owner !== 'shop') {
    throw new Refusal('Conflict', 'The shop has not been paid, so there is nothing to refund.')
  }
  if (refunds.length > MAX_REFUNDS) {
    throw new Refusal('Conflict', `An invoice has at most ${MAX_REFUNDS} refunds on Starknet.`)
  }
  if (refund.planck <= 0n || refund.planck > refundableOnStarknet(invoice, refund.contract)) {
    const message = 'A refund must be above zero, and with earlier ones at most what the shop was paid in that token.'
    throw new Refusal('Invalid', message, 'amount')
  }
  return withStarknet(invoice, { refunds })
}

export const approvedOnStarknet = (invoice: Invoice, ref: string, now: number): Invoice =>
  withStarknet(invoice, {
    refunds: starknetRefundsOf(invoice).map((each) => (each.ref === ref ? { approvedAt: now, ...each } : each)),
  })

export const declinedOnStarknet = (invoice: Invoice, ref: string): Invoice =>
  withStarknet(invoice, {
    refunds: starknetRefundsOf(invoice).filter((each) => each.approvedAt !== undefined || each.ref !== ref),
  })

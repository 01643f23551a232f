// Starknet's part in the operator's `refund` after a sale.
import { randomBytes } from 'node:crypto'
import { formatMoney } from '../../../support/amount'
import { FatalError } from '../../../support/errors'
import type { Invoice, Till } from '../../invoice'
import { readPlanck } from '../../reports/amounts'
import type { Step } from '../../reports/proposal'
import { starknetMethodIdOf } from '../../webhooks/body'
import { starknetAccountsOf } from '../books'
import {
  approvedOnStarknet,
  awaitingOnStarknet,
  declinedOnStarknet,
  refundableOnStarknet,
  withStarknetRefund,
} from '../refunds'
import type { StarknetToken } from '../types'
import { starknetMoney, starknetToken } from './story'

/** The tokens that were paid there. `--token` names one as `USDC-STARKNET`, or as `USDC` if no other has that symbol. */
export const paidOnStarknet = (invoice: Invoice, till: Till): (StarknetToken & { symbol: string })[] =>
  starknetAccountsOf(invoice)
    .map(({ contract }) => starknetToken(contract, till, invoice.terms))
    .map((token) => ({ ...token, name: starknetMethodIdOf(token), symbol: token.name }))

export function newStarknetRefund(
  invoice: Invoice,
  contract: StarknetToken['contract'],
  text: string,
  till: Till,
  now: number,
): Step {
  const token = starknetToken(contract, till, invoice.terms)
  const [planck, most] = [readPlanck('--amount', text, token), refundableOnStarknet(invoice, contract)]
  if (planck > most) throw new FatalError(`At most ${formatMoney(most, token)} of this sale can still be refunded.`)
  const refund = { ref: randomBytes(8).toString('hex'), contract, planck, requestedAt: now, approvedAt: now }
  return {
    line: `Makes a refund of ${formatMoney(planck, token)} on Starknet.`,
    update: (each) => withStarknetRefund(each, refund),
  }
}

export function answersOnStarknet(
  invoice: Invoice,
  wish: { ref?: string; decline?: boolean },
  till: Till,
  now: number,
): Step[] {
  return awaitingOnStarknet(invoice)
    .filter(({ ref }) => ref === (wish.ref ?? ref))
    .map(({ ref, ...money }) => ({
      line: `${wish.decline ? 'Declines' : 'Approves'} refund ${ref} of ${starknetMoney(money, till, invoice.terms)} on Starknet.`,
      update: (each) => (wish.decline ? declinedOnStarknet(each, ref) : approvedOnStarknet(each, ref, now)),
    }))
}

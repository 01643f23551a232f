// What the operator's `refund` does to an invoice.
import { randomBytes } from 'node:crypto'
import {
  approved,
  declined,
  stillRefundable,
  withApproval,
  withRefund,
  withRefundAddress,
} from '../../../invoices/actions'
import { accountsOf, isSent, succeeded } from '../../../invoices/books'
import type { Invoice, Refund, Till } from '../../../invoices/invoice'
import { sumsToApprove, unapproved } from '../../../invoices/returns'
import { mayBeOutOfDate } from '../../../invoices/store/progress'
import type { AccountId } from '../../../support/account'
import { FatalError } from '../../../support/errors'
import type { Amount } from '../../../support/token'
import { pickToken, readPlanck } from '../amounts'
import { answersOnStarknet, newStarknetRefund, paidOnStarknet } from '../starknet/refunds'
import { adviceOnOwed } from '../starknet/story'
import { type Proposal, type Step, together } from './proposal'
import { showing, type Shown } from './show'
import { tellUncounted } from './uncounted'

/** With none of these, the refunds that the shop has asked for are approved, and so is what is owed. */
export interface RefundWish {
  /** Alone, it changes the refund address, and approves only what is owed. */
  to?: AccountId
  /** A new refund, in whole tokens. */
  amount?: string
  token?: string
  decline?: boolean
  /** The one refund to approve or decline. */
  ref?: string
}

const OUT_OF_DATE = 'The processor is down or behind. More may turn out to be owed, and go to the refund address.'

const unsent = (invoice: Invoice): Refund[] => invoice.refunds.filter((refund) => !isSent(refund, invoice))
const awaiting = (invoice: Invoice): Refund[] => unsent(invoice).filter(({ approvedAt }) => approvedAt === undefined)

function newRefund(invoice: Invoice, text: string, name: string | undefined, till: Till, now: number): Step {
  const show = showing(till, invoice.terms)
  const paid = [...accountsOf(invoice).map(({ assetId }) => show.token(assetId)), ...paidOnStarknet(invoice, till)]
  if (invoice.decisions.owner !== 'shop') {
    throw new FatalError('The shop has not been paid for this invoice, so there is no sale to refund.')
  }
  const { restored, judged, wakeAt } = invoice
  if (restored && (wakeAt ?? 1) <= 0 && (judged?.time ?? 0) < restored.at) {
    throw new FatalError('The processor has yet to read what was refunded since the backup. Try again once it has.')
  }
  const token = pickToken(paid, name)
  if ('contract' in token) return newStarknetRefund(invoice, token.contract, text, till, now)
  const [planck, { assetId }] = [readPlanck('--amount', text, token), token]
  const most = { planck: stillRefundable(invoice, assetId), assetId }
  if (planck > most.planck) throw new FatalError(`At most ${show.money(most)} of this sale can still be refunded.`)
  const [amount, ref] = [{ planck, assetId }, randomBytes(8).toString('hex')]
  return {
    line: `Makes a refund of ${show.money(amount)}.`,
    update: (each) => approved(withRefund(each, amount, { ref, now }), [ref], now),
  }
}

function answers(invoice: Invoice, { ref, decline }: RefundWish, now: number, show: Shown): Step[] {
  const chosen = awaiting(invoice).filter((refund) => ref === undefined || refund.ref === ref)
  return chosen.map(({ ref, amount }) => ({
    line: `${decline ? 'Declines' : 'Approves'} refund ${ref} of ${show.money(amount)}.`,
    update: (each) => (decline ? declined(each, [ref]) : approved(each, [ref], now)),
  }))
}

/** It approves the sums that the operator is shown, and nothing that comes meanwhile. */
function approvalOfOwed(invoice: Invoice, to: AccountId | undefined, show: Shown): Step[] {
  const owed = to ? unapproved({ ...invoice, refundAddress: to }) : []
  if (!to || owed.length === 0) return []
  const hasPaid = invoice.payments.some(({ from }) => from === to)
  const line = `Approves the return of ${owed.map(show.money).join(' and ')}.`
  return [
    {
      line: hasPaid ? line : `${line} The refund address has paid nothing to this invoice.`,
      update: (each) => withApproval(each, { to, upTo: sumsToApprove(invoice) }),
    },
  ]
}

function newAddress({ refundAddress }: Invoice, to: AccountId, till: Till, show: Shown): Step {
  const was = refundAddress && refundAddress !== to ? `, in place of ${show.account(refundAddress)}` : ''
  return {
    line: `Sets the refund address to ${show.account(to)}${was}.`,
    update: (invoice) => withRefundAddress(invoice, to, 'operator', till),
  }
}

/** All that is on its way to the buyer, and what is not. */
function outlook(invoice: Invoice, show: Shown, byHand: string | null): string[] {
  const isHeld = ({ assetId }: Amount): boolean =>
    invoice.holds.some((hold) => hold.because && hold.assetId === assetId)
  const held = unapproved(invoice).filter(isHeld)
  const owed = accountsOf(invoice)
    .filter(({ owedToBuyer, assetId }) => owedToBuyer > 0n && !held.some((each) => each.assetId === assetId))
    .map(
      ({ owedToBuyer: planck, assetId }) =>
        `  ${show.money({ planck, assetId })} that is owed, from the invoice’s address`,
    )
  const agreed = unsent(invoice)
    .filter(({ approvedAt }) => approvedAt !== undefined)
    .map(({ amount }) => `  ${show.money(amount)} after the sale, from the payer’s own funds`)
  const { refundAddress } = invoice
  const receiver = refundAddress ? show.account(refundAddress) : 'the address that the buyer has yet to name'
  // By the chain's records, since a restored store may not know that they were asked for.
  const sent = invoice.outflows.filter((outflow) => outflow.reason === 'refund' && succeeded(outflow))
  const uncounted = tellUncounted(invoice, show)
  return [
    ...(owed.length + agreed.length > 0
      ? [`To be sent to ${receiver}:`, ...owed, ...agreed]
      : byHand
        ? []
        : [`Nothing is to be sent${uncounted.length > 0 ? ' as things stand' : ''}.`]),
    ...(byHand ? [byHand] : []),
    ...uncounted.map(({ amount, token, advice }) => `Also at the address: ${amount} ${token}. ${advice}`),
    ...sent.map(({ amount }) => `Refunded before: ${show.money(amount)}.`),
    ...held.map((amount) => `Still awaiting approval: ${show.money(amount)} that is owed.`),
    ...awaiting(invoice).map(({ ref, amount }) => `Still awaiting approval: refund ${ref} of ${show.money(amount)}.`),
  ]
}

/** Throws a `Refusal` for what the invoice's rules do not allow. */
export function proposeRefund(invoice: Invoice, wish: RefundWish, till: Till, now: number): Proposal {
  const { to, amount, token, decline, ref } = wish
  const show = showing(till, invoice.terms)
  const steps = to ? [newAddress(invoice, to, till, show)] : []
  const isAboutRefunds = amount !== undefined || decline || ref !== undefined
  const owed = to || !isAboutRefunds ? approvalOfOwed(invoice, to ?? invoice.refundAddress, show) : []
  if (amount !== undefined) steps.push(newRefund(invoice, amount, token, till, now))
  else if (!to || isAboutRefunds) {
    const answered = [...answers(invoice, wish, now, show), ...answersOnStarknet(invoice, wish, till, now)]
    if (answered.length === 0 && (isAboutRefunds || owed.length === 0)) {
      const others = 'Add --amount to make one, or --to to say where what is owed goes.'
      throw new FatalError(`No ${ref === undefined ? '' : 'such '}refund of this invoice awaits approval. ${others}`)
    }
    steps.push(...answered)
  }
  steps.push(...owed)

  const { update, carryOut } = together(invoice, steps)
  const after = update(invoice)
  const byHand = adviceOnOwed(after, till)
  return {
    lines: [
      ...steps.map(({ line }) => line),
      ...outlook(after, show, byHand),
      ...(mayBeOutOfDate(invoice, till) ? [OUT_OF_DATE] : []),
    ],
    asks: !decline || to !== undefined,
    carryOut,
  }
}

// What the operator's `refund` does to an invoice.
import { randomBytes } from 'node:crypto'
import type { AccountId } from '../../support/account'
import { FatalError } from '../../support/errors'
import { showing, type Shown } from '../../support/show'
import { approved, declined, stillRefundable, withApproval, withRefund, withRefundAddress } from '../actions'
import { beyondPaid, declinable, unsentRefunds } from '../after-sale'
import { accountsOf, succeeded } from '../books'
import type { Hold, HoldReason, Invoice, Refund, Till } from '../invoice'
import { paidByRefundAddress, sumsToApprove, unapproved } from '../returns'
import { answersOnStarknet, newStarknetRefund, paidOnStarknet } from '../starknet/reports/refunds'
import { adviceOnOwed } from '../starknet/reports/story'
import { mayBeOutOfDate } from '../store/progress'
import { adviceOnHold } from './advice'
import { pickToken, readPlanck } from './amounts'
import { type Proposal, type Step, together } from './proposal'
import { tellUncounted } from './uncounted'

/** With none of these, the refunds that the shop has asked for are approved, and so is what is owed. */
export interface RefundWish {
  /** Alone, it changes the refund address, and approves what is owed but no request of the shop's. */
  to?: AccountId
  /** A new refund, in whole tokens. */
  amount?: string
  token?: string
  decline?: boolean
  /** The one refund to approve or decline. */
  ref?: string
}

const OUT_OF_DATE = 'The processor is down or behind. More may turn out to be owed, and go to the refund address.'

/** No approval and no other address ends these. */
const STUCK: HoldReason[] = ['EarlierKey', 'TooSmall']

const awaiting = (invoice: Invoice): Refund[] =>
  unsentRefunds(invoice).filter(
    ({ approvedAt, unaddressed }) => approvedAt === undefined || (unaddressed && invoice.refundAddress),
  )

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
  const chosen = (decline ? declinable : awaiting)(invoice).filter((refund) => ref === undefined || refund.ref === ref)
  return chosen.map(({ ref, amount }) => ({
    line: `${decline ? 'Declines' : 'Approves'} refund ${ref} of ${show.money(amount)}.`,
    update: (each) => (decline ? declined(each, [ref]) : approved(each, [ref], now)),
  }))
}

/** It approves the sums that the operator is shown, and nothing that comes meanwhile. */
function approvalOfOwed(invoice: Invoice, to: AccountId | undefined, show: Shown): Step[] {
  const owed = to ? unapproved({ ...invoice, refundAddress: to }) : []
  if (!to || owed.length === 0) return []
  return [
    {
      line: `Approves the return of ${owed.map(show.money).join(' and ')}.`,
      update: (each) => withApproval(each, { to, upTo: sumsToApprove(invoice) }),
    },
  ]
}

/** Refunds that were approved with no address are now approved for this one. */
function newAddress({ refundAddress, refunds }: Invoice, to: AccountId, till: Till, now: number, show: Shown): Step {
  const early = refunds
    .filter(({ approvedAt, unaddressed }) => approvedAt !== undefined && unaddressed)
    .map(({ ref }) => ref)
  const was = refundAddress && refundAddress !== to ? `, in place of ${show.account(refundAddress)}` : ''
  return {
    line: `Sets the refund address to ${show.account(to)}${was}.`,
    update: (invoice) => approved(withRefundAddress(invoice, to, 'operator', till), early, now),
  }
}

/** Whoever has the link or a merchant key can name the address, and can pay a cent from it. */
function aboutAddress(invoice: Invoice, show: Shown): string {
  if (!invoice.refundAddress) return 'A large sum to an address that did not pay it will then wait for you again.'
  const paid = paidByRefundAddress(invoice).amounts().map(show.money).join(' and ')
  return `The refund address has paid ${paid || 'nothing'} to this invoice.`
}

/** What is owed in one token, or one refund after the sale. */
interface Sum {
  what: string
  source: string
  isApproved: boolean
  /** Why it stays, whatever is approved. */
  stuck?: Hold
}

function sumsOf(invoice: Invoice, show: Shown): Sum[] {
  const [open, beyond] = [unapproved(invoice), beyondPaid(invoice)]
  const holdOf = (assetId: number | undefined, ref?: string): Hold | undefined =>
    invoice.holds.find((hold) => hold.party === 'buyer' && hold.assetId === assetId && hold.ref === ref)
  const owed = accountsOf(invoice)
    .filter(({ owedToBuyer }) => owedToBuyer > 0n)
    .map(({ owedToBuyer: planck, assetId }): Sum => {
      const [money, hold] = [show.money({ planck, assetId }), holdOf(assetId)]
      return {
        what: `${money} that is owed`,
        source: `${money} that is owed, from the invoice’s address`,
        isApproved: !(hold?.because && open.some((each) => each.assetId === assetId)),
        stuck: hold && STUCK.includes(hold.reason) ? hold : undefined,
      }
    })
  const afterSale = unsentRefunds(invoice).map((refund): Sum => {
    const { ref, amount, approvedAt, unaddressed } = refund
    return {
      what: `refund ${ref} of ${show.money(amount)}`,
      source: `${show.money(amount)} after the sale, from the payer’s own funds`,
      isApproved: approvedAt !== undefined && !(unaddressed && holdOf(amount.assetId, ref)?.because),
      stuck: beyond.includes(refund)
        ? { reason: 'ExceedsPaid', party: 'buyer', assetId: amount.assetId, ref }
        : undefined,
    }
  })
  return [...owed, ...afterSale]
}

/** All that is on its way to the buyer, and what is not. */
function outlook(invoice: Invoice, show: Shown, byHand: string | null): string[] {
  const sums = sumsOf(invoice, show)
  const going = sums.filter(({ isApproved, stuck }) => isApproved && !stuck).map(({ source }) => `  ${source}`)
  const { refundAddress } = invoice
  const receiver = refundAddress ? show.account(refundAddress) : 'the address that the buyer has yet to name'
  // By the chain's records, since a restored store may not know that they were asked for.
  const sent = invoice.outflows.filter((outflow) => outflow.reason === 'refund' && succeeded(outflow))
  const uncounted = tellUncounted(invoice, show)
  return [
    ...(going.length > 0
      ? [`To be sent to ${receiver}:`, ...going, aboutAddress(invoice, show)]
      : byHand
        ? []
        : [`Nothing is to be sent${uncounted.length > 0 ? ' as things stand' : ''}.`]),
    ...(byHand ? [byHand] : []),
    ...uncounted.map(({ amount, token, advice }) => `Also at the address: ${amount} ${token}. ${advice}`),
    ...sent.map(({ amount }) => `Refunded before: ${show.money(amount)}.`),
    ...sums.flatMap(({ what, isApproved, stuck }) => {
      if (stuck) return [`Not to be sent: ${what}. ${adviceOnHold(invoice, stuck, show)}`]
      return isApproved ? [] : [`Still awaiting approval: ${what}.`]
    }),
  ]
}

/** Throws a `Refusal` for what the invoice's rules do not allow. */
export function proposeRefund(invoice: Invoice, wish: RefundWish, till: Till, now: number): Proposal {
  const { to, amount, token, decline, ref } = wish
  const show = showing(till, invoice.terms)
  const steps = to ? [newAddress(invoice, to, till, now, show)] : []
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

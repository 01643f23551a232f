// What the operator's `refund` does to an invoice. It is worked out first, so that it can be shown before it is stored.
import { randomBytes } from 'node:crypto'
import { approved, declined, stillRefundable, withRefund, withRefundAddress } from '../../../invoices/actions'
import { accountsOf, isSent } from '../../../invoices/books'
import { fraction, fromDecimal, times } from '../../../invoices/fraction'
import type { Invoice, Refund, Till } from '../../../invoices/invoice'
import type { InvoiceStore } from '../../../invoices/store'
import { toJson } from '../../../invoices/store/rows'
import type { AccountId } from '../../../support/account'
import { FatalError, UsageError } from '../../../support/errors'
import type { Amount } from '../../../support/token'
import { showing, type Shown } from './show'

/** With none of these, the refunds that the shop has asked for are approved. */
export interface RefundWish {
  /** Alone, it only changes the refund address. */
  to?: AccountId
  /** A new refund, in whole tokens. */
  amount?: string
  token?: string
  decline?: boolean
  /** The one refund to approve or decline. */
  ref?: string
}

export interface RefundProposal {
  /** What changes, and all that will then be sent. */
  lines: string[]
  /** Whether it can set money moving. */
  sends: boolean
  /** Stores it, unless the refunds or their address have changed since it was shown. */
  carryOut(store: InvoiceStore): Promise<Invoice>
}

interface Step {
  line: string
  update(invoice: Invoice): Invoice
}

const unsent = (invoice: Invoice): Refund[] => invoice.refunds.filter((refund) => !isSent(refund, invoice))
const awaiting = (invoice: Invoice): Refund[] => unsent(invoice).filter(({ approvedAt }) => approvedAt === undefined)

function readAmount(invoice: Invoice, text: string, name: string | undefined, show: Shown): Amount {
  const paid = accountsOf(invoice).map(({ assetId }) => show.token(assetId))
  if (invoice.decisions.owner !== 'shop' || paid.length === 0) {
    throw new FatalError('The shop has not been paid for this invoice, so there is no sale to refund.')
  }
  const named = paid.filter((each) => name === undefined || each.name.toLowerCase() === name.trim().toLowerCase())
  const [token] = named
  if (!token || named.length > 1) {
    throw new UsageError(`--token must be one that was paid: ${paid.map((each) => each.name).join(', ')}.`)
  }
  const { assetId, decimals, name: unit } = token
  const exact = /^\d{1,40}(\.\d{1,40})?$/.test(text) && times(fromDecimal(text), fraction(10n ** BigInt(decimals)))
  if (!exact || exact.under !== 1n || exact.over === 0n) {
    throw new UsageError(
      `--amount must be a number of ${unit} above zero, such as 2.5, with at most ${decimals} places.`,
    )
  }
  const most = { planck: stillRefundable(invoice, assetId), assetId }
  if (exact.over > most.planck) throw new FatalError(`At most ${show.money(most)} of this sale can still be refunded.`)
  return { planck: exact.over, assetId }
}

function newRefund(amount: Amount, now: number, show: Shown): Step {
  const ref = randomBytes(8).toString('hex')
  return {
    line: `Makes a refund of ${show.money(amount)}.`,
    update: (invoice) => approved(withRefund(invoice, amount, { ref, now }), [ref], now),
  }
}

function answers(invoice: Invoice, { ref, decline }: RefundWish, now: number, show: Shown): Step[] {
  const chosen = awaiting(invoice).filter((refund) => ref === undefined || refund.ref === ref)
  if (chosen.length === 0) {
    const others = 'Add --amount to make one, or --to to say where what is owed goes.'
    throw new FatalError(`No ${ref === undefined ? '' : 'such '}refund of this invoice awaits approval. ${others}`)
  }
  return chosen.map(({ ref, amount }) => ({
    line: `${decline ? 'Declines' : 'Approves'} refund ${ref} of ${show.money(amount)}.`,
    update: (each) => (decline ? declined(each, [ref]) : approved(each, [ref], now)),
  }))
}

function newAddress({ refundAddress }: Invoice, to: AccountId, till: Till, show: Shown): Step {
  const was = refundAddress && refundAddress !== to ? `, in place of ${show.account(refundAddress)}` : ''
  return {
    line: `Sets the refund address to ${show.account(to)}${was}.`,
    update: (invoice) => withRefundAddress(invoice, to, 'operator', till),
  }
}

/** All that is on its way to the buyer, and what is not. */
function outlook(invoice: Invoice, show: Shown): string[] {
  const owed = accountsOf(invoice)
    .filter(({ owedToBuyer }) => owedToBuyer > 0n)
    .map(
      ({ owedToBuyer: planck, assetId }) =>
        `  ${show.money({ planck, assetId })} that is owed, from the invoice’s address`,
    )
  const agreed = unsent(invoice)
    .filter(({ approvedAt }) => approvedAt !== undefined)
    .map(({ amount }) => `  ${show.money(amount)} after the sale, from the payer’s own funds`)
  const { refundAddress } = invoice
  const receiver = refundAddress ? show.account(refundAddress) : 'the address that the buyer has yet to name'
  const sent = invoice.refunds.filter((refund) => isSent(refund, invoice))
  return [
    ...(owed.length + agreed.length > 0
      ? [`To be sent to ${receiver}:`, ...owed, ...agreed]
      : ['Nothing is to be sent.']),
    ...sent.map(({ amount }) => `Refunded before: ${show.money(amount)}.`),
    ...awaiting(invoice).map(({ ref, amount }) => `Still awaiting approval: refund ${ref} of ${show.money(amount)}.`),
  ]
}

/** Throws a `Refusal` for what the invoice's rules do not allow. */
export function proposeRefund(invoice: Invoice, wish: RefundWish, till: Till, now: number): RefundProposal {
  const { to, amount, token, decline, ref } = wish
  const show = showing(till, invoice.terms)
  const steps = to ? [newAddress(invoice, to, till, show)] : []
  if (amount !== undefined) steps.push(newRefund(readAmount(invoice, amount, token, show), now, show))
  else if (!to || decline || ref !== undefined) steps.push(...answers(invoice, wish, now, show))

  const apply = (start: Invoice): Invoice => steps.reduce((each, { update }) => update(each), start)
  const basis = ({ refundAddress, refunds }: Invoice): string => toJson([refundAddress, refunds])
  const changed = new FatalError('The invoice has changed meanwhile, so nothing was done. Run the command again.')
  return {
    lines: [...steps.map(({ line }) => line), ...outlook(apply(invoice), show)],
    sends: !decline || to !== undefined,
    async carryOut(store) {
      const stored = await store.change(invoice.id, (current) => {
        if (basis(current) !== basis(invoice)) throw changed
        return apply(current)
      })
      if (!stored) throw changed
      return stored
    },
  }
}

import { fundingAdvice } from '../../settlement/funding-advice'
import { iso, type Shown } from '../../support/show'
import { accountsOf, isSent } from '../books'
import type { ApprovalReason, Hold, HoldReason, Invoice, LateReason } from '../invoice'
import { AUTO_MAX_DOLLARS, MOST_AUTOMATIC_RETURNS } from '../returns'
import { isOwedByHand } from '../starknet/reports/story'
import { stillUncounted } from '../uncounted'

interface Held extends Hold {
  token: string
  /** What the payer must be sent, and its address. */
  funding?: string
  /** The `refund` command for this invoice. It names the address: the id is a secret, and the order id is the shop's text. */
  refund(flags?: string): string
}

const WHY_APPROVAL: Record<ApprovalReason, string> = {
  Marked: 'The invoice was marked, and the refund address did not pay this.',
  AboveLimit: `The refund address did not pay this, and it is above REFUND_AUTO_MAX (${AUTO_MAX_DOLLARS} USD unless that is set).`,
  NoRate: 'The refund address did not pay this, and there is no rate to say that it is little.',
  Restored: 'The store was restored, and may have forgotten a mark or a corrected refund address.',
  Often: `${MOST_AUTOMATIC_RETURNS} returns have been sent for this invoice, each for a fee.`,
}

const WHY_LATE: Record<LateReason, string> = {
  TooLate: 'after the time in which a late payment counts',
  RateFell: 'late, and its token had fallen by over 1%',
  NoRate: 'late, when its token had no rate',
  Restored: 'late, and the restored store cannot tell whether the shop took it',
}

/** Why money that makes up the price has not paid the invoice, while the shop can still accept it. */
export function lateAdvice({ decisions: { late, mark, owner } }: Invoice): string | undefined {
  if (!late || mark || owner) return undefined
  const otherwise =
    late === 'Restored'
      ? 'or Invalid to give it back'
      : 'before the buyer names a refund address. Otherwise it is owed back'
  return `The price came ${WHY_LATE[late]}. Mark the invoice Settled to accept it, ${otherwise}.`
}

const WHEN_HELD: Record<HoldReason, (held: Held) => string> = {
  EarlierKey: ({ party }) =>
    'Its address belongs to an earlier payer key. Run `seller-squid recover --key-file FILE --move` with that key' +
    (party === 'shop' ? '.' : ' and --ignore-store, and then pay the buyer from the treasury.'),
  NoRefundAddress: ({ refund }) =>
    `The buyer has named no refund address. Send them the invoice’s link, or run ${refund(' --to ADDRESS')}.`,
  TooSmall: () => 'It is too little to be worth a transaction, and stays at the address unless more comes.',
  AssetFrozen: ({ token }) =>
    `The issuer of ${token} has frozen it or the sender, or blocked the receiver. This goes on by itself once that ends.`,
  ReceiverNotReady: ({ token, party, refund }) =>
    `The receiver’s account cannot hold this amount of ${token}. This goes on by itself once it has been funded.` +
    (party === 'buyer' ? ` To pay another account, run ${refund(' --to ADDRESS')}.` : ''),
  NotTransferable: () =>
    'The address does not have it free. A lock or a stranger’s token pins it, or it has been taken: look in an explorer.',
  TransferFailed: ({ detail }) => `The chain refused the transfer (${detail}). It is tried again, ever more rarely.`,
  InsufficientFunds: ({ ref, funding = 'Fund that key', mustKeep }) =>
    `The payer key cannot afford ${ref ? 'it from its own funds' : 'the fee'}. ${funding}, ` +
    (mustKeep
      ? 'unless you have. It arrives as an unclaimed payment: find it with `seller-squid orders --state unclaimed`, and run `seller-squid keep PAYMENT`.'
      : 'and this goes on by itself.'),
  AwaitingApproval: ({ because, refund }) =>
    because
      ? `${WHY_APPROVAL[because]} Check that the address is the buyer’s. Run ${refund()} to send it, or add --to ADDRESS.`
      : `The shop has asked for it. Run ${refund()} to approve it, or add --decline.`,
  AwaitingMark: () => 'It waits for the owner.',
  ExceedsPaid: ({ ref, refund }) =>
    `With earlier refunds it is more than the shop was paid, so it is never sent. Run ${refund(` --decline --ref ${ref}`)} to remove it.`,
}

/** What ends a hold, or what the operator has to do. */
export function adviceOnHold(invoice: Invoice, hold: Hold, show: Shown): string {
  const refund = (flags = ''): string => `\`seller-squid refund ${show.account(invoice.address)}${flags}\``
  const funding = fundingAdvice(hold, show)
  const advice = WHEN_HELD[hold.reason]({ ...hold, token: show.token(hold.assetId).name, refund, funding })
  return [lateAdvice(invoice), advice].filter(Boolean).join(' ')
}

/** What happens to an invoice next, holds apart. */
export function nextFor(invoice: Invoice): string {
  const { status, terms, refunds, holds } = invoice
  const payments = [...invoice.payments, ...(invoice.starknet?.payments ?? [])]
  if (holds.length > 0) return 'Money is held. Each hold has its advice.'
  const late = lateAdvice(invoice)
  if (late) return late
  if (isOwedByHand(invoice)) return 'Money is owed on Starknet, where it has to be paid by hand.'
  if (payments.some(({ final }) => !final)) return 'A payment is not final yet. Nothing is done with it until it is.'
  if (status === 'New') return `It waits for the buyer until ${iso(terms.expiresAt)}.`
  const isDue = accountsOf(invoice).some(({ dueToShop, owedToBuyer }) => dueToShop + owedToBuyer > 0n)
  if (isDue || refunds.some((refund) => !isSent(refund, invoice))) return 'The processor will take up what is due.'
  if (stillUncounted(invoice).length > 0) return 'Nothing by itself: money that does not count stays at the address.'
  return payments.length > 0 ? 'Nothing: all that came has reached its owner.' : 'Nothing: no payment has come.'
}

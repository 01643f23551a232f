import { accountsOf, isSent } from '../../../invoices/books'
import type { Hold, HoldReason, Invoice } from '../../../invoices/invoice'
import { isOwedByHand } from '../starknet/story'
import { iso, type Shown } from './show'

interface Held extends Hold {
  token: string
  /** The `refund` command for this invoice. It names the address: the id is a secret, and the order id is the shop's text. */
  refund(flags?: string): string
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
  InsufficientFunds: ({ token, ref, assetId }) =>
    `The payer key cannot afford ${ref ? 'it from its own funds' : 'the fee'}. ` +
    `Fund that key${ref && assetId !== undefined ? `, in ${token} too` : ''}, and this goes on by itself.`,
  AwaitingApproval: ({ refund }) => `The shop has asked for it. Run ${refund()} to approve it, or add --decline.`,
  ExceedsPaid: ({ ref, refund }) =>
    `With earlier refunds it is more than the shop was paid, so it is never sent. Unless it was approved, ${refund(` --decline --ref ${ref}`)} removes it.`,
}

/** What ends a hold, or what the operator has to do. */
export function adviceOnHold(invoice: Invoice, hold: Hold, show: Shown): string {
  const refund = (flags = ''): string => `\`seller-squid refund ${show.account(invoice.address)}${flags}\``
  return WHEN_HELD[hold.reason]({ ...hold, token: show.token(hold.assetId).name, refund })
}

/** What happens to an invoice next, holds apart. */
export function nextFor(invoice: Invoice): string {
  const { status, terms, refunds, holds } = invoice
  const payments = [...invoice.payments, ...(invoice.starknet?.payments ?? [])]
  if (holds.length > 0) return 'Money is held. Each hold has its advice.'
  if (isOwedByHand(invoice)) return 'Money is owed on Starknet, where it has to be paid by hand.'
  if (payments.some(({ final }) => !final)) return 'A payment is not final yet. Nothing is done with it until it is.'
  if (status === 'New') return `It waits for the buyer until ${iso(terms.expiresAt)}.`
  const isDue = accountsOf(invoice).some(({ dueToShop, owedToBuyer }) => dueToShop + owedToBuyer > 0n)
  if (isDue || refunds.some((refund) => !isSent(refund, invoice))) return 'The processor will take up what is due.'
  return payments.length > 0 ? 'Nothing: all that came has reached its owner.' : 'Nothing: no payment has come.'
}

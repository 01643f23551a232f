// A wallet with which the buyer pays on the invoice's page becomes the refund address, once it has paid. Pure.
import type { AccountId } from '../support/account'
import { requireRefundable, woken } from './actions'
import type { Invoice, Till } from './invoice'

/** A buyer may try several accounts. Beyond this many the oldest is forgotten. */
const MOST_WALLETS = 10

/** The page is about to send a payment from this account. Only the page can tell it from an exchange's. */
export function withWallet(invoice: Invoice, account: AccountId, till: Till): Invoice {
  const { refundAddress, wallets = [] } = invoice
  if (refundAddress || wallets.includes(account)) return invoice
  requireRefundable(invoice, account, 'buyer', till)
  return woken({ ...invoice, wallets: [...wallets, account].slice(-MOST_WALLETS) })
}

/** The first of them from which a final payment has come. */
export const walletThatPaid = ({ wallets, payments }: Pick<Invoice, 'wallets' | 'payments'>): AccountId | undefined =>
  wallets && payments.find(({ final, from }) => final && from && wallets.includes(from))?.from

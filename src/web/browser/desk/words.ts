// What an invoice's states mean to its merchant.
import type { InvoiceDetail, InvoiceRow, Sums } from '../../desk/data'
import type { Standing } from '../../invoice/data'
import type { Tone } from '../words'

const TONES: Record<Standing['status'], Tone> = {
  New: 'busy',
  Processing: 'busy',
  Settled: 'good',
  Expired: 'plain',
  Invalid: 'bad',
}

const REMARKS = {
  None: '',
  PaidPartial: ', part paid',
  PaidOver: ', overpaid',
  PaidLate: ', paid late',
  Marked: ', marked',
}

export const badgeOf = ({ status, additionalStatus, lateUncounted }: InvoiceRow): { tone: Tone; label: string } => ({
  tone: additionalStatus === 'PaidLate' ? 'good' : additionalStatus === 'PaidPartial' ? 'warn' : TONES[status],
  label: status + (lateUncounted ? ', not counted' : REMARKS[additionalStatus]),
})

export const SUM_NAMES: Record<Exclude<keyof Sums, 'token'>, string> = {
  received: 'Received',
  waiting: 'Waiting at the address',
  dueToShop: 'Due to you',
  owedToBuyer: 'Owed to the buyer',
  sentToShop: 'Sent to you',
  wentAlong: 'Of that, the buyer’s',
  sentToBuyer: 'Sent to the buyer',
  burnt: 'Burnt as dust',
  refunded: 'Refunded after the sale',
}

export const TRANSFERS: Record<string, string> = {
  sale: 'Swept',
  marked: 'Swept',
  recovered: 'Recovered',
  uncounted: 'Recovered, never counted',
  excess: 'Excess returned',
  short: 'Short or late, returned',
  invalid: 'Returned',
  unasked: 'Other token returned',
  refund: 'Refunded',
  burnt: 'Burnt as dust',
}

export function questionOnMark(mark: InvoiceDetail['marks'][number], { payments }: InvoiceDetail): string {
  if (mark === 'Invalid') {
    return 'Mark this invoice Invalid? Your shop is told so, and what the buyer sent is owed back to them.'
  }
  const money = payments.some(({ asked }) => asked)
    ? 'What the buyer sent is yours, up to the price.'
    : 'Nothing has been paid towards its price.'
  const other = payments.some(({ asked }) => !asked) ? ' A token that it does not take stays the buyer’s.' : ''
  return `Mark this invoice Settled? Your shop is told that it is paid. ${money}${other}`
}

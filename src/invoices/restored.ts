// An invoice from a backup, where nothing says what was decided about it after the backup was made. Pure.
import { isSent } from './books'
import type { Invoice } from './invoice'

/** What was approved then may have been stopped since, so it has to be approved again. */
export function afterForgetting(invoice: Invoice, now: number): Invoice {
  const { refundAddress, refunds, payments, wakeAt } = invoice
  return {
    ...invoice,
    restored: { at: now, refundAddress },
    approval: undefined,
    refunds: refunds.map((refund) => (isSent(refund, invoice) ? refund : { ...refund, approvedAt: undefined })),
    wakeAt: payments.length + refunds.length > 0 ? 0 : wakeAt,
  }
}

/** Whether the shop may have accepted the money, or the refund address may have been corrected, in a way that is lost. */
export const mayHaveForgotten = ({ restored, refundAddress, payments, starknet }: Invoice): boolean =>
  restored !== undefined &&
  ((refundAddress !== undefined && refundAddress === restored.refundAddress) ||
    [...payments, ...(starknet?.payments ?? [])].some(({ time }) => time <= restored.at))

import type { AccountId } from '../support/account'

/** The record beside a transfer of earnings from the treasury to the operator's own account. */
export interface PayoutRecord {
  amount: bigint
  to: AccountId
}

// It names no payment, so a reader of payments' records passes it over.
const PAYOUT = /^squid\/1 payout amount=(\d+) to=(0x[0-9a-f]{64})(?: \w+=[^\s:]*)*$/

export function formatPayout({ amount, to }: PayoutRecord): string {
  return `squid/1 payout amount=${amount} to=${to}`
}

export function parsePayout(text: string): PayoutRecord | undefined {
  const [, amount, to] = PAYOUT.exec(text) ?? []
  return amount && to ? { amount: BigInt(amount), to: to as AccountId } : undefined
}

import type { AccountId } from '../support/account'
import type { Amount } from '../support/token'

/** Why money leaves an invoice's address for the shop. `recovered` is the `recover` command's. */
export const SHOP_REASONS = ['sale', 'marked', 'recovered'] as const
/** Why it goes to the buyer: above the price, too little at expiry, marked invalid, or in a token that was not asked for. */
export const BUYER_REASONS = ['excess', 'short', 'invalid', 'unasked'] as const

/** What `recover` writes. It takes what is `uncounted` to the shop's account too, but that is no takings. */
export const RECOVERY_REASONS = ['recovered', 'uncounted'] as const

/** The record beside a transfer of an invoice's money. It names the address, since the invoice's id is a secret. */
export interface InvoiceRecord {
  address: AccountId
  /** A `refund` follows a sale, and leaves the payer's own funds. All others leave the address. */
  reason: (typeof SHOP_REASONS)[number] | (typeof BUYER_REASONS)[number] | 'refund' | 'uncounted'
  amount: Amount
  to: AccountId
  /** Which `refund` it is. */
  ref?: string
}

// It has no payment id and no outcome, so a reader of payments' records passes it over.
const RECORD = new RegExp(
  '^squid/1 invoice address=(?<address>0x[0-9a-f]{64})' +
    ` reason=(?<reason>${[...SHOP_REASONS, ...BUYER_REASONS, 'refund', 'uncounted'].join('|')})` +
    ' amount=(?<planck>\\d+) to=(?<to>0x[0-9a-f]{64})(?: asset=(?<asset>\\d+))?(?: ref=(?<ref>[0-9a-f]{16}))?' +
    '(?: \\w+=[^\\s:]*)*$',
)

export function formatInvoiceRecord({ address, reason, amount, to, ref }: InvoiceRecord): string {
  const parts = [`squid/1 invoice address=${address} reason=${reason} amount=${amount.planck} to=${to}`]
  if (amount.assetId !== undefined) parts.push(`asset=${amount.assetId}`)
  if (ref !== undefined) parts.push(`ref=${ref}`)
  const text = parts.join(' ')
  // A transfer beside a record that cannot be read back would be repeated.
  const read = parseInvoiceRecord(text)
  if (!read || read.ref !== ref) throw new Error(`The record would be unreadable: ${text}`)
  return text
}

export function parseInvoiceRecord(text: string): InvoiceRecord | undefined {
  const field = RECORD.exec(text)?.groups
  if (!field?.planck) return undefined
  return {
    address: field.address as AccountId,
    reason: field.reason as InvoiceRecord['reason'],
    amount: { planck: BigInt(field.planck), assetId: field.asset ? Number(field.asset) : undefined },
    to: field.to as AccountId,
    ref: field.ref,
  }
}

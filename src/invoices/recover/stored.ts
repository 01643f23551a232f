import type { AccountId } from '../../support/account'
import type { Period } from '../../support/period'
import { pathOf, SLOT_MS, slotAt } from '../addresses'
import type { InvoiceStore } from '../store'
import type { FoundAddress, Range } from './search'

const OUTSIDE = `
  SELECT address, address_number, created_at FROM invoices.invoice
   WHERE payer = $1 AND (created_at < $2 OR created_at >= $3)
     AND created_at >= coalesce($4::timestamptz, '-infinity') AND created_at < coalesce($5::timestamptz, 'infinity')
   ORDER BY seq`

/** The key's addresses of the period that was asked for which the range leaves out, as when a wrong clock made them. */
export async function storedOutside({ db }: InvoiceStore, range: Range, asked: Period): Promise<FoundAddress[]> {
  const params = [range.key, new Date(range.from), new Date(range.before), asked.from ?? null, asked.before ?? null]
  const rows = await db.query<{ address: AccountId; address_number: string; created_at: Date }[]>(OUTSIDE, params)
  return rows.map(({ address, address_number, created_at }) => ({
    address,
    path: pathOf(Number(address_number)),
    madeAt: slotAt(created_at.getTime()) * SLOT_MS,
  }))
}

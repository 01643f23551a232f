import { randomBytes } from 'node:crypto'
import { isSameDatabase, readDatabase, readDatabaseUrl } from './database'
import type { Reader } from './reader'
import type { DbConnection, InvoiceSettings } from './settings'

/** In the form of BTCPay Server's own keys, which every shop plugin takes. */
export const newMerchantKey = (): string => randomBytes(20).toString('hex')

/** Undefined when there is no merchant key. The other settings of invoices are then not looked at. */
export function readInvoices(read: Reader): InvoiceSettings | undefined {
  if (!read.has('MERCHANT_KEYS')) return undefined
  return {
    db: storeDatabase(read),
    merchantKeys: read.get('MERCHANT_KEYS') ?? [],
    storeName: read.get('STORE_NAME'),
    minutes: read.get('INVOICE_MINUTES'),
    tolerance: read.get('INVOICE_TOLERANCE'),
    perSecond: read.get('INVOICES_PER_SECOND'),
    rates: { fixed: read.get('RATES') ?? [], url: read.get('RATES_URL'), spread: read.get('RATES_SPREAD') },
  }
}

/** A re-index empties the index's database, and no chain can give invoices back. */
function storeDatabase(read: Reader): DbConnection | undefined {
  const [index, store] = [readDatabase(read), readDatabaseUrl(read, 'INVOICES_DB')]
  if (!index) return store
  read.require('INVOICES_DB', 'Give the postgres:// URL of a second database, which a re-index leaves alone.')
  if (store && isSameDatabase(index, store)) {
    read.reject('INVOICES_DB', 'is the database of the index, which a re-index empties. Create another for invoices.')
  }
  return store
}

import type { DataSource } from 'typeorm'
import type { Settings } from '../config/settings'
import { readDeployment } from '../db/deployment'
import { readIndexedHead } from '../db/indexed-head'
import { withPayers } from '../db/known-payers'
import type { InvoiceStore } from '../invoices/store'
import { readKnownPayers } from '../invoices/store/identity'
import type { AccountId } from '../support/account'

/**
 * The settings with the earlier payer keys that the invoice store has had. Only a new index can take one on, and it then
 * keeps it. So a store that cannot be read stops nothing here: settlement finds out later if the index lacks a key.
 */
export async function withStoresPayers(
  settings: Settings,
  { db, store, payer }: { db: DataSource; store: InvoiceStore; payer: AccountId },
): Promise<Settings> {
  const stored = (await readIndexedHead(db)) && (await readDeployment(db))
  const known = stored?.basis ?? (await readKnownPayers(store.db).catch(() => undefined))
  return known ? withPayers(settings, known, payer) : settings
}

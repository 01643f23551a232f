import type { DataSource, EntityManager } from 'typeorm'
import { requireVersion } from '../../db/version'
import { FatalError } from '../../support/errors'
import { DECISION_TABLES } from '../decisions/tables'
import { STARKNET_NETWORKS } from '../starknet/networks-migration'
import { STARKNET_TABLES } from '../starknet/tables'
import { DELIVERY_ENDINGS, WEBHOOK_TABLES } from '../webhooks/tables'
import { BACKUP_TABLES } from './backup-tables'
import { IDENTITY_TABLES } from './identity'
import { MONITORING_IN_CHECKOUT } from './monitoring-migration'
import { PROGRESS_COLUMNS } from './progress'
import { OWN_FUNDS_TABLES } from './own-funds-tables'
import { INVOICE_TABLES } from './tables'

/** The store's version is how many of these it has had. Add to the end, and never change one that is released. */
export const MIGRATIONS: string[] = [
  INVOICE_TABLES,
  WEBHOOK_TABLES,
  STARKNET_TABLES,
  DECISION_TABLES,
  MONITORING_IN_CHECKOUT,
  DELIVERY_ENDINGS,
  STARKNET_NETWORKS,
  BACKUP_TABLES,
  IDENTITY_TABLES,
  PROGRESS_COLUMNS,
  OWN_FUNDS_TABLES,
]

export async function storeVersion(db: Pick<DataSource, 'query'>): Promise<number> {
  // Not `to_regclass`, whose cache can miss a table that was made while this session waited for the lock.
  const found = await db.query<unknown[]>(
    `SELECT FROM pg_tables WHERE schemaname = 'invoices' AND tablename = 'version'`,
  )
  if (found.length === 0) return 0
  return (await db.query<[{ version: number }]>('SELECT version FROM invoices.version'))[0].version
}

/** Keeps other migrations and restores waiting until the transaction ends. */
export async function lockSchema(tx: EntityManager): Promise<void> {
  await tx.query(`SELECT pg_advisory_xact_lock(hashtext('seller-squid invoice store'))`)
}

/** Brings the store's tables up to date, all or none. Of two callers at once, one waits. */
export async function migrateStore(db: DataSource, beforeChange?: (db: DataSource) => Promise<void>): Promise<void> {
  requireVersion(db)
  const found = await storeVersion(db)
  if (found === MIGRATIONS.length) return
  if (found > 0 && found < MIGRATIONS.length) await beforeChange?.(db)
  await db.transaction('READ COMMITTED', async (tx) => {
    await lockSchema(tx)
    const version = await storeVersion(tx)
    if (version > MIGRATIONS.length) throw new FatalError('A later seller-squid has used the invoice store. Upgrade.')
    if (version === 0) {
      await tx.query('CREATE SCHEMA IF NOT EXISTS invoices; CREATE TABLE invoices.version AS SELECT 0 AS version')
    }
    for (const migration of MIGRATIONS.slice(version)) await tx.query(migration)
    await tx.query('UPDATE invoices.version SET version = $1', [MIGRATIONS.length])
  })
}

import type { DataSource } from 'typeorm'
import type { Rpc } from '../../chain/rpc'
import type { AssetSettings } from '../../config/settings'
import { pendingMigrations } from '../../db'
import { type Deployment, type KnownAsset, readDeployment } from '../../db/deployment'
import { basisFaults, type IndexBasis, retirementFaults } from '../../db/index-basis'
import { readIndexedHead } from '../../db/indexed-head'
import { fixFor } from '../../db/pool/errors'
import { requireVersion, serverVersion } from '../../db/version'
import { assetFaults } from '../../db/watched-assets'
import { unlistedKey } from '../../settlement/key-change'
import { readOutbox, type StoredTransaction } from '../../settlement/outbox'
import type { AccountId } from '../../support/account'
import { FatalError, messageOf } from '../../support/errors'
import { fail, type Finding, ok, warn } from '../../support/finding'

const CHECK = 'database'

/** The settings and keys that a database has been used with. */
export interface Past {
  db: DataSource
  basis: IndexBasis
  assets: KnownAsset[]
  hostOutbox: StoredTransaction[]
}

const TABLES = `SELECT format('%I.%I', schemaname, tablename) AS name FROM pg_tables
  WHERE schemaname IN ('settlement', 'webhook', 'squid_processor') OR schemaname = current_schema() AND tablename = ANY($1)`

/** Throws what the processor's first write would. It changes nothing, and holds up no running seller. */
async function tryWriting(db: DataSource): Promise<void> {
  const runner = db.createQueryRunner()
  try {
    await runner.startTransaction()
    // The SDK needs this right at every start, even once its schema is there.
    await runner.query('CREATE SCHEMA seller_squid_doctor')
    const models = db.entityMetadatas.map(({ tableName }) => tableName)
    for (const { name } of await runner.query(TABLES, [models])) {
      await runner.query(`INSERT INTO ${name} SELECT WHERE false; DELETE FROM ${name} WHERE false`)
    }
  } finally {
    await runner.rollbackTransaction().catch(() => undefined)
    await runner.release()
  }
}

export async function checkDatabase(
  open: () => Promise<DataSource>,
): Promise<{ finding: Finding; db?: DataSource; deployment?: Deployment; past?: Past }> {
  try {
    const db = await open()
    requireVersion(db)
    const pending = await pendingMigrations(db)
    await tryWriting(db)
    if (pending.length === 0) {
      const deployment = await readDeployment(db)
      const hostOutbox = await readOutbox(db, 'host')
      const past = (await readIndexedHead(db)) &&
        deployment && { db, basis: deployment.basis, assets: deployment.assets ?? [], hostOutbox }
      return {
        finding: ok(CHECK, `Postgres ${serverVersion(db)} answers, takes writes, and is up to date.`),
        db,
        deployment,
        past,
      }
    }
    const fix = '`seller-squid run` applies them by itself. Before `process` or `serve`, run `seller-squid migrate`.'
    return { finding: warn(CHECK, `It answers, and lacks ${pending.length} migrations.`, fix), db }
  } catch (error) {
    // A `FatalError` names its own fix.
    const fix = error instanceof FatalError ? 'Do as that says, and run `doctor` again.' : fixFor(error, 'DB_URL')
    return { finding: fail(CHECK, messageOf(error), fix) }
  }
}

/** On each of these the processor would refuse to start, or to send. */
export async function checkPast(
  past: Past,
  { basis, registrars, assets }: { basis: IndexBasis; registrars?: AccountId[]; assets: AssetSettings[] },
  seller: Rpc,
): Promise<Finding[]> {
  const fixes = [
    ...(await basisFaults(past.db, past.basis, basis, seller)),
    ...(await retirementFaults(past.db, past.basis, basis)),
    ...(await assetFaults(past.db, past.assets, assets)),
    registrars && unlistedKey(past.hostOutbox, 'host', registrars),
  ]
  return fixes.flatMap((fix) => (fix ? fail(CHECK, 'It was used with other settings.', fix) : []))
}

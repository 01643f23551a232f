import { setTimeout as sleep } from 'node:timers/promises'
import { type DataSource, MigrationExecutor } from 'typeorm'
import { requireVersion } from './version'

const TRY_LOCK = `SELECT pg_try_advisory_xact_lock(hashtext('seller-squid migrations')) AS locked`
const POLL_MS = 100

/** Applies the pending migrations, all or none, and returns their names. Of two callers at once, one waits. */
export async function migrate(db: DataSource): Promise<string[]> {
  requireVersion(db)
  return db.transaction('READ COMMITTED', async (manager) => {
    // A plain wait for the lock would have a deadline, and the other's migrations may rightly take longer.
    while (!(await manager.query<[{ locked: boolean }]>(TRY_LOCK))[0].locked) await sleep(POLL_MS)
    const applied = await new MigrationExecutor(db, manager.queryRunner).executePendingMigrations()
    return applied.map((migration) => migration.name)
  })
}

/** Leaves the database as `migrate` leaves a new one. Tables that are not the index's stay. */
export async function emptyIndex(db: DataSource): Promise<void> {
  await db.transaction('READ COMMITTED', async (manager) => {
    const executor = new MigrationExecutor(db, manager.queryRunner)
    await manager.query('DROP SCHEMA IF EXISTS squid_processor CASCADE')
    for (let left = (await executor.getExecutedMigrations()).length; left > 0; left--)
      await executor.undoLastMigration()
    await executor.executePendingMigrations()
  })
}

/** The names of the migrations that the database lacks. */
export async function pendingMigrations(db: DataSource): Promise<string[]> {
  const pending = await new MigrationExecutor(db).getPendingMigrations()
  return pending.map((migration) => migration.name)
}

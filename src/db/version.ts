import type { DataSource } from 'typeorm'
import type { PostgresDriver } from 'typeorm/driver/postgres/PostgresDriver'
import { FatalError } from '../support/errors'

/** The oldest Postgres that runs our SQL, which has `WITH ... AS MATERIALIZED`. */
export const OLDEST_MAJOR = 12

export const serverVersion = (db: DataSource): string => String((db.driver as PostgresDriver).version)

/** An older server would take the migrations, and fail only once an order came. */
export function requireVersion(db: DataSource): void {
  if (parseInt(serverVersion(db)) < OLDEST_MAJOR) {
    throw new FatalError(`The database is Postgres ${serverVersion(db)}. Upgrade it to ${OLDEST_MAJOR} or later.`)
  }
}

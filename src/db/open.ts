import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { SnakeNamingStrategy } from '@subsquid/typeorm-config/lib/namingStrategy'
import type { DataSource, MigrationInterface } from 'typeorm'
import type { DbConnection } from '../config/settings'
import * as model from '../model'
import { PACKAGE_ROOT } from '../support/package-root'
import { openPool, type PoolOptions } from './pool'

export const MIGRATIONS_DIR = join(PACKAGE_ROOT, 'db', 'migrations')

/** Connects to Postgres with the squid's models. Close it with `destroy()`. */
export function openDatabase(connection: DbConnection, options: PoolOptions = {}): Promise<DataSource> {
  return openPool(connection, options, {
    namingStrategy: new SnakeNamingStrategy(),
    entities: Object.values(model).filter((exported) => typeof exported === 'function'),
    migrations: loadMigrations(),
  })
}

// TypeORM would take the folder as a glob, which finds nothing under a path with brackets.
function loadMigrations(): (new () => MigrationInterface)[] {
  return (
    readdirSync(MIGRATIONS_DIR)
      .filter((file) => file.endsWith('.js'))
      // eslint-disable-next-line @typescript-eslint/no-require-imports -- the files are found at run time
      .map((file) => require(join(MIGRATIONS_DIR, file)))
  )
}

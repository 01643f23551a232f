import type { EntityClass, Store } from '@subsquid/typeorm-store'
import type { EntityManager } from 'typeorm'
import type { Row } from '../orderable'

interface Internals {
  em(): EntityManager
  /** Present in a hot block: the log from which a fork is undone. */
  changes?: {
    trackInsert(entity: EntityClass<Row>, rows: Row[]): Promise<void>
    writeChangeRows(changes: { kind: 'insert'; table: string; id: string }[]): Promise<void>
  }
}

export const transactionOf = (store: Store): EntityManager => (store as unknown as Internals).em()

/** Has a fork undo the insertion of rows that are no entity's. */
export async function trackInserted(store: Store, rows: { table: string; id: string }[]): Promise<void> {
  if (rows.length === 0) return
  await (store as unknown as Internals).changes?.writeChangeRows(rows.map((row) => ({ kind: 'insert', ...row })))
}

/**
 * Inserts rows, with one statement for each entity, in the order of their first rows. `Store.insert` cannot pass over
 * a row that exists, and spends longer building its statement than Postgres does running it.
 */
export async function insertRows(store: Store, rows: Row[], { unlessPresent = false } = {}): Promise<void> {
  const internals = store as unknown as Internals
  const manager = internals.em()
  for (const entity of new Set(rows.map((row) => row.constructor as EntityClass<Row>))) {
    const { tableName, columns } = manager.connection.getMetadata(entity)
    const records = rows
      .filter((row) => row.constructor === entity)
      .map((row) => {
        const record: Record<string, unknown> = {}
        for (const column of columns) record[column.databaseName] = column.getEntityValue(row, true)
        return record
      })
    const inserted = await manager.query<Row[]>(
      `INSERT INTO "${tableName}" SELECT * FROM json_populate_recordset(NULL::"${tableName}", $1)
       ${unlessPresent ? 'ON CONFLICT (id) DO NOTHING' : ''} RETURNING id`,
      [JSON.stringify(records)],
    )
    await internals.changes?.trackInsert(entity, inserted)
  }
}

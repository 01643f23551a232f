// Builds a backup's tables beside the store's, inside a transaction. Nobody else sees them, or waits for them.
import type { EntityManager } from 'typeorm'
import { FatalError } from '../../../support/errors'
import { MIGRATIONS } from '../migrations'
import { SCHEMA } from './backup'
import { advanceSequences, columnList, quoted, readTables, type Table } from './catalog'
import { type Header, readBackupFile, type Row } from './file'

export const STAGED = 'invoices_staged'
const ASIDE = 'invoices_aside'
const BATCH = 500

async function insert(tx: EntityManager, table: Table, rows: Row[]): Promise<void> {
  const values = table.columns.map(({ type }, i) => `(row->>${i})::${type}`).join(', ')
  await tx.query(
    `INSERT INTO ${quoted(SCHEMA, table.name)} (${columnList(table)}) OVERRIDING SYSTEM VALUE
     SELECT ${values} FROM jsonb_array_elements($1) AS rows (row)`,
    [JSON.stringify(rows)],
  )
}

async function load(tx: EntityManager, file: string, { version }: Header, signal?: AbortSignal): Promise<void> {
  const unfilled = new Map((await readTables(tx, SCHEMA)).map((table) => [table.name, table]))
  const misfit = (name: string): FatalError =>
    new FatalError(`The table ${name} in ${file} is not that of a store of version ${version}. Nothing was changed.`)
  // A migration may have put rows there.
  await tx.query(`TRUNCATE ${[...unfilled.keys()].map((name) => quoted(SCHEMA, name)).join(', ')}`)

  let table: Table | undefined
  const rows: Row[] = []
  for await (const entry of readBackupFile(file)) {
    signal?.throwIfAborted()
    const isRow = Array.isArray(entry)
    if (isRow) rows.push(entry)
    if (table && rows.length >= (isRow ? BATCH : 1)) await insert(tx, table, rows.splice(0))
    if ('sequences' in entry) await advanceSequences(tx, SCHEMA, entry.sequences)
    if (!('table' in entry)) continue
    const types = new Map(unfilled.get(entry.table)?.columns.map(({ name, type }) => [name, type]))
    if (String([...types.keys()].sort()) !== String([...entry.columns].sort())) throw misfit(entry.table)
    table = { name: entry.table, columns: entry.columns.map((name) => ({ name, type: types.get(name) ?? 'text' })) }
    unfilled.delete(entry.table)
  }
  for (const name of unfilled.keys()) throw misfit(name)
}

/** Leaves the backup in the schema `STAGED`, brought up to the present version by the store's own migrations. */
export async function stage(tx: EntityManager, file: string, header: Header, signal?: AbortSignal): Promise<void> {
  // Migrations name the store's schema, so it lends its name meanwhile.
  await tx.query(`ALTER SCHEMA ${SCHEMA} RENAME TO ${ASIDE}; CREATE SCHEMA ${SCHEMA}`)
  await tx.query(`CREATE TABLE ${SCHEMA}.version (LIKE ${ASIDE}.version)`)
  for (const migration of MIGRATIONS.slice(0, header.version)) await tx.query(migration)
  await load(tx, file, header, signal)
  for (const migration of MIGRATIONS.slice(header.version)) await tx.query(migration)
  await tx.query(`UPDATE ${SCHEMA}.version SET version = $1`, [MIGRATIONS.length])
  await tx.query(`ALTER SCHEMA ${SCHEMA} RENAME TO ${STAGED}; ALTER SCHEMA ${ASIDE} RENAME TO ${SCHEMA}`)
}

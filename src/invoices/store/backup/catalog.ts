// What a schema holds, by Postgres's own account, so that a table which a migration adds is never left out.
import type { EntityManager } from 'typeorm'

export interface Table {
  name: string
  /** Those that can be written, each with its type as SQL spells it. */
  columns: { name: string; type: string }[]
}

const TABLES = `
  SELECT c.relname AS name,
         (SELECT json_agg(json_build_object('name', attname, 'type', format_type(atttypid, atttypmod)) ORDER BY attnum)
            FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped AND attgenerated = '') AS columns,
         ARRAY(SELECT p.relname::text FROM pg_constraint f JOIN pg_class p ON p.oid = f.confrelid
                WHERE f.conrelid = c.oid AND p.oid <> c.oid) AS parents
    FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
   WHERE n.nspname = $1 AND c.relkind IN ('r', 'p') AND NOT c.relispartition ORDER BY c.oid`

const SEQUENCES = `
  SELECT sequencename AS name, last_value::text AS value FROM pg_sequences WHERE schemaname = $1 AND last_value IS NOT NULL`

export const quoted = (...names: string[]): string => names.map((name) => `"${name.replaceAll('"', '""')}"`).join('.')

export const columnList = ({ columns }: Table): string => columns.map(({ name }) => quoted(name)).join(', ')

/** Each table comes after those that it refers to. */
export async function readTables(tx: EntityManager, schema: string): Promise<Table[]> {
  const left = await tx.query<(Table & { parents: string[] })[]>(TABLES, [schema])
  const ordered: Table[] = []
  while (left.length > 0) {
    const free = left.findIndex(({ parents }) => !left.some(({ name }) => parents.includes(name)))
    if (free < 0) throw new Error(`Tables of the schema ${schema} refer to each other in a circle`)
    ordered.push(...left.splice(free, 1))
  }
  return ordered
}

/** The last value of each sequence that has given one. */
export async function readSequences(tx: EntityManager, schema: string): Promise<Record<string, string>> {
  const rows = await tx.query<{ name: string; value: string }[]>(SEQUENCES, [schema])
  return Object.fromEntries(rows.map(({ name, value }) => [name, value]))
}

/** No rollback undoes this, so a sequence is only ever moved forward. */
export async function advanceSequences(
  tx: EntityManager,
  schema: string,
  values: Record<string, string>,
): Promise<void> {
  await tx.query(
    `SELECT setval(format('%I.%I', schemaname, sequencename), greatest(last_value, value::bigint))
       FROM pg_sequences JOIN json_each_text($2) ON key = sequencename WHERE schemaname = $1`,
    [schema, JSON.stringify(values)],
  )
}

// Joins the logs of decisions: the backup's, the store's, and the newest in BACKUP_DIR.
import type { EntityManager } from 'typeorm'
import { DECISION_COLUMNS as COLUMNS } from '../../decisions/log'
import { SCHEMA } from './backup'
import { decisionsIn } from './newest-log'
import { STAGED } from './stage'

/** The last decision about each thing, and whether the backup and the store already have it. It goes with `STAGED`. */
export const LAST = `${STAGED}.last_decision`

const FROM_FILE = `
  INSERT INTO ${STAGED}.decision (${COLUMNS})
  SELECT id, at, who, key_fingerprint, invoice_id, field, item, value::jsonb
    FROM json_to_recordset($1)
         AS entry (id uuid, at timestamptz, who text, key_fingerprint text, invoice_id text, field text, item text, value text)
   ORDER BY at ON CONFLICT (id) DO NOTHING`

const FROM_STORE = `
  INSERT INTO ${STAGED}.decision (${COLUMNS}) SELECT ${COLUMNS} FROM ${SCHEMA}.decision d
   WHERE NOT EXISTS (SELECT FROM ${STAGED}.decision s WHERE s.id = d.id) ORDER BY seq`

// A transfer is one thing, whichever invoice it is given to. What a restore withdrew for want of knowledge overrules nobody.
const RANK = `
  CREATE TABLE ${LAST} AS
  SELECT DISTINCT ON (field, item, CASE WHEN field <> 'starknet_transfer' THEN invoice_id END)
         at, invoice_id, field, item, value, seq <= $1 AS in_backup,
         EXISTS (SELECT FROM ${SCHEMA}.decision d WHERE d.id = s.id) AS in_store
    FROM ${STAGED}.decision s WHERE who <> 'restore'
   ORDER BY field, item, CASE WHEN field <> 'starknet_transfer' THEN invoice_id END, at DESC, seq DESC`

/** Adds to the staged log, and makes `LAST`. Returns how many decisions the backup lacked. */
export async function mergeLogs(tx: EntityManager, files: string[]): Promise<number> {
  const [{ last }] = await tx.query<[{ last: string }]>(`SELECT coalesce(max(seq), 0) AS last FROM ${STAGED}.decision`)
  await tx.query(FROM_STORE)
  for (const file of files)
    for await (const rows of decisionsIn(file)) await tx.query(FROM_FILE, [JSON.stringify(rows)])
  await tx.query(RANK, [last])
  await tx.query(`CREATE INDEX ON ${LAST} (invoice_id); ANALYZE ${LAST}`)
  const added = `SELECT count(*)::int FROM ${STAGED}.decision WHERE seq > $1 AND who <> 'restore'`
  return (await tx.query<[{ count: number }]>(added, [last]))[0].count
}

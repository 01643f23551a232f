import type { DataSource, EntityManager } from 'typeorm'
import type { BlockRef } from '../../chain/chain'
import { batches, inSnapshot } from '../../db/batches'
import type { Heartbeat } from '../../db/heartbeat'
import { readTakings, type Takings } from '../../orders/seller/takings'
import type { AccountId } from '../../support/account'

/** How far the database had come when it was copied, and with which keys. */
export interface Position {
  /** The last finalized block in the index. */
  head: BlockRef
  /** The last seller record that settlement had applied. */
  cursor: string
  /** The host block up to which it had read the registrars' transactions. */
  hostHeight: number
  registrars: AccountId[]
  takings: Takings
}

const HEAD = 'SELECT height, hash FROM squid_processor.status'
const PROGRESS = `SELECT
  (SELECT last_id FROM settlement.record_cursor) AS cursor,
  (SELECT beat FROM settlement.heartbeat),
  (SELECT coalesce(max((coverage #>> '{to,height}')::int), 0) FROM settlement.host_coverage) AS "hostHeight",
  ARRAY(SELECT signer FROM settlement.host_coverage) AS registrars`

/** The SDK notes each row that an unfinalized block added, so as to take it back after a fork. */
const finalRows = (table: string): string => `
  SELECT row_to_json(t)::text AS json FROM ${table} t
   WHERE t.id NOT IN (SELECT change ->> 'id' FROM squid_processor.hot_change_log WHERE change ->> 'table' = '${table}')`

/** The tables of schema.graphql. */
export function squidTables(db: DataSource): string[] {
  return db.entityMetadatas.map(({ tableName }) => tableName).sort()
}

async function readPosition(tx: EntityManager): Promise<Position> {
  const [head] = await tx.query<[BlockRef]>(HEAD)
  const [{ beat, ...stored }] =
    await tx.query<[Omit<Position, 'head' | 'takings'> & { beat: Heartbeat | null }]>(PROGRESS)
  // The processor says which key it holds. While it cannot read the host chain, those that it has used stand in.
  const registrars = beat?.host ? [beat.host.signer.account as AccountId] : stored.registrars
  return { ...stored, head, registrars, takings: await readTakings(tx) }
}

/** Copies the finalized rows, as of one moment, to the schema `stored` of the scratch database. */
export function copyDatabase(db: DataSource, scratch: DataSource): Promise<Position> {
  return inSnapshot(db, async (tx) => {
    const position = await readPosition(tx)
    await scratch.query('CREATE SCHEMA stored')
    for (const table of squidTables(db)) {
      await scratch.query(`CREATE TABLE stored.${table} AS TABLE public.${table}`)
      // The rows travel as text, so that no amount passes through a JavaScript number.
      for await (const rows of batches<{ json: string }>(tx, finalRows(table))) {
        await scratch.query(
          `INSERT INTO stored.${table} SELECT * FROM json_populate_recordset(NULL::stored.${table}, $1)`,
          [`[${rows.map(({ json }) => json)}]`],
        )
      }
    }
    return position
  })
}

import { randomBytes } from 'node:crypto'
import type { DataSource, EntityManager } from 'typeorm'
import { batches, inSnapshot } from '../../../db/batches'
import { FatalError } from '../../../support/errors'
import { storeVersion } from '../migrations'
import { quoted, readSequences, readTables, type Table } from './catalog'
import { type Entry, FORMAT, type Header, type Row, writeBackupFile } from './file'

export const SCHEMA = 'invoices'

export interface BackupReport {
  version: number
  madeAt: string
  invoices: number
}

export interface Lineage {
  /** Survives a restore. */
  store: string
  /** Changes with each restore that discards. */
  branch: string
  /** Changes with each restore and each migration. */
  series: string
}

/** It works on a store of any version. */
export async function readLineage(db: Pick<DataSource, 'query'>): Promise<Lineage> {
  const [{ generation, version, hasId }] = await db.query<[{ generation: string; version: number; hasId: boolean }]>(`
    SELECT left(md5(generation), 8) AS generation, version, to_regclass('invoices.backup') IS NOT NULL AS "hasId"
      FROM invoices.counter, invoices.version`)
  const [row] = hasId ? await db.query<Lineage[]>('SELECT store_id AS store, branch FROM invoices.backup') : []
  return { store: generation, branch: '', ...row, series: `v${version}-${generation}` }
}

/** The files of the series before it are no longer replaced, and its last backup stays for good. */
export async function beginSeries(db: Pick<DataSource, 'query'>): Promise<void> {
  await db.query('UPDATE invoices.counter SET generation = $1', [randomBytes(16).toString('hex')])
}

async function headerOf(tx: EntityManager): Promise<Header> {
  const version = await storeVersion(tx)
  const genesis = `SELECT till->>'genesisHash' AS "genesisHash" FROM invoices.till`
  const [till] = version > 0 ? await tx.query<{ genesisHash: string }[]>(genesis) : []
  if (!till) {
    throw new FatalError('No processor has used this invoice store, so it is empty. Check INVOICES_DB and DATA_DIR.')
  }
  const { store, branch } = await readLineage(tx)
  return { format: FORMAT, version, genesisHash: till.genesisHash, madeAt: new Date().toISOString(), store, branch }
}

/** Writes the store as of one moment: every table, or with `logSince` only the decisions after that time. */
function write(db: DataSource, file: string, logSince?: Date, signal?: AbortSignal): Promise<BackupReport> {
  return inSnapshot(db, async (tx) => {
    // Text in these styles is read back the same by a server with any others.
    await tx.query('SET LOCAL DateStyle = ISO; SET LOCAL IntervalStyle = iso_8601; SET LOCAL extra_float_digits = 3')
    const header: Header = { ...(await headerOf(tx)), logOnly: logSince && true }
    const report = { version: header.version, madeAt: header.madeAt, invoices: 0 }

    function rowsOf({ name, columns }: Table): AsyncGenerator<{ row: Row }[]> {
      const values = columns.map((column) => `${quoted(column.name)}::text`).join(', ')
      const sql = `SELECT to_json(ARRAY[${values}]) AS row FROM ${quoted(SCHEMA, name)}`
      return logSince ? batches(tx, `${sql} WHERE at > $1`, [logSince]) : batches(tx, sql)
    }

    async function* entries(): AsyncGenerator<(Header | Entry)[]> {
      yield [header]
      let rows = 0
      for (const table of await readTables(tx, SCHEMA)) {
        if (logSince && table.name !== 'decision') continue
        yield [{ table: table.name, columns: table.columns.map((column) => column.name) }]
        for await (const batch of rowsOf(table)) {
          rows += batch.length
          if (table.name === 'invoice') report.invoices += batch.length
          yield batch.map(({ row }) => row)
        }
      }
      // Sequences are outside the snapshot, so they are at least as far on as its rows.
      yield [{ rows, sequences: await readSequences(tx, SCHEMA) }]
    }

    await writeBackupFile(file, entries(), { replace: logSince !== undefined, signal })
    return report
  })
}

/** Writes every table of the store, as of one moment, to a new file. It makes no writer wait. */
export const backUp = (db: DataSource, file: string, signal?: AbortSignal): Promise<BackupReport> =>
  write(db, file, undefined, signal)

/** Replaces `file` with the decisions that were made after `since`. */
export const backUpLog = (db: DataSource, file: string, since: Date, signal?: AbortSignal): Promise<unknown> =>
  write(db, file, since, signal)

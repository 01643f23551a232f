import type { DataSource } from 'typeorm'
import { storeVersion } from '../../invoices/store/migrations'
import { FatalError } from '../../support/errors'
import { batches, inSnapshot } from '../batches'
import { quoted, readSequences, readTables } from './catalog'
import { type Entry, FORMAT, type Header, type Row, writeBackupFile } from './file'

export const SCHEMA = 'invoices'

export interface BackupReport {
  version: number
  madeAt: string
  invoices: number
}

/** Writes every table of the store, as of one moment, to a new file. It makes no writer wait. */
export function backUp(db: DataSource, file: string, signal?: AbortSignal): Promise<BackupReport> {
  return inSnapshot(db, async (tx) => {
    // Text in these styles is read back the same by a server with any others.
    await tx.query('SET LOCAL DateStyle = ISO; SET LOCAL IntervalStyle = iso_8601; SET LOCAL extra_float_digits = 3')
    const [till] = await tx.query<{ genesisHash: string }[]>(
      `SELECT till->>'genesisHash' AS "genesisHash" FROM invoices.till`,
    )
    if (!till) {
      throw new FatalError('No processor has used this invoice store, so it is empty. Check INVOICES_DB and DATA_DIR.')
    }
    const report = { version: await storeVersion(tx), madeAt: new Date().toISOString(), invoices: 0 }
    const header: Header = {
      format: FORMAT,
      version: report.version,
      genesisHash: till.genesisHash,
      madeAt: report.madeAt,
    }

    async function* entries(): AsyncGenerator<(Header | Entry)[]> {
      yield [header]
      let rows = 0
      for (const { name, columns } of await readTables(tx, SCHEMA)) {
        yield [{ table: name, columns: columns.map((column) => column.name) }]
        const values = columns.map((column) => `${quoted(column.name)}::text`).join(', ')
        const sql = `SELECT to_json(ARRAY[${values}]) AS row FROM ${quoted(SCHEMA, name)}`
        for await (const batch of batches<{ row: Row }>(tx, sql)) {
          rows += batch.length
          if (name === 'invoice') report.invoices += batch.length
          yield batch.map(({ row }) => row)
        }
      }
      // Sequences are outside the snapshot, so they are at least as far on as its rows.
      yield [{ rows, sequences: await readSequences(tx, SCHEMA) }]
    }

    await writeBackupFile(file, entries(), signal)
    return report
  })
}

// The decisions that were made after a backup, as far as the automatic backups hold them.
import { FatalError, messageOf } from '../../support/errors'
import { type Header, readBackupFile, readHeader } from './file'
import { listBackups, listLogs } from './folder'

const BATCH = 500

interface Found {
  file: string
  series: string
  madeAt: string
}

const unusable = (error: unknown): FatalError =>
  new FatalError(
    `${messageOf(error)}\nIt may hold later decisions. To restore without them, move it out of its folder.`,
  )

async function findIn(folder: string, storeId: string): Promise<Found[]> {
  const found: Found[] = []
  for (const { file, series } of [...(await listBackups(folder)).slice(0, 1), ...(await listLogs(folder))]) {
    const { store, madeAt } = await readHeader(file)
    if (store === storeId) found.push({ file, series, madeAt })
  }
  return found
}

/**
 * The files in these folders that hold the store's newest log, if that is newer than the backup. Earlier series are left
 * out, since a restore may have discarded their decisions on purpose.
 */
export async function findNewestLog(folders: string[], storeId: string, backup: Header): Promise<Found[]> {
  const found = await Promise.all([...new Set(folders)].map((folder) => findIn(folder, storeId))).catch(
    (error: unknown) => Promise.reject(unusable(error)),
  )
  const later = found.flat().filter(({ madeAt }) => madeAt > backup.madeAt)
  later.sort((a, b) => a.madeAt.localeCompare(b.madeAt))
  return later.filter(({ series }) => series === later.at(-1)?.series)
}

/** The log's rows in a file, in batches. Each value is in Postgres's text form. */
export async function* decisionsIn(file: string): AsyncGenerator<Record<string, string | null | undefined>[]> {
  let columns: string[] | undefined
  const rows = []
  try {
    for await (const entry of readBackupFile(file)) {
      if ('table' in entry) columns = entry.table === 'decision' ? entry.columns : undefined
      if (columns && Array.isArray(entry)) rows.push(Object.fromEntries(columns.map((name, i) => [name, entry[i]])))
      if (rows.length >= BATCH) yield rows.splice(0)
    }
  } catch (error) {
    throw unusable(error)
  }
  yield rows
}

// The decisions that were made after a backup, as far as the automatic backups hold them.
import type { DataSource } from 'typeorm'
import { FatalError, messageOf } from '../../../support/errors'
import type { Lineage } from './backup'
import { type Header, readBackupFile, readHeader } from './file'
import { filesWithLogs } from './folder'

const BATCH = 500

export interface LaterLog {
  files: string[]
  /** The one that the restored store carries on. */
  branch: string
}

const unusable = (error: unknown): FatalError =>
  new FatalError(
    `${messageOf(error)}\nIt may hold later decisions. To restore without them, move it out of its folder.`,
  )

async function findIn(folder: string): Promise<(Header & { file: string })[]> {
  const found = []
  for (const file of await filesWithLogs(folder)) found.push({ ...(await readHeader(file)), file })
  return found
}

/**
 * The files in these folders that are newer than the backup, and of one branch: the `live` store's if it is the backup's
 * own, and otherwise the newest file's. The decisions of other branches were discarded on purpose.
 */
export async function findLaterLog(
  folders: string[],
  backup: Pick<Lineage, 'store' | 'branch'> & Pick<Header, 'madeAt'>,
  live: Lineage,
): Promise<LaterLog> {
  const found = await Promise.all([...new Set(folders)].map(findIn)).catch((error: unknown) =>
    Promise.reject(unusable(error)),
  )
  const later = found.flat().filter(({ store, madeAt }) => store === backup.store && madeAt > backup.madeAt)
  later.sort((a, b) => a.madeAt.localeCompare(b.madeAt))
  const { branch } = live.store === backup.store ? live : (later.at(-1) ?? backup)
  return { branch, files: later.filter((each) => each.branch === branch).map(({ file }) => file) }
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

/** Whether a log's file has a decision that the store lacks. One that is missing or damaged has none. */
export async function isAheadOfStore(file: string, db: Pick<DataSource, 'query'>): Promise<boolean> {
  const ids = []
  try {
    for await (const rows of decisionsIn(file)) ids.push(...rows.map(({ id }) => id))
  } catch {
    return false
  }
  const lacking =
    'SELECT FROM unnest($1::uuid[]) logged WHERE NOT EXISTS (SELECT FROM invoices.decision WHERE id = logged)'
  return (await db.query<unknown[]>(`${lacking} LIMIT 1`, [ids])).length > 0
}

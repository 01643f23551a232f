// BACKUP_DIR has a folder for each store, so that the backups of one never thin away those of another.
import { readdir } from 'node:fs/promises'
import { join } from 'node:path'

/** A backup that was made automatically. */
export interface Saved {
  file: string
  /** Epoch milliseconds. */
  time: number
  /** A migration or a restore begins a new one. */
  series: string
}

const NAME = /^(\d{4}-\d\d-\d\dT\d\d)(\d\d)(\d\d\.\d{3}Z)-(v\d+-[\da-f]{8})\.gz$/
const LOG_NAME = /^decisions-v\d+-[\da-f]{8}\.gz$/

/** The newest backup of each of the last 24 hours, 30 days and 12 months that have one, by the start of its ISO time. */
const KEPT = [
  { prefix: '2026-01-31T23'.length, count: 24 },
  { prefix: '2026-01-31'.length, count: 30 },
  { prefix: '2026-01'.length, count: 12 },
]

export const folderOf = (backupDir: string, storeId: string): string => join(backupDir, `store-${storeId}`)

export const backupFileIn = (folder: string, series: string, time: number): string =>
  join(folder, `${new Date(time).toISOString().replaceAll(':', '')}-${series}.gz`)

/** The end of the log of decisions, which is written far more often than a backup. */
export const logFileIn = (folder: string, series: string): string => join(folder, `decisions-${series}.gz`)

export const namesIn = (folder: string): Promise<string[]> =>
  readdir(folder).catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'ENOENT') return []
    throw error
  })

/** Newest first. Files with other names are not ours to touch. */
export async function listBackups(folder: string): Promise<Saved[]> {
  const saved = (await namesIn(folder)).flatMap((name) => {
    const [, hour, minute, rest, series] = NAME.exec(name) ?? []
    const time = Date.parse(`${hour}:${minute}:${rest}`)
    return series && time ? [{ file: join(folder, name), time, series }] : []
  })
  return saved.sort((a, b) => b.time - a.time)
}

function newestOfEach(saved: Saved[], groupOf: (each: Saved) => string): Saved[] {
  const groups = saved.map(groupOf)
  return saved.filter((each, i) => groups.indexOf(groupOf(each)) === i)
}

const lastOfEachSeries = (saved: Saved[]): Saved[] => newestOfEach(saved, ({ series }) => series)

/** The files that together have every decision of every series. */
export async function filesWithLogs(folder: string): Promise<string[]> {
  const logs = (await namesIn(folder)).filter((name) => LOG_NAME.test(name)).map((name) => join(folder, name))
  return [...lastOfEachSeries(await listBackups(folder)).map(({ file }) => file), ...logs]
}

/** Those of `saved`, newest first, that can go. The last before each migration and each restore stays for good. */
export function surplusOf(saved: Saved[]): Saved[] {
  const kept = new Set([
    ...lastOfEachSeries(saved),
    ...KEPT.flatMap(({ prefix, count }) =>
      newestOfEach(saved, ({ time }) => new Date(time).toISOString().slice(0, prefix)).slice(0, count),
    ),
  ])
  return saved.filter((each) => !kept.has(each))
}

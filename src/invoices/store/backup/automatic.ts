// Backups that nobody has to think of: each hour, after a restore, and before a migration. None of it ever stops a sale.
import { mkdir, rm, stat } from 'node:fs/promises'
import { join } from 'node:path'
import type { DataSource } from 'typeorm'
import type { Clock } from '../../../support/clock'
import { freeBytes } from '../../../support/disk'
import { messageOf } from '../../../support/errors'
import type { Logger } from '../../../support/log'
import { type Loop, startLoop } from '../../../support/loop'
import { backUp, backUpLog, beginSeries, type Lineage, readLineage } from './backup'
import { backupFileIn, folderOf, listBackups, logFileIn, namesIn, type Saved, surplusOf } from './folder'
import { isAheadOfStore } from './newest-log'

export interface BackupOptions {
  db: DataSource
  /** Undefined when BACKUP_DIR is off. */
  dir: string | undefined
  clock: Clock
  log: Logger
  signal?: AbortSignal
}

export const BACKUP_EVERY_MS = 3_600_000
const LOOK_EVERY_MS = 5000
const RETRY_MS = 60_000
/** The log's file reaches this far back before the newest backup, which covers slow commits and clocks that differ. */
const OVERLAP_MS = 86_400_000
/** The folder may share its disk with the store, which a backup must not fill. */
const SPARE_BYTES = 64 * 2 ** 20

const GONE_BACK =
  'The invoice store is an old copy: its backups have decisions that it lacks. Run `seller-squid restore --keep` with this file'

const LOOK = `
  SELECT generation, EXISTS (TABLE invoices.till) AND EXISTS (TABLE invoices.invoice) AS "isUsed",
         (SELECT concat(count(*), ' ', max(seq)) FROM invoices.decision WHERE at > $1) AS decisions
    FROM invoices.counter`

/** A twin may be writing one, so only those that have long been left are removed. */
async function removePartials(folder: string, now: number): Promise<void> {
  for (const name of await namesIn(folder)) {
    if (!/\.gz\.[\da-f]{8}\.partial$/.test(name)) continue
    const found = await stat(join(folder, name)).catch(() => undefined)
    if (found && now - found.mtimeMs > BACKUP_EVERY_MS) await rm(join(folder, name), { force: true })
  }
}

/** Makes a backup, unless its series has one younger than `maxAgeMs`, which may be a twin's. Returns the newest. */
async function ensureBackup(options: BackupOptions, folder: string, series: string, maxAgeMs: number): Promise<Saved> {
  const { db, clock, log, signal } = options
  const saved = await listBackups(folder)
  const time = clock.now()
  const fresh = saved.find((each) => each.series === series && each.time <= time && time - each.time < maxAgeMs)
  if (fresh) return fresh

  await mkdir(folder, { recursive: true, mode: 0o700 })
  await removePartials(folder, time)
  const needed = SPARE_BYTES + (saved[0] ? 2 * (await stat(saved[0].file)).size : 0)
  if (((await freeBytes(folder)) ?? Infinity) < needed) throw new Error(`The disk that holds ${folder} is nearly full`)
  const file = backupFileIn(folder, series, time)
  const { invoices } = await backUp(db, file, signal)
  log.info({ file, invoices }, 'Backed up the invoice store')
  // After a clock was set back, those that seem to lie ahead are left alone.
  const past = (await listBackups(folder)).filter((each) => each.time <= time)
  for (const each of surplusOf(past)) await rm(each.file, { force: true })
  return { file, time, series }
}

/** For a store that is about to be migrated. It never rejects: the migration goes ahead either way. */
export async function backUpBeforeMigration(options: BackupOptions): Promise<void> {
  const { db, dir, log } = options
  try {
    if (dir === undefined) return
    const [{ isUsed }] = await db.query<[{ isUsed: boolean }]>('SELECT EXISTS (TABLE invoices.till) AS "isUsed"')
    if (!isUsed) return
    const { store, series } = await readLineage(db)
    // A migration that fails is tried again each second.
    await ensureBackup(options, folderOf(dir, store), series, RETRY_MS)
  } catch (error) {
    log.warn({ error: messageOf(error) }, 'Could not back up the invoice store before its migration. Check BACKUP_DIR')
  }
}

/** Returns one round of the work, which never rejects. With nothing to do, it costs one query. */
export function createBackups(options: BackupOptions): () => Promise<void> {
  const { db, dir, clock, log, signal } = options
  let known: { generation: string; lineage: Lineage; newest?: Saved; decisions?: string } | undefined
  let failed: { at: number; message: string } | undefined
  let reported: string | undefined

  const logSince = (): Date => new Date(known?.newest ? known.newest.time - OVERLAP_MS : 0)
  const isPast = (time: number, ms: number): boolean => Math.abs(clock.now() - time) >= ms

  /** Undefined if it worked. */
  const failureOf = (work: Promise<unknown>): Promise<string | undefined> => work.then(() => undefined, messageOf)

  async function save(store: NonNullable<typeof known>, folder: string, decisions: string): Promise<void> {
    const { series } = store.lineage
    const mayTry = !failed || isPast(failed.at, RETRY_MS)
    const isDue = mayTry && (failed !== undefined || !store.newest || isPast(store.newest.time, BACKUP_EVERY_MS))
    const hasNews = decisions !== store.decisions
    if ((isDue || hasNews) && (await isAheadOfStore(logFileIn(folder, series), db))) {
      log.warn({ file: (await listBackups(folder))[0]?.file }, GONE_BACK)
      return beginSeries(db)
    }
    const backup = async (): Promise<void> => {
      store.newest = await ensureBackup(options, folder, series, BACKUP_EVERY_MS)
    }
    // It is small, and may be written where a backup cannot.
    const logFile = async (): Promise<void> => {
      await mkdir(folder, { recursive: true, mode: 0o700 })
      await backUpLog(db, logFileIn(folder, series), logSince(), signal)
      store.decisions = decisions
    }
    const failures = [isDue ? await failureOf(backup()) : undefined, hasNews ? await failureOf(logFile()) : undefined]
    const message = failures.find(Boolean)
    if (signal?.aborted || !mayTry) return
    if (message && message !== failed?.message) log.warn({ error: message }, 'Could not back up the invoice store')
    failed = message ? { at: clock.now(), message } : undefined
  }

  async function round(): Promise<void> {
    const [{ generation, isUsed, decisions }] = await db.query<
      [{ generation: string; isUsed: boolean; decisions: string }]
    >(LOOK, [logSince()])
    if (known?.generation !== generation) [known, failed] = [{ generation, lineage: await readLineage(db) }, undefined]
    if (dir !== undefined && isUsed) await save(known, folderOf(dir, known.lineage.store), decisions)

    const state = [dir === undefined, known.newest ? new Date(known.newest.time) : null, failed?.message ?? null]
    const report = JSON.stringify([generation, failed?.at, state])
    if (report === reported) return
    await db.query('UPDATE invoices.backup SET is_off = $1, made_at = coalesce($2, made_at), failure = $3', state)
    reported = report
  }

  // The store's own troubles are reported by those who sell.
  return () => round().catch((error: unknown) => log.debug({ error: messageOf(error) }, 'Could not look after backups'))
}

export function startBackups(options: Omit<BackupOptions, 'signal'>): Pick<Loop, 'stop'> {
  const stopping = new AbortController()
  const loop = startLoop(createBackups({ ...options, signal: stopping.signal }), LOOK_EVERY_MS)
  return {
    stop() {
      stopping.abort()
      return loop.stop()
    },
  }
}

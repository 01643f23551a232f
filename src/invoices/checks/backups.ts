import { accessSync, constants, existsSync, statSync } from 'node:fs'
import { dirname } from 'node:path'
import type { Settings } from '../../config/settings'
import { isDiskFull } from '../../support/disk'
import { messageOf } from '../../support/errors'
import { fail, type Finding, ok, warn } from '../../support/finding'
import type { InvoiceStore } from '../store'
import { backupWarnings, readBackupHealth } from '../store/backup/health'

const CHECK = 'backups'

/** The folder, or the one in which it would be made. */
const nearest = (path: string): string => (existsSync(path) ? path : nearest(dirname(path)))

export async function checkDisk({ db, invoices, dataDir }: Settings): Promise<Finding[]> {
  const isEmbedded = !db || (invoices && !invoices.db)
  if (!isEmbedded || !(await isDiskFull(nearest(dataDir)))) return []
  return [
    fail('disk', `The disk that holds ${dataDir} is full.`, 'Make room on it, and delete nothing in that folder.'),
  ]
}

/** A store that does not open is another check's to report. */
export async function checkBackups(
  { invoices, dataDir }: Settings,
  openStore: () => Promise<InvoiceStore>,
  now: number,
): Promise<Finding[]> {
  const dir = invoices?.backupDir
  if (!dir) return [ok(CHECK, 'BACKUP_DIR is off, so backing up the invoice store is left to you.')]
  const health = await openStore()
    .then(({ db }) => readBackupHealth(db))
    .catch(() => undefined)
  const findings = (health ? backupWarnings(health, now) : []).map(({ code, message }) =>
    code === 'BackupFailed'
      ? warn(CHECK, `The last one failed: ${health?.failure}`, 'Mend that, or set BACKUP_DIR to another folder.')
      : warn(CHECK, message, 'The processor makes them. Start it, and read its log.'),
  )
  if (findings.length > 0) return findings
  try {
    accessSync(nearest(dir), constants.W_OK)
  } catch (error) {
    return [warn(CHECK, `${dir} cannot be written: ${messageOf(error)}`, 'Set BACKUP_DIR to a folder of this user’s.')]
  }
  const last = health?.madeAt ? `The last was made at ${new Date(health.madeAt).toISOString()}.` : ''
  const told = `They go to ${dir} each hour. ${last}`.trim()
  if (invoices.db || statSync(nearest(dir)).dev !== statSync(nearest(dataDir)).dev) return [ok(CHECK, told)]
  const fix = 'Set BACKUP_DIR to a folder on another disk, or copy it to another machine each hour.'
  return [warn(CHECK, `${told} That is the store’s own disk, and would be lost with it.`, fix)]
}

import type { DataSource } from 'typeorm'
import { BACKUP_EVERY_MS } from './automatic'

export const WARNING_CODES = ['BackupFailed', 'BackupOld'] as const

/** Something that needs the operator, and stops no sale. The message is public, so it names no path. */
export interface Warning {
  code: (typeof WARNING_CODES)[number]
  message: string
}

export interface BackupHealth {
  isOff: boolean
  /** Epoch milliseconds. */
  madeAt: number | null
  /** Why the last attempt failed, if it did. It may name a path. */
  failure: string | null
  /** When the store first had something to lose. */
  usedSince: number | null
}

const OLD_MS = 3 * BACKUP_EVERY_MS

/** An expression that gives the `BackupHealth`. */
const BACKUP_HEALTH = `(
  SELECT json_build_object('isOff', is_off, 'madeAt', round(extract(epoch FROM made_at) * 1000), 'failure', failure,
           'usedSince', (SELECT round(extract(epoch FROM min(created_at)) * 1000) FROM invoices.invoice))
    FROM invoices.backup)`

export const readBackupHealth = async (db: Pick<DataSource, 'query'>): Promise<BackupHealth> =>
  (await db.query<[{ health: BackupHealth }]>(`SELECT ${BACKUP_HEALTH} AS health`))[0].health

export function backupWarnings({ isOff, madeAt, failure, usedSince }: BackupHealth, now: number): Warning[] {
  if (isOff || usedSince === null) return []
  const warnings: Warning[] = []
  if (failure !== null) {
    warnings.push({ code: 'BackupFailed', message: 'The last backup failed. `seller-squid doctor` says why.' })
  }
  if (now - (madeAt ?? usedSince) > OLD_MS) {
    const message = madeAt === null ? 'No backup has been made.' : 'The last backup is over three hours old.'
    warnings.push({ code: 'BackupOld', message })
  }
  return warnings
}

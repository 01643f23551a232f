// A server whose disk is full still answers, and refuses only the writes that need room.
import type { DataSource } from 'typeorm'
import type { Setting } from './errors'

const DISK_FULL = '53100'
const TRY_WRITING = 'CREATE TEMPORARY TABLE room ON COMMIT DROP AS SELECT generate_series(1, 30000)'

/** The databases that have refused this process a write for want of room. */
const refused = new Set<Setting>()

export function noteIfFull(error: unknown, setting: Setting): void {
  if ((error as { code?: string }).code === DISK_FULL) refused.add(setting)
}

/** It asks the server only after such a refusal, and until it takes a write of about a megabyte. */
export async function isStillFull(db: DataSource, setting: Setting): Promise<boolean> {
  // A refusal puts it back.
  if (refused.delete(setting)) await db.query(TRY_WRITING).catch(() => undefined)
  return refused.has(setting)
}

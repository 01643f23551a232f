import type { DataSource } from 'typeorm'
import type { Problem } from '../db/heartbeat'
import { readRereadPosition } from '../indexer/addresses/reread'
import { startLoop } from '../support/loop'

export interface RereadWatch {
  problems(): Problem[]
  stop(): Promise<void>
}

const LOOKS_PER_LIMIT = 10

/** Notices when a re-reading of blocks stands still. It is no `NoProgress`: all else goes on, and a restart seldom helps. */
export function startRereadWatch(db: DataSource, limitMs: number): RereadWatch {
  const message = `Some payments cannot be seen until old blocks are read again, and that has stood still for over ${limitMs / 1000} s.`
  let last: { position: string; since: number } | undefined
  let isStuck = false

  const { stop } = startLoop(async () => {
    // A database that cannot be read has a problem of its own.
    const position = await readRereadPosition(db).catch(() => undefined)
    if (position !== last?.position) last = position === undefined ? undefined : { position, since: performance.now() }
    isStuck = last !== undefined && performance.now() - last.since > limitMs
  }, limitMs / LOOKS_PER_LIMIT)

  return { problems: () => (isStuck ? [{ code: 'RereadStuck', message }] : []), stop }
}

import type { Clock } from './clock'
import type { Logger } from './log'

const QUIET_MS = 60_000

/** Warns of a lasting fault once a minute, and logs its repeats as debug lines. Give it few different messages. */
export function createQuietWarn(log: Logger, clock: Clock): (fields: object, message: string) => void {
  const warnedAt = new Map<string, number>()
  return (fields, message) => {
    const isNews = clock.now() - (warnedAt.get(message) ?? -Infinity) > QUIET_MS
    if (isNews) warnedAt.set(message, clock.now())
    log[isNews ? 'warn' : 'debug'](fields, message)
  }
}

import { UsageError } from './errors'

/** From `from`, up to but not including `before`. */
export interface Period {
  from?: Date
  before?: Date
}

const DAY_MS = 86_400_000
const MOMENT = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d{1,3})?)?)(Z|[+-]\d\d:\d\d)?)?$/

function parseMoment(flag: string, text: string): { time: number; wholeDay: boolean } {
  const [, day, clock, zone = 'Z'] = MOMENT.exec(text) ?? []
  const time = Date.parse(`${day}T${clock ?? '00:00'}${zone}`)
  // Date.parse takes 30 February for a day in March.
  if (Number.isNaN(time) || new Date(`${day}T00:00Z`).toISOString().slice(0, 10) !== day) {
    throw new UsageError(`${flag} must be a day or a time, such as 2026-01-31 or 2026-01-31T12:00Z, not "${text}".`)
  }
  return { time, wholeDay: clock === undefined }
}

/** Reads --from and --to, in UTC unless they say otherwise. A day given as --to is included. */
export function parsePeriod({ from, to }: { from?: string; to?: string }): Period {
  const start = from === undefined ? undefined : parseMoment('--from', from).time
  const last = to === undefined ? undefined : parseMoment('--to', to)
  const end = last && last.time + (last.wholeDay ? DAY_MS : 0)
  if (start !== undefined && end !== undefined && start >= end) throw new UsageError('--from must be before --to.')
  const date = (time: number | undefined): Date | undefined => (time === undefined ? undefined : new Date(time))
  return { from: date(start), before: date(end) }
}

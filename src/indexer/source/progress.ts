import type { Logger } from '../../support/log'

const REPORT_MS = 10_000

function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`
  const minutes = Math.round(seconds / 60)
  return minutes < 90 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`
}

/** Returns what to call with each height reached. It logs the first, then one every ten seconds. */
export function createProgress(
  task: string,
  from: number,
  log: Logger,
): (height: number, target: number, via: string) => void {
  let last = { height: from - 1, at: performance.now() }
  let due = 0
  return (height, target, via) => {
    const at = performance.now()
    if (height >= target || at < due) return
    const rate = (height - last.height) / ((at - last.at) / 1000)
    log.info(
      `${task} through ${via}: block ${height} of ${target}, ` +
        `${Math.round(rate)} blocks a second, ${duration((target - height) / rate)} left`,
    )
    last = { height, at }
    due = at + REPORT_MS
  }
}

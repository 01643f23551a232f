import { growingPause } from '../../support/pause'
import { LinkFailure, type Link } from './link'
import type { RpcTimings } from './timings'

/**
 * Keeps the calls to one URL under a rate: the operator's cap, or the provider's own limit, which it learns from being
 * throttled. With neither, it delays nothing.
 */
export interface Pacer {
  /** Runs a request of `calls` calls when its turn comes, and learns from how it ends. */
  send<T>(calls: number, background: boolean, request: () => Promise<T>): Promise<T>
  /** The most calls that one request should hold. */
  largestBatch(): number
  /** Whether a new call would have to wait for a window or more. */
  isBackedUp(): boolean
  /** Rejects the requests that wait. */
  close(): void
}

type Options = Pick<RpcTimings, 'rateWindowMs' | 'maxBackoffMs' | 'queueTimeoutMs'> & {
  cap?: number
  onThrottled(failure: LinkFailure): void
}

interface Sent {
  at: number
  calls: number
  throttled?: boolean
}

interface Waiting {
  calls: number
  start(): void
  reject(failure: LinkFailure): void
}

/** Calls do not arrive as evenly as they leave, so our window is this much longer than the provider's. */
const MARGIN = 1.05
/** The rate rises after this many windows with no throttling: by 5%, then by twice as much each time, up to 100%. */
const QUIET_WINDOWS = 3
const FIRST_RISE = 0.05
/** A throttled batch says little about the limit, so one slowdown goes no lower than this or half the rate. */
const MODEST_RATE = 5
const AS_GOOD_AS_UNLIMITED = 100_000
const LONGEST_PAUSE_MS = 60_000

export function createPacer({ cap = Infinity, onThrottled, ...timings }: Options): Pacer {
  const windowMs = timings.rateWindowMs * MARGIN
  const sent: Sent[] = []
  const queues = { foreground: new Set<Waiting>(), background: new Set<Waiting>() }
  let lastServed: Set<Waiting> | undefined
  let timer: NodeJS.Timeout | undefined
  let callsSent = 0
  let rate = cap
  let rise = FIRST_RISE
  let nextAt = -Infinity
  let changedAt = -Infinity
  let slowedAt = -Infinity
  let slowdownsInARow = 0
  /** The window before a slowdown. It is counted after the pause, when its replies are in. */
  let throttledWindow: Sent[] | undefined
  let closed = false

  const total = (some: Iterable<{ calls: number }>): number => [...some].reduce((sum, { calls }) => sum + calls, 0)

  function delayFor(calls: number): number {
    const now = performance.now()
    while (sent[0] && sent[0].at <= now - windowMs) callsSent -= (sent.shift() as Sent).calls
    if (now < nextAt) return nextAt - now
    if (throttledWindow) {
      const taken = total(throttledWindow.filter(({ throttled }) => !throttled))
      rate = Math.max(1, Math.min(rate * 0.8, Math.max(taken * 0.9, Math.min(rate / 2, MODEST_RATE))))
      throttledWindow = undefined
      changedAt = now
    }
    return sent[0] && callsSent + calls > rate ? sent[0].at + windowMs - now : 0
  }

  function record(calls: number): Sent {
    const entry = { at: performance.now(), calls }
    // Evenly spaced, since some limiters allow no burst. A timer that fired a little late is made up for.
    nextAt = Math.max(nextAt, entry.at - windowMs / 20) + (calls * windowMs) / rate
    sent.push(entry)
    callsSent += calls
    return entry
  }

  function speedUp(): void {
    const now = performance.now()
    if (rate === cap || now - changedAt < QUIET_WINDOWS * windowMs) return
    rate = rate > AS_GOOD_AS_UNLIMITED ? cap : Math.min(cap, rate * (1 + rise))
    rise = Math.min(1, rise * 2)
    changedAt = now
  }

  function slowDown(entry: Sent, failure: LinkFailure): void {
    const now = performance.now()
    entry.throttled = true
    if (failure.retryAfterMs) nextAt = Math.max(nextAt, now + Math.min(failure.retryAfterMs, LONGEST_PAUSE_MS))
    // What was already on its way is throttled for the same reason.
    if (entry.at <= slowedAt) return
    slowedAt = now
    rise = FIRST_RISE
    throttledWindow = [...sent]
    nextAt = Math.max(nextAt, now + Math.max(windowMs, growingPause(++slowdownsInARow, windowMs, timings.maxBackoffMs)))
    onThrottled(failure)
  }

  // The two queues take turns, so neither can starve the other.
  function serve(): void {
    clearTimeout(timer)
    for (;;) {
      const ready = Object.values(queues).filter(({ size }) => size > 0)
      const queue = ready.find((each) => each !== lastServed) ?? ready[0]
      const [next] = queue ?? []
      if (!next) return
      const delay = delayFor(next.calls)
      if (delay > 0) return void (timer = setTimeout(serve, delay))
      lastServed = queue
      speedUp()
      next.start()
    }
  }

  function enqueue(calls: number, queue: Set<Waiting>): Promise<Sent> {
    return new Promise((resolve, reject) => {
      const deadline = setTimeout(
        () => waiting.reject(new LinkFailure(`kept a call waiting ${timings.queueTimeoutMs} ms for its rate`, 'busy')),
        timings.queueTimeoutMs,
      )
      function leave(): void {
        clearTimeout(deadline)
        queue.delete(waiting)
      }
      const waiting: Waiting = {
        calls,
        start: () => (leave(), resolve(record(calls))),
        reject: (failure) => (leave(), reject(failure)),
      }
      queue.add(waiting)
      serve()
    })
  }

  return {
    async send(calls, background, request) {
      if (closed) throw new LinkFailure('was disconnected')
      const isFree = queues.foreground.size + queues.background.size === 0 && delayFor(calls) === 0
      const entry = isFree ? record(calls) : await enqueue(calls, background ? queues.background : queues.foreground)
      try {
        const result = await request()
        if (entry.at > slowedAt) slowdownsInARow = 0
        return result
      } catch (error) {
        if (error instanceof LinkFailure && error.kind === 'throttled') slowDown(entry, error)
        throw error
      }
    },
    largestBatch: () => Math.max(Math.min(3, Math.floor(rate)), Math.floor(rate / 2)),
    isBackedUp: () =>
      (throttledWindow !== undefined && performance.now() < nextAt) ||
      total(queues.foreground) + total(queues.background) >= rate,
    close() {
      closed = true
      clearTimeout(timer)
      for (const waiting of [...queues.foreground, ...queues.background])
        waiting.reject(new LinkFailure('was disconnected'))
    },
  }
}

/** The link, with every request waiting for the pacer. A batch that the rate cannot hold goes in parts. */
export function paced(link: Link, pacer: Pacer, background = false): Link {
  return {
    ...link,
    async ask(requests) {
      const answers = []
      while (answers.length < requests.length) {
        const part = requests.slice(answers.length, answers.length + pacer.largestBatch())
        answers.push(...(await pacer.send(part.length, background, () => link.ask(part))))
      }
      return answers
    },
  }
}

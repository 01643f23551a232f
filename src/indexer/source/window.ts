import { REQUESTS_AT_ONCE } from './node'

/**
 * How many blocks are being read at once. A distant node needs hundreds to be kept busy, and a slow or rate-limited one
 * must not be buried, so the number follows the answers, as TCP's window does.
 */
export interface Window {
  size(): number
  /** Runs `read` when its turn comes, and learns from how long it took. */
  run<T>(read: () => Promise<T>): Promise<T>
  /** Says that a request has failed. */
  failed(): void
  /** The reads that wait for their turn never get it. */
  close(): void
}

export const LARGEST_WINDOW = 512
/** A failure may mean that the provider limits the calls in flight. Its limit is tried again after this many `slowMs`. */
const CAUTION = 300

/** It doubles with each round trip, until answers take longer than `slowMs`. */
export function createWindow(slowMs: number, now = (): number => performance.now()): Window {
  const waiting: (() => void)[] = []
  let size = REQUESTS_AT_ONCE
  let running = 0
  let lastFailure: { at: number; ceiling: number } | undefined
  let closed = false

  function resize(wanted: number): void {
    if (lastFailure && now() - lastFailure.at > CAUTION * slowMs) lastFailure = undefined
    size = Math.max(REQUESTS_AT_ONCE, Math.min(wanted, lastFailure?.ceiling ?? LARGEST_WINDOW))
  }

  function admit(): void {
    for (; !closed && running < size && waiting.length > 0; running++) waiting.shift()?.()
  }

  return {
    size: () => size,

    async run(read) {
      await new Promise<void>((resolve) => {
        waiting.push(resolve)
        admit()
      })
      const startedAt = now()
      try {
        const result = await read()
        resize(now() - startedAt <= slowMs ? size + 1 : size - 0.5)
        return result
      } finally {
        running--
        admit()
      }
    },

    failed() {
      // One fault fails many requests at once, and counts once.
      if (lastFailure && now() - lastFailure.at < slowMs) return
      lastFailure = { at: now(), ceiling: size / 2 }
      resize(size)
    },

    close: () => void (closed = true),
  }
}

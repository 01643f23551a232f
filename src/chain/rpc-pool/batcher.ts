import type { Answer, Link, Request } from './link'

/** A node takes 100 connections unless it is told otherwise, from all of its clients together. */
const MOST_REQUESTS = 24
const LARGEST_BATCH = 50

interface Queued {
  request: Request
  resolve(answer: Answer): void
  reject(error: unknown): void
}

/**
 * Carries many calls over a few HTTP requests. A node works through a batch one call at a time, so calls share a
 * request only when there are more of them than requests to spare. A socket needs none of this: it carries any number
 * of calls at once.
 */
export function createBatcher(link: Link, largest: () => number): (request: Request) => Promise<Answer> {
  const queue: Queued[] = []
  let inFlight = 0
  let isDue = false

  async function send(batch: Queued[]): Promise<void> {
    inFlight++
    try {
      const answers = await link.ask(batch.map(({ request }) => request))
      batch.forEach(({ resolve }, i) => resolve(answers[i] as Answer))
    } catch (error) {
      for (const { reject } of batch) reject(error)
    }
    inFlight--
    sendSoon()
  }

  // Not at once, so that the calls which an answer leads to can go along.
  function sendSoon(): void {
    if (isDue) return
    isDue = true
    setImmediate(() => {
      isDue = false
      while (queue.length > 0 && inFlight < MOST_REQUESTS) {
        const share = Math.ceil(queue.length / (MOST_REQUESTS - inFlight))
        void send(queue.splice(0, Math.min(share, LARGEST_BATCH, largest())))
      }
    })
  }

  return (request) =>
    new Promise((resolve, reject) => {
      queue.push({ request, resolve, reject })
      sendSoon()
    })
}

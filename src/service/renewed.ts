/** How long a failure to make the resource is given as the answer, before the next attempt. */
const RETRY_MS = 1000

interface Renewed<T> {
  get(): Promise<T>
  close(): Promise<void>
}

/** Holds one resource, and makes another when that has gone bad or could not be made. Callers share an attempt. */
export function renewed<T>(resource: {
  make(): Promise<T>
  isGood(made: T): boolean | Promise<boolean>
  release(made: T): Promise<unknown>
}): Renewed<T> {
  let current: Promise<T> | undefined
  let closed = false

  function make(): Promise<T> {
    const attempt = closed ? Promise.reject(new Error('The seller is stopping')) : resource.make()
    attempt.catch(() => setTimeout(() => current === attempt && (current = undefined), RETRY_MS).unref())
    return attempt
  }

  return {
    async get() {
      const asked = (current ??= make())
      const made = await asked
      if (await resource.isGood(made)) return made
      if (current === asked) {
        current = make()
        void resource.release(made).catch(() => undefined)
      }
      return (current ??= make())
    },
    async close() {
      closed = true
      const last = current
      current = undefined
      await last?.then(resource.release, () => undefined)
    },
  }
}

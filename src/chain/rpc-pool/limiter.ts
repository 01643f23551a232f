/** Runs at most `limit` tasks at once, in the order they came. A task that waits too long for its turn is rejected. */
export function createLimiter(limit: number, timeoutMs: number): <T>(task: () => Promise<T>) => Promise<T> {
  const queue = new Set<() => void>()
  let running = 0

  function slot(): Promise<void> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        queue.delete(start)
        reject(new Error(`An RPC call waited ${timeoutMs} ms behind others. Use a faster node.`))
      }, timeoutMs)
      const start = (): void => {
        queue.delete(start)
        clearTimeout(timer)
        resolve()
      }
      queue.add(start)
    })
  }

  return async (task) => {
    if (running < limit) running++
    else await slot()
    try {
      return await task()
    } finally {
      const [next] = queue
      if (next) next()
      else running--
    }
  }
}

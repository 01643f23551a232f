import type { QueryRunner } from 'typeorm'

/** Runs one statement, with `?` for each parameter, and returns its rows. */
export type Run = <Row>(sql: string, parameters: unknown[]) => Promise<Row[]>

interface Job {
  sql: string
  parameters: unknown[]
  resolve(rows: never[]): void
  reject(error: unknown): void
}

const isRead = ({ sql }: Job): boolean => sql.startsWith('SELECT')

/**
 * Runs the SQLite statements that arrive in one turn of the event loop in one transaction, since taking the locks and
 * writing the pages costs more than the statements do. No result is given out before its commit.
 */
export function createGroupCommit(runner: QueryRunner): Run {
  let waiting: Job[] = []

  const execute = async ({ sql, parameters }: Job): Promise<never[]> =>
    (await runner.query(sql, parameters, true)).records as never[]

  async function together(jobs: Job[]): Promise<never[][]> {
    await runner.query(jobs.every(isRead) ? 'BEGIN' : 'BEGIN IMMEDIATE')
    try {
      const results = []
      for (const job of jobs) results.push(await execute(job))
      await runner.query('COMMIT')
      return results
    } catch (error) {
      // Some errors roll back by themselves.
      await runner.query('ROLLBACK').catch(() => undefined)
      throw error
    }
  }

  // The driver is synchronous, so this ends before the next turn can begin another.
  async function flush(): Promise<void> {
    const jobs = waiting
    waiting = []
    const results = jobs.length > 1 ? await together(jobs).catch(() => undefined) : undefined
    for (const [i, job] of jobs.entries()) {
      // After a failure each runs alone, and so fails only its own caller.
      if (results) job.resolve(results[i]!)
      else await execute(job).then(job.resolve, job.reject)
    }
  }

  return (sql, parameters) =>
    new Promise((resolve, reject) => {
      if (waiting.push({ sql, parameters, resolve, reject }) === 1) setImmediate(() => void flush())
    })
}

import { setTimeout as sleep } from 'node:timers/promises'
import { isDeepStrictEqual } from 'node:util'
import type { OpenreaderContext } from '@subsquid/openreader/lib/context'
import type { Query } from '@subsquid/openreader/lib/sql/query'
import type { DataSource } from 'typeorm'
import { openSidePool } from '../../db/pool'
import { cached } from '../../support/cached'
import type { Limits } from './limits'

const POLL_MS = 250

/**
 * Opens the API's own connections to the database of `shared`. They have a statement timeout, and
 * however busy dapps keep them, a processor in the same process still has its own.
 */
export function openReadPool(shared: DataSource, size: number, { statementMs }: Limits): Promise<DataSource> {
  return openSidePool(shared, size, statementMs)
}

/** Makes the context, one for each request, through which Subsquid's generated resolvers read the database. */
export function createReaders(db: DataSource): () => OpenreaderContext {
  async function executeQuery<T>(query: Query<T>): Promise<T> {
    const records = await db.query<object[]>(query.sql, query.params)
    return query.map(records.map(Object.values))
  }

  // Changes with every commit, so a subscription's query is run again only after one, be it only a heartbeat's.
  const version = cached(POLL_MS / 2, async () => {
    const [row] = await db.query<{ version: string }[]>('SELECT txid_current_snapshot()::text AS version')
    return row?.version
  })

  async function* changes<T>(query: Query<T>, stopped: AbortSignal): AsyncGenerator<T> {
    let last: { version: string | undefined; value: T } | undefined
    while (!stopped.aborted) {
      const current = await version()
      if (!last || last.version !== current) {
        const value = await executeQuery(query)
        if (!last || !isDeepStrictEqual(value, last.value)) yield value
        last = { version: current, value }
      }
      await sleep(POLL_MS, undefined, { ref: false })
    }
  }

  // Subsquid's own subscription polls on for ever if it is ended during a poll.
  function subscription<T>(query: Query<T>): AsyncIterable<T> {
    const stop = new AbortController()
    const values = changes(query, stop.signal)
    return {
      [Symbol.asyncIterator]: () => ({
        next: () => values.next(),
        async return() {
          stop.abort()
          return { done: true, value: undefined }
        },
      }),
    }
  }

  let requests = 0
  return () => ({ id: ++requests, dbType: 'postgres', executeQuery, subscription })
}

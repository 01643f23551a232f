import { randomBytes } from 'node:crypto'
import * as pg from 'pg'
import { within } from '../../support/within'
import type { Deadlines } from './deadlines'

/** What the server is doing with a statement that it has not answered. */
export type Activity = { state: 'working' } | { state: 'locked'; by: number[] } | { state: 'silent' }

/**
 * The server's side of a pool's connections, seen through one more connection. A pooler hides which process serves
 * us, so each connection begins its statements with a comment of its own, its tag, and is found by that.
 */
export interface Sessions {
  /** Never rejects: a server that cannot be asked is silent. */
  activityOf(tag: string): Promise<Activity>
  /** Notes a lost connection whose session may live on, with its locks. The next visit to the server ends it. */
  abandon(tag: string): void
  /** Visits the server for that alone. Never rejects. */
  endAbandoned(): Promise<void>
}

export const newTag = (): string => `/* seller-squid ${randomBytes(8).toString('hex')} */`

const MAX_ABANDONED = 100

const END = `SELECT pg_terminate_backend(pid) FROM pg_stat_activity
  WHERE state <> 'idle' AND substring(query FROM '^/\\*[^*]*\\*/') = ANY($1)`

// A session that has only just changed its state may have an answer on its way.
const LOOK = `SELECT pg_blocking_pids(pid) AS blockers,
       state = 'active' AND wait_event_type IS DISTINCT FROM 'Client' OR state_change > now() - $2::interval AS working
  FROM pg_stat_activity WHERE starts_with(query, $1) ORDER BY state_change DESC LIMIT 1`

export function createSessions(config: pg.ClientConfig, { connectMs, silenceMs }: Deadlines): Sessions {
  let abandoned: string[] = []

  async function visit<T>(ask: (client: pg.Client) => Promise<T>): Promise<T | undefined> {
    const client = new pg.Client(config).on('error', () => undefined)
    async function converse(): Promise<T> {
      await client.connect()
      const ending = abandoned
      if (ending.length > 0) await client.query(END, [ending])
      abandoned = abandoned.filter((tag) => !ending.includes(tag))
      return ask(client)
    }
    const answer = await within(connectMs, converse()).catch(() => undefined)
    void client.end()
    client.connection.stream.destroy()
    return answer
  }

  return {
    async activityOf(tag) {
      const found = await visit((client) =>
        client.query<{ blockers: number[]; working: boolean }>(LOOK, [tag, `${silenceMs / 4} ms`]),
      )
      const session = found?.rows[0]
      if (session?.blockers.length) return { state: 'locked', by: session.blockers }
      return { state: session?.working ? 'working' : 'silent' }
    },
    abandon: (tag) => void (abandoned = [...abandoned, tag].slice(-MAX_ABANDONED)),
    endAbandoned: () => visit(async () => undefined),
  }
}

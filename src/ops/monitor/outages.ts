import type { DataSource } from 'typeorm'
import { type Problem, problemsAt, readHeartbeat } from '../../db/heartbeat'
import type { Clock } from '../../support/clock'
import { enqueue } from '../../orders/webhooks/queue'

/** Every start, and every hiccup of a node, passes through these. */
const PASSING: Problem['code'][] = ['ProcessorDown', 'CatchingUp', 'SellerUnreachable', 'HostUnreachable']
const PASSING_MS = 60_000
/** How long any other problem, or the end of them all, must last to be news. */
const STEADY_MS = 5000

interface Outage {
  since: Date
  codes: string[]
}

/** Returns a look at the heartbeat, which queues an event when an outage begins, gains a cause, or ends. */
export function watchOutages(db: DataSource, clock: Clock): () => Promise<void> {
  let firstSeen = new Map<string, number>()

  async function announce(problems: Problem[], lasting: string[], since: number, now: number): Promise<void> {
    await db.transaction(async (tx) => {
      const [told] = await tx.query<Outage[]>('SELECT since, codes FROM webhook.outage FOR UPDATE')
      const fresh = lasting.filter((code) => !told?.codes.includes(code))
      if (fresh.length === 0) return
      const outage = { since: told?.since ?? new Date(since), codes: [...(told?.codes ?? []), ...fresh] }
      await tx.query(
        `INSERT INTO webhook.outage (since, codes) VALUES ($1, $2)
         ON CONFLICT (singleton) DO UPDATE SET codes = excluded.codes`,
        [outage.since, outage.codes],
      )
      const id = ['not-operational', outage.since.getTime(), ...fresh].join('_')
      await enqueue(tx, [{ id, type: 'service.not_operational', data: { since: outage.since, problems } }], now)
    })
  }

  async function announceEnd(until: number, now: number): Promise<void> {
    await db.transaction(async (tx) => {
      const [[told]] = await tx.query<[Outage[]]>('DELETE FROM webhook.outage RETURNING since')
      if (!told) return
      const data = { since: told.since, until: new Date(until) }
      await enqueue(tx, [{ id: `operational_${told.since.getTime()}`, type: 'service.operational', data }], now)
    })
  }

  return async () => {
    const now = clock.now()
    const problems = problemsAt(await readHeartbeat(db), now)
    const codes = [...new Set(problems.map(({ code }) => code))]
    const condition = codes.length > 0 ? 'down' : 'up'
    firstSeen = new Map([condition, ...codes].map((key) => [key, firstSeen.get(key) ?? now]))
    const since = (key: string): number => firstSeen.get(key) ?? now

    if (condition === 'up') return now - since('up') >= STEADY_MS ? announceEnd(since('up'), now) : undefined
    // Passing problems that take turns are one outage, so they are timed from its start.
    const lasting = codes.filter((code) =>
      PASSING.includes(code) ? now - since('down') >= PASSING_MS : now - since(code) >= STEADY_MS,
    )
    if (lasting.length > 0) await announce(problems, lasting, since('down'), now)
  }
}

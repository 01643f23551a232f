import type { DataSource } from 'typeorm'
import type { HostedSettings } from '../../config/settings'
import { type Deployment, readDeployment } from '../../db/deployment'
import {
  DATABASE_UNREACHABLE,
  type Heartbeat,
  INVOICE_PROBLEMS,
  offerOf,
  problemsAt,
  PROCESSOR_DOWN,
  readHeartbeat,
} from '../../db/heartbeat'
import { isUndefinedTable } from '../../db/undefined-table'
import type { ServiceStatus } from '../../server-extension/context'
import { cached } from '../../support/cached'
import type { Clock } from '../../support/clock'

const FRESH_MS = 250

/** Reads the processor's heartbeat, a few times a second at most. Never rejects. */
export function createStatusReader(
  db: DataSource,
  settings: HostedSettings,
  clock: Clock,
): () => Promise<ServiceStatus> {
  let deployment: Deployment | undefined
  let heartbeat: Heartbeat | undefined

  return cached(FRESH_MS, async () => {
    try {
      heartbeat = await readHeartbeat(db)
      deployment = await readDeployment(db)
      const all = problemsAt(heartbeat, clock.now(), offerOf(settings))
      // Dapps ask about orders, which go on without invoices.
      return { problems: all.filter(({ code }) => !INVOICE_PROBLEMS.includes(code)), deployment, heartbeat }
    } catch (error) {
      return { problems: [isUndefinedTable(error) ? PROCESSOR_DOWN : DATABASE_UNREACHABLE], deployment, heartbeat }
    }
  })
}

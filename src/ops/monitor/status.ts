import type { DataSource } from 'typeorm'
import { hasHost, type Settings } from '../../config/settings'
import { type Deployment, readDeployment } from '../../db/deployment'
import {
  type ChainHealth,
  DATABASE_UNREACHABLE,
  type Heartbeat,
  offerOf,
  type Problem,
  problemsAt,
  readHeartbeat,
} from '../../db/heartbeat'
import { watchStore } from '../../invoices/checks/store-watch'
import type { InvoiceParts } from '../../invoices/reports/figures'
import { backupWarnings, readBackupHealth, type Warning } from '../../invoices/store/backup/health'
import { createProducts } from '../../orders/products'
import { type Census, takeCensus } from '../../orders/reports/census'
import { type Backlog, readBacklog } from '../../orders/webhooks/queue'
import { type AccountId, formatAccount } from '../../support/account'
import { cached } from '../../support/cached'
import { type Clock, systemClock } from '../../support/clock'
import { messageOf } from '../../support/errors'
import type { Logger } from '../../support/log'
import { within } from '../../support/within'
import { watchDisks } from './disk-watch'

export interface ChainStatus {
  name: string
  finalizedHeight: number
  readHeight: number
  /** Finalized blocks that have not been read yet. */
  lagBlocks: number
  /** The age of the last finalized block that the processor saw. */
  lagSeconds: number
  /** The payer or the registrar, with its free balance in planck. A shop's payer is not public. */
  signer?: { address: string; balance: string | null }
}

/** How the processor is doing. Cheap to read. */
export interface Health {
  /** A payment made now would be served. */
  operational: boolean
  /** The database answers and follows the seller chain, so what the API shows is current. */
  ready: boolean
  problems: Problem[]
  /** When the processor last reported, in ISO 8601. */
  heartbeatAt: string | null
  token: Deployment['token'] | null
  /** Null while the processor cannot read that chain. A seller with no host chain has no `host`. */
  chains: { seller: ChainStatus | null; host?: ChainStatus | null }
}

/** What `/status` returns. `publicView` takes out what needs a merchant key. */
export interface Status extends Health {
  /** Null while the database cannot be read, as is `webhooks`. With no host chain it is not public. */
  payments?: Census | null
  webhooks: Backlog | null
  /** Only with invoices. Null while their store cannot be read. */
  warnings?: Warning[] | null
}

/** Both are cached, so call them as often as you like. Neither rejects. */
export interface StatusReader {
  health(): Promise<Health>
  status(): Promise<Status>
}

interface Options {
  settings: Settings
  invoices?: InvoiceParts
  db: DataSource
  log: Logger
  clock?: Clock
  ownProblems?: () => Problem[]
}

const STALE: Problem['code'][] = [
  'NoProgress',
  'DatabaseUnreachable',
  'ProcessorDown',
  'CatchingUp',
  'BlocksPruned',
  'SellerUnreachable',
]

/** A database that hangs must not hang the probe that is there to notice it. */
export const inTime = <T>(reading: Promise<T>): Promise<T | undefined> => within(5000, reading).catch(() => undefined)

/** Anyone may ask, and adding up many unclaimed payments is slow, so counting gets at most this share of the time. */
const DUTY = 1 / 20
function chainStatus(name: string, prefix: number, chain: ChainHealth | undefined, now: number): ChainStatus | null {
  if (!chain) return null
  const { finalizedHeight, finalizedTime, readHeight, signer } = chain
  return {
    name,
    finalizedHeight,
    readHeight,
    lagBlocks: Math.max(0, finalizedHeight - readHeight),
    lagSeconds: Math.max(0, now - finalizedTime) / 1000,
    signer: { address: formatAccount(signer.account as AccountId, prefix), balance: signer.balance ?? null },
  }
}

export function createStatusReader(options: Options): StatusReader {
  const { settings, db, log, clock = systemClock, ownProblems, invoices } = options
  const { host, products } = hasHost(settings)
    ? { host: settings.host, products: createProducts(settings.terms) }
    : { host: undefined, products: [] }
  // Without its store, a seller that takes only invoices has nothing to show.
  const stale: Problem['code'][] = host ? STALE : [...STALE, 'InvoiceStoreUnreachable']
  const storeProblems = invoices && watchStore(invoices.store)
  const diskProblems = watchDisks(settings, db, invoices?.store.db)
  const readBackups = invoices && cached(1000, () => readBackupHealth(invoices.store.db))
  let lastError: string | undefined

  function warn(error: unknown): never {
    if (lastError !== messageOf(error)) log.warn({ error: messageOf(error) }, 'Could not read the status')
    lastError = messageOf(error)
    throw error
  }

  const readPulse = cached<[Heartbeat | undefined, Deployment | undefined]>(250, () =>
    Promise.all([readHeartbeat(db), readDeployment(db)]).catch(warn),
  )
  const readFigures = cached(1000, () => Promise.all([takeCensus(db, products), readBacklog(db)]).catch(warn), DUTY)

  async function health(): Promise<Health> {
    const [pulse, full] = await Promise.all([inTime(readPulse()), diskProblems()])
    const [beat, deployment] = pulse ?? []
    const now = clock.now()
    const stored = pulse ? problemsAt(beat, now, offerOf(settings)) : [DATABASE_UNREACHABLE]
    const unstored = ownProblems?.().filter((own) => !stored.some(({ message }) => message === own.message)) ?? []
    const problems = [...full, ...stored, ...unstored]
    if (storeProblems && !problems.some(({ code }) => code === 'InvoiceStoreUnreachable')) {
      problems.push(...(await storeProblems(beat, problems.length === 0)))
    }
    return {
      operational: problems.length === 0,
      ready: !problems.some(({ code }) => stale.includes(code)),
      problems,
      heartbeatAt: beat ? new Date(beat.at).toISOString() : null,
      token: deployment?.token ?? null,
      chains: {
        seller: deployment ? chainStatus(settings.seller.name, deployment.sellerPrefix, beat?.seller, now) : null,
        ...(host && { host: chainStatus(host.name, host.ss58Prefix, beat?.host, now) }),
      },
    }
  }

  return {
    health,
    async status() {
      const [current, figures, backups] = await Promise.all([
        health(),
        inTime(readFigures()),
        readBackups && inTime(readBackups()),
      ])
      return {
        ...current,
        payments: figures?.[0] ?? null,
        webhooks: figures?.[1] ?? null,
        ...(invoices && { warnings: backups ? backupWarnings(backups, clock.now()) : null }),
      }
    },
  }
}

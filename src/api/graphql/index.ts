import { once } from 'node:events'
import type { Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import type { DataSource } from 'typeorm'
import { type Authenticator, createAuthenticator, type Credentials } from './auth/authenticator'
import { createSpentTokens } from './auth/spent-tokens'
import { connectRpc } from '../../chain/rpc-pool'
import type { ApiSettings, HostedSettings } from '../../config/settings'
import { openPendingDatabase } from './pending/database'
import { createOutcomeReader } from './pending/outcomes'
import { createReservations } from './pending/reservations'
import { createPendingStore } from './pending/store'
import { startSweeper } from './pending/sweeper'
import { createProducts } from '../../orders/products'
import type { Context, Services } from '../../server-extension/context'
import { ApiError } from '../../server-extension/errors'
import { type AccountId, formatAccount } from '../../support/account'
import { type Clock, systemClock } from '../../support/clock'
import { FatalError, messageOf } from '../../support/errors'
import { createHttpServer } from '../../support/http-server'
import type { Logger } from '../../support/log'
import { createShutdown, type Shutdown } from '../../support/shutdown'
import { createExecutor } from './executor'
import { createHostView } from './host'
import { createHttpApp } from './http'
import { LIMITS, type Limits } from './limits'
import { createReaders, openReadPool } from './reader'
import { buildSchema } from './schema'
import { createStatusReader } from './status'
import { serveWebSocket } from './websocket'

export interface ApiOptions {
  settings: HostedSettings
  apiSettings: ApiSettings
  /** The squid's database. The API opens connections of its own to it, and only reads. */
  db: DataSource
  log: Logger
  limits?: Partial<Limits>
  clock?: Clock
}

export interface Api {
  /** The GraphQL endpoint. Subscriptions use the same path. */
  url: string
  stop(): Promise<void>
}

/** How long a request that is under way may delay a stop. */
const DRAIN_MS = 3000
const CONNECTIONS = 5

/** Starts the GraphQL API. It needs neither the processor nor the host chain to be up. */
export async function startApi(options: ApiOptions): Promise<Api> {
  const shutdown = createShutdown((error) =>
    options.log.warn({ reason: messageOf(error) }, 'The API did not stop cleanly'),
  )
  try {
    return { url: await serve(options, shutdown), stop: shutdown.run }
  } catch (error) {
    await shutdown.run()
    throw error
  }
}

async function serve(options: ApiOptions, shutdown: Shutdown): Promise<string> {
  const { settings, apiSettings, log, clock = systemClock } = options
  const limits = { ...LIMITS, ...options.limits }

  const db = await openReadPool(options.db, CONNECTIONS, limits)
  shutdown.add(() => db.destroy())
  // Apart, so that strangers' slow queries cannot make the shop look closed.
  const statusDb = await openReadPool(options.db, 1, limits)
  shutdown.add(() => statusDb.destroy())
  const pendingDb = await openPendingDatabase(apiSettings.pendingOrdersDb, { log })
  shutdown.add(pendingDb.close)
  const rpc = connectRpc({ urls: settings.host.rpcUrls, rate: settings.host.rpcRate, log })
  shutdown.add(() => rpc.close())

  const authenticator = createAuthenticator({ apiSettings, spent: createSpentTokens(pendingDb), clock })
  const reservations = createReservations({
    store: createPendingStore(pendingDb),
    readOutcomes: createOutcomeReader(db),
    ttlMs: apiSettings.pendingOrderTtlMs,
    limits,
    clock,
  })
  shutdown.add(startSweeper({ sweep: () => authenticator.sweep().then(reservations.sweep), log }))

  const services: Services = {
    settings,
    pendingOrderTtlMs: apiSettings.pendingOrderTtlMs,
    addresses: {
      treasury: formatAccount(settings.seller.treasury, settings.host.ss58Prefix),
      tokenManager: formatAccount(authenticator.publicKey, settings.host.ss58Prefix),
    },
    limits,
    products: createProducts(settings.terms),
    status: createStatusReader(statusDb, settings, clock),
    host: createHostView({ rpc, terms: settings.terms, timeoutMs: limits.hostMs, log }),
    reservations,
  }
  const reader = createReaders(db)
  function contextFor(credentials: Credentials): Context {
    let client: Promise<AccountId> | undefined
    return { openreader: reader(), services, client: () => (client ??= identify(authenticator, credentials)) }
  }

  const executor = createExecutor({ schema: await buildSchema(), limits, log })
  const http = await createHttpApp({ executor, contextFor, limits })
  shutdown.add(http.stop)
  const server = createHttpServer(http.app)
  const url = await listen(server, settings)
  shutdown.add(() => close(server))
  shutdown.add(serveWebSocket({ server, executor, contextFor, limits }))
  return url
}

async function identify(authenticator: Authenticator, credentials: Credentials): Promise<AccountId> {
  const verdict = await authenticator.verify(credentials)
  if (verdict.client === undefined) throw new ApiError('UNAUTHENTICATED', verdict.refusal)
  return verdict.client
}

async function listen(server: Server, { gqlPort, listenHost }: HostedSettings): Promise<string> {
  try {
    await once(server.listen(gqlPort, listenHost), 'listening')
  } catch (error) {
    throw new FatalError(`The API cannot listen on port ${gqlPort} (${messageOf(error)}). Set GQL_PORT to a free one.`)
  }
  const { address, family, port } = server.address() as AddressInfo
  const everywhere = address === '::' || address === '0.0.0.0'
  const host = everywhere ? '127.0.0.1' : family === 'IPv6' ? `[${address}]` : address
  return `http://${host}:${port}/graphql`
}

async function close(server: Server): Promise<void> {
  // A connection that is kept alive becomes idle only once its request has been answered.
  const idle = setInterval(() => server.closeIdleConnections(), 20)
  const deadline = setTimeout(() => server.closeAllConnections(), DRAIN_MS)
  await once(server.close(), 'close')
  clearInterval(idle)
  clearTimeout(deadline)
}

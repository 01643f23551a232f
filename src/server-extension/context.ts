import type { OpenreaderContext } from '@subsquid/openreader/lib/context'
import type { ChainState } from '../chain/chain'
import type { ApiSettings, HostedSettings } from '../config/settings'
import type { Deployment } from '../db/deployment'
import type { Heartbeat, Problem } from '../db/heartbeat'
import type { Reservations } from '../api/graphql/pending/reservations'
import type { Product } from '../orders/products/product'
import type { AccountId } from '../support/account'

export interface ServiceStatus {
  /** Empty when the service is operational. */
  problems: Problem[]
  deployment: Deployment | undefined
  /** The last one that could be read. */
  heartbeat: Heartbeat | undefined
}

/** What the host chain says of the goods. */
export interface HostFacts {
  token: { name: string; decimal: number } | undefined
  tlds: string[]
  energyRange: { min: bigint; max: bigint } | undefined
}

export interface HostView {
  /** Runs `read` at the host's head. Fails with SERVICE_UNAVAILABLE when the host cannot be asked. */
  atHead<T>(read: (state: ChainState) => Promise<T>): Promise<T>
  /** The last facts known; undefined until the host has answered once. */
  facts(): Promise<HostFacts | undefined>
}

/** What one server's resolvers work with. */
export interface Services {
  settings: HostedSettings
  pendingOrderTtlMs: ApiSettings['pendingOrderTtlMs']
  /** As SS58 with the host prefix. */
  addresses: { treasury: string; tokenManager: string }
  limits: { ids: number; rows: number }
  products: Product[]
  status(): Promise<ServiceStatus>
  host: HostView
  reservations: Reservations
}

/** One request. */
export interface Context {
  openreader: OpenreaderContext
  services: Services
  /** The verified caller. The token is checked once a request, and one that fails is UNAUTHENTICATED. */
  client(): Promise<AccountId>
}

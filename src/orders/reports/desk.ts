import type { DataSource } from 'typeorm'
import { hasHost, type HostedSettings, type Settings } from '../../config/settings'
import { type Deployment, readDeployment } from '../../db/deployment'
import { type Problem, problemsAt, readHeartbeat } from '../../db/heartbeat'
import { readIndexedHead } from '../../db/indexed-head'
import { fundingOfOrders } from '../../settlement/funding-advice'
import { FatalError } from '../../support/errors'
import { createViewer, type Viewer } from '../payment-view'
import { createProducts } from '../products'
import type { Product } from '../products/product'

/** The database, and what is needed to make sense of its payments. */
export interface Desk<S extends Settings = HostedSettings> {
  db: DataSource
  settings: S
  products: Product[]
  deployment: Deployment
  toView: Viewer
  /** The last finalized block in the index; -1 before the first. */
  height: number
  problems: Problem[]
  /** What to send the payer, while orders wait for its money. */
  funding?: string
}

export const productsOf = (settings: Settings): Product[] => (hasHost(settings) ? createProducts(settings.terms) : [])

export async function openDesk<S extends Settings>(db: DataSource, settings: S): Promise<Desk<S>> {
  const deployment = await readDeployment(db)
  if (!deployment) {
    throw new FatalError('No processor has used this database yet. Start one, or check DB_URL and DATA_DIR.')
  }
  const heartbeat = await readHeartbeat(db)
  return {
    db,
    settings,
    products: productsOf(settings),
    deployment,
    toView: createViewer(deployment),
    height: (await readIndexedHead(db))?.height ?? -1,
    problems: problemsAt(heartbeat, Date.now()),
    funding: fundingOfOrders(heartbeat, deployment),
  }
}

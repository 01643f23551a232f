import { Router } from 'express'
import type { DataSource } from 'typeorm'
import { hasHost, type Settings } from '../config/settings'
import type { Routes } from '../http/server'
import type { StatusReader } from '../ops'
import type { Logger } from '../support/log'
import { type Assets, loadAssets } from './assets'
import { createSalesReader, isRange, readOverview } from './overview'
import { passRequest, passSocket } from './pass-through'
import { type DevAccount, PAGES } from './shared'
import { securityHeaders, sendPage } from './shell'
import { baseOf, underBase } from './site'

export { createInvoicePages } from './invoice'

export interface CheckoutOptions {
  /** Its key is given to every visitor. */
  devAccount?: DevAccount
}

export interface PagesOptions extends CheckoutOptions {
  settings: Settings
  db: DataSource
  status: StatusReader
  /** The API in this process, if there is one. */
  graphqlUrl?: string
  log: Logger
}

/** The checkout, the order pages, and a status page with the sales. */
function shopPages({ settings, db, status, devAccount, log }: PagesOptions, assets: Assets | undefined): Router {
  const site = { rpcUrl: settings.browserRpcUrl, devAccount, base: baseOf(settings) }
  const readSales = createSalesReader(db, log)
  const router = Router({ strict: true, caseSensitive: true })

  router.get('/overview.json', ({ query: { range } }, response, next) => {
    if (range !== undefined && !isRange(range)) return void response.sendStatus(400)
    readOverview(status, () => readSales(range)).then((overview) => response.json(overview), next)
  })
  for (const [path, title] of Object.entries(PAGES)) {
    router.get(path, (_request, response) => {
      if (path === '/') response.set(securityHeaders(site.rpcUrl))
      sendPage(response, { app: 'shop', title, site }, assets)
    })
  }
  return router
}

/** All that a seller with no host chain shows to the public. */
function statusPage({ settings, status }: PagesOptions, assets: Assets | undefined): Router {
  const site = { base: baseOf(settings), chain: settings.seller.name }
  return Router({ strict: true, caseSensitive: true })
    .get('/', (_request, response) => response.redirect(`${site.base}/overview`))
    .get('/overview', (_request, response) => sendPage(response, { app: 'status', title: 'Status', site }, assets))
    .get('/overview.json', (_request, response, next) => {
      readOverview(status).then((overview) => response.json(overview), next)
    })
}

/** The public pages with all that they fetch, and the scripts and styles of every page. */
export function createPages(options: PagesOptions): Routes {
  const { settings, graphqlUrl } = options
  const base = baseOf(settings)
  const assets = loadAssets()
  const router = Router({ strict: true, caseSensitive: true })

  router.use((_request, response, next) => {
    response.set({ ...securityHeaders(), 'Cache-Control': 'no-cache' })
    next()
  })
  if (graphqlUrl) router.post('/graphql', (request, response) => passRequest(graphqlUrl, request, response))
  router.get('/assets/:name', (request, response, next) => {
    if (!assets?.send(request.params.name, request, response)) next()
  })
  router.use((hasHost(settings) ? shopPages : statusPage)(options, assets))

  const handle = underBase(settings, router)
  return {
    handle: (request, response, next) =>
      handle(request, response, (error?: unknown) =>
        !error && request.path === base ? response.redirect(`${base}/`) : next(error),
      ),
    upgrade(request, socket, head) {
      if (!graphqlUrl || (request.url !== '/graphql' && request.url !== `${base}/graphql`)) return false
      passSocket(graphqlUrl, request, socket, head)
      return true
    },
  }
}

import { Router } from 'express'
import type { DataSource } from 'typeorm'
import type { Settings } from '../config/settings'
import type { Routes, StatusReader } from '../ops'
import type { Logger } from '../support/log'
import { loadAssets } from './assets'
import { createOverviewReader, isRange } from './overview'
import { passRequest, passSocket } from './pass-through'
import { type DevAccount, PAGES } from './shared'
import { renderShell, securityHeaders } from './shell'

export interface CheckoutOptions {
  /** Its key is given to every visitor. */
  devAccount?: DevAccount
}

export interface PagesOptions extends CheckoutOptions {
  settings: Settings
  db: DataSource
  status: StatusReader
  /** The API in this process. */
  graphqlUrl: string
  log: Logger
}

/** The checkout, the order pages and the status page, with all that they fetch. */
export function createPages(options: PagesOptions): Routes {
  const { settings, graphqlUrl, devAccount } = options
  const base = settings.publicUrl ? new URL(settings.publicUrl).pathname.replace(/\/$/, '') : ''
  const site = { rpcUrl: settings.browserRpcUrl, devAccount, base }
  const assets = loadAssets()
  const readOverview = createOverviewReader(options)
  const router = Router({ strict: true, caseSensitive: true })

  router.use((_request, response, next) => {
    response.set({ ...securityHeaders(), 'Cache-Control': 'no-cache' })
    next()
  })

  router.post('/graphql', (request, response) => passRequest(graphqlUrl, request, response))

  router.get('/overview.json', ({ query: { range } }, response, next) => {
    if (range !== undefined && !isRange(range)) return void response.sendStatus(400)
    readOverview(range).then((overview) => response.json(overview), next)
  })

  router.get('/assets/:name', (request, response, next) => {
    if (!assets?.send(request.params.name, request, response)) next()
  })

  for (const [path, title] of Object.entries(PAGES)) {
    router.get(path, (_request, response) => {
      if (!assets) return void response.status(503).type('text').send('The pages are not built. Run `npm run build`.')
      if (path === '/') response.set(securityHeaders(site.rpcUrl))
      response.send(renderShell(title, site, assets.manifest))
    })
  }

  return {
    // A proxy may hand a request on with the base or without it.
    handle: (request, response, next) =>
      router(request, response, (error?: unknown) => {
        if (error || base === '') return next(error)
        if (request.path === base) return response.redirect(`${base}/`)
        if (!request.url.startsWith(`${base}/`)) return next()
        request.url = request.url.slice(base.length)
        router(request, response, next)
      }),
    upgrade(request, socket, head) {
      if (request.url !== '/graphql' && request.url !== `${base}/graphql`) return false
      passSocket(graphqlUrl, request, socket, head)
      return true
    },
  }
}

import { type RequestHandler, Router } from 'express'
import { answerErrors } from '../../http/errors'
import { systemClock } from '../../support/clock'
import { loadAssets } from '../assets'
import { createDeskRoutes } from '../desk/routes'
import { securityHeaders } from '../shell'
import { baseOf, underBase } from '../site'
import type { InvoicePagesOptions } from './parts'
import { createBuyerRoutes } from './routes'

/** An invoice's id is in these URLs and answers, so no cache, search engine or other site may learn of them. */
const PRIVATE = { ...securityHeaders(), 'Cache-Control': 'no-store', 'X-Robots-Tag': 'noindex, nofollow' }

/** Serves `/i/…` and `/desk…`, and passes other requests on. Their scripts and styles come from `createPages`. */
export function createInvoicePages(options: InvoicePagesOptions): RequestHandler {
  const { settings, store, gate, refused, log, devAccount, clock = systemClock } = options
  const site = {
    base: baseOf(settings),
    rpcUrl: settings.browserRpcUrl,
    devAccount,
    chain: settings.seller.name,
    storeName: settings.invoices?.storeName,
  }
  const parts = { settings, store, gate, refused, log, clock, site, assets: loadAssets() }
  const router = Router({ strict: true, caseSensitive: true })
    .use(['/i', '/desk'], (_request, response, next) => {
      response.set(PRIVATE)
      next()
    })
    .use(createBuyerRoutes(parts), createDeskRoutes(parts))
    .use(answerErrors(log))
  return underBase(settings, router)
}

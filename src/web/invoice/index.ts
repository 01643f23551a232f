import { type RequestHandler, Router } from 'express'
import type { MerchantGate } from '../../api/greenfield'
import type { Settings } from '../../config/settings'
import { answerErrors } from '../../http/errors'
import type { RefusedSales } from '../../invoices/refused-sales'
import type { InvoiceStore } from '../../invoices/store'
import { type Clock, systemClock } from '../../support/clock'
import type { Logger } from '../../support/log'
import { type Assets, loadAssets } from '../assets'
import { createDeskRoutes } from '../desk/routes'
import type { DevAccount, Site } from '../shared'
import { securityHeaders } from '../shell'
import { baseOf, underBase } from '../site'
import { createBuyerRoutes } from './routes'

export interface InvoicePagesOptions {
  settings: Settings
  store: InvoiceStore
  gate: MerchantGate
  /** Those of the invoice API, for the desk to show. */
  refused?: RefusedSales
  log: Logger
  /** Its key is given to every buyer. */
  devAccount?: DevAccount
  clock?: Clock
}

/** What the buyer's routes and the desk's are made from. */
export interface InvoiceSite extends Pick<InvoicePagesOptions, 'settings' | 'store' | 'gate' | 'refused' | 'log'> {
  site: Site
  assets: Assets | undefined
  clock: Clock
}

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

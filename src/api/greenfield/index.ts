// The invoice part of BTCPay Server's Greenfield API. It reads and writes the invoice store, and nothing else.
import { Router } from 'express'
import type { Settings } from '../../config/settings'
import { readBody } from '../../http/body'
import { answerErrors, GreenfieldError, notSupported } from '../../http/errors'
import type { MerchantGate } from '../../http/gate'
import { route } from '../../http/route'
import { createInvoices } from '../../invoices'
import { createRefusedSales, type RefusedSales } from '../../invoices/refused-sales'
import type { InvoiceStore } from '../../invoices/store'
import type { Rates } from '../../invoices/terms'
import { STORE_ID } from '../../invoices/webhooks/body'
import type { AccountId } from '../../support/account'
import { type Clock, systemClock } from '../../support/clock'
import { UsageError } from '../../support/errors'
import type { Logger } from '../../support/log'
import { createInvoiceRoutes } from './invoices'
import { DESCRIPTION } from './openapi'
import { createRefundRoutes } from './refunds'
import { createHealthReader, createSetUpRoutes } from './set-up'
import { createWebhookRoutes } from './webhooks'

export { createMerchantGate, type MerchantGate } from '../../http/gate'
export { greenfieldPaths } from './links'

export interface GreenfieldOptions {
  settings: Settings
  /** The payer key's account, if this process has the key. */
  payer?: AccountId
  store: InvoiceStore
  rates: Rates
  gate: MerchantGate
  /** Give it to show them elsewhere. They are logged in any case. */
  refused?: RefusedSales
  log: Logger
  clock?: Clock
}

/** Mount it at `greenfieldPaths(settings)`. It answers every request that it is given. */
export function createGreenfield(options: GreenfieldOptions): Router {
  const { settings, store, rates, gate, log, clock = systemClock } = options
  const { refused = createRefusedSales(log, clock) } = options
  const defaults = settings.invoices
  if (!defaults) throw new UsageError('The invoice API needs a key. Set MERCHANT_KEYS.')
  const shop = { defaults, invoices: createInvoices(options), store, rates }
  const router = Router()

  router.use((_request, response, next) => {
    response.set({ 'Cache-Control': 'no-store', 'X-Content-Type-Options': 'nosniff' })
    next()
  })
  router.get('/health', route(createHealthReader(shop)))
  router.get('/openapi.json', (_request, response) => void response.json(DESCRIPTION))

  router.use(gate.guard, readBody)
  router.use('/stores/:storeId', ({ params }, _response, next) => {
    if (params.storeId === STORE_ID) return next()
    next(new GreenfieldError(404, 'store-not-found', `There is one store, whose id is "${STORE_ID}".`))
  })
  router.use(
    createSetUpRoutes(shop, clock),
    createInvoiceRoutes(shop, settings, refused),
    createRefundRoutes(shop, settings, clock),
  )
  router.use('/stores/shop/webhooks', createWebhookRoutes({ store, clock }))

  router.use((_request, _response, next) => next(notSupported('This route')))
  return router.use(answerErrors(log, clock))
}

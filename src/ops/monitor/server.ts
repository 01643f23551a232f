import { type Request, type RequestHandler, type Response, Router } from 'express'
import type { DataSource } from 'typeorm'
import type { Settings } from '../../config/settings'
import type { Problem } from '../../db/heartbeat'
import { keyOf, type MerchantGate } from '../../http/gate'
import { type Routes, serve, type WebServer } from '../../http/server'
import type { InvoiceParts } from '../../invoices/reports/figures'
import { cached } from '../../support/cached'
import { type Clock, systemClock } from '../../support/clock'
import type { Logger } from '../../support/log'
import { within } from '../../support/within'
import { createInvoiceStatusReader } from './invoice-status'
import { type Figures, METRICS_CONTENT_TYPE, renderMetrics } from './metrics'
import { publicView } from './public-view'
import { createStatusReader, type StatusReader } from './status'

export interface MonitoredInvoices extends InvoiceParts {
  /** Says who may see their figures. */
  gate: MerchantGate
  /** Their own routes, which come before `routes`. */
  handle?: RequestHandler
}

export interface WebServerOptions {
  settings: Settings
  invoices?: MonitoredInvoices
  db: DataSource
  log: Logger
  /** Is given the status as the public may see it. */
  routes?: (reader: StatusReader) => Routes | Promise<Routes>
  clock?: Clock
  /** What a processor in this same process says of itself, which it may be unable to store. */
  ownProblems?: () => Problem[]
}

/** A liveness probe commonly gives up after a second, and a slow database is no reason for a restart. */
const LIVENESS_MS = 500

/** What one kind of caller is shown. */
interface View {
  status(): Promise<Figures>
  metrics(): Promise<string>
}

function monitoring(whole: StatusReader, options: WebServerOptions): Router {
  const { settings, invoices, clock = systemClock, ownProblems } = options
  const reader = publicView(whole, settings)
  const viewOf = (status: () => Promise<Figures>): View => ({
    status,
    metrics: cached(250, async () => renderMetrics(await status(), clock.now(), settings)),
  })
  const readInvoices = invoices && createInvoiceStatusReader(invoices, options)
  const keylessView = viewOf(reader.status)
  const merchantView = viewOf(async () => {
    const [status, figures] = await Promise.all([whole.status(), readInvoices?.()])
    return { ...status, invoices: figures }
  })
  const admitted = new WeakSet<Request>()
  const viewFor = ({ req }: Response): View => (admitted.has(req) ? merchantView : keylessView)

  const endpoints: Record<string, (response: Response) => Promise<unknown>> = {
    '/live': async (response) => response.json({ alive: true }),
    '/health': async (response) => {
      const health = await within(LIVENESS_MS, reader.health()).catch(() => undefined)
      const problems = (health?.problems ?? ownProblems?.() ?? []).filter(({ code }) => code === 'NoProgress')
      if (problems.length > 0) response.status(503).json({ alive: false, problems })
      else response.json({ alive: true })
    },
    '/ready': async (response) => {
      const { ready, problems } = await reader.health()
      response.status(ready ? 200 : 503).json({ ready, problems })
    },
    '/status': async (response) =>
      response.set('Access-Control-Allow-Origin', '*').json(await viewFor(response).status()),
    '/metrics': async (response) =>
      response.set('Content-Type', METRICS_CONTENT_TYPE).end(await viewFor(response).metrics()),
  }
  const router = Router()
  if (invoices) {
    // A wrong key is refused, so that a scraper with one does not just lose its figures.
    router.get(['/status', '/metrics'], (request, response, next) => {
      if (keyOf(request) === undefined) return next()
      invoices.gate.guard(request, response, () => {
        admitted.add(request)
        next()
      })
    })
  }
  for (const [path, answer] of Object.entries(endpoints)) {
    router.get(path, (_request, response, next) => {
      answer(response.set({ 'Cache-Control': 'no-store', 'X-Content-Type-Options': 'nosniff' })).catch(next)
    })
  }
  return router
}

/** Serves /live, /health, /ready, /status and /metrics on WEB_PORT. */
export async function startWebServer(options: WebServerOptions): Promise<WebServer> {
  const { settings, log } = options
  const reader = createStatusReader(options)
  const routes = await options.routes?.(publicView(reader, settings))

  const handle = [monitoring(reader, options), options.invoices?.handle ?? [], routes?.handle ?? []].flat()
  return serve({ ...routes, handle }, { port: settings.webPort, host: settings.listenHost }, log)
}

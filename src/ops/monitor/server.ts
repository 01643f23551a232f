import { once } from 'node:events'
import type { IncomingMessage } from 'node:http'
import type { AddressInfo, Socket } from 'node:net'
import type { Duplex } from 'node:stream'
import express, { type ErrorRequestHandler, type Request, type RequestHandler, type Response, Router } from 'express'
import type { DataSource } from 'typeorm'
import { keyOf, type MerchantGate } from '../../api/greenfield/gate'
import type { Settings } from '../../config/settings'
import type { Problem } from '../../db/heartbeat'
import { cached } from '../../support/cached'
import { type Clock, systemClock } from '../../support/clock'
import { FatalError, messageOf } from '../../support/errors'
import { createHttpServer } from '../../support/http-server'
import type { Logger } from '../../support/log'
import { onWebSocket } from '../../support/websocket'
import { within } from '../../support/within'
import { createInvoiceStatusReader } from './invoice-status'
import type { InvoiceParts } from './invoices'
import { type Figures, METRICS_CONTENT_TYPE, renderMetrics } from './metrics'
import { publicView } from './public-view'
import { createStatusReader, type StatusReader } from './status'

/** What else is served on the port. */
export interface Routes {
  /** Gets every request that the monitoring endpoints leave. An Express router will do. */
  handle: RequestHandler
  /** Returns whether it took the connection; if not, it is refused. */
  upgrade?(request: IncomingMessage, socket: Duplex, head: Buffer): boolean
  stop?(): unknown
}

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

export interface WebServer {
  url: string
  stop(): Promise<void>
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

/** Express would answer with the error's stack. */
function answerError(log: Logger): ErrorRequestHandler {
  return (error: { status?: number }, _request, response, next) => {
    if (response.headersSent) return next(error)
    const status = error.status ?? 500
    if (status >= 500) log.error({ err: error }, 'Could not answer a web request')
    response.sendStatus(status)
  }
}

function urlOf({ address, family, port }: AddressInfo): string {
  if (address === '::' || address === '0.0.0.0') return `http://localhost:${port}`
  return `http://${family === 'IPv6' ? `[${address}]` : address}:${port}`
}

/** Serves /live, /health, /ready, /status and /metrics on WEB_PORT. */
export async function startWebServer(options: WebServerOptions): Promise<WebServer> {
  const { settings, log } = options
  const reader = createStatusReader(options)
  const routes = await options.routes?.(publicView(reader, settings))

  const app = express().disable('x-powered-by').use(monitoring(reader, options))
  if (options.invoices?.handle) app.use(options.invoices.handle)
  if (routes) app.use(routes.handle)
  app.use((_request, response) => void response.sendStatus(404)).use(answerError(log))

  const server = createHttpServer(app)
  // The server forgets an upgraded connection, yet waits for it when closing.
  const sockets = new Set<Socket>()
  server.on(
    'connection',
    (socket) => sockets.has(socket) || sockets.add(socket.once('close', () => sockets.delete(socket))),
  )
  if (routes?.upgrade) {
    onWebSocket(server, (request, socket, head) => {
      socket.on('error', () => socket.destroy())
      try {
        if (routes.upgrade?.(request, socket, head)) return
      } catch (error) {
        log.debug({ err: error }, 'Could not upgrade a connection')
      }
      socket.end('HTTP/1.1 404 Not Found\r\nConnection: close\r\n\r\n', () => socket.destroy())
    })
  }

  try {
    await once(server.listen({ port: settings.webPort, host: settings.listenHost }), 'listening')
  } catch (error) {
    await routes?.stop?.()
    throw new FatalError(`Cannot listen on port ${settings.webPort}: ${messageOf(error)}. Change WEB_PORT.`)
  }

  return {
    url: urlOf(server.address() as AddressInfo),
    async stop() {
      const closed = new Promise((resolve) => server.close(resolve))
      await routes?.stop?.()
      for (const socket of sockets) socket.destroy()
      await closed
    },
  }
}

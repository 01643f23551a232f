import { once } from 'node:events'
import type { IncomingMessage } from 'node:http'
import type { AddressInfo, Socket } from 'node:net'
import type { Duplex } from 'node:stream'
import express, { type ErrorRequestHandler, type RequestHandler } from 'express'
import { FatalError, messageOf } from '../support/errors'
import { createHttpServer } from '../support/http-server'
import type { Logger } from '../support/log'
import { onWebSocket } from '../support/websocket'

/** What is served on the port. */
export interface Routes {
  /** An Express router will do. */
  handle: RequestHandler | RequestHandler[]
  /** Returns whether it took the connection; if not, it is refused. */
  upgrade?(request: IncomingMessage, socket: Duplex, head: Buffer): boolean
  stop?(): unknown
}

export interface WebServer {
  url: string
  stop(): Promise<void>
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

/** Listens on WEB_PORT. */
export async function serve(
  routes: Routes,
  { port, host }: { port: number; host?: string },
  log: Logger,
): Promise<WebServer> {
  const app = express().disable('x-powered-by').use(routes.handle)
  app.use((_request, response) => void response.sendStatus(404)).use(answerError(log))

  const server = createHttpServer(app)
  // The server forgets an upgraded connection, yet waits for it when closing.
  const sockets = new Set<Socket>()
  server.on(
    'connection',
    (socket) => sockets.has(socket) || sockets.add(socket.once('close', () => sockets.delete(socket))),
  )
  if (routes.upgrade) {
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
    await once(server.listen({ port, host }), 'listening')
  } catch (error) {
    await routes.stop?.()
    throw new FatalError(`Cannot listen on port ${port}: ${messageOf(error)}. Change WEB_PORT.`)
  }

  return {
    url: urlOf(server.address() as AddressInfo),
    async stop() {
      const closed = new Promise((resolve) => server.close(resolve))
      await routes.stop?.()
      for (const socket of sockets) socket.destroy()
      await closed
    },
  }
}

import { createServer, type RequestListener, type Server } from 'node:http'

/**
 * A request that is sent just as the server closes an idle connection is lost, so the caller must be the one to close
 * it. Node's own 5 s is shorter than any proxy's idle time, which is commonly one or two minutes.
 */
const IDLE_MS = 130_000

/** An HTTP server that keeps an idle connection for longer than a proxy in front of it does. */
export function createHttpServer(listener: RequestListener): Server {
  // `headersTimeout` is what closes a connection that was opened ahead of its first request.
  return createServer({ keepAliveTimeout: IDLE_MS, headersTimeout: IDLE_MS }, listener)
}

import { once } from 'node:events'
import type { Server, ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'

/** Listens on 127.0.0.1 only, and returns the port. */
export async function listenLocally(server: Server, port = 0): Promise<number> {
  await once(server.listen(port, '127.0.0.1'), 'listening')
  return (server.address() as AddressInfo).port
}

export function closeServer(server: Server): Promise<void> {
  return new Promise((resolve) => {
    server.close(() => resolve())
    server.closeAllConnections()
  })
}

export type Reply = [status: number, body: string | Buffer | object | null, headers?: Record<string, string>]

/** Sends text and bytes as they are, and anything else as JSON. */
export function sendReply(response: ServerResponse, [status, body, headers]: Reply): void {
  const isRaw = typeof body === 'string' || Buffer.isBuffer(body)
  response.writeHead(status, { 'content-type': isRaw ? 'text/plain' : 'application/json', ...headers })
  response.end(isRaw ? body : JSON.stringify(body))
}

import type { IncomingMessage, Server } from 'node:http'
import type { Duplex } from 'node:stream'

export type TakeSocket = (request: IncomingMessage, socket: Duplex, head: Buffer) => void

/**
 * Hands WebSocket handshakes to `take`. Node treats an offer of any other upgrade as one too, and `curl --http2` and
 * Java's client offer h2c with every request, so those go back to the server without the offer.
 */
export function onWebSocket(server: Server, take: TakeSocket): void {
  server.on('upgrade', (request, socket, head) => {
    const { upgrade, ...headers } = request.headers
    if (upgrade?.toLowerCase() === 'websocket') return take(request, socket, head)
    const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`)
    const start = `${request.method} ${request.url} HTTP/${request.httpVersion}\r\n${lines.join('')}\r\n`
    socket.unshift(Buffer.concat([Buffer.from(start, 'latin1'), head]))
    server.emit('connection', socket)
  })
}

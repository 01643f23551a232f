import { Agent, type IncomingHttpHeaders, type IncomingMessage, request as send, type ServerResponse } from 'node:http'
import { type Duplex, pipeline } from 'node:stream'

const BODY_HEADERS = /^content-(type|length|encoding)$/
const REQUEST_HEADERS = /^(content-(type|length|encoding)|client-id|authorization)$/
const HANDSHAKE_HEADERS = /^(connection|upgrade|sec-websocket-.+|client-id|authorization)$/
const UNREACHABLE = JSON.stringify({
  errors: [{ message: 'The API does not answer.', extensions: { code: 'SERVICE_UNAVAILABLE' } }],
})

/** It gives up an idle connection long before the API does, so it never uses one that the API is closing. */
const agent = new Agent({ keepAlive: true, timeout: 30_000 })

function only(names: RegExp, headers: IncomingHttpHeaders): IncomingHttpHeaders {
  return Object.fromEntries(Object.entries(headers).filter(([name]) => names.test(name)))
}

/** Hands a GraphQL request to the API, whose limits then apply to it. */
export function passRequest(url: string, request: IncomingMessage, response: ServerResponse): void {
  const onward = send(url, { method: 'POST', headers: only(REQUEST_HEADERS, request.headers), agent }, (answer) => {
    response.writeHead(answer.statusCode ?? 502, only(BODY_HEADERS, answer.headers))
    pipeline(answer, response, () => undefined)
  })
  onward.on('error', () => {
    if (!response.headersSent) response.writeHead(502, { 'Content-Type': 'application/json' }).end(UNREACHABLE)
  })
  response.on('close', () => response.writableFinished || onward.destroy())
  request.pipe(onward)
}

/** Joins a WebSocket to the API's. */
export function passSocket(url: string, request: IncomingMessage, socket: Duplex, head: Buffer): void {
  const onward = send(url, { headers: only(HANDSHAKE_HEADERS, request.headers), agent: false })
  const refuse = (): void => void socket.end('HTTP/1.1 502 Bad Gateway\r\n\r\n', () => socket.destroy())
  socket.once('close', () => onward.destroy())
  onward.on('error', refuse).on('response', refuse)
  onward.on('upgrade', (answer, api, apiHead) => {
    const headers = Object.entries(answer.headers).map(([name, value]) => `${name}: ${value}\r\n`)
    socket.write(`HTTP/1.1 101 Switching Protocols\r\n${headers.join('')}\r\n`)
    socket.unshift(head)
    api.unshift(apiHead)
    pipeline(socket, api, socket, () => [socket, api].forEach((each) => each.destroy()))
  })
  onward.end()
}

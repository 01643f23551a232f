import { createServer } from 'node:http'
import { text } from 'node:stream/consumers'
import { WebSocketServer } from 'ws'
import { messageOf } from '../../support/errors'
import { closeServer, listenLocally } from '../http'
import { RpcError } from '../node/errors'
import type { ChainNode } from '../node/node'
import { NodeView } from './methods'
import { type Interceptor, LOST, Session } from './session'

/** A node's `--rpc-max-batch-request-len`, where 0 is `--rpc-disable-batch-requests`, and `--rpc-max-response-size`. */
export interface Limits {
  batchLength: number
  responseBytes: number
}

export interface Endpoint {
  url: string
  httpUrl: string
  port: number
  /** Answers from this many blocks behind the chain. */
  lag(blocks: number): void
  limit(limits: Partial<Limits>): void
  closeSockets(): void
  /** The subscriptions open now say nothing more. New ones work. */
  silenceSubscriptions(): void
  close(): Promise<void>
}

interface Reply {
  jsonrpc: '2.0'
  id: unknown
  result?: unknown
  error?: { code: number; message: string; data?: string }
}

const NODE_DEFAULTS: Limits = { batchLength: Infinity, responseBytes: 15 * 2 ** 20 }

function errorText(id: unknown, code: number, message: string, limit?: number): string {
  const data = limit === undefined ? undefined : `Exceeded max limit of ${limit}`
  return JSON.stringify({ jsonrpc: '2.0', id, error: { code, message, data } })
}

/** As in jsonrpsee, the limit holds for each reply, and then for a batch's together. */
function responseText(replies: Reply[], isBatch: boolean, { responseBytes }: Limits): string {
  const texts = replies.map((reply) => {
    const text = JSON.stringify(reply)
    return text.length > responseBytes ? errorText(reply.id, -32008, 'Response is too big', responseBytes) : text
  })
  if (!isBatch) return texts[0]!
  const text = `[${texts.join()}]`
  return text.length > responseBytes ? errorText(null, -32011, 'The batch response was too large', responseBytes) : text
}

/** Serves JSON-RPC over WebSocket and HTTP POST on one port. */
export async function serve(node: ChainNode, intercept: Interceptor, wantedPort?: number): Promise<Endpoint> {
  const view = new NodeView(node)
  const sessions = new Set<Session>()
  const limits = { ...NODE_DEFAULTS }

  async function replyTo(session: Session, call: unknown, repeatReply: () => void): Promise<Reply> {
    const { id = null, method, params = [] } = (call ?? {}) as Record<string, unknown>
    try {
      if (typeof method !== 'string' || !Array.isArray(params)) throw new RpcError(-32600, 'Invalid request')
      const result = await intercept({ method, params, port, repeatReply }, () => session.answer(method, params))
      return { jsonrpc: '2.0', id, result: result ?? null }
    } catch (error) {
      const { code = -32603, data } = error as Partial<RpcError>
      return { jsonrpc: '2.0', id, error: { code, message: messageOf(error), data } }
    }
  }

  async function handle(session: Session, body: string, send: (reply: string) => void): Promise<void> {
    let message: unknown
    try {
      message = JSON.parse(body)
    } catch {
      return send(errorText(null, -32700, 'Parse error'))
    }
    if (Array.isArray(message) && message.length > limits.batchLength) {
      return send(
        limits.batchLength === 0
          ? errorText(null, -32005, 'Batched requests are not supported by this server')
          : errorText(null, -32010, 'The batch request was too large', limits.batchLength),
      )
    }
    let copies = 1
    const replies = await Promise.all([message].flat().map((call) => replyTo(session, call, () => (copies = 2))))
    // A batch travels in one message, so it is lost as a whole.
    if (replies.some(({ result }) => result === LOST)) return
    while (copies-- > 0) send(responseText(replies, Array.isArray(message), limits))
    for (const { result } of replies) session.release(result)
  }

  const server = createServer((request, response) => {
    if (request.method !== 'POST') return void response.writeHead(405).end('Use POST or a WebSocket.\n')
    const send = (reply: string): void => {
      if (!response.headersSent) response.writeHead(200, { 'content-type': 'application/json' }).end(reply)
    }
    text(request)
      .then((body) => handle(new Session(view), body, send))
      .catch(() => response.destroy())
  })
  const port = await listenLocally(server, wantedPort)

  const sockets = new WebSocketServer({ server })
  sockets.on('connection', (socket) => {
    const session = new Session(view, (message) => socket.send(JSON.stringify(message)))
    sessions.add(session)
    socket.on('message', (data) => {
      handle(session, String(data), (reply) => socket.send(reply)).catch(() => socket.terminate())
    })
    socket.on('error', () => socket.terminate())
    socket.on('close', () => {
      session.close()
      sessions.delete(session)
    })
  })

  function closeSockets(): void {
    for (const socket of sockets.clients) socket.terminate()
    server.closeAllConnections()
  }

  return {
    url: `ws://127.0.0.1:${port}`,
    httpUrl: `http://127.0.0.1:${port}`,
    port,
    lag: (blocks) => void (view.lag = blocks),
    limit: (wanted) => void Object.assign(limits, wanted),
    closeSockets,
    silenceSubscriptions: () => sessions.forEach((session) => session.silence()),
    close() {
      closeSockets()
      sockets.close()
      return closeServer(server)
    },
  }
}

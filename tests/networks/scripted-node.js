const http = require('node:http')
const { json } = require('node:stream/consumers')
const { gzipSync } = require('node:zlib')
const { WebSocketServer } = require('ws')

const NOTIFICATIONS = { chain_subscribeFinalizedHeads: 'chain_finalizedHead', chain_subscribeNewHeads: 'chain_newHead' }

const hashOf = (chain, height) => `0x${chain}${height.toString(16).padStart(62, '0')}`

/**
 * A node that misbehaves to order, over WebSocket and HTTP on one port. Tests set its fields:
 * `chain` (two hex digits), `finalized`, `hung`, `mute` (no notifications), `status` (an HTTP error), `noBatches`, `gzip`,
 * and `on[method]`, which returns a result or throws a JSON-RPC error. The method `who` returns its name.
 */
async function startNode(name, fields = {}) {
  const node = { chain: 'aa', finalized: 10, on: {}, seen: [], connections: 0, sockets: new Set(), ...fields }
  const subscribers = []
  const methods = {
    who: () => name,
    chain_getBlockHash: (height = node.finalized + 2) => hashOf(node.chain, height),
    chain_getFinalizedHead: () => hashOf(node.chain, node.finalized),
    chain_getHeader: (hash) => ({
      number: `0x${hash.slice(-8)}`,
      parentHash: hashOf(hash.slice(2, 4), parseInt(hash.slice(-8), 16) - 1),
    }),
  }

  async function answer({ id, method, params = [] }, socket) {
    node.seen.push(method)
    if (node.hung) await new Promise(() => {})
    try {
      const handler = node.on[method] ?? methods[method]
      if (handler) return { id, result: await handler(...params) }
      if (!socket || !NOTIFICATIONS[method]) throw { code: -32601, message: 'Method not found' }
      return { id, result: String(subscribers.push({ socket, method: NOTIFICATIONS[method] })) }
    } catch (error) {
      return { id, error }
    }
  }

  const server = http.createServer(async (request, response) => {
    const body = await json(request).catch(() => undefined)
    if (!body) return
    node.authorization = request.headers.authorization
    if (node.status) return response.writeHead(node.status).end(`no: ${request.url}`)
    if (!Array.isArray(body)) return response.end(JSON.stringify(await answer(body)))
    if (node.noBatches) return response.end('{"id":null,"error":{"code":-32005,"message":"No batches"}}')
    // JSON-RPC lets a batch be answered in any order.
    const text = JSON.stringify((await Promise.all(body.map((each) => answer(each)))).reverse())
    if (node.gzip) response.setHeader('content-encoding', 'gzip')
    response.end(node.gzip ? gzipSync(text) : text)
  })
  const sockets = new WebSocketServer({ noServer: true })
  server.on('connection', (socket) => {
    node.connections++
    node.sockets.add(socket.on('close', () => node.sockets.delete(socket)).on('error', () => {}))
    if (node.down) socket.destroy()
  })
  server.on('upgrade', (request, raw, head) => {
    node.authorization = request.headers.authorization
    if (node.hung) return raw.resume().on('end', () => raw.destroy())
    if (node.status) return raw.end(`HTTP/1.1 ${node.status} No\r\n\r\n`)
    sockets.handleUpgrade(request, raw, head, (socket) => {
      socket.on('message', async (text) => socket.send(JSON.stringify(await answer(JSON.parse(text), socket))))
    })
  })
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))

  node.host = `127.0.0.1:${server.address().port}`
  node.count = (method) => node.seen.filter((each) => each === method).length
  node.drop = () => node.sockets.forEach((socket) => socket.destroy())
  node.crash = () => {
    node.down = true
    node.drop()
  }
  node.advance = () => {
    node.finalized++
    if (!node.mute) for (const { socket, method } of subscribers) socket.send(JSON.stringify({ method, params: {} }))
  }
  node.stop = () => {
    node.drop()
    return new Promise((resolve) => server.close(resolve))
  }
  return node
}

/** A logger that keeps its lines. */
function recordingLog() {
  const log = { lines: [], warnings: [] }
  for (const level of ['debug', 'info', 'warn', 'error']) {
    log[level] = (line) => {
      log.lines.push(line)
      if (level === 'warn') log.warnings.push(line)
    }
  }
  return log
}

module.exports = { hashOf, recordingLog, startNode }

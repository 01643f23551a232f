const http = require('node:http')
const { json } = require('node:stream/consumers')
const { WebSocket, WebSocketServer } = require('ws')

const RATE_LIMITED = { code: -32999, message: 'RPC rate limit exceeded' }

/**
 * What a provider puts in front of its nodes, over HTTP and WebSocket. `hosts` are the nodes. Tests set its fields:
 * - `pick()` chooses the node for a request or a new socket, and with `splits` for each part of a batch.
 * - `limit` is how many calls it takes in any `windowMs`. It turns the rest down as `refusal` says: `status` (HTTP 429,
 *   with `retryAfter` if that is set), `error` (Substrate's own, for each call) or `anonymous` (one error with no id).
 * - `refuse(call)` may return a JSON-RPC error to answer with.
 */
async function startProvider(hosts, fields = {}) {
  const provider = {
    pick: () => 0,
    limit: Infinity,
    windowMs: 1000,
    refusal: 'error',
    taken: [],
    refused: [],
    ...fields,
  }
  const agent = new http.Agent({ keepAlive: true })

  function admits(calls) {
    const now = performance.now()
    const recent = provider.limit === Infinity ? [] : provider.taken.filter((at) => at > now - provider.windowMs)
    const fits = recent.length + calls <= provider.limit
    provider[fits ? 'taken' : 'refused'].push(...Array(calls).fill(now))
    return fits
  }

  function ownReply(call) {
    if (provider.refusal === 'error' && !admits(1)) return { id: call.id, error: RATE_LIMITED }
    const error = provider.refuse?.(call)
    return error && { id: call.id, error }
  }

  const forward = (host, call) =>
    new Promise((resolve, reject) =>
      http.request(`http://${host}`, { method: 'POST', agent }, resolve).on('error', reject).end(JSON.stringify(call)),
    ).then(json)

  async function serve(request, response) {
    const body = await json(request)
    const calls = [body].flat()
    if (provider.refusal !== 'error' && !admits(calls.length)) {
      if (provider.refusal === 'anonymous') return response.end(JSON.stringify({ id: null, error: RATE_LIMITED }))
      return response.writeHead(429, provider.retryAfter ? { 'retry-after': provider.retryAfter } : {}).end()
    }
    const chosen = provider.splits ? undefined : provider.pick()
    const replies = await Promise.all(
      calls.map((call) => ownReply(call) ?? forward(hosts[chosen ?? provider.pick()], call)),
    )
    response.end(JSON.stringify(Array.isArray(body) ? replies : replies[0]))
  }

  const server = http.createServer((request, response) => serve(request, response).catch(() => response.destroy()))
  const sockets = new WebSocketServer({ server }).on('connection', (socket) => {
    const node = new WebSocket(`ws://${hosts[provider.pick()]}`)
    const open = new Promise((resolve) => node.on('open', resolve))
    node.on('message', (data) => socket.send(String(data)))
    for (const event of ['close', 'error']) {
      node.on(event, () => socket.terminate())
      socket.on(event, () => node.terminate())
    }
    socket.on('message', (data) => {
      const isOver = provider.refusal === 'anonymous' && !admits(1)
      const reply = isOver ? { id: null, error: RATE_LIMITED } : ownReply(JSON.parse(data))
      if (reply) socket.send(JSON.stringify(reply))
      else open.then(() => node.send(String(data)))
    })
  })
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))

  provider.host = `127.0.0.1:${server.address().port}`
  provider.drop = () => sockets.clients.forEach((socket) => socket.terminate())
  provider.stop = () => {
    provider.drop()
    agent.destroy()
    server.closeAllConnections()
    return new Promise((resolve) => server.close(resolve))
  }
  return provider
}

module.exports = { startProvider }

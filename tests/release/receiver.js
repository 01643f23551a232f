const { once } = require('node:events')
const { createServer } = require('node:http')
const { text } = require('node:stream/consumers')

/** A webhook receiver that keeps what it takes. While `down` is set, it takes nothing. */
async function startReceiver() {
  const receiver = { taken: [], down: false }
  const server = createServer(async (request, response) => {
    const body = await text(request).catch(() => undefined)
    if (receiver.down || !body) return response.writeHead(503).end()
    receiver.taken.push({ method: request.method, headers: request.headers, body, event: JSON.parse(body) })
    response.end()
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return Object.assign(receiver, {
    url: `http://127.0.0.1:${server.address().port}`,
    stop: () => server.close().closeAllConnections(),
  })
}

module.exports = { startReceiver }

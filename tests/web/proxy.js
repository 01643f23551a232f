const { once } = require('node:events')
const { createServer, request: send } = require('node:http')
const { pipeline } = require('node:stream')

/** A reverse proxy that hands `/shop/…` to `proxy.target`, with the prefix or without. Nothing else gets through. */
async function startProxy({ strips }) {
  const sockets = new Set()
  const proxy = { refused: [], upgrades: 0 }

  function onward({ url, method, headers }) {
    if (!url.startsWith('/shop/')) return void proxy.refused.push(url)
    return send(proxy.target + (strips ? url.slice('/shop'.length) : url), { method, headers, agent: false })
  }

  const server = createServer((request, response) => {
    const upstream = onward(request)
    if (!upstream) return response.writeHead(404).end()
    upstream.on('response', (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers)))
    request.pipe(upstream.on('error', () => response.destroy()))
  })
  server.on('connection', (socket) => sockets.add(socket))
  server.on('upgrade', (request, socket) => {
    const upstream = onward(request)
    if (!upstream) return socket.destroy()
    upstream.on('upgrade', ({ headers }, joined) => {
      proxy.upgrades++
      const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`)
      socket.write(`HTTP/1.1 101 Switching Protocols\r\n${lines.join('')}\r\n`)
      pipeline(socket, joined, socket, () => joined.destroy())
    })
    upstream.on('error', () => socket.destroy()).end()
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')

  return Object.assign(proxy, {
    url: `http://127.0.0.1:${server.address().port}/shop`,
    stop() {
      for (const socket of sockets) socket.destroy()
      server.close()
    },
  })
}

module.exports = { startProxy }

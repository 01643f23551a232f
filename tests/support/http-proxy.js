const { once } = require('node:events')
const http = require('node:http')
const net = require('node:net')

const CREDENTIALS = ['me', 'open sesame']

/**
 * A forward proxy with a password. `hide(url)` gives a URL for the same loopback server that works only through the
 * proxy, which refuses every other. `carried` has the name of each one that it was asked for, and `bypassed` the name of
 * each that was tried directly.
 */
async function startHttpProxy() {
  const [targets, carried, bypassed, sockets, servers] = [new Map(), new Set(), new Set(), new Set(), []]
  const kept = (socket) => sockets.add(socket.on('error', () => socket.destroy())) && socket

  async function listening(server) {
    servers.push(server.on('connection', kept))
    await once(server.listen(0, '127.0.0.1'), 'listening')
    return `127.0.0.1:${server.address().port}`
  }

  function portFor({ headers }, host) {
    const target = headers['proxy-authorization'] === `Basic ${btoa(CREDENTIALS.join(':'))}` && targets.get(host)
    if (target) carried.add(target.name)
    return target?.port
  }

  const server = http.createServer((request, response) => {
    const { host, pathname, search } = new URL(request.url, 'http://127.0.0.1')
    const port = portFor(request, host)
    if (!port) return response.writeHead(407).end()
    const { method, headers } = request
    const onward = http.request({ host: '127.0.0.1', port, path: pathname + search, method, headers, agent: false })
    onward.on('response', (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers)))
    request.pipe(onward.on('error', () => response.destroy()))
  })
  server.on('connect', (request, socket) => {
    if (proxy.isSilent) return
    const port = portFor(request, request.url)
    if (!port) return socket.end('HTTP/1.1 407 Proxy Authentication Required\r\n\r\n')
    socket.write('HTTP/1.1 200 OK\r\n\r\n')
    socket.pipe(kept(net.connect(port, '127.0.0.1'))).pipe(socket)
  })

  const proxy = {
    url: `http://${CREDENTIALS.map(encodeURIComponent).join(':')}@${await listening(server)}`,
    carried,
    bypassed,
    isSilent: false,
    async hide(name, url) {
      const host = await listening(net.createServer((socket) => bypassed.add(name) && socket.destroy()))
      targets.set(host, { name, port: Number(new URL(url).port) })
      return url.replace(new URL(url).host, host)
    },
    stop() {
      for (const each of servers) each.close()
      for (const socket of sockets) socket.destroy()
    },
  }
  return proxy
}

module.exports = { startHttpProxy }

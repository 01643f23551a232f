const { once } = require('node:events')
const { connect, createServer } = require('node:net')

/**
 * A TCP proxy in front of the database at `url`. A connection that it silences passes nothing more in either
 * direction, not even that one side has hung up, as when a firewall forgets it.
 */
async function startPostgresProxy(url) {
  const target = new URL(url)
  const links = new Set()
  let trap

  const server = createServer({ allowHalfOpen: true }, (near) => {
    const far = connect({ port: Number(target.port), host: target.hostname, allowHalfOpen: true })
    const link = { near, far, silent: proxy.down }
    links.add(link)
    near.on('data', (data) => {
      if (link.silent) return
      if (trap?.pattern.test(data.toString('latin1'))) {
        const { deliver, sprung } = trap
        trap = undefined
        link.silent = true
        far.write(deliver(data))
        return sprung()
      }
      far.write(data)
    })
    far.on('data', (data) => link.silent || near.write(data))
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      from.setNoDelay().on('error', () => link.silent || to.destroy())
      from.on('end', () => link.silent || to.end())
    }
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')

  const proxy = {
    url: Object.assign(new URL(url), { port: server.address().port }).href,
    /** While true, new connections are silent from the start. */
    down: false,
    /**
     * Silences the next connection that sends something like `pattern`, and resolves then. `deliver` says how much of
     * those last bytes the server still gets: by default all, so that only the answer is lost.
     */
    silenceAt: (pattern, deliver = (data) => data) => new Promise((sprung) => (trap = { pattern, deliver, sprung })),
    silenceAll: () => links.forEach((link) => (link.silent = true)),
    async stop() {
      for (const { near, far } of links) [near, far].forEach((socket) => socket.destroy())
      await once(server.close(), 'close')
    },
  }
  return proxy
}

module.exports = { startPostgresProxy }

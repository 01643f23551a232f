const { spawn } = require('node:child_process')
const { once } = require('node:events')
const { writeFileSync } = require('node:fs')
const { join } = require('node:path')
const { freePort } = require('../../lib/support/ports')
const { tempFolder } = require('./folders')
const { findInstalled } = require('./installed')
const { until } = require('./wait')

/** PgBouncer in front of the database at `url`, with every setting but its addresses and its mode as shipped. */
async function startPgBouncer(url, mode) {
  const { hostname, port: serverPort, username, password } = new URL(url)
  const [dir, port] = [tempFolder(), await freePort()]
  writeFileSync(join(dir, 'users'), `"${username}" "${password}"\n`)
  const settings = [
    '[databases]',
    `* = host=${hostname} port=${serverPort}`,
    '[pgbouncer]',
    'listen_addr = 127.0.0.1',
    `listen_port = ${port}`,
    'unix_socket_dir =',
    'auth_type = md5',
    `auth_file = ${join(dir, 'users')}`,
    `pool_mode = ${mode}`,
  ]
  writeFileSync(join(dir, 'pgbouncer.ini'), settings.join('\n'))
  const user = process.getuid() === 0 ? ['--user=nobody'] : []
  const child = spawn(findInstalled('pgbouncer'), [...user, join(dir, 'pgbouncer.ini')], {
    stdio: ['ignore', 'ignore', 'pipe'],
  })
  const gone = once(child, 'exit')
  let output = ''
  child.stderr.on('data', (data) => (output += data))
  await until(() => output.includes('process up') || child.exitCode !== null)
  if (child.exitCode !== null) throw new Error(`PgBouncer did not start:\n${output}`)
  return {
    url: Object.assign(new URL(url), { port }).href,
    async stop() {
      child.kill('SIGKILL')
      await gone
    },
  }
}

module.exports = { startPgBouncer }

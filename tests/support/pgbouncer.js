const { spawn } = require('node:child_process')
const { once } = require('node:events')
const { existsSync, writeFileSync } = require('node:fs')
const { delimiter, join } = require('node:path')
const { freePort } = require('../../lib/support/ports')
const { tempFolder } = require('./folders')
const { until } = require('./wait')

const program = [...process.env.PATH.split(delimiter), '/usr/sbin']
  .map((dir) => join(dir, 'pgbouncer'))
  .find((path) => existsSync(path))

/** `describe`, for tests that need PgBouncer. Without it they are skipped aloud, and in CI they fail. */
function describeWithPgBouncer(name, body) {
  if (program) return describe(name, body)
  const missing = `pgbouncer is not installed (apt-get install pgbouncer), so "${name}" cannot be tested.`
  if (process.env.CI === 'true') return test(name, () => Promise.reject(new Error(missing)))
  process.stderr.write(`SKIPPED: ${missing}\n`)
  describe.skip(name, body)
}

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
  const child = spawn(program, [...user, join(dir, 'pgbouncer.ini')], { stdio: ['ignore', 'ignore', 'pipe'] })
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

module.exports = { describeWithPgBouncer, startPgBouncer }

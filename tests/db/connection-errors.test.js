const { execFileSync } = require('node:child_process')
const { chownSync, readFileSync, statSync, writeFileSync } = require('node:fs')
const { join } = require('node:path')
const { loadConfig } = require('../../lib/config')
const { openDatabase, startEmbeddedPostgres } = require('../../lib/db')
const { openReadPool } = require('../../lib/api/graphql/reader')
const { openPendingDatabase } = require('../../lib/api/graphql/pending/database')
const { freePort } = require('../../lib/support/ports')
const { freshDatabase } = require('../support/database')
const { tempFolder } = require('../support/folders')
const { describeWith } = require('../support/installed')
const { until } = require('../support/wait')

const changed = (url, parts) => Object.assign(new URL(url), parts).href

/** Opens the squid's database and the API's pool as these settings say. Returns the error's message, or "opened". */
async function attempt(env) {
  try {
    const db = await openDatabase(loadConfig({ env, envFile: false }).storage().db)
    await openReadPool(db, 1, { statementMs: 30_000 })
      .then((api) => api.destroy())
      .finally(() => db.destroy())
    return 'opened'
  } catch (error) {
    return error.message
  }
}

describe('a connection that fails names the fix', () => {
  let url
  beforeAll(async () => ({ url } = await freshDatabase()))

  test.each([
    ['a wrong password', () => ({ password: 'wrong' }), 'Correct the user and password in DB_URL'],
    ['a missing database', () => ({ pathname: 'missing' }), 'Create that database'],
    ['a closed port', async () => ({ port: await freePort() }), 'Check that it is running, and DB_URL'],
    ['TLS asked of a server without it', () => ({ search: 'sslmode=require' }), 'take sslmode out of DB_URL'],
  ])('%s', async (_, parts, fix) => {
    expect(await attempt({ DB_URL: changed(url, await parts()) })).toContain(fix)
  })
})

describeWith('openssl', 'a server with TLS from a private authority', () => {
  const dir = tempFolder()
  const file = (name) => join(dir, name)
  let server, url

  function certify(name, commonName, ...more) {
    const key = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:prime256v1', '-nodes', '-keyout', `${name}.key`]
    const args = ['req', '-x509', ...key, '-out', `${name}.crt`, '-days', '2', '-subj', `/CN=${commonName}`, ...more]
    execFileSync('openssl', args, { cwd: dir, stdio: 'pipe' })
  }

  beforeAll(async () => {
    const signed = ['-CA', 'ca.crt', '-CAkey', 'ca.key']
    certify('ca', 'A private authority')
    certify('server', 'db', ...signed, '-addext', 'subjectAltName=IP:127.0.0.1')
    certify('client', 'postgres', ...signed)

    server = await startEmbeddedPostgres({ dir: file('postgres') })
    const cluster = file('postgres/cluster')
    const { uid, gid } = statSync(cluster)
    for (const name of ['ca.crt', 'server.crt', 'server.key']) {
      writeFileSync(join(cluster, name), readFileSync(file(name)), { mode: 0o600 })
      chownSync(join(cluster, name), uid, gid)
    }
    const rules = ['hostssl template1 all 127.0.0.1/32 cert', 'hostssl postgres all 127.0.0.1/32 scram-sha-256']
    const db = await openDatabase(server.connection)
    writeFileSync(join(cluster, 'pg_hba.conf'), rules.join('\n'))
    for (const setting of ['ssl = on', "ssl_ca_file = 'ca.crt'"]) await db.query(`ALTER SYSTEM SET ${setting}`)
    await db.query('SELECT pg_reload_conf()').finally(() => db.destroy())
    url = `${server.url}?sslmode=require`
    await until(async () => !(await attempt({ DB_URL: url })).includes('does not support SSL'))
  })
  afterAll(() => server?.stop())

  const trusting = { DB_SSL_CA_FILE: file('ca.crt') }

  test('an unknown authority names DB_SSL_CA_FILE, which mends it', async () => {
    expect(await attempt({ DB_URL: url })).toMatch(/self.signed certificate.*Set DB_SSL_CA_FILE/)
    expect(await attempt({ DB_URL: url, ...trusting })).toBe('opened')
    expect(await attempt({ DB_URL: url, DB_SSL_REJECT_UNAUTHORIZED: 'false' })).toBe('opened')
  })

  test('for the pending orders it names sslrootcert, which mends it', async () => {
    const pendingUrl = `${server.url}?sslmode=verify-full`
    await expect(openPendingDatabase(pendingUrl)).rejects.toThrow('Add sslrootcert=FILE to PENDING_ORDERS_DB')
    await (await openPendingDatabase(`${pendingUrl}&sslrootcert=${file('ca.crt')}`)).close()
  })

  test('a connection without TLS is told how to turn it on', async () => {
    expect(await attempt({ DB_URL: server.url })).toContain('Add sslmode=require to DB_URL')
  })

  test('a host name that the certificate lacks is named as the fault', async () => {
    const DB_URL = changed(url, { hostname: 'localhost' })
    expect(await attempt({ DB_URL, ...trusting })).toContain("a host name that the server's certificate lists")
  })

  test("a missing client certificate, or another's key, names DB_SSL_CERT_FILE and DB_SSL_KEY_FILE", async () => {
    const env = { DB_URL: changed(url, { pathname: 'template1' }), ...trusting }
    const withKey = (name) => attempt({ ...env, DB_SSL_CERT_FILE: file('client.crt'), DB_SSL_KEY_FILE: file(name) })
    expect(await attempt(env)).toContain('DB_SSL_CERT_FILE and DB_SSL_KEY_FILE')
    expect(await withKey('server.key')).toContain('DB_SSL_CERT_FILE and DB_SSL_KEY_FILE')
    expect(await withKey('client.key')).toBe('opened')
  })
})

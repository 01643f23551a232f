const { randomBytes } = require('node:crypto')
const { Client } = require('pg')
const { migrate, openDatabase, startEmbeddedPostgres } = require('../../lib/db')

const TEMPLATE = 'migrated'
const open = new Set()
let ownServer

function urlOf(serverUrl, database) {
  return Object.assign(new URL(serverUrl), { pathname: database }).href
}

async function administer(serverUrl, ...statements) {
  const client = new Client(serverUrl)
  await client.connect()
  try {
    for (const statement of statements) await client.query(statement)
  } finally {
    await client.end()
  }
}

/** A throwaway Postgres holding a migrated template. It ends with this process, if not stopped before. */
async function startTestServer() {
  const server = await startEmbeddedPostgres({ bin: process.env.POSTGRES_BIN })
  await administer(server.url, `CREATE DATABASE ${TEMPLATE}`)
  const db = await openDatabase({ url: urlOf(server.url, TEMPLATE) })
  await migrate(db).finally(() => db.destroy())
  return server
}

/**
 * A new database, migrated unless told otherwise. Under jest it is on the run's one server, and is dropped after
 * the test file. Elsewhere the first call starts a server; call `closeDatabases()` at the end.
 */
async function freshDatabase({ migrated = true } = {}) {
  const serverUrl = process.env.TEST_POSTGRES_URL ?? (await (ownServer ??= startTestServer())).url
  const name = `test_${randomBytes(8).toString('hex')}`
  await administer(serverUrl, `CREATE DATABASE ${name} TEMPLATE ${migrated ? TEMPLATE : 'template0'}`)
  const url = urlOf(serverUrl, name)
  const db = await openDatabase({ url })

  async function drop() {
    if (!open.delete(drop)) return
    // Dropping first ends any transaction left open, for which closing the pool would wait.
    await administer(
      serverUrl,
      `ALTER DATABASE ${name} ALLOW_CONNECTIONS false`,
      `SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '${name}'`,
      `DROP DATABASE ${name}`,
    )
    if (db.isInitialized) await db.destroy()
  }
  open.add(drop)
  return { db, connection: { url }, url, drop }
}

async function closeDatabases() {
  await Promise.all([...open].map((drop) => drop()))
  await (await ownServer)?.stop()
  ownServer = undefined
}

// Found by tests/support/environment.js, which then need not load this file for tests that have no database.
globalThis.closeTestDatabases = closeDatabases

module.exports = { administer, closeDatabases, freshDatabase, startTestServer }

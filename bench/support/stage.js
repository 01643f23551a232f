const { migrate, openDatabase, startEmbeddedPostgres } = require('../../lib/db')
const { openStoreDatabase } = require('../../lib/invoices/store')
const { createShutdown } = require('../../lib/support/shutdown')
const { tempFolder } = require('../../tests/support/folders')
const { startChild } = require('./child')

/** Runs `work` with ways to start processes and databases, and ends them all afterwards. */
async function onStage(work) {
  const shutdown = createShutdown(console.error)
  let postgres
  let databases = 0

  // The server that `seller-squid run` starts: default settings, and every commit flushed to disk.
  async function startPostgres() {
    const server = await startEmbeddedPostgres({ dir: tempFolder() })
    shutdown.add(server.stop)
    const admin = await openDatabase(server.connection)
    shutdown.add(() => admin.destroy())
    return { url: server.url, admin }
  }

  async function createDatabase(open) {
    const server = await (postgres ??= startPostgres())
    const name = `bench_${++databases}`
    await server.admin.query(`CREATE DATABASE ${name}`)
    const url = Object.assign(new URL(server.url), { pathname: name }).href
    const db = await open({ url })
    const close = async () => db.isInitialized && db.destroy()
    shutdown.add(close)
    // Dropping it keeps its vacuuming and its checkpoint out of the next run.
    return { db, url, drop: () => close().then(() => server.admin.query(`DROP DATABASE ${name} WITH (FORCE)`)) }
  }

  const stage = {
    async child(name, env) {
      const child = await startChild(name, env)
      shutdown.add(child.stop)
      return child
    },

    /** An empty, migrated database. */
    async database() {
      const database = await createDatabase(openDatabase)
      await migrate(database.db)
      return database
    },

    emptyDatabase: () => createDatabase(openDatabase),

    /** An empty invoice store's database, on the same server. */
    store: () => createDatabase(openStoreDatabase),
  }
  return work(stage).finally(shutdown.run)
}

module.exports = { onStage }

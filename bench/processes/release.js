// The first release's processor, as its own benchmark started it, on a database that it migrates.
const { join } = require('node:path')

const load = (path) => require(join(process.env.RELEASE_DIR, path))
const { migrate, openDatabase } = load('lib/db')

openDatabase({ url: process.env.DB_URL }).then(async (db) => {
  await migrate(db)
  await db.destroy()
  load('bench/processes/processor')
})

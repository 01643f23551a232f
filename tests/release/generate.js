// Writes down what a built release stores and offers. See README.md.
const { execFileSync } = require('node:child_process')
const { mkdirSync, writeFileSync } = require('node:fs')
const { join, resolve } = require('node:path')
const { parseArgs } = require('node:util')
const Sqlite = require('better-sqlite3')
const { tempFolder } = require('../support/folders')
const { listDataFolder } = require('./data-folder')
const { stage } = require('./stage')

const USAGE = 'Usage: node tests/release/generate.js BUILT_RELEASE [--contract-only] [--data-dir NEW_FOLDER]'

/** Plain SQL that any supported Postgres can run, with an empty line after each statement. */
function dumpPostgres(url) {
  const options = ['--no-owner', '--no-privileges', '--rows-per-insert=1000']
  const lines = execFileSync('pg_dump', [...options, url], { encoding: 'utf8' }).split('\n')
  const statements = lines.filter((line) => !/^(--|\\|SET |SELECT pg_catalog.set_config|$)/.test(line))
  // A function's body, between `$$` and `$$`, stays as it is.
  return `${statements.join('\n').replace(/\$\$.*?\$\$|;\n/gs, (part) => (part === ';\n' ? ';\n\n' : part))}\n`
}

function dumpSqlite(file) {
  const db = new Sqlite(file)
  const statements = [`PRAGMA journal_mode = ${db.pragma('journal_mode', { simple: true })}`]
  const objects = db.prepare(`SELECT type, name, sql FROM sqlite_master WHERE name NOT LIKE 'sqlite_%'`).all()
  for (const { type, name, sql } of objects) {
    statements.push(sql)
    if (type !== 'table') continue
    const quoted = db.pragma(`table_info(${name})`).map((column) => `quote("${column.name}")`)
    const rows = db.prepare(`SELECT ${quoted} FROM ${name}`).raw().all()
    statements.push(...rows.map((row) => `INSERT INTO ${name} VALUES (${row.join(', ')})`))
  }
  db.close()
  return `${statements.join(';\n')};\n`
}

/** JSON with one line for each value at `depth`. */
function json(value, depth, indent = '') {
  if (depth === 0 || typeof value !== 'object')
    return JSON.stringify(value, (_, each) => (typeof each === 'bigint' ? String(each) : each))
  const [open, close] = Array.isArray(value) ? '[]' : '{}'
  const lines = Object.entries(value)
    .filter(([, item]) => item !== undefined)
    .map(([key, item]) => `${indent}  ${open === '{' ? `"${key}": ` : ''}${json(item, depth - 1, `${indent}  `)}`)
  return `${open}\n${lines.join(',\n')}\n${indent}${close}`
}

async function writeFixture(release, dataDir, write) {
  const embed = (name) => require(join(release, 'lib/db')).startEmbeddedPostgres({ dir: join(dataDir, name) })
  const [index, store] = await Promise.all(['postgres', 'invoices'].map(embed))
  let shop
  try {
    const staged = await stage(release, { dataDir, dbUrl: index.url, storeUrl: store.url })
    shop = staged.shop
    write('chains.json', `${json(staged.chains, 3)}\n`)
    write('postgres.sql', dumpPostgres(index.url))
    write('sqlite.sql', dumpSqlite(join(dataDir, 'pending-orders.sqlite')))
    const options = { cwd: dataDir, env: { ...shop.env, DATA_DIR: dataDir, STARKNET_RPC_URL: 'http://127.0.0.1:1' } }
    const bin = join(release, 'bin/seller-squid.js')
    const exported = (...args) => execFileSync(process.execPath, [bin, 'export', '--json', ...args], options)
    write('export.jsonl', exported())
    write('invoices.sql', dumpPostgres(store.url))
    write('backup.jsonl', staged.backup)
    write('export-invoices.jsonl', exported('--invoices'))
  } finally {
    await Promise.all([index.stop(), store.stop()])
  }
  write('shop.json', `${json({ ...shop, dataFolder: listDataFolder(dataDir) }, 3)}\n`)
}

async function main() {
  const { values, positionals } = parseArgs({
    options: { 'contract-only': { type: 'boolean' }, 'data-dir': { type: 'string' } },
    allowPositionals: true,
  })
  if (positionals.length !== 1) throw new Error(USAGE)
  const release = resolve(positionals[0])
  const { version } = require(join(release, 'package.json'))
  const folder = join(__dirname, version)
  mkdirSync(folder, { recursive: true })
  const write = (file, contents) => writeFileSync(join(folder, file), contents)

  if (!values['contract-only']) await writeFixture(release, resolve(values['data-dir'] ?? tempFolder()), write)
  const { schema, facts } = await require('./observe').observe(release, version)
  write('schema.graphql', schema)
  write('contract.json', `${json(facts, 2)}\n`)
  await require('../support/database').closeDatabases()
}

main().catch((error) => {
  console.error(error)
  process.exit(1)
})

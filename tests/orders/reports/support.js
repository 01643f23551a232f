const { spawn } = require('node:child_process')
const { once } = require('node:events')
const { openDesk } = require('../../../lib/orders/reports/desk')
const { reconcile } = require('../../../lib/ops/reconcile')
const { calls } = require('../../../lib/sandbox')
const { silentLog } = require('../../../lib/support/log')
const { createShutdown } = require('../../../lib/support/shutdown')
const { BIN, createShell, envFor } = require('../../support/cli')
const { freshDatabase } = require('../../support/database')
const { until } = require('../../support/wait')

/** The command line of an operator who has the settings and the database, but neither signing key. */
function operatorOf(shop, settings) {
  const shell = createShell()
  const env = { ...envFor(shop.network), DB_URL: shop.url, HOST_EXPLORER_URL: 'off', ...settings }
  delete env.SELLER_PAYER_SURI
  delete env.HOST_REGISTRAR_SURI
  const start = (args) =>
    spawn(process.execPath, [BIN, ...args], { cwd: shell.cwd, env: { PATH: process.env.PATH, ...env } })

  return {
    start,
    run: (...args) => shell.run(args, { env }),
    /** Runs a command with its standard output sent to a file. */
    into: (file, ...args) =>
      shell.startProgram('sh', ['-c', `"$@" > ${file}`, 'sh', process.execPath, BIN, ...args], { env }).ended,
    /** Runs a command with this on its standard input. */
    async answering(input, ...args) {
      const child = start(args)
      let stderr = ''
      child.stderr.on('data', (text) => (stderr += text))
      child.stdin.end(input)
      const [code] = await once(child, 'close')
      return { code, stderr }
    },
  }
}

/** Waits for the one payment that meets `where`, which is SQL over the ledger `p` and its transfer `t`. */
async function paymentWhere({ db }, where, ...params) {
  const sql = `SELECT p.*, t.extrinsic_hash FROM payment p JOIN transfer t ON t.id = p.id WHERE ${where}`
  return until(async () => (await db.query(sql, params))[0], { what: `a payment with ${where} (${params})` })
}

/** Sends money to the treasury with no remark. */
function donate(shop, from, amount) {
  shop.seller.submit(from.id, calls.transfer(shop.accounts.treasury.id, amount))
}

/** What `reconcile` finds, without the cost of a process and a Postgres of its own. */
async function reconciled({ db, settings }, options) {
  const scratch = await freshDatabase()
  const shutdown = createShutdown(() => {})
  try {
    const desk = await openDesk(db, settings)
    return await reconcile({ desk, scratch: scratch.db, shutdown, log: silentLog, ...options })
  } finally {
    await shutdown.run()
    await scratch.drop()
  }
}

module.exports = { donate, operatorOf, paymentWhere, reconciled }

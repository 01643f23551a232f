const { spawn } = require('node:child_process')
const { once } = require('node:events')
const { loadConfig } = require('../../lib/config')
const { hasHost } = require('../../lib/config/settings')
const { silentLog } = require('../../lib/support/log')
const { createShutdown } = require('../../lib/support/shutdown')
const { BIN, envFor } = require('./cli')
const { tempFolder } = require('./folders')
const { MERCHANT_KEY } = require('./invoices')

/** The command line of an invoice shop's operator, who has no signing key unless `settings` gives one. */
function operatorOf(shop, settings) {
  const cwd = tempFolder()
  const hosted = Object.entries(envFor(shop.network)).filter(([name]) => !name.endsWith('_SURI'))
  const kept = hasHost(shop.settings) ? hosted : hosted.filter(([name]) => name.startsWith('SELLER_'))
  const env = {
    HOST_CHAIN: 'off',
    ...Object.fromEntries(kept),
    DB_URL: shop.url,
    INVOICES_DB: shop.storeUrl,
    MERCHANT_KEYS: MERCHANT_KEY,
    RATES: 'DOT/USD:4',
    SELLER_ASSETS: 'USDT:1984,USDC:1337',
    INVOICES_PER_SECOND: '50',
    PUBLIC_URL: 'https://shop.example/pay',
    ...settings,
  }

  async function answering(input, ...args) {
    const child = spawn(process.execPath, [BIN, ...args], { cwd, env: { PATH: process.env.PATH, ...env } })
    const output = { stdout: '', stderr: '' }
    for (const name of Object.keys(output)) child[name].setEncoding('utf8').on('data', (text) => (output[name] += text))
    child.stdin.end(input)
    const [code] = await once(child, 'close')
    return { code, ...output }
  }

  /**
   * Runs a command in this process, on the shop's own connections, which costs far less.
   * Gives what it prints, or rejects with its error.
   */
  async function call(command, args, options = {}) {
    const [shutdown, lines] = [createShutdown(() => {}), []]
    const config = loadConfig({ env, envFile: false })
    const context = {
      config,
      settings: config.settings,
      log: silentLog,
      shutdown,
      signal: new AbortController().signal,
      database: async () => shop.db,
      invoices: async () => shop.store,
      print: (line) => lines.push(line),
    }
    const stderr = jest.spyOn(process.stderr, 'write').mockReturnValue(true)
    try {
      const { run } = require(`../../lib/cli/${command}`)
      await run(context, args, { limit: '50', ...options })
      return lines.join('\n')
    } finally {
      stderr.mockRestore()
      await shutdown.run()
    }
  }

  return { cwd, answering, call, run: (...args) => answering('', ...args) }
}

module.exports = { operatorOf }

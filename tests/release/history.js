// Brings back a stored shop's surroundings: its chains, its clock and its webhook receiver.
const { mkdirSync, readFileSync } = require('node:fs')
const { join } = require('node:path')
const Sqlite = require('better-sqlite3')
const { createHostChain, createSellerChain } = require('../../lib/sandbox')
const { createShell, ROOT } = require('../support/cli')
const { freshDatabase } = require('../support/database')
const { until } = require('../support/wait')
const { startReceiver } = require('./receiver')

const FIRST_RELEASE = join(__dirname, '0.1.0')
const DOWNTIME_MS = 15 * 60_000
const BLOCK_MS = 150
const UNIT = 10n ** 10n

/** The files that generate.js wrote for a release. */
function readFixture(folder = FIRST_RELEASE) {
  const read = (file) => readFileSync(join(folder, file), 'utf8')
  return { ...JSON.parse(read('shop.json')), chains: JSON.parse(read('chains.json')), read }
}

const jsonLines = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))

async function replay(create, { options, blocks }, clock) {
  const balances = Object.fromEntries(Object.entries(options.balances).map(([id, free]) => [id, BigInt(free)]))
  const chain = await create({ ...options, balances, clock })
  for (const { timestamp, hash, sent } of blocks) {
    for (const { bytes, from, call } of sent) {
      if (bytes) chain.submitSigned(bytes)
      else chain.submit(from, call)
    }
    if (chain.produceBlock({ timestamp }).hash !== hash) {
      throw new Error(`The sandbox no longer builds block ${chain.height} of the stored history byte for byte.`)
    }
  }
  await chain.listen()
  return chain
}

/** A database on the tests' server that holds just what the release stored. */
async function restorePostgres(fixture) {
  const database = await freshDatabase({ migrated: false })
  await database.db.query(fixture.read('postgres.sql'))
  return database
}

function restoreSqlite(fixture, dataDir) {
  mkdirSync(dataDir, { recursive: true })
  new Sqlite(join(dataDir, 'pending-orders.sqlite')).exec(fixture.read('sqlite.sql')).close()
}

/** The world a quarter of an hour after the shop stopped. The commands are those of the package at `root`. */
async function restoreWorld(fixture, { root = ROOT, env: more } = {}) {
  const shift = fixture.stoppedAt + DOWNTIME_MS - Date.now()
  const clock = { now: () => Date.now() + shift }
  const chains = {
    seller: await replay(createSellerChain, fixture.chains.seller, clock),
    host: await replay(createHostChain, fixture.chains.host, clock),
  }
  const receiver = await startReceiver()
  const shell = createShell()
  const env = {
    ...fixture.env,
    SELLER_RPC_URL: chains.seller.url,
    HOST_RPC_URL: chains.host.url,
    WEBHOOK_URL: receiver.url,
    NODE_OPTIONS: `--require ${JSON.stringify(require.resolve('./shift-clock'))}`,
    TEST_CLOCK_SHIFT_MS: String(shift),
    ...more,
  }
  const start = (args, options = { env }) =>
    shell.startProgram(process.execPath, [join(root, 'bin', 'seller-squid.js'), ...args], options)

  /** What a command prints. It must succeed. */
  async function output(args, options) {
    const { code, stdout, stderr } = await start(args, options).ended
    if (code !== 0) throw new Error(`${args.join(' ')} exited with ${code}:\n${stdout}${stderr}`)
    return stdout
  }

  async function serve(command) {
    const service = start([command])
    const [, graphql, web] = await service.says(/"graphql":"(.*?)","web":"(.*?)"/)
    return { graphql, web, stop: service.stop }
  }

  /** Funds both signers, and lets the chains go on. The transactions that were in flight land first, unless `lost`. */
  function resumeChains({ lost = false } = {}) {
    for (const [side, chain] of Object.entries(chains)) {
      if (!lost) chain.submitSigned(fixture.chains[side].inFlight)
      chain.produceBlock()
      chain.setBalance(fixture.signers[side], 1_000_000n * UNIT)
      chain.startProducing(BLOCK_MS)
    }
  }

  async function stop() {
    await shell.stopAll()
    await Promise.all([chains.seller.stop(), chains.host.stop(), receiver.stop()])
  }

  return { ...chains, receiver, cwd: shell.cwd, env, start, output, serve, resumeChains, stop }
}

/** Waits until all that is left open is held for a person, and the receiver has heard of the rest. */
function settled({ web }) {
  return until(
    async () => {
      const status = await (await fetch(`${web}/status`)).json()
      const { oldestUnheld, held } = status.payments
      const waiting = ['HostStalled', 'HistoryUnavailable', 'InsufficientFunds'].some((reason) => held[reason]?.count)
      if (status.operational && !oldestUnheld && !waiting && status.webhooks.pending === 0) return true
      throw new Error(JSON.stringify(status))
    },
    { what: 'the open work to be finished', interval: 200 },
  )
}

/** The remarks in a call, at any depth. */
function remarksIn(call) {
  if (call.value.calls) return call.value.calls.flatMap(remarksIn)
  if (call.value.call) return remarksIn(call.value.call)
  return call.value.remark ? [Buffer.from(call.value.remark.slice(2), 'hex').toString()] : []
}

/** The transactions of one signer that are in blocks. */
const sentBy = (chain, account, from = 1) =>
  chain.blocks(from).flatMap(({ extrinsics }) => extrinsics.filter(({ signer }) => signer === account))

module.exports = { jsonLines, readFixture, remarksIn, restorePostgres, restoreSqlite, restoreWorld, sentBy, settled }

// Brings back a stored shop's surroundings: its chains, its clock and its webhook receiver.
const { mkdirSync, readFileSync } = require('node:fs')
const { join } = require('node:path')
const Sqlite = require('better-sqlite3')
const { calls, createHostChain, createSellerChain, STARKNET_TOKENS, startStarknet } = require('../../lib/sandbox')
const { ASSETS } = require('../../lib/sandbox/seller')
const { createShell, ROOT } = require('../support/cli')
const { freshDatabase } = require('../support/database')
const { until } = require('../support/wait')
const { startReceiver } = require('./receiver')

/** Those that are pinned, oldest first. */
const RELEASES = ['0.1.0', '0.2.0']
const DOWNTIME_MS = 15 * 60_000
const BLOCK_MS = 150
const UNIT = 10n ** 10n
const INVOICE_USDT = 20n * 10n ** 6n

/** The files that generate.js wrote for a release. */
function readFixture(version) {
  const read = (file) => readFileSync(join(__dirname, version, file), 'utf8')
  return { version, ...JSON.parse(read('shop.json')), chains: JSON.parse(read('chains.json')), read }
}

/** The settings that make a command run `ms` later than it is. */
const shiftedClock = (ms) => ({
  NODE_OPTIONS: `--require ${JSON.stringify(require.resolve('./shift-clock'))}`,
  TEST_CLOCK_SHIFT_MS: String(ms),
})

/** Requests to a web server with a merchant key, if there is one. Those of `json` must succeed. */
function shopApi(web, key) {
  const request = (method, path, body, headers) =>
    fetch(web + path, {
      method,
      redirect: 'manual',
      headers: { 'content-type': 'application/json', ...(key && { authorization: `token ${key}` }), ...headers },
      body: body && JSON.stringify(body),
    })
  async function json(...args) {
    const response = await request(...args)
    if (!response.ok) throw new Error(`${args[0]} ${args[1]} gave ${response.status}: ${await response.text()}`)
    return response.json()
  }
  return { request, json }
}

const jsonLines = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))

async function replay(create, { options, blocks }, clock) {
  const amounts = JSON.parse(JSON.stringify(options), (key, value) => (key.startsWith('0x') ? BigInt(value) : value))
  const chain = await create({ ...amounts, clock })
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

async function replayStarknet({ blocks, l1Height }, clock) {
  let stamp = blocks[0].timestamp
  const starknet = await startStarknet({ clock: { now: () => (stamp ? stamp * 1000 : clock.now()) } })
  const { chain } = starknet
  for (const { timestamp, hash, sent } of blocks.slice(1)) {
    stamp = timestamp
    for (const transfer of sent) chain.transfer({ ...transfer, amount: BigInt(transfer.amount) })
    if (chain.produceBlock().hash !== hash) throw new Error('The sandbox no longer builds the stored Starknet.')
  }
  stamp = undefined
  chain.acceptOnL1(l1Height)
  return starknet
}

/** A database on the tests' server that holds just what this SQL stores. */
async function restorePostgres(sql) {
  const database = await freshDatabase({ migrated: false })
  if (sql) await database.db.query(sql)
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
  const starknet = fixture.chains.starknet && (await replayStarknet(fixture.chains.starknet, clock))
  const [receiver, shopReceiver] = [await startReceiver(), await startReceiver()]
  /** A stored file, in which the shop's webhook leads to where the shop is now. */
  const read = (file) =>
    fixture.shopWebhook ? fixture.read(file).replaceAll(fixture.shopWebhook.url, shopReceiver.url) : fixture.read(file)
  const shell = createShell()
  const env = {
    ...fixture.env,
    SELLER_RPC_URL: chains.seller.url,
    HOST_RPC_URL: chains.host.url,
    WEBHOOK_URL: receiver.url,
    STARKNET_RPC_URL: starknet?.url,
    ...shiftedClock(shift),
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
    return { graphql, web, api: shopApi(web, env.MERCHANT_KEYS), stop: service.stop }
  }

  let starknetTimer
  /** Funds both signers, and lets the chains go on. The transactions that were in flight land first, unless `lost`. */
  function resumeChains({ lost = false } = {}) {
    for (const [side, chain] of Object.entries(chains)) {
      if (!lost) chain.submitSigned(fixture.chains[side].inFlight)
      chain.produceBlock()
      chain.setBalance(fixture.signers[side], 1_000_000n * UNIT)
      chain.startProducing(BLOCK_MS)
    }
    if (starknet)
      starknetTimer = setInterval(() => starknet.chain.acceptOnL1(starknet.chain.produceBlock().height), BLOCK_MS)
  }

  /** Its buyer pays a stored invoice in full: in USDT, or else on Starknet. */
  function payInvoice({ address, buyer, starknetAmount }) {
    if (starknetAmount) {
      const { contract } = STARKNET_TOKENS.USDC
      return starknet.chain.transfer({ contract, to: env.STARKNET_ADDRESS, amount: BigInt(starknetAmount) })
    }
    chains.seller.setBalance(buyer, UNIT)
    chains.seller.setAssetBalance(ASSETS.USDT, buyer, INVOICE_USDT)
    return chains.seller.submit(buyer, calls.assetTransfer(ASSETS.USDT, address, INVOICE_USDT, 'transfer'))
  }

  async function stop() {
    await shell.stopAll()
    clearInterval(starknetTimer)
    await Promise.all([chains.seller, chains.host, starknet, receiver, shopReceiver].map((each) => each?.stop()))
  }

  /** Puts the release's databases on the tests' server, as on a Postgres of the operator's own. */
  async function useOutsidePostgres({ empty = false } = {}) {
    const index = await restorePostgres(!empty && read('postgres.sql'))
    const store = fixture.invoices && (await restorePostgres(!empty && read('invoices.sql')))
    Object.assign(env, { DB_URL: index.url, INVOICES_DB: store?.url })
    return { index, store }
  }

  const places = { ...chains, starknet: starknet?.chain, receiver, shopReceiver, cwd: shell.cwd, env }
  return { ...places, read, useOutsidePostgres, start, output, serve, resumeChains, payInvoice, stop }
}

/** Waits until all that is left open is held for a person, and the receiver has heard of the rest. */
function settled({ api }) {
  return until(
    async () => {
      const status = await api.json('GET', '/status')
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

/** Those that a package has signed since the stop, and not the one that the release left in flight. */
function signedSinceStop(world, { chains, signers }, side) {
  const { blocks, inFlight } = chains[side]
  return sentBy(world[side], signers[side], blocks.length + 1).filter(({ bytes }) => bytes !== inFlight)
}

/** A call with those inside it, as in `Utility.batch_all(Balances.transfer_keep_alive, System.remark)`. */
function callsOf({ __kind, value }) {
  const inner = value.calls ?? (value.call && [value.call])
  return `${__kind}.${value.__kind}${inner ? `(${inner.map(callsOf).join(', ')})` : ''}`
}

module.exports = {
  restorePostgres,
  callsOf,
  signedSinceStop,
  jsonLines,
  readFixture,
  RELEASES,
  remarksIn,
  restoreSqlite,
  restoreWorld,
  sentBy,
  settled,
  shiftedClock,
  shopApi,
}

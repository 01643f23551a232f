// Takes a shop through a bad day, with a release's own code, and stops it with work open. See README.md.
const { createHash } = require('node:crypto')
const { join } = require('node:path')
const { until } = require('../support/wait')
const { startReceiver } = require('./receiver')
const { prepareInvoices, stageInvoices } = require('./stage-invoices')

const UNIT = 10n ** 10n
const DOLLAR = 10n ** 6n
const BLOCK_MS = 6000
const DEV_PHRASE = 'bottom drive obey lake curtain smoke basket hold race lonely fit walk'

const accountNamed = (name) => `0x${createHash('sha256').update(name).digest('hex')}`

/** Wraps a chain so that its history can be written down. */
function recorded(chain, options) {
  const unsigned = new Map()
  let inFlight
  return {
    chain,
    submit(from, call) {
      unsigned.set(chain.submit(from, call), { from, call: chain.encodeCall(call) })
    },
    /** From now on the node takes a transaction, and no block does. */
    holdTransactions: () =>
      chain.intercept(({ method, params }, answer) => {
        if (method !== 'author_submitExtrinsic') return answer()
        inFlight = params[0]
        return accountNamed(inFlight)
      }),
    history: () => ({
      options,
      inFlight,
      blocks: chain.blocks(1).map(({ timestamp, hash, extrinsics: [, ...sent] }) => ({
        timestamp,
        hash,
        sent: sent.map(({ hash, bytes }) => unsigned.get(hash) ?? { bytes }),
      })),
    }),
  }
}

/** Leaves the shop's data in `dataDir`, `dbUrl` and `storeUrl`, and returns all else that a test needs. */
async function stage(release, { dataDir, dbUrl, storeUrl }) {
  const load = (path) => require(join(release, 'lib', path))
  const { calls, createHostChain, createSellerChain, devAccount } = load('sandbox')
  const { requestRefund } = load('orders/refund-request')
  const { readHeartbeat } = load('db/heartbeat')
  const log = load('support/log').silentLog
  await require(require.resolve('@polkadot/util-crypto', { paths: [release] })).cryptoWaitReady()

  const { now } = Date
  let ahead = 0
  Date.now = () => now() + ahead

  const suris = ['//Alice', '//Bob', '//Alice//treasury', '//Alice//payer', '//Alice//registrar']
  const [issuer, bank, treasury, payer, registrar] = suris.map((suri) => devAccount(suri))
  async function open(create, options) {
    const chain = await create(options)
    await chain.listen()
    return recorded(chain, options)
  }
  const invoicing = await prepareInvoices(load)
  const balances = { [bank.id]: 100_000n * UNIT, [issuer.id]: UNIT, [treasury.id]: UNIT, [payer.id]: 200n * UNIT }
  const assets = {
    1984: { [bank.id]: 10_000n * DOLLAR, [payer.id]: 100n * DOLLAR },
    1337: { [bank.id]: 10_000n * DOLLAR },
  }
  const seller = await open(createSellerChain, { network: 'asset-hub', finalityLag: 2, balances, assets })
  const host = await open(createHostChain, {
    generation: 'new',
    finalityLag: 2,
    balances: { [registrar.id]: 2000n * UNIT },
  })

  const env = {
    SELLER_CHAIN: 'asset-hub-polkadot',
    SELLER_PORTAL_URL: 'off',
    SELLER_GATEWAY_URL: 'off',
    SELLER_START_BLOCK: '0',
    SELLER_TREASURY: treasury.address,
    SELLER_PAYER_SURI: payer.suri,
    HOST_CHAIN: 'subsocial',
    HOST_EXPLORER_URL: 'off',
    HOST_REGISTRAR_SURI: registrar.suri,
    REMARK_PROT_NAME: 'social_t_0',
    PRICE_FACTOR: '0.01',
    REFUND_AUTO_MAX: String(400n * UNIT),
    API_TOKEN_MANAGER_MNEMONIC: DEV_PHRASE,
    API_CLIENTS: load('client').apiClientId(DEV_PHRASE),
    PENDING_ORDER_TTL_MINUTES: '120',
    WEBHOOK_SECRET: 'not a secret, just a test',
    LISTEN_HOST: '127.0.0.1',
    GQL_PORT: '0',
    WEB_PORT: '0',
    ...invoicing.env,
  }
  const receiver = await startReceiver()
  const places = {
    SELLER_RPC_URL: seller.chain.url,
    HOST_RPC_URL: host.chain.url,
    WEBHOOK_URL: receiver.url,
    DATA_DIR: dataDir,
    STARKNET_RPC_URL: invoicing.starknet.url,
  }
  const configure = (more) => load('config').loadConfig({ env: { ...env, ...places, ...more }, envFile: false })
  const config = configure()
  const db = await load('db').openDatabase({ url: dbUrl })
  await load('db').migrate(db)
  const storeDb = await load('invoices/store').openStoreDatabase({ url: storeUrl })
  const store = load('invoices/store').createInvoiceStore({ db: storeDb, perSecond: 32 })

  // Each payment has a name, and an account of its own that pays and is the target.
  const payments = {}
  function pay(name, amount, remark, ...more) {
    const account = accountNamed(name)
    payments[name] = { account, amount: String(amount) }
    seller.submit(bank.id, calls.transfer(account, amount + 5n * UNIT))
    seller.chain.produceBlock()
    const transfer = calls.transfer(treasury.id, amount)
    seller.submit(account, remark ? calls.batchAll([transfer, calls.remark(remark), ...more]) : transfer)
  }
  function buy(name, { amount = UNIT, more = [], ...fields } = {}) {
    const isEnergy = name.endsWith('-energy')
    const remark = {
      ...config.settings().protocol,
      version: '0.1',
      action: isEnergy ? 'NRG_GEN' : 'DMN_REG',
      opId: name,
      target: load('support/account').formatAccount(accountNamed(name)),
      item: isEnergy ? String(UNIT) : `${name}.sub`,
      token: 'DOT',
      ...fields,
    }
    pay(name, amount, load('remark/remark').formatRemark(remark), ...more)
    payments[name].item = remark.item
  }
  const buyBoth = (name, fields) => ['name', 'energy'].forEach((product) => buy(`${name}-${product}`, fields))

  async function rowOf(name) {
    const from = [0, 28, 42].map((prefix) => load('support/account').formatAccount(accountNamed(name), prefix))
    const sql = 'SELECT p.* FROM payment p JOIN transfer t ON t.id = p.transfer_id WHERE t.from_id = ANY($1)'
    return (await db.query(sql, [[accountNamed(name), ...from]]))[0]
  }
  let hostRuns = true
  function produce() {
    ahead += BLOCK_MS
    seller.chain.produceBlock()
    if (hostRuns) host.chain.produceBlock()
  }
  /** Produces blocks, no faster than they are read, for as long as `missing` says what is missing. */
  async function advance(missing) {
    for (let blocks = 0; await missing(); blocks++) {
      if (blocks > 40) throw new Error(await missing())
      produce()
      await until(async () => (await readHeartbeat(db)).seller.readHeight >= seller.chain.finalizedHeight)
    }
  }
  /** Advances until the payments whose names start so stand as given. */
  const reach = (wanted) =>
    advance(async () => {
      for (const [prefix, standing] of Object.entries(wanted)) {
        for (const name of Object.keys(payments).filter((each) => each.startsWith(prefix))) {
          const { state, hold_reason } = (await rowOf(name)) ?? {}
          if ([state, hold_reason].join(' ').trim() !== standing) return `${name} is ${state} ${hold_reason}`
        }
      }
    })

  // Paid before the first start, behind a transaction of the registrar's that the host node has pruned.
  produce()
  buyBoth('pruned')
  produce()
  host.submit(registrar.id, calls.remark('before the shop opened'))
  for (let i = 0; i < 8; i++) produce()
  host.chain.prune()
  const processor = await load('service/processor').startProcessor({
    settings: config.settings(),
    keys: config.keys(),
    db,
    invoices: store,
    log,
  })
  await reach({ pruned: 'Received HistoryUnavailable' })

  buyBoth('sold', { amount: 2n * UNIT })
  buyBoth('refunded', { token: 'KSM' })
  buy('too-small-name', { amount: seller.chain.existentialDeposit / 20n })
  buy('too-large-energy', { amount: 500n * UNIT, token: 'KSM' })
  buy('payer-short-name', { amount: 300n * UNIT, token: 'KSM' })
  buy('registrar-short-name', { amount: 100n * UNIT, item: 'abcd.sub' })
  buy('emptied-name', { amount: seller.chain.existentialDeposit / 2n, more: [calls.transferAll(bank.id)] })
  pay('no-remark', UNIT)
  pay('invalid-remark', UNIT, `it's "no" purchase, ünïcode; \\ and all`)
  pay('returned', 3n * UNIT)
  buy('duplicate', { opId: 'sold-name' })
  buy('unproven-name')
  produce()
  const { id: paymentId } = await until(() => rowOf('unproven-name'))
  const record = calls.remark(load('remark/record').formatRecord({ paymentId, outcome: 'delivered' }))
  host.submit(registrar.id, calls.forceBatch([calls.batchAll([calls.remark('no proof'), record])]))
  host.chain.produceBlocks(3)
  await requestRefund(db, (await rowOf('returned')).id)
  await reach({
    sold: 'Completed',
    refunded: 'Refunded',
    returned: 'Refunded',
    'too-small': 'Rejected RefundTooSmall',
    'too-large': 'Rejected RefundTooLarge',
    'payer-short': 'Rejected InsufficientFunds',
    'registrar-short': 'Accepted InsufficientFunds',
    emptied: 'Rejected RefundFailed',
    unproven: 'Received DeliveryUnproven',
  })
  const clock = { now: () => Date.now(), shift: () => ahead, skip: (ms) => (ahead += ms) }
  const shared = { release, load, config, store, log, seller, accountNamed, advance, clock, accounts: { bank, issuer } }
  const invoices = await stageInvoices({ ...shared, starknet: invoicing.starknet, env: { ...env, ...places } })
  await invoices.trade()
  await until(async () => (await db.query('SELECT FROM webhook.event WHERE due_at IS NOT NULL')).length === 0)

  let reservations
  for (const kept of [{}, { PENDING_ORDERS_DB: dbUrl }]) {
    const api = await load('api/graphql').startApi({
      settings: config.settings(),
      apiSettings: configure(kept).api(),
      db,
      log,
    })
    const client = load('client').createSellerClient({ url: api.url, apiClientMnemonic: DEV_PHRASE })
    await client.reserve({ domain: 'reserved-plain.sub', account: bank.id })
    await client.reserve({ domain: 'reserved-gift.sub', account: bank.id, signer: payer.id, target: treasury.id })
    await client.updateReservation('reserved-gift.sub', { interrupted: true, txStarted: true })
    const made = await client.reservations(['reserved-plain.sub', 'reserved-gift.sub'])
    reservations = { ...reservations, [kept.PENDING_ORDERS_DB ? 'postgres' : 'sqlite']: made }
    await api.stop()
  }

  receiver.down = true
  seller.holdTransactions()
  await invoices.leaveUnsent()
  buyBoth('delivered')
  buyBoth('rejected', { token: 'KSM' })
  await reach({ delivered: 'Delivered', rejected: 'Rejected' })

  host.holdTransactions()
  buyBoth('accepted')
  buyBoth('declined', { token: 'KSM' })
  await reach({ accepted: 'Accepted', declined: 'Declined' })
  await until(() => seller.history().inFlight && host.history().inFlight)

  hostRuns = false
  host.chain.intercept(() => Promise.reject(new Error('Gone')))
  buyBoth('stalled')
  buy('forced-name')
  ahead += 6 * 60_000
  await reach({ stalled: 'Received HostStalled', forced: 'Received HostStalled', accepted: 'Accepted HostStalled' })
  await requestRefund(db, (await rowOf('forced-name')).id, { forced: true })
  await reach({ forced: 'Declined' })
  await until(async () => (await db.query('SELECT FROM webhook.outage')).length > 0)

  buyBoth('not-final')
  await invoices.payLast()
  produce()
  await until(() => rowOf('not-final-energy'))
  await invoices.sawLast()
  await processor.stop()
  const { backup, starknet, ...invoiced } = await invoices.stop()
  await requestRefund(db, (await rowOf('too-small-name')).id)

  for (const [name, payment] of Object.entries(payments)) payment.id = (await rowOf(name)).id
  const queued = await db.query('SELECT body FROM webhook.event WHERE due_at IS NOT NULL ORDER BY id')
  const shop = {
    stoppedAt: Date.now(),
    env,
    signers: { seller: payer.id, host: registrar.id },
    payments,
    reservations,
    webhooks: { taken: receiver.taken.map(({ event }) => event.id), queued: queued.map(({ body }) => body) },
    ...invoiced,
  }
  Date.now = now
  await Promise.all([db.destroy(), storeDb.destroy(), seller.chain.stop(), host.chain.stop(), receiver.stop()])
  return { shop, backup, chains: { seller: seller.history(), host: host.history(), starknet } }
}

module.exports = { stage }

const { createHash } = require('node:crypto')
const { inspect } = require('node:util')
const { Payment } = require('../../lib/model')
const { createProducts } = require('../../lib/orders/products')
const { formatRemark } = require('../../lib/remark/remark')
const { calls, startNetwork } = require('../../lib/sandbox')
const { startProcessor } = require('../../lib/service/processor')
const { readHeartbeat } = require('../../lib/db/heartbeat')
const { createLog, silentLog } = require('../../lib/support/log')
const { freshDatabase } = require('./database')
const { testSettings } = require('./settings')
const { until } = require('./wait')

const UNIT = 10n ** 10n
/** A hundredth of either stablecoin, and its minimum balance. */
const CENT = 10_000n
const [USDT, USDC] = [
  { name: 'USDT', assetId: 1984 },
  { name: 'USDC', assetId: 1337 },
]

/** The settings of a shop that watches both stablecoins, and sells a long name for 5 USDT. `usdt` overrides that asset's. */
function withAssets(usdt) {
  const assets = [
    { ...USDT, startBlock: 0, ...usdt },
    { ...USDC, startBlock: 0 },
  ]
  return { seller: { assets }, terms: { assetFactors: new Map([['USDT', '0.000005']]) } }
}

/** Set TEST_LOG to a level, such as `info`, to see what the processors do. */
const log = process.env.TEST_LOG ? createLog({ level: process.env.TEST_LOG, pretty: true }) : silentLog

/** An account that nobody has the key of. */
const accountNamed = (name) => `0x${createHash('sha256').update(name).digest('hex')}`

/** The `Settings`, keys and invoice `store` of a seller on a network. With `host: 'off'` it has no host chain. */
function configure(network, { seller, host, keys, store, noProgressMs, ...rest } = {}) {
  const { accounts } = network
  const isOff = host === 'off'
  return {
    settings: testSettings({
      seller: { rpcUrls: [network.sellerUrl], treasury: accounts.treasury.id, ...seller },
      host: isOff ? host : { rpcUrls: [network.hostUrl], ...host },
      ...rest,
    }),
    keys: { payerSuri: accounts.payer.suri, ...(!isOff && { registrarSuri: accounts.registrar.suri }), ...keys },
    store,
    noProgressMs,
  }
}

/** One deployment on a network: a database of its own and a running processor. */
async function deploy(network, overrides = {}) {
  const database = await freshDatabase()
  const { db } = database
  let processor

  const deployment = {
    ...database,
    ...configure(network, overrides),

    /** Starts the processor, with other settings or `keys` if they are given. */
    async start(changed) {
      if (changed) Object.assign(deployment, configure(network, { ...overrides, ...changed }))
      const { settings, keys, store, noProgressMs } = deployment
      processor = await startProcessor({ settings, keys, db, invoices: store, log, clock: network.clock, noProgressMs })
    },
    stop: async () => processor?.stop(),
    async restart(changed) {
      await deployment.stop()
      await deployment.start(changed)
    },

    /** The order with this opId, of any product, with its relations; null if there is none. */
    async order(opId) {
      const payment = await db.manager.findOneBy(Payment, { opId })
      if (!payment) return null
      const { entity } = createProducts(deployment.settings.terms).find(({ id }) => id === payment.product)
      const relations = db.getMetadata(entity).relations.map(({ propertyName }) => propertyName)
      return db.manager.findOne(entity, { where: { id: opId }, relations })
    },

    /** Waits until the order has these fields, and returns it. */
    reaches(opId, fields) {
      let last
      return until(
        async () => {
          // An order is costly to load, and changes only together with its payment's row.
          const [row] = await db.query('SELECT xmin FROM payment WHERE op_id = $1', [opId])
          if (!last?.order || last.xmin !== row?.xmin) last = { ...row, order: await deployment.order(opId) }
          const { order } = last
          const seen = order && Object.fromEntries(Object.keys(fields).map((key) => [key, order[key]]))
          if (Object.entries(fields).every(([key, value]) => seen?.[key] === value)) return order
          throw new Error(`it is ${order?.payment.state} ${inspect(seen)}; problems: ${await deployment.problems()}`)
        },
        { what: `order ${opId} to be ${inspect(fields)}`, interval: 50 },
      )
    },

    /** Waits until the order has its receipt or its refund, and returns it. */
    async ended(opId) {
      await until(
        async () =>
          (await db.query('SELECT FROM payment WHERE op_id = $1 AND closed_by_id IS NOT NULL', [opId])).length,
        {
          what: `order ${opId} to end`,
          interval: 50,
        },
      )
      return deployment.order(opId)
    },

    /** The codes of the reasons why the service is not operational. */
    problems: async () => (await readHeartbeat(db))?.problems.map(({ code }) => code),
    operational: () =>
      until(async () => (await deployment.problems())?.length === 0, { what: 'the service to be operational' }),

    /** Waits until settlement has looked at its chains as they will be `blocks` blocks from now. */
    async outlast(blocks = 6) {
      const [seller, host] = [network.seller.height + blocks, network.host.height + blocks]
      await until(async () => {
        const beat = await readHeartbeat(db)
        return beat.seller.readHeight >= seller && (!deployment.settings.host || beat.host.readHeight >= host)
      })
    },
  }
  await deployment.start()
  return deployment
}

/**
 * Two sandbox chains and one deployment on them. `network` is passed to `startNetwork`; the rest overrides settings.
 * The result is the deployment, plus the network's chains and accounts, and ways to buy.
 */
async function openShop({ network: networkOptions, ...overrides } = {}) {
  const network = { ...(await startNetwork({ blockTime: 60, ...networkOptions })), clock: networkOptions?.clock }
  // Nobody reads its blocks. A test that turns the host on starts it again.
  if (overrides.host === 'off') network.host.stopProducing()
  const deployment = await deploy(network, overrides)
  const deployments = [deployment]
  const { seller, host, accounts } = network
  let orders = 0

  /** A purchase remark. Any field may be given; by default Bob buys a fresh name for himself. */
  function remark(fields = {}) {
    const opId = fields.opId ?? `op-${++orders}`
    const { seller, protocol = testSettings().protocol } = deployment.settings
    const defaults = {
      version: '0.1',
      action: 'DMN_REG',
      target: accounts.bob.address,
      item: `name-number-${orders}.sub`,
    }
    const all = { ...protocol, ...defaults, token: seller.token, opId, ...fields }
    return { ...all, text: formatRemark(all) }
  }

  return Object.assign(deployment, {
    network,
    seller,
    host,
    accounts,
    remark,

    /** Pays straight into the seller chain's pool, and returns the remark's fields. */
    buy({ from = accounts.bob.id, amount = UNIT, asset, ...fields } = {}) {
      const purchase = remark({ ...(asset && { token: asset.name }), ...fields })
      const terms = [accounts.treasury.id, amount, purchase.text]
      seller.submit(from, asset ? calls.assetPurchase(asset.assetId, ...terms) : calls.purchase(...terms))
      return purchase
    },

    /** Another deployment on the same chains with an empty database: a twin, or a re-index. */
    async twin(changed = {}) {
      deployments.push(await deploy(network, { ...overrides, ...changed }))
      return deployments.at(-1)
    },

    /** The amounts that the payer keys have sent to an account, in the chain's own token or an asset, read from the seller chain. */
    refundsTo: (account, payers = [accounts.payer.id], asset = undefined) =>
      seller
        .blocks(1, seller.height)
        .flatMap(({ events }) => events)
        .filter(
          ({ name, args }) => /^(Balances.Transfer|Assets.Transferred)$/.test(name) && args.assetId === asset?.assetId,
        )
        .filter(({ args }) => payers.includes(args.from) && args.to === account)
        .map(({ args }) => args.amount),

    async close() {
      await Promise.all(deployments.map((each) => each.stop()))
      await network.stop()
    },
  })
}

/** A test with a shop of its own, which is closed however the test ends. */
function shopTest(name, options, body) {
  test(name, async () => {
    const shop = await openShop(options)
    try {
      await body(shop)
    } finally {
      await shop.close()
    }
  })
}

module.exports = { CENT, UNIT, USDC, USDT, withAssets, accountNamed, configure, deploy, openShop, shopTest }

const { AsyncLocalStorage } = require('node:async_hooks')
const { createBlockFinder } = require('../../lib/chain/block-finder')
const { createChain } = require('../../lib/chain/chain')
const { RpcRefusal } = require('../../lib/chain/rpc')
const { followStarknet } = require('../../lib/invoices/starknet/follow')
const { createInvoiceStore } = require('../../lib/invoices/store')
const { createProducts } = require('../../lib/orders/products')
const { RpcError } = require('../../lib/sandbox')
const { createRates } = require('../../lib/invoices/rates')
const { tokensToWeigh } = require('../../lib/invoices/late')
const { createSettlement } = require('../../lib/service/settlement')
const starknet = require('../../lib/starknet')
const { FatalError } = require('../../lib/support/errors')
const { createActor } = require('./actor')
const { steppedIndexer } = require('./stepped-indexer')

const MOST_PIECES = 200

/** Settlement's two loops share their connections, so only this tells whose a call is. */
const acting = new AsyncLocalStorage()

/** One process, wired as `startProcessor` wires it, but for the sockets and the timers. */
function startProcess(deployment, world) {
  const { name, site } = deployment
  const { clock } = world
  const [settings, keys] = [world.settingsOf(deployment), world.keys.at(-1)]
  const log = world.log.child({ deployment: name })
  const products = settings.host && createProducts(settings.terms)
  const life = { dead: false }
  life.ended = new Promise((resolve) => (life.end = () => resolve((life.dead = true))))
  const actors = Object.fromEntries(
    ['indexer', 'settlement', 'history', 'starknet'].map((part) => [
      part,
      createActor({ name: `${name} ${part}`, life }),
    ]),
  )

  async function request(side, method, params) {
    if (world.unreachable[side]) throw new Error(`No node of the ${side} chain answers`)
    try {
      return await (side === 'seller' ? deployment.sellerNode : world.host).request(method, params)
    } catch (error) {
      throw error instanceof RpcError ? new RpcRefusal(error.code, error.message, error.data) : error
    }
  }

  const ask = (actor, to, what, params) => actor.perform({ to, what, run: () => request(to, what, params) })
  const chainOf = (side) => createChain({ call: (method, params) => ask(acting.getStore(), side, method, params) })
  site.taps.indexer.around = (statement) => actors.indexer.perform({ to: 'sql', ...statement })
  site.taps.settlement.around = (statement) => acting.getStore().perform({ to: 'sql', ...statement })

  /** The invoice store, through one loop's own connections. */
  function storeOf(part, actorNow) {
    const tap = site.storeTaps[part]
    const refuse = () => Promise.reject(new Error('The invoice store does not answer'))
    tap.around = (statement) =>
      world.unreachable.store && statement.what !== 'ROLLBACK'
        ? refuse()
        : actorNow().perform({ to: 'sql', ...statement })
    return createInvoiceStore({ db: tap.db, perSecond: settings.invoices.perSecond, clock })
  }

  const described = {
    sellerGenesis: world.seller.genesisHash,
    sellerPrefix: settings.seller.ss58Prefix,
    token: { name: settings.seller.token, decimals: settings.seller.tokenDecimals },
    assets: settings.seller.assets.map((asset) => ({ ...asset, listedFrom: 0 })),
    depositsFrom: 0,
  }
  const indexer = steppedIndexer(
    { ask: (method, params) => ask(actors.indexer, 'seller', method, params), life },
    {
      db: site.taps.indexer.db,
      settings,
      deployment: described,
      payers: [keys.payer.account, ...settings.seller.previousPayers],
      products,
      watchList: settings.invoices && storeOf('indexer', () => actors.indexer).watchList,
      clock,
      log,
    },
  )
  const host = settings.host && chainOf('host')
  function invoicing() {
    const store = storeOf('settlement', () => acting.getStore())
    const tokens = async () => tokensToWeigh(await store.till(), settings.invoices)
    // Made for each question, so that the run can move the prices.
    const rates = {
      in: (currency) => createRates({ settings: settings.invoices.rates, tokens, clock, log }).in(currency),
    }
    return { store, rates, deployment: described }
  }
  const settlement = createSettlement({
    db: site.taps.settlement.db,
    settings,
    products,
    token: settings.seller.token,
    seller: { chain: chainOf('seller'), signer: keys.payer },
    host: host && { chain: host, signer: keys.registrar, finder: createBlockFinder({ chain: host, log, clock }) },
    invoices: settings.invoices && invoicing(),
    clock,
    log,
  })

  /** The side reader asks until it has its blocks, so it gets a step only while a node has them. */
  async function reread() {
    if (!world.unreachable.seller && deployment.sellerNode === world.seller) await actors.indexer.step(indexer.reread)
  }

  /** Reads Starknet up to its head, a piece at a time. */
  function starknetStep() {
    const options = { settings: settings.invoices.starknet, store: storeOf('starknet', () => actors.starknet), log }
    const call = (what, params) =>
      actors.starknet.perform({ to: 'starknet', what, run: async () => deployment.starknetNode.call(what, params) })
    const source = starknet.connectStarknet({ ...options, call, blocksPerRead: world.setup.starknet.blocksPerRead })
    async function follow() {
      for (let pieces = 1; await followStarknet({ ...options, source }); pieces++) {
        if (pieces > MOST_PIECES) throw new FatalError('Starknet is read without end')
      }
    }
    return () => actors.starknet.step(() => follow().catch(noteFailure(actors.starknet)))
  }

  const noteFailure = (actor) => (error) => {
    if (error instanceof FatalError) throw error
    log.warn({ actor: actor.name, error: error.message }, 'The step failed')
  }

  const unfinished = []

  /** One loop may step while the other is held up. If it needs a reply that they share, it ends when that one goes on. */
  const stepOf = (actor, other, work) => async () => {
    if (actor.busy) return
    const done = actor.step(() => acting.run(actor, work).catch(noteFailure(actor)))
    if (other.busy) {
      unfinished.push(done)
      return Promise.race([done, actor.blocked()])
    }
    await done
    await Promise.all(unfinished.splice(0))
  }

  const process = {
    life,
    actors,
    /** What the last whole pass reported. */
    problems: [],
    index: () => actors.indexer.step(indexer.step),
    settle: stepOf(
      actors.settlement,
      actors.history,
      async () => (process.problems = (await settlement.pass()).problems),
    ),
    readHistory: stepOf(actors.history, actors.settlement, settlement.readHistory),
    async kill() {
      life.end()
      await indexer.stop()
    },
  }
  process.steps = [
    process.index,
    ...(settings.invoices ? [reread] : []),
    ...(world.starknet ? [starknetStep()] : []),
    process.settle,
    ...(host ? [process.readHistory] : []),
  ]
  return process
}

module.exports = { startProcess }

const { compactAddLength, u8aConcat, u8aToHex } = require('@polkadot/util')
const { readIndexedHead } = require('../../lib/db/indexed-head')
const { RpcRefusal } = require('../../lib/chain/rpc')
const { startIndexer } = require('../../lib/indexer')
const { createProducts } = require('../../lib/orders/products')
const { formatRecord } = require('../../lib/remark/record')
const { calls, createSellerChain, RpcError } = require('../../lib/sandbox')
const { formatAccount } = require('../../lib/support/account')
const { FatalError } = require('../../lib/support/errors')
const { createLog } = require('../../lib/support/log')
const { freshDatabase } = require('../support/database')
const { testSettings } = require('../support/settings')
const { until } = require('../support/wait')

const DOT = 10n ** 10n
const account = (byte) => `0x${byte.repeat(32)}`
const [ALICE, BOB, EVE, SUDO, TREASURY, PAYER, OLD_PAYER] = ['a1', 'b0', 'ee', '5d', '7e', '9a', '9b'].map(account)
const LACKED = ['Utility.ItemCompleted', 'Balances.Withdraw', 'TransactionPayment.TransactionFeePaid']
/** USDC is watched, and starts no order. */
const ASSETS = [
  { name: 'USDT', assetId: 1984, decimals: 6, listedFrom: 0, startBlock: 0 },
  { name: 'USDC', assetId: 1337, decimals: 6, listedFrom: 0 },
]
const ss58 = (id) => formatAccount(id, 28)

function remark(opId, { action = 'DMN_REG', target = ss58(BOB), item = `${opId}-name.sub`, token = 'DOT' } = {}) {
  return ['social_t_0', '0.1', '1', action, opId, target, item, token].join('::')
}

const pay = (amount = DOT, method) => calls.transfer(TREASURY, amount, method)
const order = (opId, fields) => calls.remark(remark(opId, fields))
const buy = (opId, amount, fields) => calls.batchAll([pay(amount), order(opId, fields)])
const record = (n, outcome) => formatRecord({ paymentId: `000000000${n}-abcde-000001`, outcome })

function bareExtrinsic(callHex) {
  return u8aToHex(compactAddLength(u8aConcat([4], callHex)))
}

/** The events of `buy`, for an extrinsic that is included unchecked. */
function purchaseEvents(from, amount) {
  const names = ['Utility.ItemCompleted', 'Utility.ItemCompleted', 'Utility.BatchCompleted']
  return [{ name: 'Balances.Transfer', args: { from, to: TREASURY, amount } }, ...names.map((name) => ({ name }))]
}

/** A runtime as they were in 2021. The sandbox still emits the events that it lacks, so those become a harmless one. */
const OLD_RUNTIME = {
  editMetadata(editor) {
    for (const name of ['Balances.Transfer', 'Utility.BatchInterrupted']) {
      for (const field of editor.item('events', name).fields) field.name = undefined
    }
    editor.keepVariants(editor.section('Utility', 'calls'), (name) => name !== 'force_batch')
    for (const name of LACKED)
      editor.keepVariants(editor.section(name.split('.')[0], 'events'), (each) => !name.endsWith(`.${each}`))
  },
  mapEvent: (event) => (LACKED.includes(event.name) ? { name: 'System.CodeUpdated' } : event),
}

/** A chain that has been upgraded to `runtime`, if that is given. */
async function sellerChain({ runtime, ...options } = {}) {
  const funded = [ALICE, BOB, EVE, SUDO, TREASURY, PAYER, OLD_PAYER].map((id) => [id, 1_000_000n * DOT])
  const chain = await createSellerChain({
    finalityLag: 0,
    ...options,
    balances: { ...Object.fromEntries(funded), ...options.balances },
  })
  if (runtime) chain.upgrade(runtime)
  return chain
}

/** The chain as an `Rpc`, without a socket. */
function rpcOf(chain) {
  return {
    call: (method, params) =>
      chain.request(method, params).catch((error) => {
        throw error instanceof RpcError ? new RpcRefusal(error.code, error.message, error.data) : error
      }),
    onFinalized: (listener) => chain.onHead('finalized', listener),
    onNewHead: (listener) => chain.onHead('best', listener),
  }
}

const running = new Set()

/** An indexer of `chain`, on a new database unless given one. */
async function index(chain, { db, seller, timing, host = true, ...options } = {}) {
  db ??= (await freshDatabase()).db
  const settings = testSettings({ seller: { treasury: TREASURY, ...seller } })
  if (!host) for (const part of ['host', 'protocol', 'terms']) delete settings[part]
  const logged = []
  const indexer = startIndexer({
    db,
    rpc: rpcOf(chain),
    settings,
    deployment: { token: { name: 'DOT', decimals: 10 }, assets: ASSETS, sellerPrefix: 0 },
    payers: [PAYER, OLD_PAYER],
    products: host ? createProducts(settings.terms) : undefined,
    log: createLog({ pretty: false, output: { write: (line) => logged.push(JSON.parse(line)) } }),
    timing: { pollMs: 25, backoffMs: 2, maxBackoffMs: 20, ...timing },
    ...options,
  })
  running.add(indexer)
  const failure = indexer.done.then(
    () => undefined,
    (error) => error,
  )

  async function isLevel() {
    const [hot] = await db.query('SELECT hash FROM squid_processor.hot_block ORDER BY height DESC LIMIT 1')
    const head = await readIndexedHead(db)
    return head.hash === chain.block('finalized').hash && (hot ?? head).hash === chain.block().hash
  }

  return {
    db,
    failure,
    logged,
    stop: indexer.stop,
    reread: indexer.reread,
    warnings: () => logged.filter(({ level }) => level === 'warn').map(({ msg }) => msg),
    rows: (table) => db.query(`SELECT * FROM ${table} ORDER BY id`),
    /** Waits until the index is level with both of the chain's heads. */
    async level() {
      let ended
      failure.then((error) => (ended = error ?? new Error('The indexer was stopped')))
      await until(() => ended ?? isLevel(), {
        interval: 5,
        timeout: 60_000,
        what: 'the index to reach the head',
      }).catch((error) => {
        throw new Error(`${error.message}\n${JSON.stringify(logged)}`)
      })
      if (ended) throw ended
    },
    /** Each payment of a block or of all, as its opId or why it is unclaimed, with its amount in DOT. */
    async payments(height) {
      const rows = await db.query(
        `SELECT coalesce(p.op_id, u.reason) AS what, t.amount
           FROM payment p JOIN transfer t USING (id) LEFT JOIN unclaimed_payment u USING (id)
          WHERE p.block_height = coalesce($1, p.block_height) ORDER BY id`,
        [height],
      )
      return rows.map(({ what, amount }) => `${what} ${BigInt(amount) / DOT}`)
    },
  }
}

async function stopIndexers() {
  await Promise.all([...running].map((indexer) => indexer.stop()))
  running.clear()
}

/** Every row of every entity. */
async function tablesOf(db) {
  const names = db.entityMetadatas.map(({ tableName }) => tableName)
  const read = async (name) => [name, await db.query(`SELECT * FROM "${name}" ORDER BY id`)]
  return Object.fromEntries(await Promise.all(names.map(read)))
}

function purchase(chain, opId) {
  chain.submit(ALICE, buy(opId))
  return chain.produceBlock()
}

async function expectFatal(indexer, message) {
  const error = await indexer.failure
  expect(error).toBeInstanceOf(FatalError)
  expect(error.message).toMatch(message)
}

module.exports = {
  OLD_RUNTIME,
  expectFatal,
  purchase,
  purchaseEvents,
  ALICE,
  BOB,
  DOT,
  EVE,
  OLD_PAYER,
  PAYER,
  SUDO,
  TREASURY,
  account,
  bareExtrinsic,
  buy,
  index,
  order,
  pay,
  record,
  remark,
  rpcOf,
  sellerChain,
  ss58,
  stopIndexers,
  tablesOf,
}

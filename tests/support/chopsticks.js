const { fork } = require('node:child_process')
const { once } = require('node:events')
const { resolve } = require('node:path')
const { setTimeout: sleep } = require('node:timers/promises')
const { ApiPromise, WsProvider } = require('@polkadot/api')

const ROCOCO_ASSET_HUB = 'rococo_v2_2_asset_hub'

/** The files of a real host and of a modern Asset Hub, if they were named. */
const [HOST_SPEC, SELLER_SPEC] = [process.env.HOST_SPEC, process.env.SELLER_SPEC].map((path) => path && resolve(path))

/**
 * Runs a real runtime from genesis under Chopsticks, in a child process. `source` is a chain of
 * @substrate/connect-known-chains or the absolute path of a raw chain spec or a bare runtime. It starts at the present.
 * Blocks come on command and are final at once.
 */
async function startRealChain(source, { balances = {} } = {}) {
  const child = fork(require.resolve('./chopsticks-node'), [source], {
    env: { ...process.env, LOG_LEVEL: 'error' },
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  })
  const exited = once(child, 'exit')
  const waiting = new Map()
  let lastId = 0
  const replyTo = (id) =>
    Promise.race([
      new Promise((resolve, reject) => waiting.set(id, { resolve, reject })),
      exited.then(([code, signal]) => Promise.reject(new Error(`Chopsticks exited (${code ?? signal})`))),
    ])
  child.on('message', ({ id, result, error }) => {
    if (error) waiting.get(id).reject(new Error(error))
    else waiting.get(id).resolve(result)
    waiting.delete(id)
  })
  const ask = (command, argument) => {
    child.send({ id: ++lastId, command, argument }, () => {})
    return replyTo(lastId)
  }

  const url = await replyTo(0)
  const api = await ApiPromise.create({ provider: new WsProvider(url), noInitWarn: true })
  const stopped = new AbortController()
  let producing

  /** Only a runtime with no least time between blocks takes two in a slot. Any other gets one when its slot comes. */
  async function produceByClock(interval) {
    const sharesSlots = api.consts.timestamp.minimumPeriod.isZero()
    while (!stopped.signal.aborted) {
      const time = Date.now()
      const isDue = time >= chain.head.timestamp + (sharesSlots ? 0 : chain.slot)
      if (isDue) await chain.produceBlock({ time })
      const wait = isDue ? time + interval - Date.now() : 250
      await sleep(Math.max(wait, 0), undefined, { signal: stopped.signal }).catch(() => {})
    }
  }

  const chain = {
    url,
    api,
    /** `{ height, hash, timestamp }` of the best block. */
    head: undefined,
    /** The length of a slot, in ms. */
    slot: await ask('slot'),
    /** A block in the slot that holds `time`, or else one slot after the last, whatever the wall clock says. */
    produceBlock: async ({ time } = {}) => (chain.head = await ask('produceBlock', time)),
    /** Produces blocks on the wall clock until `stop`, at least `interval` ms apart. */
    startProducing: (interval = 6000) => void (producing = produceByClock(interval)),
    /** Puts signed bytes in the pool unchecked, which saves a start of the runtime. The block checks them. */
    submitSigned: (extrinsic) => ask('enqueue', extrinsic),
    /** Puts encoded XCM in the next block, from the parachain with this id. */
    sendAcross: (from, data) => ask('sendAcross', { from, data }),
    /** Takes Chopsticks' form: `{ Pallet: { Plain: value, Map: [[[key], value]] } }`. */
    setStorage: (storage) => ask('setStorage', storage),
    balance: async (address) => (await api.query.system.account(address)).data.free.toBigInt(),
    nonce: async (address) => (await api.query.system.account(address)).nonce.toNumber(),
    async stop() {
      stopped.abort()
      await producing
      await api.disconnect()
      child.kill()
      await exited
    },
  }

  // Without the flag, a modern runtime takes the account for an old one and upgrades it, with an event.
  const account = (free) => ({ providers: 1, data: { free: `${free}`, flags: `${1n << 127n}` } })
  const accounts = Object.entries(balances).map(([id, free]) => [[id], account(free)])
  const issued = Object.values(balances).reduce((sum, free) => sum + free, 0n)
  const issuance = (await api.query.balances.totalIssuance()).toBigInt() + issued
  await chain.setStorage({ System: { Account: accounts }, Balances: { TotalIssuance: `${issuance}` } })
  await chain.produceBlock()
  return chain
}

module.exports = { HOST_SPEC, ROCOCO_ASSET_HUB, SELLER_SPEC, startRealChain }

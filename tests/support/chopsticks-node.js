// The child process behind chopsticks.js: one real runtime, behind a WebSocket that answers as a node does.
const { once } = require('node:events')
const {
  allHandlers,
  APPLY_EXTRINSIC_ERROR,
  GenesisProvider,
  setStorage,
  setup,
} = require('@acala-network/chopsticks-core')
const { bnToHex, u8aToHex } = require('@polkadot/util')
const { WebSocketServer } = require('ws')
const { genesisOf } = require('./chopsticks-genesis')

const EVENTS = '0x26aa394eea5630e07c48ae0c9558cef780d41e5e16056765bc8461851072c9d7'
const RELAY_SLOT = '0x1cb6f36e027abb2091cfb5110ab5087f06155b3cd9a8c9e5e9a23fd5dc13a5ed'
const RELAY_SLOT_MS = 6000
const INVALID = {
  stale: 'Transaction is outdated',
  badProof: 'Transaction has a bad signature',
  ancientBirthBlock: 'Transaction has an ancient birth block',
  payment: 'Inability to pay some fees (e.g. account balance too low)',
  exhaustsResources: 'Transaction would exhaust the block limits',
}

/** Where Chopsticks answers otherwise than a node. */
const handlers = {
  ...allHandlers,
  rpc_methods: async () => ({ methods: Object.keys(allHandlers).filter((name) => !/_v1_|^archive|^dev_/.test(name)) }),

  // Chopsticks starts the runtime for this, which is slow, and compares the signers in its pool as text.
  async system_accountNextIndex({ chain }, [address]) {
    const { query, registry } = await chain.head.meta
    const signer = registry.createType('AccountId', address).toString()
    // The nonce is an account's first field.
    const nonce = await chain.head.read('u32', query.system.account, signer)
    return (nonce?.toNumber() ?? 0) + chain.txPool.pendingExtrinsicsBy(signer).length
  },

  // Chopsticks answers in SCALE, and for a length whose bytes it has reversed.
  async payment_queryInfo({ chain }, [extrinsic, at]) {
    const block = await chain.getBlock(at)
    const registry = await block.registry
    const length = u8aToHex(registry.createType('u32', extrinsic.length / 2 - 1).toU8a())
    const { result: encoded } = await block.call('TransactionPaymentApi_query_info', [extrinsic, length])
    const type = registry.createType('Weight').refTime ? 'RuntimeDispatchInfoV2' : 'RuntimeDispatchInfoV1'
    const { weight, class: kind, partialFee } = registry.createType(type, encoded)
    return {
      weight: weight.refTime
        ? { ref_time: weight.refTime.toNumber(), proof_size: weight.proofSize.toNumber() }
        : weight.toNumber(),
      class: kind.type.toLowerCase(),
      partialFee: partialFee.toString(),
    }
  },

  state_call: (...request) =>
    allHandlers.state_call(...request).catch((error) => {
      const why = /unreachable/.test(error.message) ? 'Execution aborted due to trap: wasm trap: ' : ''
      throw { code: 4003, message: `Client error: Execution failed: ${why}${error.message}` }
    }),

  async author_submitExtrinsic({ chain }, [extrinsic]) {
    if (chain.txPool.pendingExtrinsics.includes(extrinsic))
      throw { code: 1013, message: 'Transaction Already Imported' }
    try {
      return await chain.submitExtrinsic(extrinsic)
    } catch (error) {
      if (!error.isInvalid) throw { code: 1002, message: `Verification Error: ${error}` }
      const [reason] = Object.keys(error.asInvalid.toJSON())
      throw { code: 1010, message: 'Invalid Transaction', data: INVALID[reason] ?? reason }
    }
  },
}

function serve(chain, socket) {
  const send = (message) => socket.send(JSON.stringify(message))
  const cancels = new Map()
  const subscriptions = {
    subscribe(method, id, cancel) {
      cancels.set(id, cancel)
      // Chopsticks may notify before the client has been told the id.
      return (result) => setImmediate(send, { jsonrpc: '2.0', method, params: { subscription: id, result } })
    },
    unsubscribe(id) {
      cancels.get(id)?.()
      cancels.delete(id)
    },
  }

  async function reply({ id, method, params = [] }) {
    try {
      if (!handlers[method]) throw { code: -32601, message: 'Method not found' }
      return { jsonrpc: '2.0', id, result: (await handlers[method]({ chain }, params, subscriptions)) ?? null }
    } catch (error) {
      const { code = -32603, message = String(error), data } = error
      return { jsonrpc: '2.0', id, error: { code, message, data } }
    }
  }

  socket.on('message', async (data) => {
    const request = JSON.parse(data)
    send(await (Array.isArray(request) ? Promise.all(request.map(reply)) : reply(request)))
  })
  socket.on('error', () => socket.terminate())
  socket.on('close', () => [...cancels.keys()].forEach(subscriptions.unsubscribe))
}

/** Under Chopsticks an old runtime appends to its parent's events. Hide them from it, but not from clients. */
async function hideEvents(block) {
  const events = await block.get(EVENTS)
  const get = block.get.bind(block)
  block.get = async (key) => (key === EVENTS ? events : get(key))
  block.pushStorageLayer().set(EVENTS, '0x00')
}

/** Chopsticks puts a block one slot after the time that it reads from its parent. This has it read another. */
async function buildAt(chain, slot, time) {
  const parent = chain.head
  const { query, registry } = await parent.meta
  const read = parent.read.bind(parent)
  const before = registry.createType('u64', time - (time % slot) - slot)
  parent.read = async (type, item, ...keys) => (item === query.timestamp.now ? before : read(type, item, ...keys))
  const relaySlot = bnToHex(Math.floor(time / RELAY_SLOT_MS), { bitLength: 64, isLe: true })
  try {
    return await chain.newBlock({ relayChainStateOverrides: [[RELAY_SLOT, relaySlot]] })
  } finally {
    parent.read = read
  }
}

async function main([source]) {
  const { spec, slot } = await genesisOf(source)
  const chain = await setup({
    genesis: new GenesisProvider(spec),
    buildBlockMode: 'Manual',
    allowUnresolvedImports: true,
    // polkadot.js knows one error of a token too few, and Chopsticks would leave out a transaction that ends in the last.
    registeredTypes: { types: { TokenError: { _enum: Array.from({ length: 10 }, (_, index) => `Error${index}`) } } },
    processQueuedMessages: false,
    maxMemoryBlockCount: 100_000,
  })

  chain.txPool.event.on(APPLY_EXTRINSIC_ERROR, ([bytes, error]) =>
    console.error(`Dropped ${bytes.slice(0, 80)}…: ${error}`),
  )

  const commands = {
    slot: () => slot,
    setStorage: (storage) => setStorage(chain, storage),
    enqueue: (extrinsic) => chain.txPool.submitExtrinsic(extrinsic),
    sendAcross: ({ from, data }) => chain.submitHorizontalMessages(from, [{ sentAt: 0, data }]),
    async produceBlock(time) {
      const parent = chain.head
      await hideEvents(parent)
      const { number, hash, meta } = await (time ? buildAt(chain, slot, time) : chain.newBlock())
      if (hash === parent.hash) throw new Error(`The runtime refused block ${number + 1}`)
      const now = await chain.head.read('u64', (await meta).query.timestamp.now)
      return { height: number, hash, timestamp: now.toNumber() }
    },
  }
  let queue = Promise.resolve()
  process.on('message', ({ id, command, argument }) => {
    queue = queue
      .then(() => commands[command](argument))
      .then(
        (result) => process.send({ id, result }),
        (error) => process.send({ id, error: String(error) }),
      )
  })

  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 })
  server.on('connection', (socket) => serve(chain, socket))
  await once(server, 'listening')
  process.send({ id: 0, result: `ws://127.0.0.1:${server.address().port}` })
}

process.on('disconnect', () => process.exit())
main(process.argv.slice(2)).catch((error) => {
  console.error(error)
  process.exit(1)
})

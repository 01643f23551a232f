const { ApiPromise, Keyring, WsProvider } = require('@polkadot/api')
const { u8aConcat, u8aToHex } = require('@polkadot/util')
const { Runtime } = require('@subsquid/substrate-runtime')

const FEE_EVENTS = [
  'balances.Deposit',
  'transactionPayment.TransactionFeePaid',
  'assetTxPayment.AssetTxFeePaid',
  'treasury.Deposit',
]

function errorName(error) {
  if (!error.isModule) return error.isBasic || error.isNone ? error.type : `${error.type}.${error.value.type}`
  const { section, name } = error.registry.findMetaError(error.asModule)
  return `${section}.${name}`
}

/** An event in a form that does not depend on pallet indices, address prefixes, weights or heights. */
function describeEvent({ section, method, data }) {
  const args = data.flatMap((value) => {
    if (value.paysFee || value.height) return []
    if (value.isOk !== undefined) return value.isOk ? 'Ok' : errorName(value.asErr)
    return value.isModule === undefined ? value.toHex() : errorName(value)
  })
  return [`${section}.${method}`, ...args].join(' ')
}

/** An event's name and the accounts in it. */
function outlineEvent({ section, method, data }) {
  const accounts = data.filter((value) => value.toRawType() === 'AccountId')
  return [`${section}.${method}`, ...accounts.map((account) => account.toHex())].join(' ')
}

/** The events of the call alone. Those of a fee in an asset are four before it, and the deposits after it. */
function withoutFee(events) {
  if (events[0]?.startsWith('balances.Withdraw'))
    return events.slice(1).filter((event) => !FEE_EVENTS.includes(event.split(' ')[0]))
  if (!events[0]?.startsWith('assets.Withdrawn')) return ['not charged', ...events]
  const after = events.slice(4)
  return [
    ...after.slice(
      0,
      after.findIndex((event) => /^(assets|balances).Deposit/.test(event)),
    ),
    events.at(-1),
  ]
}

/** The oldest runtimes name the accounts of a Proxy call directly, not through a MultiAddress. */
function withPlainProxy({ __kind, value }) {
  const plain = __kind === 'Proxy' && { real: value.real?.value, delegate: value.delegate?.value }
  return { __kind, value: { ...value, ...plain, calls: value.calls?.map(withPlainProxy) } }
}

/** Drives a real runtime or a sandbox chain through nothing but its RPC. */
async function connect(chain, aliases = {}) {
  const provider = new WsProvider(chain.url)
  const api = await ApiPromise.create({ provider, noInitWarn: true })
  const codec = new Runtime({ specName: 'any', specVersion: 0 }, await provider.send('state_getMetadata', []))
  const keyring = new Keyring({ type: 'sr25519' })
  const signers = new Map()
  const plainProxy = api.tx.proxy.proxy.meta.args[0].type.eq('AccountId32')
  const transaction = (call) =>
    api.tx(api.createType('Call', codec.encodeCall(plainProxy ? withPlainProxy(call) : call)))
  async function sign(suri, call, options) {
    if (!signers.has(suri)) signers.set(suri, keyring.createFromUri(suri))
    const signer = signers.get(suri)
    const nonce = await api.rpc.system.accountNextIndex(signer.address)
    const { genesisHash, runtimeVersion } = api
    return transaction(call).sign(signer, { nonce, genesisHash, blockHash: genesisHash, runtimeVersion, ...options })
  }

  const aliased = (text) => text.replace(/0x[0-9a-f]{64}\b/g, (account) => aliases[account] ?? account)

  /**
   * Puts `{ from, call, options }`s in one block. For each it returns the `events` of its call, and the `outline` of
   * all its events, those of the fee included.
   */
  async function run(items) {
    const hashes = []
    for (const { from, call, options } of items) {
      const signed = await sign(from, call, options)
      await chain.submitSigned(signed.toHex())
      hashes.push(signed.hash.toHex())
    }
    const { hash } = await chain.produceBlock()
    const { block } = await api.rpc.chain.getBlock(hash)
    const records = await api.query.system.events.at(hash)
    return hashes.map((wanted) => {
      const index = block.extrinsics.findIndex((extrinsic) => extrinsic.hash.eq(wanted))
      const events = records
        .filter(({ phase }) => phase.isApplyExtrinsic && phase.asApplyExtrinsic.eq(index))
        .map(({ event }) => event)
      return {
        events: withoutFee(events.map(describeEvent).map(aliased)),
        outline: events.map(outlineEvent).map(aliased),
      }
    })
  }

  /** Produces a block, and returns the phase and the outline of each event that no extrinsic caused. */
  async function runEmpty() {
    const records = await api.query.system.events.at((await chain.produceBlock()).hash)
    return records.flatMap(({ phase, event }) =>
      phase.isApplyExtrinsic ? [] : `${phase.type} ${aliased(outlineEvent(event))}`,
    )
  }

  /** The runtime's own verdict, without the priority and the lifetime, which follow from weights and heights. */
  async function validate(suri, call, { mangle = (bytes) => bytes, ...options } = {}) {
    const bytes = mangle((await sign(suri, call, options)).toU8a())
    const input = u8aToHex(u8aConcat([2], bytes, await api.rpc.chain.getBlockHash()))
    return provider.send('state_call', ['TaggedTransactionQueue_validate_transaction', input]).then(
      (answer) => {
        const { ok, err } = api.createType('TransactionValidity', answer).toJSON()
        return err ?? { requires: ok.requires, provides: ok.provides }
      },
      ({ code }) => code,
    )
  }

  /** The pool's verdict on a transaction: its error, or "accepted". */
  const offer = async (suri, call, options) =>
    provider.send('author_submitExtrinsic', [(await sign(suri, call, options)).toHex()]).then(
      () => 'accepted',
      ({ code, data }) => (code === 1010 ? `${code} ${data}` : `${code}`),
    )

  /** What `payment_queryInfo` says that a call costs. */
  async function quote(call) {
    const bytes = (await sign('//Alice', call)).toHex()
    return BigInt((await provider.send('payment_queryInfo', [bytes])).partialFee)
  }

  return { api, chain, run, runEmpty, validate, offer, quote, stop: () => api.disconnect().then(() => chain.stop()) }
}

/**
 * A real runtime and a sandbox chain, side by side. `both(action)` returns what the action gives on each. `aliases`
 * names the accounts that differ between them.
 */
async function pairUp(realChain, sandboxChain, aliases) {
  await sandboxChain.listen()
  sandboxChain.produceBlock()
  const [real, sandbox] = [await connect(realChain, aliases), await connect(sandboxChain, aliases)]
  return {
    both: async (action) => ({ real: await action(real), sandbox: await action(sandbox) }),
    stop: () => Promise.all([real.stop(), sandbox.stop()]),
  }
}

module.exports = { pairUp }

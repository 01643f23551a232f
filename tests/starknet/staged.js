// Stand-ins on loopback and sources that read them, all of which stop with the test.
const sandbox = require('../../lib/sandbox/starknet')
const { connectStarknet } = require('../../lib/starknet')
const { silentLog } = require('../../lib/support/log')

const { USDC, ETH, STRK } = sandbox.STARKNET_TOKENS
const MERCHANT = sandbox.starknetAddress('merchant')
const STRANGER = sandbox.starknetAddress('stranger')

const cleanups = []
afterEach(() => Promise.all(cleanups.splice(0).map((cleanup) => cleanup())))

async function stopping(starting) {
  const started = await starting
  cleanups.push(started.stop)
  return started
}

const startStarknet = (options) => stopping(sandbox.startStarknet(options))
const startGateway = (chain, options) => stopping(sandbox.startStarknetGateway(chain, options))

/** One more node of a chain. `intercept(method, params, answer)` takes the place of each answer. */
async function startNode(chain, intercept = (_method, _params, answer) => answer()) {
  const node = new sandbox.StarknetNode(chain)
  const call = (method, params) => intercept(method, params, () => node.call(method, params))
  return { node, ...(await stopping(sandbox.serveStarknet({ call }))) }
}

/** A source for these nodes, in order, with its `settings` and the `warnings` that it logs. */
function connect(nodes, { gateway, gatewayKey, tokens = [USDC, ETH, STRK], ...options } = {}) {
  const warnings = []
  const log = Object.assign(Object.create(silentLog), { warn: (...args) => warnings.push(args.at(-1)) })
  const urls = { rpcUrls: nodes.map(({ url }) => url), gatewayUrl: gateway?.url, gatewayKey }
  const settings = { address: MERCHANT, tokens, startBlock: 0, finality: 'l1', ...urls }
  const source = connectStarknet({ settings, log, backoffMs: 1, ...options })
  cleanups.push(source.close)
  return { ...source, settings, warnings }
}

const pay = (chain, amount, options) => chain.transfer({ contract: USDC.contract, to: MERCHANT, amount, ...options })

/** A block for each amount, with a payment of it among some of strangers'. */
function payInBlocks(chain, amounts, { strangers = 0, layout } = {}) {
  for (const amount of amounts) {
    chain.strangers(strangers, { contract: USDC.contract, layout })
    pay(chain, amount, { layout })
    chain.produceBlock()
  }
}

/** The amounts of all transfers from a block up to the head. */
async function amountsRead(source, from = 0) {
  const { latest } = await source.heads()
  const amounts = []
  for (let next = from; next <= latest.height;) {
    const { transfers, last } = await source.read(next, latest.height)
    amounts.push(...transfers.map(({ planck }) => planck))
    next = last.height + 1
  }
  return amounts
}

module.exports = {
  ETH,
  MERCHANT,
  STRANGER,
  STRK,
  USDC,
  amountsRead,
  connect,
  pay,
  payInBlocks,
  startGateway,
  startNode,
  startStarknet,
}

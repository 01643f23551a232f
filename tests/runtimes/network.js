const { cryptoWaitReady } = require('@polkadot/util-crypto')
const { createHostChain, devAccount } = require('../../lib/sandbox')
const { HOST_SPEC, ROCOCO_ASSET_HUB, SELLER_SPEC, startRealChain } = require('../support/chopsticks')
const { startRealAssetHub } = require('../support/chopsticks-asset-hub')
const { until } = require('../support/wait')

const FUNDS = 10n ** 14n
const USDT = 1984
/** A runtime that starts from a genesis of its own is not the chain of any preset. */
const LOCAL_CHAIN = 'local-asset-hub'
const NAMES = ['treasury', 'payer', 'registrar', 'sudo', 'owner', 'short', 'refused', 'energetic', 'weak', 'dusty']

async function startSandboxHost({ balances, sudo, clock }) {
  const host = await createHostChain({ generation: 'old', balances, sudo, clock, finalityLag: 0 })
  await host.listen()
  return host
}

/** The real host, with the sandbox's readers. */
async function startRealHost({ balances, sudo, proxy }) {
  const host = await startRealChain(HOST_SPEC, { balances })
  const proxies = proxy ? [[[sudo], [[{ delegate: proxy, proxyType: 'DomainRegistrar', delay: 0 }], 0]]] : []
  await host.setStorage({ Sudo: { Key: sudo }, Proxy: { Proxies: proxies } })
  const { domains, energy } = host.api.query
  return Object.assign(host, {
    domainOwner: async (name) => (await domains.registeredDomains(name)).unwrapOr(undefined)?.owner.toHex(),
    energy: async (account) => (await energy.energyBalance(account)).toBigInt(),
  })
}

/** The runtime in SELLER_SPEC, with USDT and its pool. */
async function startModernSeller({ balances }) {
  const seller = await startRealAssetHub(SELLER_SPEC, { balances })
  await seller.createAsset(USDT, { symbol: 'USDT' })
  await seller.createPool(USDT)
  // A client reads a block's state once, so what was just set shows only in the next.
  await seller.produceBlock({ time: Math.max(Date.now(), seller.head.timestamp) })
  return seller
}

/**
 * A real Asset Hub and a host, in the shape that `deploy` takes. The first is Rococo's, or with `modernSeller` the one
 * in SELLER_SPEC; the second is the sandbox's, or with `realHost` the one in HOST_SPEC. Both start at the present.
 * Blocks come while a test waits in `advance`, a slot at a time, or on the wall clock after `startProducing`.
 */
async function startRealNetwork({ modernSeller, realHost, byProxy } = {}) {
  await cryptoWaitReady()
  const accounts = Object.fromEntries([
    ...NAMES.map((name) => [name, devAccount(`//Alice//${name}`)]),
    ...['Alice', 'Bob'].map((name) => [name.toLowerCase(), devAccount(`//${name}`)]),
  ])
  const balances = Object.fromEntries(Object.values(accounts).map(({ id }) => [id, FUNDS]))
  const seller = await (modernSeller ? startModernSeller({ balances }) : startRealChain(ROCOCO_ASSET_HUB, { balances }))
  const host = await (realHost ? startRealHost : startSandboxHost)({
    balances,
    sudo: accounts[byProxy ? 'sudo' : 'registrar'].id,
    proxy: byProxy && accounts.registrar.id,
    // Step by step, a real runtime's time runs far ahead of the wall clock.
    clock: { now: () => Math.max(seller.head.timestamp, Date.now()) },
  }).catch((error) => seller.stop().then(() => Promise.reject(error)))

  /** One seller block, and host blocks until the host has reached its time. Returns the seller block. */
  async function step() {
    // A modern runtime can take longer to build a block than its slot lasts, and must not fall behind the clock.
    const time = modernSeller && Math.max(Date.now(), seller.head.timestamp + seller.slot)
    const block = await seller.produceBlock({ time })
    while ((await host.produceBlock()).timestamp < block.timestamp);
    return block
  }

  return {
    accounts,
    seller,
    host,
    sellerUrl: seller.url,
    hostUrl: host.url,
    /** The settings that lead a seller to these chains, from the present block on. */
    env: {
      SELLER_CHAIN: LOCAL_CHAIN,
      ...(modernSeller && { SELLER_ASSETS: `USDT:${USDT}` }),
      SELLER_RPC_URL: seller.url,
      BROWSER_RPC_URL: seller.url,
      SELLER_PORTAL_URL: 'off',
      SELLER_GATEWAY_URL: 'off',
      SELLER_START_BLOCK: String(seller.head.height),
      SELLER_TREASURY: accounts.treasury.address,
      SELLER_PAYER_SURI: accounts.payer.suri,
      HOST_CHAIN: 'soonsocial',
      HOST_RPC_URL: host.url,
      HOST_EXPLORER_URL: 'off',
      HOST_REGISTRAR_SURI: accounts.registrar.suri,
    },
    step,
    advance: (what, condition) => until(() => step().then(condition), { what, interval: 100, timeout: 280_000 }),
    /** A real host, and Rococo Asset Hub, make a block in each slot of 12 s at most. */
    startProducing(interval = 6000) {
      for (const chain of [seller, host]) chain.startProducing(interval)
    },
    stop: () => Promise.all([seller.stop(), host.stop()]),
  }
}

module.exports = { FUNDS, LOCAL_CHAIN, startRealNetwork, USDT }

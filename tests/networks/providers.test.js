const { readHeartbeat } = require('../../lib/db/heartbeat')
const { Payment } = require('../../lib/model')
const { formatRemark } = require('../../lib/remark/remark')
const { calls, startNetwork } = require('../../lib/sandbox')
const { startProcessor } = require('../../lib/service/processor')
const { createLog } = require('../../lib/support/log')
const { freshDatabase } = require('../support/database')
const { UNIT, configure } = require('../support/shop')
const { until } = require('../support/wait')
const { startProvider } = require('./provider')
const { seeded } = require('./timelines')

/** Runs `body` with two chains, a way to put a provider in front of one, and a way to run a processor on them. */
async function onNetwork(options, body) {
  const network = await startNetwork({ blockTime: 0, ...options })
  const { accounts } = network
  const stops = [network.stop]

  /** A provider with a node for each of `lags`. */
  async function provide(side, lags, fields) {
    const nodes = await Promise.all(lags.map(() => network[side].listen()))
    nodes.forEach((node, i) => node.lag(lags[i]))
    const provider = await startProvider(
      nodes.map(({ port }) => `127.0.0.1:${port}`),
      fields,
    )
    stops.push(provider.stop)
    return provider
  }

  function buy(opId) {
    const order = { action: 'DMN_REG', target: accounts.bob.address, item: `${opId}-name.sub`, token: 'DOT' }
    const remark = formatRemark({ protName: 'social_t_0', version: '0.1', destination: '1', opId, ...order })
    network.seller.submit(accounts.bob.id, calls.purchase(accounts.treasury.id, UNIT, remark))
  }

  async function run(overrides) {
    const { db } = await freshDatabase()
    const warnings = []
    const log = createLog({ level: 'warn', pretty: false, output: { write: (line) => warnings.push(line) } })
    const processor = await startProcessor({ ...configure(network, overrides), db, log })
    stops.push(processor.stop)
    const problems = new Set()

    async function hasSettled(opId) {
      const beat = await readHeartbeat(db)
      for (const { code } of beat?.problems ?? []) problems.add(code)
      // The chains move on once the processor has read them, so a busy machine cannot leave it behind for good.
      const sides = ['seller', 'host']
      if (sides.every((side) => beat?.[side]?.readHeight >= network[side].block('finalized').height)) {
        for (const side of sides) network[side].produceBlock()
      }
      const payment = await db.manager.findOne(Payment, { where: { opId }, relations: { closedBy: true } })
      if (!payment?.closedBy)
        throw new Error(`it is ${payment?.state}, after ${warnings.length} warnings and ${[...problems]}`)
      return true
    }
    const settled = (opId) => Promise.race([processor.done, until(() => hasSettled(opId), { interval: 50 })])
    return { warnings, problems, settled }
  }

  const refunds = () =>
    network.seller
      .blocks(1, network.seller.height)
      .flatMap(({ events }) => events)
      .filter(({ name, args }) => name === 'Balances.Transfer' && args.from === accounts.payer.id)

  try {
    await body({ ...network, provide, buy, run })
    expect(refunds()).toEqual([])
  } finally {
    for (const stop of stops.reverse()) await stop()
  }
}

test.concurrent.each([
  ['requests', false],
  ['the parts of a batch', true],
])('orders settle with one warning a URL when half of all %s go to a node 25 blocks behind', (_, splits) =>
  onNetwork({ finalityLag: 1 }, async ({ seller, host, provide, buy, run }) => {
    const random = seeded(7)
    const fields = { splits, pick: () => Math.floor(random() * 2) }
    for (const chain of [seller, host]) chain.produceBlocks(40)
    const providers = [await provide('seller', [0, 25], fields), await provide('host', [0, 25], fields)]
    const [sellerUrls, hostUrls] = providers.map((provider) => ({ rpcUrls: [`http://${provider.host}`] }))
    buy('before')
    seller.produceBlocks(2)
    const { warnings, problems, settled } = await run({ seller: sellerUrls, host: hostUrls })
    buy('after')
    await settled('before')
    await settled('after')
    for (const provider of providers) {
      expect(warnings.filter((line) => line.includes(provider.host))).toEqual([
        expect.stringContaining('blocks behind'),
      ])
    }
    expect(warnings).toHaveLength(2)
    expect([...problems].filter((code) => code !== 'CatchingUp')).toEqual([])
  }),
)

test.concurrent('a block that is too big for the first node is read from the second', () =>
  onNetwork({ finalityLag: 1 }, async ({ sellerUrl, provide, buy, run }) => {
    const tooBig = { code: -32702, message: 'Response is too big', data: 'Exceeded max limit of 1048576' }
    const first = await provide('seller', [0], { refuse: ({ method }) => method === 'chain_getBlock' && tooBig })
    buy('big')
    const { warnings, settled } = await run({ seller: { rpcUrls: [`ws://${first.host}`, sellerUrl] } })
    await settled('big')
    expect(warnings).toEqual([])
  }),
)

test.concurrent('an order settles, and the status holds, through providers that take 10 calls a second', () =>
  onNetwork({ finalityLag: 0 }, async ({ seller, provide, buy, run }) => {
    const providers = [
      await provide('seller', [0], { limit: 10 }),
      await provide('host', [0], { limit: 10, refusal: 'status' }),
    ]
    buy('slow')
    seller.produceBlocks(15)
    const { warnings, problems, settled } = await run({
      seller: { rpcUrls: [`ws://${providers[0].host}`] },
      host: { rpcUrls: [`http://${providers[1].host}`] },
    })
    await settled('slow')
    expect([...problems].filter((code) => code !== 'CatchingUp')).toEqual([])
    expect(warnings).toEqual(providers.map(() => expect.stringContaining('limits the rate')))
    for (const { taken, refused } of providers) expect(refused.length).toBeLessThan(taken.length / 4)
  }),
)

test.concurrent('a provider refuses nothing when the settings keep the rate under its limit', () =>
  onNetwork({ finalityLag: 0 }, async ({ seller, provide, buy, run }) => {
    // Half a second, so that calls which a busy machine delivers in a bunch are not counted against the next ones.
    const limit = { limit: 40, windowMs: 500 }
    const providers = [await provide('seller', [0], limit), await provide('host', [0], limit)]
    buy('capped')
    seller.produceBlocks(60)
    const [sellerUrls, hostUrls] = providers.map(({ host }) => ({ rpcUrls: [`http://${host}`], rpcRate: 40 }))
    const { warnings, settled } = await run({ seller: sellerUrls, host: hostUrls })
    await settled('capped')
    expect([warnings, ...providers.map(({ refused }) => refused.length)]).toEqual([[], 0, 0])
  }),
)

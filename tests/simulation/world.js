const { calls, createHostChain, createSellerChain } = require('../../lib/sandbox')
const { testSettings } = require('../support/settings')
const { BUYERS, COLD, FUNDS, HEIR, OPERATOR, RIVAL, SUDO, TREASURY, UNIT } = require('./accounts')
const { assetFactors, assetSettings, issueAssets } = require('./assets')
const { describeShop, readFacts, watchSubmissions } = require('./auditor')
const { eventId } = require('./auditor/payments')
const { isTransfer, spendable } = require('./auditor/tokens')
const { createDeployment } = require('./deployment')
const { createStarknet } = require('./invoices/starknet/network')
const { drawSetup } = require('./setup')

const SLOT_MS = 6000
const START = Date.UTC(2025, 0, 1)
const MORTALITY = 128

async function createChains({ setup, keys, treasury, clock }) {
  const funded = (accounts, amount) => Object.fromEntries(accounts.map((id) => [id, amount]))
  const [payers, registrars] = ['payer', 'registrar'].map((role) => keys.map((each) => each[role].account))
  const seller = await createSellerChain({
    ...setup.seller,
    clock,
    finalityLag: setup.lag.seller,
    balances: {
      ...funded(payers, FUNDS),
      ...funded([OPERATOR, HEIR, ...BUYERS], 1000n * FUNDS),
      [treasury]: setup.float ?? FUNDS,
    },
  })
  if (setup.assets) issueAssets(seller, setup, payers)
  const host = await createHostChain({
    ...setup.host,
    clock,
    finalityLag: setup.lag.host,
    sudo: SUDO,
    balances: { ...funded([SUDO, ...registrars], FUNDS), ...funded([OPERATOR, RIVAL], 1000n * FUNDS) },
  })
  return { seller, host }
}

/** Two chains, a clock and the deployments on them. Nothing moves until it is told to. */
async function createWorld({ stage, random, log, setup = drawSetup(random) }) {
  let now = START
  const clock = { now: () => now }
  const treasury = setup.float ? stage.keys[0].payer.account : TREASURY
  const { seller, host } = await createChains({ setup, keys: stage.keys, treasury, clock })
  const starknet = setup.starknet && createStarknet(setup.starknet, clock)
  const accountsOf = (role) => [...new Set(world.keys.map((keys) => keys[role].account))]

  const world = {
    setup,
    random,
    log,
    clock,
    seller,
    host,
    starknet,
    /** The chains that the service knows. With the host off, that chain stays at its genesis. */
    sides: setup.host ? ['seller', 'host'] : ['seller'],
    treasury,
    /** For how many blocks a transaction of the service can be included. */
    mortality: { seller: setup.pace > 1 ? 4 * MORTALITY : MORTALITY, host: MORTALITY },
    submissions: watchSubmissions({ seller, host, starknet }),
    deployments: [],
    /** The best blocks at each start of a process. */
    starts: [],
    unreachable: {},
    prunedBelow: 0,
    /** Whether any database has been wiped or restored. */
    lostData: false,
    /** How often the invoice store has been lost or restored. */
    storeEra: 0,
    /** How far ahead the clock is by which invoices are made. */
    skew: 0,

    /** The keys that have been in use, the current ones last. */
    keys: stage.keys.slice(0, 1),
    spareKeys: stage.keys.slice(1),
    retiredAt: { seller: {}, host: {} },
    /** For each chain, the last block that can include a transaction of keys which were changed without a wait. */
    oldKeysLiveUntil: {},
    /** For each chain, what a thief does in every step. */
    thefts: {},

    /** The payments whose refund the operator has asked for, once for each request, and those of them with force. */
    released: [],
    forced: [],
    /** Likewise for the return of an excess, and by payment, whom the operator has named to get the money. */
    excesses: [],
    named: {},

    signerOn: (side) => world.keys.at(-1)[side === 'seller' ? 'payer' : 'registrar'].account,

    settingsOf({ name, priceFactor, forgotten = [], keysCheckedTo, unlisted }, hosted = Boolean(setup.host)) {
      const listed = (id) => !forgotten.includes(id)
      const previous = (role) => accountsOf(role).slice(0, -1).filter(listed)
      const retiredAt = (side) => Object.fromEntries(Object.entries(world.retiredAt[side]).filter(([id]) => listed(id)))
      return testSettings({
        dataDir: stage.dataDir,
        seller: {
          treasury,
          previousPayers: previous('payer'),
          retiredAt: retiredAt('seller'),
          keysCheckedTo,
          assets: assetSettings(setup).filter(({ assetId }) => assetId !== unlisted),
        },
        host: hosted ? { previousRegistrars: previous('registrar'), retiredAt: retiredAt('host') } : 'off',
        invoices:
          name === 'twin' && setup.starknet ? { ...setup.invoices, starknet: setup.starknet.ofTwin } : setup.invoices,
        terms: { priceFactor, assetFactors: assetFactors(priceFactor) },
        refunds: { autoMax: setup.refundAutoMax },
        payout: setup.payout && { address: COLD, keep: setup.payout.keep },
        stallMs: 5 * SLOT_MS,
      })
    },

    /** The auditor's brief. */
    shop: (more) =>
      describeShop(world.settingsOf({ priceFactor: '0.01' }, true), {
        payers: accountsOf('payer'),
        registrars: accountsOf('registrar'),
        priceFactors: world.deployments.map(({ priceFactor }) => priceFactor),
        assetFactors: world.deployments.map(({ priceFactor }) => assetFactors(priceFactor)),
        operator: OPERATOR,
        released: world.released,
        forced: world.forced,
        excesses: world.excesses,
        named: world.named,
        starts: world.starts,
        prunedBelow: world.prunedBelow,
        ...more,
      }),

    /** What the finalized blocks hold. */
    facts: () => readFacts({ seller, host, shop: world.shop() }),

    latestPaymentId() {
      const isPayment = (event) => isTransfer(event) && event.args.to === treasury
      const block = seller.blocks(Math.max(1, seller.height - 3)).findLast(({ events }) => events.some(isPayment))
      return block && eventId(block, block.events.findLast(isPayment))
    },

    async deploy(name, priceFactor) {
      const site = stage.sites[world.deployments.length]
      await site.wipe()
      world.deployments.push(createDeployment({ name, site, priceFactor, world }))
      await world.revive()
    },

    revive: () => Promise.all(world.deployments.map((deployment) => deployment.revive())),

    /** Lets the current registrar use sudo, which an old host asks of it. */
    authorize() {
      if (setup.registrar === 'sudo') host.setSudo(world.signerOn('host'))
      else host.addProxy(SUDO, world.signerOn('host'))
    },

    /** Tops up a signer that has run low. What is sent to the treasury is one more unclaimed payment. */
    refill(side) {
      const [chain, signer] = [world[side], world.signerOn(side)]
      const amount = signer === treasury ? 40n * UNIT : FUNDS
      if (
        spendable(chain, undefined, signer, 'best') < amount / 2n &&
        !chain.pending().some((each) => each.signer === OPERATOR)
      ) {
        chain.submit(OPERATOR, calls.transfer(signer, amount))
      }
    },

    /** Time passes, and each chain may make a block. Their timestamps are sometimes equal, and sometimes not. */
    tick(slots = 1) {
      for (const steal of Object.values(world.thefts)) steal()
      for (let slot = 0; slot < slots; slot++) {
        const [first, second] = random.shuffled(world.sides.map((side) => world[side]))
        const apart = random.pick([0, 1, 2500])
        for (let extra = 1; extra < setup.pace; extra++) seller.tick()
        now += SLOT_MS - apart
        first.tick()
        now += apart
        second?.tick()
        starknet?.tick()
      }
    },

    /** Time passes with no block. */
    wait: (ms) => (now += ms),

    /** Each chain makes some `blocks`, stalled or not, and finalizes them. At least `ms` pass, most of them at the end. */
    skip({ blocks, ms }) {
      const [slots, end] = [Math.max(blocks.seller, blocks.host), now + ms]
      for (let left = slots; left > 0; left--) {
        now = left === 1 ? Math.max(end, now + SLOT_MS) : now + SLOT_MS
        for (const side of world.sides) if (left <= blocks[side]) world[side].produceBlock()
      }
      for (const chain of [seller, host]) chain.finalize()
    },

    /** Each actor of each running process takes a step, `eagerness` of the time. */
    async work(eagerness = 1) {
      for (const { process } of random.shuffled(world.deployments)) {
        for (const step of process.steps) if (random.chance(eagerness)) await step()
      }
    },
  }

  world.authorize()
  // Where blocks share timestamps, it takes some to tell the chain's pace.
  world.tick(random.int(1, 6) + (setup.seller.network === 'asset-hub' ? 20 : 0))
  for (const chain of [seller, host]) chain.finalize()
  return world
}

module.exports = { createWorld }

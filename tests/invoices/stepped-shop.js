// A real processor, API and pages on the simulation's stage, where nothing happens until a test says so.
const { amountDue, methodOf } = require('../../lib/invoices/status')
const { calls } = require('../../lib/sandbox')
const { silentLog } = require('../../lib/support/log')
const { BUYERS } = require('../simulation/accounts')
const { createStoreKeeper } = require('../simulation/invoices/faults')
const { drawSetup } = require('../simulation/invoices/setup')
const { createShop } = require('../simulation/invoices/shop')
const { openInvoiceStage } = require('../simulation/invoices/stage')
const { createRandom } = require('../simulation/random')
const { step } = require('../simulation/rest')
const { createWorld } = require('../simulation/world')

const MOST_STEPS = 20

async function open(stage) {
  const random = createRandom('stepped shop')
  const { invoices } = drawSetup(random)
  const setup = {
    seller: { network: 'asset-hub' },
    pace: 1,
    assets: { startBlock: 0 },
    registrar: 'sudo',
    lag: { seller: 0, host: 0 },
    invoices: { ...invoices, starknet: undefined },
  }
  const world = await createWorld({ stage, random, log: silentLog, setup })
  const keeper = createStoreKeeper(world, createShop(world, stage), stage)
  await stage.store.wipe()
  await world.deploy('main', '0.01')
  stage.web.restart(world)
  const [{ seller, deployments }, { store }] = [world, stage.web.serving]

  async function ask(path, body) {
    const headers = { authorization: `token ${invoices.merchantKeys[0]}`, 'content-type': 'application/json' }
    const request = { headers, ...(body && { method: 'POST', body: JSON.stringify(body) }) }
    return (await fetch(`http://127.0.0.1:${stage.web.port}${path}`, request)).json()
  }

  async function stepUntil(condition) {
    for (let steps = 0; steps < MOST_STEPS; steps++) {
      await step(world)
      if (await condition()) return
    }
    throw new Error(`It never came to ${condition}`)
  }

  const isSynchronized = async () => (await ask('/api/v1/health')).synchronized
  await stepUntil(isSynchronized)
  const tryToSell = (checkout) => ask('/api/v1/stores/shop/invoices', { amount: '21', currency: 'USD', checkout })

  return {
    world,
    seller,
    store,
    ask,
    stepUntil,
    isSynchronized,
    tryToSell,
    main: deployments[0],
    keeper,
    async steps(count) {
      for (let left = count; left > 0; left--) await step(world)
    },

    /** For 21 USD: 5 DOT, 21 USDT or 21 USDC. */
    async sell(checkout) {
      const answer = await tryToSell(checkout)
      if (!answer.id) throw new Error(JSON.stringify(answer))
      return store.get(answer.id)
    },

    /** The price in the chain's own token, unless told otherwise. */
    pay({ address, terms }, { assetId, planck = amountDue(terms, methodOf(terms)) } = {}, from = BUYERS[0]) {
      seller.submit(from, assetId ? calls.assetTransfer(assetId, address, planck) : calls.transfer(address, planck))
    },
    now: ({ id }) => store.get(id),
    page: ({ id }) => ask(`/i/${id}/status`),
    desk: ({ id }) => ask(`/desk/api/invoices/${id}`),
  }
}

/** Gives each test around it a new shop, as the fields of what it returns. */
function useSteppedShop() {
  const shop = {}
  let stage
  beforeAll(async () => (stage = await openInvoiceStage()))
  beforeEach(async () => Object.assign(shop, await open(stage)))
  afterEach(async () => {
    for (const deployment of shop.world?.deployments ?? []) await deployment.stop()
  })
  afterAll(() => stage.close())
  return shop
}

module.exports = { useSteppedShop }

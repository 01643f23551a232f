// A store with no processor, on a clock that a test moves.
const { fraction, ONE } = require('../../../lib/invoices/fraction')
const { judge } = require('../../../lib/invoices/judge')
const { writeTill } = require('../../../lib/invoices/store/till')
const { priceOf } = require('../../../lib/invoices/terms')
const { eventsOf } = require('../../../lib/invoices/webhooks/events')
const { freshStore } = require('../../support/invoices')
const { PAYER, USDT } = require('../staged')
const { stagedStarknet, USDC } = require('./staged')

const IN_DOLLARS = new Map(Object.entries({ USDT: ONE, USDC: ONE, ETH: fraction(2500n) }))
const TILL = { payer: PAYER, ownAccounts: [], genesisHash: '0x01', ss58Prefix: 0, tokens: [USDT], height: 8 }

/** The amount that an invoice asks for on Starknet. */
const asked = ({ terms }, { name } = USDC) => terms.starknet?.methods.find((each) => each.name === name)?.planck

/** A new store for each test. `options` are the store's. */
function useShop(options) {
  const shop = {
    clock: { now: () => shop.now },
    sleep: async (ms) => void (shop.now += ms),
    setTill: (more) => writeTill(shop.store.db, { ...TILL, ...more }),

    async make(more) {
      const wanted = { amount: '20', currency: 'USD', minutes: 60, tolerance: '0', ...more }
      const price = await priceOf(wanted, await shop.store.till(), { in: async () => IN_DOLLARS })
      return shop.store.create({ price, metadata: {}, checkout: {} })
    },

    /** Makes a Starknet the one that the store reads. */
    async read(given) {
      shop.chain = stagedStarknet(shop.store, { clock: shop.clock, ...given })
      await shop.chain.follow()
    },

    /** Sends an amount in a block that is on L1, and returns the transfer. */
    async settle(planck, token = USDC) {
      const transfer = shop.chain.transfer(token, planck)
      shop.chain.block(transfer)
      shop.chain.acceptOnL1()
      await shop.chain.follow()
      return transfer
    },

    /** The seller chain is final up to now, and this is what happened at the invoice's address. */
    onSellerChain: ({ id }, deposits = [], outflows = []) =>
      shop.store.change(id, (each) => judge(each, { deposits, outflows }, { height: 100, time: shop.now, top: 100 })),

    statusOf: ({ id }) => shop.store.get(id).then((each) => `${each.status} ${each.additionalStatus}`),
  }

  beforeEach(async () => {
    const tell = async (_tx, changes) =>
      shop.told.push(...changes.flatMap(({ before, after }) => eventsOf(before, after)))
    Object.assign(shop, { now: Date.UTC(2026, 0, 1), told: [] })
    Object.assign(shop, await freshStore({ clock: shop.clock, sleep: shop.sleep, observers: [tell], ...options }))
    await shop.setTill()
  })
  afterEach(() => shop.close())
  return shop
}

module.exports = { asked, TILL, useShop }

const { join } = require('node:path')
const { backUp } = require('../../../lib/invoices/store/backup/backup')
const restoring = require('../../../lib/invoices/store/backup/restore')
const { tempFolder } = require('../../support/folders')
const { USDC, USDT } = require('../assets')
const { defineFaults } = require('../faults')
const { holdsNoLock, onCall } = require('../faults/traps')
const { wrongClock } = require('./clocks')
const { secondStore } = require('./identity')
const { movePrices } = require('./prices')
const { starknetFaults } = require('./starknet/faults')

/** These are about the life of an order. */
const NEED_ORDERS = ['operatorRefund', 'unclaimedRefund', 'forcedRefund', 'excessRefund']
const LEFT_OUT = ['forgottenKey', 'stolenKey', 'raisedMinimum']
const SWEEPS = ['Utility.as_derivative']

/** The invoice store, as the operator backs it up, restores it and loses it. */
function createStoreKeeper(world, shop, { store, web }) {
  const { random } = world
  let [copy, generation] = [undefined, 0]
  /** The first real backup since the store last went back. */
  let saved
  /** As a new store has, and as `restore` gives one. */
  const newGeneration = () => store.db.query('UPDATE invoices.counter SET generation = $1', [`no. ${++generation}`])

  return {
    hasCopy: () => copy !== undefined,
    async backUp() {
      copy = await store.copy()
      shop.note('backedUp')
      if (this.canMerge() || shop.made.length === 0 || (await store.db.query('TABLE invoices.till')).length === 0)
        return
      saved = { file: join(tempFolder(), 'backup.gz'), era: world.storeEra }
      await backUp(store.db, saved.file)
    },
    canMerge: () => saved !== undefined && saved.era === world.storeEra,
    /** The real `restore`, over all that came since. The store does not go back, so the auditor forgives nothing. */
    async merge() {
      const { clock } = world
      await restoring.restore(store.db, saved.file, { keep: true, clock, sleep: async (ms) => world.wait(ms) })
      await shop.noteDecisions()
    },
    /** `unnoticed` is how Postgres's own tools do it. */
    async restore({ unnoticed = false } = {}) {
      await store.restore(copy)
      if (!unnoticed) await newGeneration()
      world.storeEra++
      shop.note('restored')
    },
    async lose() {
      await store.wipe()
      await newGeneration()
      await shop.subscribe()
      world.storeEra++
      shop.note('lost')
    },
    /** Does one of those with every process stopped. */
    async whileStopped(how) {
      for (const deployment of world.deployments) await deployment.stop()
      await this[how]({ unnoticed: random.chance(0.5) })
      web.restart(world)
    },
  }
}

/** The orders' faults that apply, and those of the store and of invoices' addresses. */
const invoiceFaults =
  ({ shop, people, keeper, stage } = {}) =>
  (world, later) => {
    const { random, seller, setup } = world
    const can = (how) => how === 'lose' || (how === 'merge' ? keeper.canMerge() : keeper.hasCopy())

    const stopped = (how) => async (fired) => {
      if (!can(how)) return
      // An invoice on either side, in one slot: the store no longer knows that it gave out the first one's address.
      const isBusy = random.chance(0.5)
      if (isBusy) await people.sell()
      await keeper.whileStopped(how)
      if (isBusy) await people.sell()
      fired('with every process stopped')
    }

    const inMidStep = (how) =>
      onCall(world, holdsNoLock, async ({ run, actor, fired }) => {
        if (!can(how)) return run()
        fired()
        await actor.holdUp(() => keeper[how]())
        return run()
      })

    function storeOutage(fired) {
      world.unreachable.store = true
      fired(`for ${later(() => (world.unreachable.store = false))} steps`)
    }

    function frozenAddresses(fired) {
      const [assetId, status] = [random.pick([USDT, USDC]), random.pick(['Frozen', 'Blocked'])]
      // An issuer's act outlives a fork, so it needs a holding that every unfinalized block has.
      const heights = () => seller.blocks(seller.finalizedHeight).map(({ height }) => height)
      const holds = ({ address }) => heights().every((height) => seller.assetBalance(assetId, address, height) > 0n)
      const setAll = (invoices, to) =>
        invoices.forEach(({ address }) => seller.setAssetAccountStatus(assetId, address, to))
      const struck = shop.made.filter(holds)
      if (struck.length === 0) return
      setAll(struck, status)
      fired(
        `${struck.length} in asset ${assetId}, ${status} for ${later(() => setAll(struck.filter(holds), 'Liquid'))} steps`,
      )
    }

    function filteredSweeps(fired) {
      seller.filterCalls(SWEEPS)
      fired(`for ${later(() => seller.filterCalls([]))} steps`)
    }

    /** A twin goes on so for good. The main one lists the asset again, after it has reached some addresses. */
    async function unlistedAsset(fired) {
      const deployment = world.deployments.at(-1)
      if (deployment.unlisted) return
      Object.assign(deployment, { unlisted: USDC, hasGaps: true })
      await deployment.stop()
      const spell = { assetId: USDC, until: Infinity }
      shop.note('unlisted', { spell })
      async function list() {
        deployment.unlisted = undefined
        await deployment.stop()
        spell.until = world.clock.now()
      }
      fired(deployment === world.deployments[0] ? `main, for ${later(list)} steps` : deployment.name)
    }

    const common = defineFaults(world, later)
    for (const kind of LEFT_OUT) delete common[kind]
    if (!setup?.host) for (const kind of NEED_ORDERS) common[kind][0] = 0
    return {
      ...common,
      ...starknetFaults(world, later, shop),
      storeRestore: [2, stopped('restore')],
      liveStoreRestore: [1.5, inMidStep('restore')],
      mergingRestore: [2, stopped('merge')],
      liveMergingRestore: [2, inMidStep('merge')],
      storeLoss: [0.5, stopped('lose')],
      liveStoreLoss: [0.3, inMidStep('lose')],
      secondStore: [setup?.host ? 0 : 2, secondStore({ world, shop, people, stage })],
      priceMove: [8, (fired) => fired(movePrices(world, shop, people))],
      storeOutage: [4, storeOutage],
      lostCreation: [3, (fired) => (shop.loseNextCommit = () => fired('the answer to its commit'))],
      frozenAddresses: [setup?.assets ? 3 : 0, frozenAddresses],
      filteredSweeps: [2, filteredSweeps],
      wrongClock: [5, wrongClock(world, shop, people)],
      // Orders, and a payer that keeps unclaimed payments, need twins that agree on their assets.
      unlistedAsset: [setup?.assets && !setup.host && !setup.float ? (setup.twinFactor ? 15 : 5) : 0, unlistedAsset],
    }
  }

module.exports = { SWEEPS, createStoreKeeper, invoiceFaults }

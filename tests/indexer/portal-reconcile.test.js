const { chainSource, startPortal } = require('../../lib/sandbox')
const { paymentWhere, reconciled } = require('../orders/reports/support')
const { openShop, UNIT } = require('../support/shop')

let shop
const portals = []

beforeAll(async () => {
  shop = await openShop({ network: { blockTime: 100 } })
  await shop.operational()
  shop.buy({ opId: 'sold', item: 'reconciled-name.sub' })
  shop.buy({ opId: 'refunded', item: 'wrong-ending.com', amount: 3n * UNIT })
  for (const opId of ['sold', 'refunded']) await paymentWhere(shop, 'op_id = $1 AND closed_by_id IS NOT NULL', opId)
})
afterAll(() => Promise.all([shop.close(), ...portals.map((portal) => portal.stop())]))

async function reconcileThrough(source) {
  const portal = await startPortal(source)
  portals.push(portal)
  const seller = { ...shop.settings.seller, portalUrl: portal.url }
  return reconciled({ db: shop.db, settings: { ...shop.settings, seller } })
}

test('reconcile finds through a Portal what was indexed over RPC', async () => {
  const chains = { received: { count: 2 }, earned: { count: 1 }, refunded: { count: 1 } }
  expect(await reconcileThrough(shop.seller)).toMatchObject({ ok: true, totals: { chains } })
})

test('reconcile shows up a Portal that leaves payments out', async () => {
  const source = chainSource(shop.seller)
  const block = (height) => ({ ...source.block(height), events: [], calls: [] })
  const report = await reconcileThrough({ ...source, block })
  expect(report).toMatchObject({ ok: false, totals: { chains: { received: { count: 0 } } } })
})

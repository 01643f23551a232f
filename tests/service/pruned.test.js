const { examine } = require('../../lib/ops/doctor')
const { startPortal } = require('../../lib/sandbox')
const { createWatchdog } = require('../../lib/service/watchdog')
const { silentLog } = require('../../lib/support/log')
const { createShutdown } = require('../../lib/support/shutdown')
const { invoiceShopTest } = require('../support/invoices')
const { until } = require('../support/wait')
const { serveInvoices } = require('../web/site')

async function doctorsFailures({ settings, keys, db, store }, portalUrl) {
  const shutdown = createShutdown(console.error)
  const setup = { keys, openDatabase: async () => db, openStore: async () => store, clock: Date, shutdown }
  const findings = await examine({ ...setup, settings: { ...settings, seller: { ...settings.seller, portalUrl } } })
  await shutdown.run()
  return findings.filter(({ status }) => status === 'fail').map(({ message, fix }) => `${message} ${fix}`)
}

invoiceShopTest(
  'a shop that was off for longer than its node keeps blocks says so, and then recovers',
  {},
  async (shop) => {
    const [web, portal] = [await serveInvoices(shop), await startPortal(shop.seller)]
    const read = async (path) => (await fetch(web.url + path)).json()
    try {
      const invoice = await shop.invoice()
      await shop.stop()
      shop.pay(invoice)
      shop.seller.produceBlocks(400)
      shop.seller.prune({ keep: 256 })
      expect(await doctorsFailures(shop)).toEqual([expect.stringMatching(/has pruned.*archive node to SELLER_RPC_URL/)])
      expect(await doctorsFailures(shop, portal.url)).toEqual([])

      await shop.start()
      await until(async () => (await read('/status')).problems.some(({ code }) => code === 'BlocksPruned'))
      expect(await read(`/i/${invoice.id}/status`)).toMatchObject({ status: 'New', outOfDate: true })
      expect([await read('/health'), (await read('/ready')).ready]).toEqual([{ alive: true }, false])

      shop.seller.prune({ below: 0 })
      await shop.swept(invoice)
      await shop.operational()
      expect(await read(`/i/${invoice.id}/status`)).toMatchObject({ status: 'Settled' })
      expect(await doctorsFailures(shop)).toEqual([])
    } finally {
      await Promise.all([web.stop(), portal.stop()])
    }
  },
)

test('an index that waits for pruned blocks is not called stuck, which would have its pages restarted', () => {
  let now = 0
  const watchdog = createWatchdog(10, silentLog, () => now)
  watchdog.setPruned(true)
  for (; now < 30; now++) watchdog.passed({ seller: { readHeight: 1, finalizedHeight: 500 + now } })
  expect(watchdog.indexProblems().map(({ code }) => code)).toEqual(['BlocksPruned'])
  watchdog.setPruned(false)
  expect(watchdog.indexProblems()).toEqual([])
})

const { createWebhook, startInvoiceWebhooks, webhookFigures } = require('../../../lib/invoices/webhooks')
const { systemClock } = require('../../../lib/support/clock')
const { silentLog } = require('../../../lib/support/log')
const { invoiceShopTest } = require('../../support/invoices')
const { until } = require('../../support/wait')
const { SALE, startReceiver, typesOf } = require('./support')

invoiceShopTest('a shop hears of a sale once, though a twin with a new index judges it again', {}, async (shop) => {
  const { store } = shop
  const [silent, receiver] = [await startReceiver(() => {}), await startReceiver()]
  for (const { url } of [silent, receiver]) await createWebhook(store.db, { url }, Date.now())
  const sender = startInvoiceWebhooks({ store, clock: systemClock, log: silentLog, limits: { restMs: 50 } })
  async function sell() {
    const invoice = await shop.invoice()
    shop.pay(invoice)
    return shop.swept(invoice)
  }
  try {
    const first = await sell()
    await shop.stop()
    const twin = await shop.twin()
    const second = await sell().finally(() => twin.stop())
    await until(() => typesOf(receiver.taken, second).includes('InvoiceSettled'))
    expect([typesOf(receiver.heard, first), typesOf(receiver.heard, second)]).toEqual([SALE, SALE])
    expect(receiver.heard[3]).toMatchObject({ paymentMethodId: 'DOT-CHAIN', payment: { value: '2.5' } })
    await until(async () => (await webhookFigures(store.db)).pending === 2 * SALE.length)
  } finally {
    await sender.stop()
    await Promise.all([silent.stop(), receiver.stop()])
  }
})

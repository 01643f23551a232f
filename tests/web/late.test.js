const { USDT } = require('../support/shop')
const { inBrowser, sees, useInvoiceShop } = require('./storefront')

inBrowser('the page of an invoice that is paid late', () => {
  // Its invoices are made at 4 USD a DOT.
  const front = useInvoiceShop({
    invoices: { rates: { fixed: [{ base: 'DOT', quote: 'USD', rate: '2' }], spread: '0' } },
  })

  test.each([
    ['in dollars', { asset: USDT }, 'The shop has been paid.'],
    ['in DOT that has halved', {}, 'is yours, unless the shop accepts it first'],
  ])('%s promises nothing until that is decided', async (_name, payment, outcome) => {
    const { shop } = front
    const invoice = await shop.invoiceReaches(await shop.invoice({ minutes: 0.001 }), { status: 'Expired' })
    const { page } = await front.visit(`/i/${invoice.id}`)
    shop.seller.stallFinality()
    shop.pay(invoice, payment)
    await sees(page, 'Being confirmed').finally(() => shop.seller.stallFinality(false))
    await sees(page, outcome)
  })
})

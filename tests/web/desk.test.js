/* global document */
const { once } = require('node:events')
const { readFile } = require('node:fs/promises')
const { createServer } = require('node:http')
const { createWebhook, startInvoiceWebhooks } = require('../../lib/invoices/webhooks')
const { systemClock: clock } = require('../../lib/support/clock')
const { silentLog: log } = require('../../lib/support/log')
const { BUYER, dot, TREASURY, usdt } = require('../invoices/staged')
const { MERCHANT_KEY } = require('../support/invoices')
const { until } = require('../support/wait')
const { flawsOf } = require('./browser')
const { openStagedShop, shown } = require('./staged-shop')
const { inBrowser, sees, useBrowser } = require('./storefront')

const HTML = '=1+1<img src=x onerror=alert(1)>'

inBrowser('the merchant’s desk', () => {
  const visit = useBrowser(() => shop)
  const events = []
  const endpoint = createServer(async (request, response) => {
    events.push(JSON.parse(Buffer.concat(await request.toArray())))
    response.end()
  })
  let shop, sender, overpaid

  beforeAll(async () => {
    shop = await openStagedShop()
    await once(endpoint.listen(0, '127.0.0.1'), 'listening')
    await createWebhook(shop.store.db, { url: `http://127.0.0.1:${endpoint.address().port}/hook` }, Date.now())
    sender = startInvoiceWebhooks({ store: shop.store, clock, log })

    overpaid = await shop.invoice({ metadata: { orderId: HTML, buyerName: '<b>Buyer</b>' } })
    await shop.block(overpaid, [{ amount: usdt(8) }, { amount: dot(1.5) }])
    await shop.block(
      overpaid,
      [usdt(8), dot(0.5)].map((amount) => ({ reason: 'sale', amount, to: TREASURY })),
    )
    await shop.store.change(overpaid.id, (each) => ({
      ...each,
      holds: [{ reason: 'NoRefundAddress', party: 'buyer' }],
    }))
    await shop.invoice({ metadata: { orderId: 'unpaid' } })
  })

  afterAll(async () => {
    await sender?.stop()
    endpoint.close().closeAllConnections()
    await shop?.close()
  })

  const row = (page, text) => page.getByRole('listitem').filter({ hasText: text })
  const goTo = (page, name) => page.getByRole('link', { name, exact: true }).click()

  async function signIn(page, key = MERCHANT_KEY) {
    await page.getByLabel('Merchant key').fill(key)
    await page.keyboard.press('Enter')
  }

  test('it opens only to a merchant key, which it keeps nowhere, and finds an invoice and tells its money', async () => {
    const { page, urls } = await visit('/desk')
    await signIn(page, 'a-guess')
    await sees(page, 'The key is not one of MERCHANT_KEYS.')
    expect(await flawsOf(page)).toEqual([])

    await signIn(page)
    await row(page, /Order unpaid.*10\.00 USD.*New/).waitFor()
    expect(await flawsOf(page)).toEqual([])
    await page.getByLabel('Held').check()
    await until(async () => (await page.getByRole('listitem').allInnerTexts()).join().match(/^Order =1[^]*overpaid$/))
    for (const text of [overpaid.id, HTML, shown(overpaid.address), shown(BUYER)]) {
      await page.getByRole('searchbox').fill('nothing-like-it')
      await page.keyboard.press('Enter')
      await sees(page, 'No invoice matches.')
      await page.getByRole('searchbox').fill(text)
      await page.keyboard.press('Enter')
      await row(page, HTML).waitFor()
      expect(await page.getByRole('listitem').count()).toBe(1)
    }

    await goTo(page, `Order ${HTML}`)
    await sees(page, /DOT for the buyer is held/)
    await page.getByText('Metadata').click()
    await sees(page, '<b>Buyer</b>')
    await row(page, /^8 USDTFinal/).waitFor()
    await row(page, /^0.5 DOTSwept/).waitFor()
    expect((await page.locator('.sums').innerText()).split('\n')).toEqual([
      ...['Received', '8 USDT, 1.5 DOT'],
      ...['Owed to the buyer', '1 DOT'],
      ...['Sent to you', '8 USDT, 0.5 DOT'],
    ])
    expect(await page.locator('main :is(img, b), button:text("Mark")').count()).toBe(0)
    expect(await flawsOf(page)).toEqual([])

    const kept = await page.evaluate(() => JSON.stringify([localStorage, sessionStorage, document.cookie]))
    expect([kept, page.url()]).toEqual(['[{},{},""]', `${shop.url}/desk`])
    expect(urls.join()).not.toContain(MERCHANT_KEY)
    await page.goBack()
    await row(page, HTML).waitFor()
    await page.getByRole('button', { name: 'Sign out' }).click()
    expect(await page.getByLabel('Merchant key').inputValue()).toBe('')
    expect(await page.getByRole('listitem').count()).toBe(0)
  })

  test('it makes one invoice though an answer is lost, marks it, and resends its events', async () => {
    const { page } = await visit('/desk')
    await signIn(page)
    await goTo(page, 'New')
    const make = page.getByRole('button', { name: 'Make invoice' })
    await page.getByLabel('Amount').fill('12,50')
    await make.click()
    await sees(page, 'It must be a number such as 12.50')
    expect(await flawsOf(page)).toEqual([])

    await page.getByLabel('Amount').fill('12.50')
    await page.getByLabel('Minutes to pay').fill('90')
    await page.getByLabel('Order id').fill('by-hand')
    await page.route('**/invoices', (route) => route.fetch().then(() => route.abort()), { times: 1 })
    await make.click()
    await sees(page, 'The server cannot be reached')
    await make.click()
    await sees(page, '3.125 DOT or 12.5 USDT')
    const [{ id, terms }, ...others] = await shop.store.select(`order_id = 'by-hand'`)
    expect([terms.expiresAt - terms.createdAt, others]).toEqual([90 * 60_000, []])
    await page.getByRole('link', { name: `${shop.url}/i/${id}` }).waitFor()

    const asked = []
    let agrees = false
    page.on('dialog', (dialog) => (asked.push(dialog.message()), agrees ? dialog.accept() : dialog.dismiss()))
    await page.getByRole('button', { name: 'Mark Settled' }).click()
    agrees = true
    await page.getByRole('button', { name: 'Mark Invalid' }).click()
    await sees(page, 'Invalid, marked')

    const heard = () => events.filter(({ invoiceId }) => invoiceId === id)
    await until(() => heard().length === 2)
    await goTo(page, 'Webhooks')
    await row(page, 'InvoiceCreated Delivered')
      .filter({ hasText: id.slice(-6) })
      .getByRole('button')
      .click()
    await until(() => heard().length === 3)
    expect(heard()).toMatchObject([
      { type: 'InvoiceCreated', isRedelivery: false },
      { type: 'InvoiceInvalid' },
      { type: 'InvoiceCreated', isRedelivery: true },
    ])
    expect(asked).toEqual([/Settled/, /Invalid/, /later events/].map(expect.stringMatching))
    await row(page, 'resent').waitFor()
    expect(await flawsOf(page)).toEqual([])
  })

  test('with a month to pay, it offers DOT only once the owner has said so', async () => {
    const { page } = await visit('/desk')
    await signIn(page)
    for (const [everyToken, asks] of [
      [false, /^19\.99 USDT$/],
      [true, '4.998 DOT or 19.99 USDT'],
    ]) {
      await goTo(page, 'New')
      await page.getByLabel('Amount').fill('19.99')
      await page.getByLabel('Minutes to pay').fill('43200')
      await page.getByLabel('Take every token').setChecked(everyToken)
      expect(await flawsOf(page)).toEqual([])
      await page.getByRole('button', { name: 'Make invoice' }).click()
      await page.getByText(asks).waitFor()
    }
  })

  test('it tells of a sale that was lost because the shop got no invoice', async () => {
    const headers = { authorization: `token ${MERCHANT_KEY}` }
    const body = JSON.stringify({ amount: 49.9, currency: 'CZK', metadata: { orderId: HTML } })
    await fetch(`${shop.url}/api/v1/stores/shop/invoices`, { method: 'POST', headers, body })
    const { page } = await visit('/desk')
    await signIn(page)
    await sees(page, 'Your shop was refused an invoice')
    await page.getByText('What it asked for').click()
    await row(page, HTML)
      .filter({ hasText: /49\.9 CZK.*No payment method has a rate in CZK/ })
      .waitFor()
    expect(await flawsOf(page)).toEqual([])
    expect((await fetch(`${shop.url}/desk/api/refused`)).status).toBe(401)
  })

  test('it shows the takings, and saves a CSV in which a shop’s text is no formula', async () => {
    const { page } = await visit('/desk')
    await signIn(page)
    await goTo(page, 'Takings')
    await page.getByRole('row', { name: /^\d{4}-\d\d-\d\d USDT 8 – 8$/ }).waitFor()
    await page.getByRole('row', { name: 'Total DOT 0.5 – 0.5' }).waitFor()
    expect(await flawsOf(page)).toEqual([])

    const [download] = await Promise.all([page.waitForEvent('download'), page.getByText('Download CSV').click()])
    const [head, ...lines] = (await readFile(await download.path(), 'utf8')).trim().split('\r\n')
    expect([download.suggestedFilename(), head]).toEqual([/^invoices-.*\.csv$/, /^id,time,/].map(expect.stringMatching))
    expect(lines).toEqual(Array(4).fill(expect.stringContaining(`,'${HTML},`)))

    await page.getByLabel('From').fill('2020-01-01')
    await page.getByLabel('To', { exact: true }).fill('2020-01-31')
    await sees(page, 'Nothing was taken in this period.')
  })
})

/* global createImageBitmap, document, OffscreenCanvas */
const jsQR = require('jsqr')
const { devAccount, LOST } = require('../../lib/sandbox')
const { formatAccount } = require('../../lib/support/account')
const { CENT, UNIT, USDT } = require('../support/shop')
const { until } = require('../support/wait')
const { flawsOf } = require('./browser')
const { inBrowser, sees, useInvoiceShop } = require('./storefront')

const STORE_NAME = 'Tea & <b>Co</b>'
const PHONE = { viewport: { width: 390, height: 844 } }

/** What a camera would read from a picture of the QR code. */
async function scan(page) {
  const png = await page.getByRole('img', { name: 'QR code' }).screenshot()
  const { pixels, width, height } = await page.evaluate(async (base64) => {
    const picture = await createImageBitmap(new Blob([Uint8Array.from(atob(base64), (each) => each.charCodeAt(0))]))
    const { width, height } = picture
    const canvas = new OffscreenCanvas(width, height).getContext('2d')
    canvas.drawImage(picture, 0, 0)
    return { pixels: canvas.getImageData(0, 0, width, height).data, width, height }
  }, png.toString('base64'))
  return jsQR(Uint8ClampedArray.from(pixels), width, height, { inversionAttempts: 'dontInvert' })?.data
}

inBrowser('an invoice’s page', () => {
  const front = useInvoiceShop({ seller: { name: 'asset-hub-polkadot' }, invoices: { storeName: STORE_NAME } })
  const open = ({ id }, options) => front.visit(`/i/${id}`, options)
  const row = (page, text) => page.getByRole('listitem').filter({ hasText: text }).waitFor()
  const payButton = (page) => page.getByRole('button', { name: /^Pay \d/ })
  let shop, accounts
  beforeAll(() => {
    ;({ shop } = front)
    accounts = shop.accounts
  })

  test('follows plain transfers from New through Processing to Settled, and leads back to the shop', async () => {
    const redirectUrl = `${front.web.url}/live?order={OrderId}`
    const invoice = await shop.invoice({
      metadata: { orderId: 'a&b' },
      checkout: { redirectUrl },
    })
    const address = formatAccount(invoice.address, 0)
    const permissions = ['clipboard-read', 'clipboard-write']
    const { page, urls } = await open(invoice, { ...PHONE, permissions, colorScheme: 'dark' })
    const copied = async (what) => {
      await page.getByRole('button', { name: `Copy ${what}` }).click()
      await page.getByRole('button', { name: `Copied ${what}` }).waitFor()
      return page.evaluate(() => navigator.clipboard.readText())
    }

    await sees(page, 'Send on Polkadot Asset Hub only')
    await sees(page, 'Not the Polkadot relay chain, and not USDT or USDC on Ethereum or Tron.')
    expect(await page.getByRole('banner').innerText()).toBe(STORE_NAME)
    expect(await page.getByRole('heading', { level: 1 }).innerText()).toBe('Pay 10.00 USD')
    expect(await page.getByRole('timer').innerText()).toMatch(/^5\d:\d\d left$/)
    expect(await page.locator('.amounts strong').allInnerTexts()).toEqual(['2.5 DOT', '10 USDT', '10 USDC'])
    expect([await scan(page), await copied('the address')]).toEqual([address, address])

    shop.pay(invoice, { amount: UNIT })
    await sees(page, '6.00 USD is still due.')
    await row(page, /^1 DOTFinal/)
    // As over plain HTTP.
    await page.evaluate(() => (navigator.clipboard.writeText = undefined))
    expect(await copied('the amount in USDT')).toBe('6')
    expect(await flawsOf(page)).toEqual([])

    shop.seller.stallFinality(true)
    try {
      shop.pay(invoice, { asset: USDT, amount: 600n * CENT })
      await sees(page, 'Payment seen')
      await row(page, /^6 USDTNot yet final/)
      expect((await shop.store.get(invoice.id)).status).toBe('Processing')
      expect(await page.locator('main').innerText()).not.toContain(address)
    } finally {
      shop.seller.stallFinality(false)
    }
    await sees(page, 'Your payment is final.')
    expect((await shop.store.get(invoice.id)).status).toBe('Settled')
    await page.getByRole('link', { name: 'Back to' }).click()
    await page.waitForURL(`${front.web.url}/live?order=a%26b`)
    expect(await page.evaluate(() => document.referrer)).toBe('')
    expect(urls.filter((url) => /chain-|^ws/.test(url))).toEqual([])
  })

  test('a buyer with only USDT pays once through a wallet, despite a reload, and gets an excess back', async () => {
    const { id } = devAccount('//Dollars')
    shop.seller.setAssetBalance(USDT.assetId, id, 2000n * CENT)
    const invoice = await shop.invoice()
    const { page, wallet } = await open(invoice, { keys: ['//Dollars'] })
    await page.getByRole('button', { name: 'Connect Test Wallet' }).click()
    await payButton(page).click()
    await sees(page, /This account needs [\d.]+ DOT more/)

    let sent = 0
    front.onSubmit = () => (sent++, LOST)
    await page.getByRole('radio', { name: 'USDT' }).check()
    await page.getByRole('button', { name: 'Pay 10 USDT' }).click()
    await until(() => sent > 0)
    // It comes after the page's last check, and before the wallet's payment.
    shop.pay(invoice, { asset: USDT, amount: 300n * CENT })
    await shop.invoiceReaches(invoice, { additionalStatus: 'PaidPartial' })
    await page.reload()
    await sees(page, 'Your payment is on its way')
    expect(await page.getByRole('button', { name: /^(Pay|Copy)/ }).count()).toBe(0)
    expect(await page.evaluate(() => JSON.stringify(localStorage))).not.toContain(invoice.id)
    front.onSubmit = undefined

    await row(page, /^3 USDTSent back/)
    await sees(page, formatAccount(id, 0))
    expect([shop.sentFrom(invoice, id, USDT), shop.sentFrom(invoice, accounts.treasury.id, USDT)]).toEqual([
      [300n * CENT],
      [1000n * CENT],
    ])
    expect([wallet.asked.length, shop.seller.nonce(id), shop.seller.balance(id)]).toEqual([1, 1, 0n])
    expect(await page.evaluate(() => localStorage.length)).toBe(0)
    expect(await flawsOf(page)).toEqual([])
  })

  test('nothing is paid on another chain or when the due changes, and a transfer that fails frees the page', async () => {
    const [{ address }, invoice] = [devAccount('//Careless'), await shop.invoice()]
    shop.seller.setBalance(address, 100n * UNIT)
    const { page, wallet } = await open(invoice, { keys: ['//Careless'] })
    await page.getByRole('button', { name: 'Connect Test Wallet' }).click()

    await page.route('**/status', async (route) => {
      const json = await (await fetch(route.request().url())).json()
      await route.fulfill({ json: { ...json, payTo: { ...json.payTo, genesisHash: shop.host.genesisHash } } })
    })
    await payButton(page).click()
    await sees(page, 'This page’s node is not on Polkadot Asset Hub.')
    await page.unrouteAll({ behavior: 'wait' })
    expect(wallet.asked).toEqual([])

    wallet.decide = () => (
      shop.pay(invoice, { amount: UNIT }),
      shop.invoiceReaches(invoice, { additionalStatus: 'PaidPartial' })
    )
    await payButton(page).click()
    await sees(page, 'What is due has changed to 1.5 DOT.')
    expect([shop.seller.nonce(address), (await shop.store.get(invoice.id)).refundAddress]).toEqual([0, undefined])

    // Enough for the fee, but not for the price as well.
    wallet.decide = () => shop.seller.setBalance(address, UNIT / 2n)
    await payButton(page).click()
    await sees(page, 'The payment did not go through')
    await page.getByRole('button', { name: 'Pay 1.5 DOT' }).waitFor()
    expect([shop.seller.nonce(address), (await shop.store.get(invoice.id)).refundAddress]).toEqual([1, undefined])
  })

  test('a wallet whose payment lands after the page was closed becomes the refund address then, and not before', async () => {
    const [{ id }, invoice] = [devAccount('//Hasty'), await shop.invoice()]
    shop.seller.setBalance(id, 100n * UNIT)
    const { page } = await open(invoice, { keys: ['//Hasty'] })
    await page.getByRole('button', { name: 'Connect Test Wallet' }).click()
    shop.seller.stallFinality(true)
    try {
      await payButton(page).click()
      await shop.invoiceReaches(invoice, { status: 'Processing' })
      await page.close()
      expect((await shop.store.get(invoice.id)).refundAddress).toBeUndefined()
    } finally {
      shop.seller.stallFinality(false)
    }
    expect(await shop.invoiceReaches(invoice, { status: 'Settled' })).toMatchObject({ refundAddress: id })
  })

  test('the dev account pays with one press under a path, and is taken back to the shop', async () => {
    const checkout = { redirectUrl: `${front.web.url}/live`, redirectAutomatically: true }
    const invoice = await shop.invoice({ amount: '1', currency: 'DOT', checkout })
    const options = { browserRpcUrl: front.web.rpc, devAccount: { name: 'Dave', ...accounts.dave } }
    const origin = `${await front.otherSite({ ...options, publicUrl: 'https://example.com/pay' })}/pay`
    const { page } = await open(invoice, { origin })
    await page.getByRole('button', { name: 'Pay 1 DOT' }).click()
    await page.waitForURL(checkout.redirectUrl)
    expect(await shop.store.get(invoice.id)).toMatchObject({ status: 'Settled', refundAddress: accounts.dave.id })
    expect(await page.evaluate(() => document.referrer)).toBe('')
  })

  test('an invoice that runs out part paid invites no more, and the money goes to the address that is typed', async () => {
    const invoice = await shop.invoice({ minutes: 0.01, checkout: { redirectUrl: 'https://shop.example/{InvoiceId}' } })
    shop.pay(invoice, { amount: UNIT })
    const { page } = await open(invoice, PHONE)
    await row(page, /^1 DOTOwed to you/)
    await sees(page, 'Do not pay this invoice.')
    expect(await page.getByRole('img').count()).toBe(0)
    const back = page.getByRole('link', { name: `Back to ${STORE_NAME}` })
    expect(await back.getAttribute('href')).toBe(`https://shop.example/${invoice.id}`)

    await sees(page, 'Do not give an exchange’s address')
    await page.getByLabel('This address is from my own wallet').check()
    const field = page.getByRole('textbox', { name: 'Your address on Polkadot Asset Hub' })
    await field.fill(formatAccount(invoice.address, 0))
    await field.press('Enter')
    await page.getByRole('alert').getByText('That is an invoice’s address.').waitFor()
    expect(await flawsOf(page)).toEqual([])

    await field.fill(accounts.ferdie.address)
    await field.press('Enter')
    await row(page, /^1 DOTSent back/)
    expect([shop.sentFrom(invoice, accounts.ferdie.id), await field.count()]).toEqual([[UNIT], 0])
  })

  test('a page that cannot reach the shop says so, and stops inviting payment when the time is up', async () => {
    const invoice = await shop.invoice()
    const { page } = await open(invoice)
    await page.route('**/status', (route) => route.abort())
    await sees(page, 'The shop cannot be reached')
    await page.clock.setSystemTime(Date.now() + 3_600_000)
    await sees(page, 'Time is up')
    expect(await page.locator('main').innerText()).not.toContain(formatAccount(invoice.address, 0))

    // The buyer's clock is now an hour fast, and the server's decides.
    await page.unrouteAll()
    await page.getByRole('timer').getByText(/^5\d:/).waitFor()
    await page.goto(`${front.web.url}/i/${invoice.id.slice(1)}`)
    await sees(page, 'There is no such invoice')
  })

  test('the status page of this shop speaks of one chain, and of no order, invoice or account', async () => {
    const { page } = await front.visit('/')
    await sees(page, 'A payment made now would be seen.')
    expect(await page.getByRole('heading', { level: 2 }).allInnerTexts()).toEqual(['Polkadot Asset Hub takes payments'])
    expect(await page.locator('body').innerText()).not.toMatch(/invoice|order|name|energy|deliver|signer|unclaimed/i)
    expect(await flawsOf(page)).toEqual([])
  })
})

const { withRepayment } = require('../../lib/invoices/starknet/books')
const { withStarknetRefund } = require('../../lib/invoices/starknet/refunds')
const { formatAmount } = require('../../lib/support/amount')
const { usdt } = require('../invoices/staged')
const { MERCHANT, SENDER, stagedStarknet, starknetSettings, USDC } = require('../invoices/starknet/staged')
const { MERCHANT_KEY } = require('../support/invoices')
const { flawsOf } = require('./browser')
const { openStagedShop, shown } = require('./staged-shop')
const { inBrowser, sees, useBrowser } = require('./storefront')

inBrowser('Starknet on the pages', () => {
  const visit = useBrowser(() => shop)
  let shop, chain

  async function pay(planck) {
    chain.block(chain.transfer(USDC, planck))
    await chain.follow()
  }

  async function finalize() {
    chain.acceptOnL1()
    await chain.follow()
  }

  beforeAll(async () => {
    shop = await openStagedShop({ invoices: { starknet: starknetSettings() } })
    chain = stagedStarknet(shop.store)
    await chain.follow()
  })
  afterAll(() => shop?.close())

  test('a buyer is told the exact amount, and sees it accepted on L2 and then on L1', async () => {
    const invoice = await shop.invoice()
    const [{ planck }] = invoice.terms.starknet.methods
    const { page } = await visit(`/i/${invoice.id}`, { viewport: { width: 390, height: 844 } })
    await sees(page, 'Send on Polkadot Asset Hub only')
    await page.getByText('Starknet Sepolia').click()
    await sees(page, 'The amount must be exact')
    expect(await page.locator('.amounts strong').allInnerTexts()).toEqual([`${formatAmount(planck, 6)} USDC`])
    expect(await page.locator('.destination code').allInnerTexts()).toEqual([MERCHANT])
    expect(await page.locator('main').innerText()).not.toContain(shown(invoice.address))
    expect(await flawsOf(page)).toEqual([])

    await pay(planck)
    await sees(page, 'Starknet can take some hours')
    await finalize()
    await page.reload()
    await sees(page, 'Thank you. Your payment is final.')
  })

  test('the exact amount is not offered once a part has been paid', async () => {
    const invoice = await shop.invoice()
    const payTo = async () => (await (await fetch(`${shop.url}/i/${invoice.id}/status`)).json()).payTo
    expect(await payTo()).toHaveProperty('starknet')
    await shop.block(invoice, [{ amount: usdt(4) }])
    expect(await payTo()).not.toHaveProperty('starknet')
  })

  test('the merchant assigns a transfer, and the buyer names where its excess goes', async () => {
    const invoice = await shop.invoice({ metadata: { orderId: '1042' } })
    await pay(12_000_000n)
    await finalize()

    const { page: desk } = await visit('/desk')
    await desk.getByLabel('Merchant key').fill(MERCHANT_KEY)
    await desk.getByRole('button', { name: 'Sign in' }).click()
    await desk.getByRole('link', { name: 'Starknet' }).click()
    await desk.getByText('Assign to an invoice').click()
    expect(await desk.locator('.rows .badge').allInnerTexts()).toEqual(['No invoice', 'Matched'])
    expect(await flawsOf(desk)).toEqual([])
    const asked = []
    desk.on('dialog', (dialog) => (asked.push(dialog.message()), dialog.accept()))
    await desk.getByLabel('Invoice id or order id').fill('1042')
    await desk.getByRole('button', { name: 'Assign' }).click()
    await sees(desk, 'Some is owed back')
    expect(asked).toEqual([expect.stringContaining('Count 12 USDC as a payment of Order 1042 (10.00 USD, New)?')])

    const { page } = await visit(`/i/${invoice.id}`)
    const name = async (address) => {
      await page.getByLabel('Your address on Starknet').fill(address)
      await page.getByLabel('This address is from my own wallet').check()
      await page.getByRole('button', { name: 'Set refund address' }).click()
    }
    await name(shown(invoice.address))
    await sees(page, 'This is not a Starknet address')
    await name(SENDER)
    await sees(page, 'The shop sends it by hand.')
    expect(await flawsOf(page)).toEqual([])

    await desk
      .getByRole('link', { name: /^Invoice \w/ })
      .first()
      .click()
    await sees(desk, `Owed on Starknet: 2 USDC. Send it to ${SENDER}`)
    const repayment = { contract: USDC.contract, planck: 2_000_000n, at: Date.now() }
    await shop.store.change(invoice.id, (each) => withRepayment(each, repayment))
    await desk.getByRole('link', { name: 'Takings' }).click()
    await desk.getByRole('row', { name: /^Total USDC on Starknet 22\.00\d+ 2 20\.00\d+$/ }).waitFor()
  })

  async function openDesk() {
    const { page } = await visit('/desk', { viewport: { width: 375, height: 800 } })
    await page.getByLabel('Merchant key').fill(MERCHANT_KEY)
    await page.getByRole('button', { name: 'Sign in' }).click()
    await page.getByRole('link', { name: 'Starknet' }).click()
    return page
  }

  test('the merchant undoes a wrong match, and takes the transfer that is proposed in its place', async () => {
    const invoice = await shop.invoice()
    const [{ planck }] = invoice.terms.starknet.methods
    await pay(planck)
    await pay(planck)
    await finalize()

    const [desk, asked] = [await openDesk(), []]
    desk.on('dialog', (dialog) => (asked.push(dialog.message()), dialog.accept()))
    const [second, first] = [0, 1].map((n) => desk.locator('.rows > li').nth(n))
    await second.getByText('Assign to an invoice').click()
    await first.getByText('Wrong invoice?').click()
    expect(await flawsOf(desk)).toEqual([])
    await second.getByRole('link', { name: /^Perhaps for invoice/ }).waitFor()
    await second.getByRole('button', { name: 'Assign' }).click()
    await second.getByText('Some is owed back').waitFor()
    await first.getByRole('button', { name: 'Take it from the invoice' }).click()
    await first.getByText('No invoice').waitFor()
    expect(asked[1]).toMatch('The invoice will be Settled.')
    expect((await shop.store.get(invoice.id)).starknet.payments).toMatchObject([{ assigned: true }])
  })

  test('a refund after a sale is shown as owed, to the buyer and on the desk', async () => {
    const invoice = await shop.invoice()
    await pay(invoice.terms.starknet.methods[0].planck)
    await finalize()
    const refund = { ref: 'a', contract: USDC.contract, planck: 4_000_000n, requestedAt: Date.now() }
    await shop.store.change(invoice.id, (each) => withStarknetRefund(each, refund))

    const { page } = await visit(`/i/${invoice.id}`, { viewport: { width: 375, height: 800 } })
    await page.getByLabel('Your address on Starknet').waitFor()
    expect(await page.locator('.rows > li', { hasText: 'Owed to you' }).innerText()).toMatch(/^4(\.00)? USDC/)

    const desk = await openDesk()
    await desk
      .getByRole('link', { name: /^Invoice \w/ })
      .first()
      .click()
    await sees(desk, 'The shop has asked to refund 4 USDC')
    await sees(desk, 'on Starknet, by hand')
    expect(await flawsOf(desk)).toEqual([])
    await desk.getByRole('link', { name: 'Starknet', exact: true }).click()
    await desk.getByText('Wrong invoice?').first().click()
    await desk.getByRole('button', { name: 'Take it from the invoice' }).first().click()
    await sees(desk, 'The invoice has a refund on Starknet')
  })
})

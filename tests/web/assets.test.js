const { calls, devAccount } = require('../../lib/sandbox')
const { CENT, UNIT, USDC, USDT, withAssets } = require('../support/shop')
const { flawsOf } = require('./browser')
const { inBrowser, sees, useStorefront } = require('./storefront')

inBrowser('a shop that takes USDT', () => {
  const front = useStorefront(withAssets())
  const { visit } = front
  const row = (page, text) => page.getByRole('listitem').filter({ hasText: text }).waitFor()

  test('a buyer with no DOT is told what is missing, and then pays the price and the fee in USDT', async () => {
    const { shop } = front
    const { id } = devAccount('//Dollars')
    const { page, wallet } = await visit('/', { keys: ['//Dollars'] })
    await page.getByRole('button', { name: 'Connect Test Wallet' }).click()
    await page.getByRole('textbox', { name: 'Name' }).fill('paid-in-dollars')
    await sees(page, 'is available for 1 DOT')
    const tokens = page.getByRole('radiogroup', { name: 'Pay in' })
    expect(await tokens.locator('label').allInnerTexts()).toEqual(['DOT', 'USDT'])
    await tokens.getByLabel('USDT').check()
    const pay = page.getByRole('button', { name: 'Pay 5 USDT' })
    await pay.click()
    await sees(page, /This account needs 5\.\d+ USDT more/)
    expect([wallet.asked, await flawsOf(page)]).toEqual([[], []])

    shop.seller.setAssetBalance(USDT.assetId, id, 600n * CENT)
    await shop.outlast(1)
    await pay.click()
    await sees(page, 'It now belongs to the recipient')
    await sees(page, /^5 USDT$/)
    expect([shop.host.domainOwner('paid-in-dollars.sub'), shop.seller.balance(id)]).toEqual([id, 0n])
    expect(shop.seller.assetBalance(USDT.assetId, id)).toBeLessThan(100n * CENT)
  })

  test('an order in progress is judged by the price in its own token', async () => {
    const { shop } = front
    const { page } = await visit('/')
    const name = page.getByRole('textbox', { name: 'Name' })
    shop.seller.stallFinality(true)
    try {
      // As bare numbers, the first is below the price in DOT and the second is above the price in USDT.
      const orders = [
        shop.buy({ item: 'enough-usdt.sub', asset: USDT, amount: 500n * CENT }),
        shop.buy({ item: 'too-few-dot.sub', amount: UNIT / 2n }),
      ]
      for (const { opId } of orders) await shop.reaches(opId, { status: 'Processing' })
      await name.fill('enough-usdt')
      await sees(page, 'This name has been paid for')
      await page.getByLabel('USDT').check()
      await name.fill('too-few-dot')
      await sees(page, 'too-few-dot.sub is available for 5 USDT')
    } finally {
      shop.seller.stallFinality(false)
    }
  })

  test('every amount is shown in its token, and no sum or plot mixes two', async () => {
    const { shop } = front
    const { seller, accounts } = shop
    seller.setAssetAccountStatus(USDC.assetId, accounts.payer.id, 'Frozen')
    const held = shop.buy({ item: 'in-usdc.sub', asset: USDC, amount: 250n * CENT })
    seller.submit(accounts.eve.id, calls.transfer(accounts.treasury.id, 3n * UNIT))
    seller.depositByXcm(accounts.treasury.id, 700n * CENT, { asset: USDT.assetId })
    const sales = [shop.buy({ amount: 2n * UNIT }), shop.buy({ asset: USDT, amount: 550n * CENT })]
    for (const { opId } of sales) await shop.ended(opId)

    const { page } = await visit(`/order?id=${held.opId}`)
    await sees(page, 'The token’s issuer has frozen')
    await sees(page, /^2.5 USDC$/)
    await page.goto(`${front.web.url}/orders?q=in-usdc`)
    await row(page, /in-usdc\.sub.*2\.5 USDC.*Refund on hold/)

    await page.goto(`${front.web.url}/overview`)
    await page.getByRole('heading', { name: 'Held 1 payment, 2.5 USDC' }).waitFor()
    await page.getByRole('heading', { name: 'Unclaimed 2 payments, 3 DOT, 7 USDT' }).waitFor()
    await row(page, /names no sender.*7 USDT(?!.*from)/)
    const [{ cents }] = await shop.db.query(
      `SELECT sum(t.amount) / ${CENT} AS cents FROM transfer t JOIN payment p ON p.id = t.id
        WHERE p.state IN ('Delivered', 'Completed') AND t.asset_id IS NOT NULL`,
    )
    await sees(page, 'Takings 2 DOT')
    await sees(page, `Takings in USDT ${cents / 100} USDT`)
    expect(await page.locator('figure').count()).toBe(3)
    expect(await flawsOf(page)).toEqual([])
  })
})

const { inOurTokens, judge } = require('../../lib/invoices/judge')
const { noteStopped, writeProgress } = require('../../lib/invoices/store/progress')
const { dot, paid } = require('../invoices/staged')
const { flawsOf } = require('./browser')
const { openStagedShop } = require('./staged-shop')
const { inBrowser, sees, useBrowser } = require('./storefront')

const WARNING = 'If you have paid, do not pay again'

inBrowser('an invoice’s page on a phone', () => {
  const visit = useBrowser(() => shop)
  let shop
  beforeAll(async () => (shop = await openStagedShop()))
  afterAll(() => shop.close())

  test('warns on its first screen while the shop is behind, and then shows what did not count', async () => {
    const { store } = shop
    const invoice = await shop.invoice()
    await noteStopped(store.db)
    const { page } = await visit(`/i/${invoice.id}`, { viewport: { width: 375, height: 667 } })
    const { y, height } = await page.getByText(WARNING).boundingBox()
    expect([y + height < 667 / 2, await flawsOf(page)]).toEqual([true, []])

    const deposits = [{ ...paid(5, dot(3)), barred: 'Locked' }, paid(5, { planck: 7n, assetId: 77 })]
    const history = inOurTokens(invoice, { deposits, outflows: [] }, [])
    await store.change(invoice.id, (each) => judge(each, history, { height: 5, top: 5, time: Date.now() }))
    const { genesisHash } = await store.till()
    await writeProgress(store.db, { genesisHash, height: 5, assets: [], judged: { unreadUpTo: -1 } })
    await page.getByText(WARNING).waitFor({ state: 'detached' })
    await sees(page, 'It came locked')
    await sees(page, 'The shop does not take this token')
    expect(await flawsOf(page)).toEqual([])
  })
})

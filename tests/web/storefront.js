const { findChromium, NO_BROWSER } = require('../../scripts/chromium')
const { openInvoiceShop } = require('../support/invoices')
const { openShop, UNIT } = require('../support/shop')
const { launch, visitor } = require('./browser')
const { serveApi, serveInvoices, servePages } = require('./site')

const executablePath = findChromium()
if (!executablePath && process.env.CI === 'true') throw new Error(NO_BROWSER)
if (!executablePath) console.warn(`${NO_BROWSER} The browser tests are skipped.`)
const inBrowser = executablePath ? describe : describe.skip

/**
 * Gives the tests around it a browser, and returns how to `visit` a path of `site()`, which is a `url` and a node's
 * `rpc`. A test fails if a page asks for another origin, or breaks its policy.
 */
function useBrowser(site) {
  let launching
  let visitors = []

  // It starts while the shop opens.
  beforeAll(() => void (launching = launch(executablePath)).catch(() => undefined))
  afterEach(async () => {
    const seen = visitors
    visitors = []
    await Promise.all(seen.map(({ context }) => context.close()))
    for (const { urls, faults, origin } of seen) {
      const allowed = [origin, site().url, site().rpc].filter(Boolean).map((url) => new URL(url).host)
      expect(urls.filter((url) => !allowed.includes(new URL(url).host))).toEqual([])
      expect(faults).toEqual([])
    }
  })
  afterAll(async () => (await launching).close())

  return async function visit(path, { origin = site().url, ...options } = {}) {
    const someone = { origin, ...(await visitor(await launching, options)) }
    visitors.push(someone)
    await someone.page.goto(origin + path)
    return someone
  }
}

/**
 * Gives the tests around it a `shop`, its pages (`web`) and a browser. Set `onSubmit` to stand between the seller chain
 * and the transactions that browsers send. `open` makes the shop, and `serve` a site for it.
 */
function useShop(open, serve) {
  let servers = []
  const front = {
    visit: useBrowser(() => front.web),
    async otherSite(options) {
      servers.push(await serve(front.shop, options))
      return servers.at(-1).url
    },
  }

  beforeAll(async () => {
    const shop = (front.shop = await open({ blockTime: 100, finalityLag: 1, seller: { network: 'asset-hub' } }))
    const node = await shop.seller.listen()
    shop.seller.intercept(({ method, port }, answer) =>
      front.onSubmit && port === node.port && method === 'author_submitExtrinsic' ? front.onSubmit(answer) : answer(),
    )
    front.web = { rpc: node.url, ...(await serve(shop, { browserRpcUrl: node.url })) }
    await shop.operational()
  })

  afterEach(async () => {
    const extra = servers
    ;[servers, front.onSubmit] = [[], undefined]
    await Promise.all(extra.map((server) => server.stop()))
  })

  afterAll(async () => {
    await front.web?.stop()
    await front.api?.stop()
    await front.shop?.close()
  })

  return front
}

/** A shop that sells names and energy. */
function useStorefront(settings) {
  const front = useShop(
    (network) => openShop({ network, refunds: { autoMax: 50n * UNIT }, ...settings }),
    async (shop, options) => servePages(shop, (front.api ??= await serveApi(shop)).url, options),
  )
  front.saysOperational = async () => {
    const body = JSON.stringify({ query: '{ sellerConfigInfo { isServiceOperational } }' })
    const answer = await fetch(front.api.url, { method: 'POST', headers: { 'content-type': 'application/json' }, body })
    return (await answer.json()).data.sellerConfigInfo.isServiceOperational
  }
  return front
}

/** A shop that takes invoices, and has no host chain. */
const useInvoiceShop = (settings) => useShop((network) => openInvoiceShop({ network, ...settings }), serveInvoices)

async function sees(page, text) {
  try {
    await page.getByText(text).first().waitFor()
  } catch (cause) {
    throw new Error(`The page does not say ${text}. It says:\n${await page.locator('body').innerText()}`, { cause })
  }
}

const steps = (page) => page.locator('.timeline li').allInnerTexts()

module.exports = { inBrowser, sees, steps, useBrowser, useInvoiceShop, useStorefront }

const { findChromium, NO_BROWSER } = require('../../scripts/chromium')
const { openShop, UNIT } = require('../support/shop')
const { launch, visitor } = require('./browser')
const { serveApi, servePages } = require('./site')

const executablePath = findChromium()
if (!executablePath && process.env.CI === 'true') throw new Error(NO_BROWSER)
if (!executablePath) console.warn(`${NO_BROWSER} The browser tests are skipped.`)
const inBrowser = executablePath ? describe : describe.skip

/**
 * Gives the tests around it a `shop`, its pages (`web`) and a browser. Set `onSubmit` to stand between the seller chain
 * and the transactions that browsers send. A test fails if a page asks for another origin, or breaks its policy.
 */
function useStorefront(settings) {
  let api, browser
  let visitors = []
  let servers = []

  const front = {
    async visit(path, { origin = front.web.url, ...options } = {}) {
      const someone = { origin, ...(await visitor(browser, options)) }
      visitors.push(someone)
      await someone.page.goto(origin + path)
      return someone
    },
    async saysOperational() {
      const body = JSON.stringify({ query: '{ sellerConfigInfo { isServiceOperational } }' })
      const answer = await fetch(api.url, { method: 'POST', headers: { 'content-type': 'application/json' }, body })
      return (await answer.json()).data.sellerConfigInfo.isServiceOperational
    },
    async otherSite(options) {
      servers.push(await servePages(front.shop, api.url, options))
      return servers.at(-1).url
    },
  }

  beforeAll(async () => {
    const opening = openShop({
      network: { blockTime: 100, finalityLag: 1, seller: { network: 'asset-hub' } },
      refunds: { autoMax: 50n * UNIT },
      ...settings,
    })
    ;[front.shop, browser] = await Promise.all([opening, launch(executablePath)])
    const { shop } = front
    const node = await shop.seller.listen()
    shop.seller.intercept(({ method, port }, answer) =>
      front.onSubmit && port === node.port && method === 'author_submitExtrinsic' ? front.onSubmit(answer) : answer(),
    )
    api = await serveApi(shop)
    const pages = await servePages(shop, api.url, { browserRpcUrl: node.url })
    front.web = { rpc: node.url, ...pages }
    await shop.operational()
  })

  afterEach(async () => {
    const [seen, extra] = [visitors, servers]
    ;[visitors, servers, front.onSubmit] = [[], [], undefined]
    await Promise.all([...seen.map(({ context }) => context.close()), ...extra.map((server) => server.stop())])
    for (const { urls, faults, origin } of seen) {
      const allowed = [origin, front.web.rpc].map((url) => new URL(url).host)
      expect(urls.filter((url) => !allowed.includes(new URL(url).host))).toEqual([])
      expect(faults).toEqual([])
    }
  })

  afterAll(async () => {
    await Promise.all([browser?.close(), front.web?.stop()])
    await api?.stop()
    await front.shop?.close()
  })

  return front
}

async function sees(page, text) {
  try {
    await page.getByText(text).first().waitFor()
  } catch (cause) {
    throw new Error(`The page does not say ${text}. It says:\n${await page.locator('body').innerText()}`, { cause })
  }
}

const steps = (page) => page.locator('.timeline li').allInnerTexts()

module.exports = { inBrowser, sees, steps, useStorefront }

/* global window, document */
const axe = require('axe-core')
const { chromium } = require('playwright-core')
const { testWallet } = require('../support/wallet')

const QUIET = ['--disable-background-networking', '--disable-component-update', '--disable-sync', '--disable-quic']
/** Whatever a page or the browser asks for, no name resolves. */
const LOOPBACK_ONLY = ['--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1', '--no-proxy-server']
const PATIENCE_MS = 90_000

function launch(executablePath) {
  return chromium.launch({ executablePath, args: [...QUIET, ...LOOPBACK_ONLY, '--disable-gpu', '--no-first-run'] })
}

/** Runs in the page: the interface that the Polkadot.js extension and its kin inject. */
function injectWallet(accounts) {
  const signer = { signPayload: (payload) => window.askTestWallet(payload) }
  const metadata = { get: () => window.listTestMetadata(), provide: (offer) => window.provideTestMetadata(offer) }
  const enable = async () => ({ accounts: { get: async () => accounts }, signer, metadata })
  window.injectedWeb3 = { 'test-wallet': { version: '1', enable } }
}

/** A visitor with a profile of their own. It notes each URL asked for, and each broken CSP rule and uncaught error. */
async function visitor(browser, { keys, hardware, ...options } = {}) {
  // With no GPU, a spinner takes most of a core.
  const context = await browser.newContext({ locale: 'en-US', timezoneId: 'UTC', reducedMotion: 'reduce', ...options })
  context.setDefaultTimeout(PATIENCE_MS)
  const [urls, faults] = [[], []]
  context.on('request', (request) => urls.push(request.url()))
  context.on('weberror', (error) => faults.push(error.error().message))
  context.on('page', (page) => page.on('websocket', (socket) => urls.push(socket.url())))
  await context.exposeFunction('reportViolation', (text) => faults.push(text))
  await context.addInitScript(() =>
    document.addEventListener('securitypolicyviolation', ({ violatedDirective, blockedURI }) =>
      window.reportViolation(`CSP: ${violatedDirective} ${blockedURI}`),
    ),
  )
  const wallet = keys && testWallet(keys, { hardware })
  if (wallet) {
    await context.exposeFunction('askTestWallet', wallet.signer.signPayload)
    await context.exposeFunction('listTestMetadata', wallet.metadata.get)
    await context.exposeFunction('provideTestMetadata', wallet.metadata.provide)
    await context.addInitScript(injectWallet, wallet.accounts)
  }
  return { context, page: await context.newPage(), wallet, urls, faults }
}

/** What axe finds in either theme, at any impact, and whether the page is wider than a small phone. */
async function flawsOf(page) {
  const flaws = []
  const size = page.viewportSize()
  await page.evaluate(axe.source)
  for (const colorScheme of ['light', 'dark']) {
    await page.emulateMedia({ colorScheme })
    const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ['violations'], preload: false }))
    flaws.push(...violations.map(({ id, impact, nodes }) => `${colorScheme}: ${impact} ${id} in ${nodes[0].html}`))
  }
  await page.setViewportSize({ width: 320, height: 640 })
  await page.evaluate(() => new Promise(window.requestAnimationFrame))
  if (await page.evaluate(() => document.documentElement.scrollWidth > window.innerWidth)) flaws.push('too wide')
  await page.setViewportSize(size)
  return flaws
}

module.exports = { flawsOf, launch, visitor }

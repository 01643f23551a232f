const { Keyring } = require('@polkadot/api')
const { formatRemark } = require('../../lib/remark/remark')
const { findChromium, NO_BROWSER } = require('../../scripts/chromium')
const { HOST_SPEC, SELLER_SPEC } = require('../support/chopsticks')
const { createShell, envFor, operational } = require('../support/cli')
const { freshDatabase } = require('../support/database')
const { until } = require('../support/wait')
const { launch, visitor } = require('../web/browser')
const { FUNDS, startRealNetwork } = require('./network')

/** A name costs the deposit of 10 SUB, which this factor makes 1 KSM. */
const PRICE_FACTOR = '10'
const KSM = 10n ** 12n
const WAIT_MS = 600_000

const withBothSpecs = SELLER_SPEC && HOST_SPEC ? describe : describe.skip

withBothSpecs('`seller-squid run` on SELLER_SPEC and HOST_SPEC, on the wall clock', () => {
  let network, accounts, shell, db, env, urls, browser

  beforeAll(async () => {
    network = await startRealNetwork({ modernSeller: true, realHost: true })
    network.startProducing()
    ;({ accounts } = network)
    const database = await freshDatabase()
    ;({ db } = database)
    shell = createShell()
    env = { ...envFor(network), ...network.env, PRICE_FACTOR, DB_URL: database.url }
    const [, graphql, web] = await shell.start(['run'], { env }).says(/"graphql":"(.*?)","web":"(.*?)"/)
    urls = { graphql, web }
    await operational(graphql)
  }, WAIT_MS)

  afterAll(async () => {
    await Promise.all([browser?.close(), shell?.stopAll()])
    await network?.stop()
  })

  test.concurrent(
    '`buy` gets a name',
    async () => {
      const args = ['buy', 'from-the-shell.sub', '--graphql', urls.graphql, '--rpc', network.sellerUrl]
      const bought = await shell.run(args, { env: { BUYER_SURI: accounts.owner.suri } })
      expect(bought).toMatchObject({ code: 0, stdout: expect.stringContaining('Paying 1 KSM') })
      expect(await network.host.domainOwner('from-the-shell.sub')).toBe(accounts.owner.id)
    },
    WAIT_MS,
  )

  test.concurrent(
    'the checkout in a browser gets another',
    async () => {
      const chromium = findChromium()
      if (!chromium) throw new Error(NO_BROWSER)
      browser = await launch(chromium)
      const { page, wallet, faults } = await visitor(browser, { keys: [accounts.bob.suri] })
      await page.goto(urls.web)
      await page.getByRole('button', { name: 'Connect Test Wallet' }).click()
      await page.getByRole('textbox', { name: 'Name' }).fill('from-the-browser')
      await page.getByRole('button', { name: 'Pay 1 KSM' }).click()
      const [done, alert] = [page.locator('.timeline .done', { hasText: 'Receipt written' }), page.getByRole('alert')]
      await done
        .or(alert.filter({ hasText: /\w/ }))
        .first()
        .waitFor({ timeout: WAIT_MS })
      expect(await page.locator('main').innerText()).toContain('Receipt written')
      expect([wallet.asked.length, faults]).toEqual([1, []])
      expect(await network.host.domainOwner('from-the-browser.sub')).toBe(accounts.bob.id)
    },
    WAIT_MS,
  )

  test.concurrent(
    'a purchase one planck short is refunded',
    async () => {
      const { seller, host } = network
      const { balances, system, utility } = seller.api.tx
      const { id, address, suri } = accounts.short
      const protocol = { protName: env.REMARK_PROT_NAME, version: '0.1', destination: '3' }
      const order = { action: 'DMN_REG', opId: 'short', target: address, item: 'one-planck-short.sub', token: 'KSM' }
      const remark = system.remark(formatRemark({ ...protocol, ...order }))
      const purchase = utility.batchAll([balances.transferKeepAlive(accounts.treasury.id, KSM - 1n), remark])
      await purchase.signAndSend(new Keyring({ type: 'sr25519' }).createFromUri(suri), { nonce: 0, era: 0 })

      const refunded = "SELECT error_status FROM payment WHERE op_id = 'short' AND state = 'Refunded'"
      const payment = await until(async () => (await db.query(refunded))[0], { timeout: WAIT_MS, interval: 1000 })
      expect(payment).toEqual({ error_status: 'ErrorRegPaymentAmountInsufficient' })
      expect(await host.domainOwner(order.item)).toBeUndefined()
      // All but the purchase's own fee.
      expect(FUNDS - (await seller.balance(id))).toBeLessThan(KSM / 100n)
    },
    WAIT_MS,
  )
})

const { LOST, RpcError } = require('../../lib/sandbox')
const { UNIT } = require('../support/shop')
const { until } = require('../support/wait')
const { flawsOf } = require('./browser')
const { startProxy } = require('./proxy')
const { inBrowser, sees, steps, useStorefront } = require('./storefront')

inBrowser('the checkout', () => {
  const front = useStorefront()
  const { visit, otherSite } = front
  let shop, web, accounts
  beforeAll(() => {
    ;({ shop, web } = front)
    accounts = shop.accounts
  })

  const payButton = (page) => page.getByRole('button', { name: /^Pay \d/ })
  const nameField = (page) => page.getByRole('textbox', { name: 'Name' })

  /** A buyer at the checkout, with the wallet connected and an available name typed. */
  async function readyToPay(name, key, options) {
    const buyer = await visit('/', { keys: [key], ...options })
    await buyer.page.getByRole('button', { name: 'Connect Test Wallet' }).click()
    await nameField(buyer.page).fill(name)
    await payButton(buyer.page).waitFor()
    return buyer
  }

  /** What the account has paid to the treasury, by the chain's own events. */
  const paymentsBy = ({ id }) =>
    shop.seller
      .blocks(1, shop.seller.height)
      .flatMap(({ events }) => events)
      .filter(({ name, args }) => name === 'Balances.Transfer' && args.from === id && args.to === accounts.treasury.id)
      .map(({ args }) => args.amount)

  test('the checkout says why a name cannot be had, and what is missing, without loading the chain’s library', async () => {
    shop.host.seedDomain('already-taken.sub', accounts.alice.id)
    const { page, urls } = await visit('/')
    await sees(page, 'No wallet was found')
    for (const [name, verdict] of [
      ['already-taken', 'The name is taken.'],
      ['a', 'The name is too short.'],
      ['two words', 'only letters, digits and single hyphens'],
      ['some-name.com', 'Names with this ending are not sold.'],
      ['Free-Name', /free-name\.sub is available for [\d.]+ DOT/],
    ]) {
      await nameField(page).fill(name)
      await sees(page, verdict)
    }
    await payButton(page).click()
    await sees(page, 'Connect a wallet first.')
    await page.getByLabel('Recipient').fill('not-an-address')
    await sees(page, 'This is not a Polkadot address.')

    expect(await flawsOf(page)).toEqual([])
    expect(await page.getByText('Test funds').count()).toBe(0)
    expect(urls.filter((url) => /chain-|^ws/.test(url))).toEqual([])
  })

  test('a double click buys a name once, through a wallet, and the order page follows it live', async () => {
    const { page, wallet, urls } = await readyToPay('wallet-bought', '//Alice')
    await page.getByLabel('Recipient').fill(accounts.ferdie.address)
    await payButton(page).waitFor()
    const label = await payButton(page).innerText()
    shop.seller.stallFinality(true)
    try {
      await payButton(page).evaluate((button) => [button.click(), button.click()])
      await sees(page, 'In progress')
      expect((await steps(page))[1]).toMatch(/Finalized\s+Waiting/)

      const rival = await visit('/')
      await nameField(rival.page).fill('wallet-bought')
      await sees(rival.page, 'This name has been paid for')
    } finally {
      shop.seller.stallFinality(false)
    }
    await page.locator('.timeline .done', { hasText: 'Receipt written' }).waitFor()

    const order = await shop.order(new URL(page.url()).searchParams.get('id'))
    expect(shop.host.domainOwner('wallet-bought.sub')).toBe(accounts.ferdie.id)
    expect(wallet.asked).toHaveLength(1)
    expect(paymentsBy(accounts.alice)).toEqual([order.price])
    expect(label).toBe(`Pay ${Number(order.price) / Number(UNIT)} DOT`)
    const step = (name, block) =>
      expect.stringMatching(`^${name}\\s.*\\d:\\d\\d:\\d\\d.*\\s${block.toLocaleString('en-US')}$`)
    expect((await steps(page)).map((text) => text.replace(/\s+/g, ' '))).toEqual([
      step('Paid', order.createdAtBlock),
      step('Finalized', order.createdAtBlock),
      step('Validated', order.validatedAtBlock),
      step('Delivered', order.payment.decidedAtBlock),
      step('Receipt written', order.updatedAtBlock),
    ])
    expect(urls).toContain(`${web.url.replace('http', 'ws')}/graphql`)
    expect(await flawsOf(page)).toEqual([])
  })

  test('the dev account buys energy by keyboard alone', async () => {
    const devAccount = { name: 'Dave', ...accounts.dave }
    const origin = await otherSite({ browserRpcUrl: web.rpc, devAccount })
    const { page } = await visit('/', { origin })
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key)
    }
    await nameField(page).waitFor()
    await press('Tab', 'Tab', 'Tab', 'Tab', 'Tab', 'ArrowRight', 'Tab', '2', ',')
    await sees(page, 'Type a number')
    await press('Backspace', '.', '5')
    await sees(page, 'That costs 0.025 DOT.')
    await press('Tab', 'Tab', 'Tab', 'Enter')

    await sees(page, 'It now belongs to the recipient')
    expect(await page.getByRole('heading', { level: 1 }).innerText()).toBe('2.5 SUB of energy')
    expect(paymentsBy(accounts.dave)).toEqual([(25n * UNIT) / 1000n])
    expect(shop.host.energy(accounts.dave.id)).toBeGreaterThan(0n)
  })

  test('a cancelled signature, a name taken meanwhile and a refusal by the node each pay nothing', async () => {
    const { page, wallet } = await readyToPay('second-thoughts', '//Eve')
    wallet.decide = () => Promise.reject(new Error('Cancelled'))
    await payButton(page).click()
    await sees(page, 'Signature cancelled')

    wallet.decide = () => shop.host.seedDomain('second-thoughts.sub', accounts.alice.id)
    await payButton(page).click()
    await page.getByRole('alert').getByText('The name is taken.').waitFor()

    wallet.decide = () => undefined
    front.onSubmit = () => Promise.reject(new RpcError(1010, 'Invalid Transaction: Inability to pay some fees'))
    await nameField(page).fill('third-thoughts')
    await sees(page, 'third-thoughts.sub is available')
    await payButton(page).click()
    await page.getByRole('alert').getByText('The network refused the payment').waitFor()

    await page.reload()
    await nameField(page).waitFor()
    expect(wallet.asked).toHaveLength(3)
    expect(shop.seller.nonce(accounts.eve.id)).toBe(0)
  })

  test('a payment that never reached the node survives a reload, blocks a second tab, and is paid once', async () => {
    const { page, context, wallet } = await readyToPay('reloaded-name', '//Charlie')
    const tab = await context.newPage()
    await tab.goto(web.url)
    let sent = 0
    front.onSubmit = () => (sent++, LOST)
    await payButton(page).click()
    await until(() => sent > 0)
    await sees(tab, 'Your payment is on its way')
    await tab.close()

    await page.reload()
    await sees(page, 'Your payment is on its way')
    expect(await page.getByRole('button').count()).toBe(0)
    front.onSubmit = undefined
    await page.reload()
    await sees(page, 'It now belongs to the recipient')

    expect(wallet.asked).toHaveLength(1)
    expect(paymentsBy(accounts.charlie)).toHaveLength(1)
    await page.goto(web.url)
    await nameField(page).waitFor()
  })

  test('an account that is short is told so before it signs, and a payment that fails on chain frees the checkout', async () => {
    const { page, wallet } = await readyToPay('cannot-afford', '//Pauper')
    const [{ address }] = wallet.accounts
    await payButton(page).click()
    await sees(page, /This account needs [\d.]+ DOT more/)
    expect(wallet.asked).toEqual([])

    shop.seller.setBalance(address, 100n * UNIT)
    await shop.outlast(1)
    // Enough for the fee, but not for the price as well.
    wallet.decide = () => shop.seller.setBalance(address, UNIT / 2n)
    await payButton(page).click()
    await sees(page, 'The payment did not go through')
    expect(shop.seller.nonce(address)).toBe(1)
    await payButton(page).waitFor()
  })

  test('an account whose funds are locked is told so before it signs', async () => {
    const { page, wallet } = await readyToPay('locked-out', '//Voter')
    const [{ address }] = wallet.accounts
    shop.seller.setBalance(address, 100n * UNIT)
    shop.seller.setLocks(address, { frozen: 100n * UNIT, reserved: UNIT / 2n })
    await shop.outlast(1)
    await payButton(page).click()
    await sees(page, '99.5 DOT of its balance is locked')
    expect(wallet.asked).toEqual([])
    expect(await flawsOf(page)).toEqual([])
  })

  test('a hardware wallet is given metadata and time, and the transaction that it returns is followed', async () => {
    const { page, wallet } = await readyToPay('on-a-ledger', '//Bob', { hardware: true })
    wallet.decide = async () => {
      shop.seller.produceBlocks(150, { interval: 1 })
      // The seller falls behind for a moment, and the checkout sends nothing while it says so.
      await shop.outlast(1)
      await until(front.saysOperational)
    }
    await payButton(page).click()
    await sees(page, 'It now belongs to the recipient')
    expect([new URL(page.url()).searchParams.get('tx')]).toEqual(wallet.hashes)
    expect(wallet.provided).toHaveLength(1)
  })

  test.each([
    ['strips', true],
    ['keeps', false],
  ])('every page works at /shop/, behind a proxy that %s the prefix', async (kind, strips) => {
    const proxy = await startProxy({ strips })
    try {
      proxy.target = await otherSite({ browserRpcUrl: web.rpc, publicUrl: proxy.url })
      const { page } = await readyToPay(`proxy-${kind}`, '//Ferdie', { origin: proxy.url })
      await payButton(page).click()
      await sees(page, 'It now belongs to the recipient')
      await until(() => proxy.upgrades > 0)

      await page.getByRole('link', { name: 'Orders' }).click()
      await page.getByRole('searchbox').fill(` proxy-${kind} `)
      await page.keyboard.press('Enter')
      await page.getByRole('link', { name: `proxy-${kind}.sub` }).click()
      await sees(page, 'It now belongs to the recipient')
      await page.getByRole('link', { name: 'Status' }).click()
      await sees(page, 'Last finalized block')
      await page.locator('canvas').first().waitFor()
      expect(await page.locator('[aria-current=page]').innerText()).toBe('Status')
      await page.locator('.brand').click()
      await nameField(page).waitFor()
      expect(proxy.refused).toEqual([])
    } finally {
      proxy.stop()
    }
  })

  test('without BROWSER_RPC_URL the checkout says so and takes no payment', async () => {
    const { page } = await visit('/', { origin: await otherSite() })
    await sees(page, 'Its operator has to set BROWSER_RPC_URL.')
    expect(await page.getByRole('button', { name: 'Pay' }).isDisabled()).toBe(true)
  })

  test('a pause while the wallet is open stops the payment, and the checkout then says why it takes none', async () => {
    const { page, wallet } = await readyToPay('too-late', '//Eve')
    wallet.decide = async () => {
      await shop.restart({ paused: true })
      await sees(page, 'The operator has paused sales.')
    }
    await payButton(page).click()
    await page.getByRole('alert').getByText('The seller is not taking orders.').waitFor()

    expect(await payButton(page).isDisabled()).toBe(true)
    await payButton(page).click({ force: true })
    expect(await flawsOf(page)).toEqual([])
    expect(wallet.asked).toHaveLength(1)
    expect(shop.seller.nonce(accounts.eve.id)).toBe(0)
  })
})

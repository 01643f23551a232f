const { once } = require('node:events')
const { existsSync, readdirSync, readFileSync, rmSync } = require('node:fs')
const { createServer } = require('node:http')
const { join } = require('node:path')
const { loadConfig } = require('../../lib/config')
const { calls, startNetwork } = require('../../lib/sandbox')
const { createShell } = require('../support/cli')
const { descendantsOf, survivors } = require('../support/processes')
const { until } = require('../support/wait')

const UNIT = 10n ** 10n
const USDT = 1984
const INVOICES = '/pay/api/v1/stores/shop/invoices'
const HOST_WORDS = /\bhost(?! name)|registrar|energy|graphql|gql_|price_factor|pending.order/i

describe('from nothing to a paid invoice, with no host chain', () => {
  const shell = createShell()
  const envFile = join(shell.cwd, '.env')
  const env = {
    SELLER_GATEWAY_URL: 'off',
    LISTEN_HOST: '127.0.0.1',
    WEB_PORT: 0,
    PUBLIC_URL: 'https://shop.example/pay',
    RATES: 'DOT/USD:4',
  }
  const endpoint = { status: 500, taken: [] }
  const receiver = createServer(async (request, response) => {
    const { type } = JSON.parse(Buffer.concat(await request.toArray()))
    if (endpoint.status === 200) endpoint.taken.push(type)
    response.writeHead(endpoint.status).end()
  })
  let network, made, key, seller, web, invoice

  const ask = (path, { body, token = key } = {}) =>
    fetch(web + path, {
      headers: { 'content-type': 'application/json', ...(token && { authorization: `token ${token}` }) },
      ...(body && { method: 'POST', body: JSON.stringify(body) }),
    })
  const read = async (...request) => (await ask(...request)).json()

  async function start() {
    seller = shell.start(['run'], { env })
    ;[, web] = await seller.says(/"web":"(.*?)"/)
    await until(async () => (await read('/status')).operational)
  }

  beforeAll(async () => {
    network = await startNetwork({ blockTime: 200 })
    await once(receiver.listen(0, '127.0.0.1'), 'listening')
  })
  afterAll(async () => {
    await shell.stopAll()
    receiver.close().closeAllConnections()
    await network.stop()
  })

  test('init --invoices writes a merchant key, and no setting of a host', async () => {
    const options = ['--seller-rpc', network.sellerUrl, '--treasury', network.accounts.treasury.address]
    const { stdout } = await shell.run(['init', '--invoices', '--json', '--store-name', 'Zoë’s #1 café', ...options])
    made = JSON.parse(stdout)
    const { merchantKeys, storeName } = loadConfig({ env: {}, envFile }).invoices()
    expect([merchantKeys, storeName]).toEqual([[expect.stringMatching(/^[\da-f]{40}$/)], 'Zoë’s #1 café'])
    ;[key] = merchantKeys
    expect(made).not.toHaveProperty('registrar')
    const named = readFileSync(envFile, 'utf8').match(/^(# )?[A-Z_]+=.*/gm)
    expect(named.filter((line) => /^(# )?(HOST|API|ENERGY|REMARK|PRICE)_/.test(line))).toEqual(['HOST_CHAIN=off'])
  })

  test('run takes an invoice under the path of PUBLIC_URL, and sweeps it', async () => {
    network.seller.setBalance(made.payer, 10n * UNIT)
    await start()
    await ask('/pay/api/v1/stores/shop/webhooks', { body: { url: `http://127.0.0.1:${receiver.address().port}` } })
    invoice = await read(INVOICES, {
      body: { amount: '10', currency: 'USD', metadata: { orderId: 'a-private-order' } },
    })
    expect(invoice.checkoutLink).toBe(`https://shop.example/pay/i/${invoice.id}`)
    for (const path of [`/pay/i/${invoice.id}`, `/i/${invoice.id}`, '/pay/overview']) {
      expect([path, (await ask(path, { token: null })).status]).toEqual([path, 200])
    }

    const [{ destination }] = await read(`${INVOICES}/${invoice.id}/payment-methods`)
    const before = network.seller.assetBalance(USDT, made.treasury)
    network.seller.submit(network.accounts.bob.id, calls.assetTransfer(USDT, destination, 12_000_000n))
    await until(() => network.seller.assetBalance(USDT, made.treasury) === before + 10_000_000n)
  })

  test('a merchant key gets the takings, what is owed, the rates and the failing webhook', async () => {
    const { invoices } = await until(async () => {
      const status = await read('/status')
      return status.invoices.money.USDT.sentToShop !== '0' && status.invoices.webhooks.failing > 0 && status
    })
    expect(invoices).toMatchObject({
      byStatus: { New: 0, Settled: 1 },
      held: { NoRefundAddress: 1 },
      money: { USDT: { sentToShop: '10000000', owedToBuyer: '2000000', dueToShop: '0' }, DOT: { sentToShop: '0' } },
    })
    const lines = await until(async () => {
      const text = await (await ask('/metrics')).text()
      return text.includes('sentToShop"} 10000000') && text.split('\n')
    })
    expect(lines).toEqual(
      expect.arrayContaining([
        'seller_squid_invoices{status="Settled"} 1',
        'seller_squid_invoice_units{token="USDT",state="owedToBuyer"} 2000000',
        'seller_squid_invoice_rate{token="DOT",currency="USD"} 4',
        'seller_squid_invoice_webhooks_failing 1',
      ]),
    )
  })

  test.each(['/status', '/metrics', '/overview.json'])('%s shows the public no invoice, and no host', async (path) => {
    const text = await (await ask(path, { token: null })).text()
    expect(text.replace('InvoiceStoreUnreachable', '')).not.toMatch(/invoice|private-order|\b(10|12|2)000000\b/i)
    expect(text).not.toMatch(HOST_WORDS)
    expect(text).toMatch(/seller/)
  })

  test('wrong keys count together, wherever they are tried', async () => {
    const paths = [...Array(5).fill('/status'), ...Array(5).fill(INVOICES), '/metrics']
    const statuses = []
    for (const path of paths) statuses.push((await ask(path, { token: 'not-the-key' })).status)
    expect(statuses).toEqual([...Array(10).fill(401), 429])
  })

  test('with no setting for it, the store is backed up', async () => {
    const folder = join(shell.cwd, 'backups')
    await until(() => readdirSync(folder, { recursive: true }).some((name) => /Z-v\d+-\w+\.gz$/.test(name)))
    expect((await read('/status', { token: null })).warnings).toEqual([])
  })

  test('doctor speaks of the store, the rates and the webhook, and of no host', async () => {
    const { code, stdout } = await shell.run(['doctor'], { env })
    expect(stdout).toMatch(/^ok +invoice store +Postgres/m)
    expect(stdout).toMatch(/^ok +sweep +The runtime decodes it/m)
    expect(stdout).toMatch(/^ok +rates +An invoice in USD takes 1 DOT for 4, 1 USDT for 1/m)
    expect(stdout).toMatch(/^WARN +shop’s webhooks .*Endpoints that fail: 1/m)
    expect(stdout).toMatch(/^WARN +invoices .*1 for NoRefundAddress/m)
    expect(stdout).not.toMatch(HOST_WORDS)
    expect(code).toBe(0)
  })

  test('an embedded store that is killed comes back by itself, with its invoices and its events', async () => {
    const pidFile = join(shell.cwd, 'data/invoices/cluster/postmaster.pid')
    process.kill(parseInt(readFileSync(pidFile, 'utf8')), 'SIGKILL')
    await seller.says(/Postgres of the invoice store has stopped/)
    endpoint.status = 200
    await until(async () => (await read(`${INVOICES}/${invoice.id}`)).status === 'Settled')
    await until(() => endpoint.taken.includes('InvoiceSettled'))
  })

  test('a stop leaves no process, and the log has neither the key nor an id', async () => {
    const family = descendantsOf(seller.pid)
    const { code, stderr } = await seller.stop('SIGTERM')
    expect([code, survivors(family)]).toEqual([0, []])
    for (const secret of [key, invoice.id]) expect(stderr).not.toContain(secret)
  })

  test('a re-index leaves the store alone', async () => {
    rmSync(join(shell.cwd, 'data/postgres'), { recursive: true })
    await start()
    expect(await read(`${INVOICES}/${invoice.id}`)).toMatchObject({ status: 'Settled', additionalStatus: 'PaidOver' })
    expect((await read('/status')).invoices.money.USDT.sentToShop).toBe('10000000')
  })
})

test('pay refuses to run without a sandbox, and opens no store', async () => {
  const shell = createShell()
  const env = {
    SELLER_CHAIN: 'asset-hub-polkadot',
    SELLER_RPC_URL: 'wss://node.invalid',
    MERCHANT_KEYS: 'k'.repeat(32),
  }
  expect(await shell.run(['pay', 'an-id'], { env })).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/^No sandbox/),
  })
  expect(existsSync(join(shell.cwd, 'data'))).toBe(false)
})

// The invoices of the shop in stage.js, made through the release's own API, pages and commands.
const { execFile } = require('node:child_process')
const { once } = require('node:events')
const { readFileSync } = require('node:fs')
const { join } = require('node:path')
const { promisify } = require('node:util')
const { gunzipSync } = require('node:zlib')
const { tempFolder } = require('../support/folders')
const { until } = require('../support/wait')
const { shiftedClock, shopApi } = require('./history')
const { startReceiver } = require('./receiver')

const UNIT = 10n ** 10n
const DOLLAR = 10n ** 6n
const WEBHOOK_SECRET = 'the shop’s secret, for a test'

/** Each is for 20 USD, which is 5 DOT. These have a minute to pay, and the others two hours. */
const EXPIRING = `expired short short-returned short-unsent late late-unswept
  starknet-expired starknet-short starknet-late`.split(/\s+/)
const LASTING = `unpaid part-paid processing settled settled-in-dot settled-since-backup settled-unswept
  excess excess-returned excess-unsent excess-too-small unasked unasked-unsent frozen
  marked marked-unswept invalid invalid-returned invalid-unsent
  refund-asked refund-sent refund-in-flight refund-unfunded refund-unaddressed
  starknet-unpaid starknet-processing starknet-settled starknet-excess starknet-invalid both-chains`.split(/\s+/)

/** A Starknet whose history can be written down, and the settings that turn invoices on. */
async function prepareInvoices(load) {
  const { STARKNET_TOKENS, starknetAddress, startStarknet } = load('sandbox')
  const { contract } = STARKNET_TOKENS.USDC
  const starknet = await startStarknet()
  const env = {
    MERCHANT_KEYS: 'not-a-secret-just-a-merchant-key',
    RATES: 'DOT/USD:4',
    REFUND_MIN: `USDC:${DOLLAR}`,
    STARKNET_ADDRESS: starknetAddress('shop'),
    STARKNET_START_BLOCK: '0',
    STARKNET_TOKENS: `USDC:${contract}:6`,
  }
  return { starknet, env }
}

/** `stage` is what stage.js shares: the release, its settings and its chains. Each step is called once, in this order. */
async function stageInvoices(stage) {
  const { release, load, config, env, store, log, seller, starknet, accounts, accountNamed, advance, clock } = stage
  const { calls, STARKNET_TOKENS, starknetAddress } = load('sandbox')
  const { ASSETS } = load('sandbox/seller')
  const { formatAccount } = load('support/account')
  const settings = config.settings()

  const context = { log, settings: () => settings, connectInvoices: async () => store }
  const { handle } = await load('cli/invoicing').createInvoicing(context, settings.invoices)
  const express = require(require.resolve('express', { paths: [release] }))
  const server = express().use(handle).listen(0, '127.0.0.1')
  await once(server, 'listening')
  const api = shopApi(`http://127.0.0.1:${server.address().port}`, env.MERCHANT_KEYS)
  const receiver = await startReceiver()
  const sender = load('invoices/webhooks').startInvoiceWebhooks({ store, clock, log })
  const source = load('starknet').connectStarknet({ settings: settings.invoices.starknet, log })

  const invoices = {}
  const transfersIn = new Map()
  let backup

  const command = (...args) =>
    promisify(execFile)(process.execPath, [join(release, 'bin/seller-squid.js'), ...args], {
      cwd: env.DATA_DIR,
      env: { ...env, ...shiftedClock(clock.shift()) },
    })
  const refund = (name, ...options) => command('refund', '--invoice', invoices[name].id, '--yes', ...options)
  const post = (name, route, body) => api.json('POST', `/api/v1/invoices/${invoices[name].id}/${route}`, body)
  const mark = (name, status) => post(name, 'status', { status })
  const ask = (name) => post(name, 'refund', { refundVariant: 'Custom', customAmount: '8', customCurrency: 'USD' })
  const nameAddress = (name) =>
    api.json('POST', `/i/${invoices[name].id}/refund-address`, { address: formatAccount(invoices[name].buyer) })

  async function make(name, expirationMinutes) {
    const paymentMethods = /^(starknet|both)-/.test(name)
      ? null
      : /^unasked/.test(name)
        ? ['USDT']
        : ['DOT', 'USDT', 'USDC'].map((token) => `${token}-CHAIN`)
    const checkout = { expirationMinutes, paymentMethods, redirectURL: 'https://shop.example/{OrderId}' }
    const body = { amount: '20.00', currency: 'USD', metadata: { orderId: name }, checkout }
    const { id } = await api.json('POST', '/api/v1/stores/shop/invoices', body, { 'Idempotency-Key': name })
    const { address, terms } = await store.get(id)
    const starknetAmount = terms.starknet && String(terms.starknet.methods[0].planck)
    invoices[name] = { id, address, buyer: accountNamed(`the buyer of ${name}`), starknetAmount }
    if (name === 'unpaid') invoices[name].request = body
  }

  /** Takes amounts such as `20 USDT` by the invoice's name. Each buyer pays from an account of their own. */
  function pay(amounts) {
    const payments = Object.entries(amounts).map(([name, amount]) => {
      const [count, token] = amount.split(' ')
      const planck = (BigInt(count * 10) * (ASSETS[token] ? DOLLAR : UNIT)) / 10n
      const send = (to) =>
        ASSETS[token] ? calls.assetTransfer(ASSETS[token], to, planck, 'transfer') : calls.transfer(to, planck)
      return { ...invoices[name], send }
    })
    const funding = payments.flatMap(({ buyer, send }) => [calls.transfer(buyer, UNIT), send(buyer)])
    seller.submit(accounts.bank.id, calls.batchAll(funding))
    seller.chain.produceBlock()
    for (const { buyer, address, send } of payments) seller.submit(buyer, send(address))
  }

  /** One block of Starknet with these amounts, which the release then reads. Returns the ids of the transfers. */
  async function starknetBlock(amounts, { final = true } = {}) {
    const { chain } = starknet
    const sent = amounts.map((amount) => ({
      contract: STARKNET_TOKENS.USDC.contract,
      to: env.STARKNET_ADDRESS,
      amount,
    }))
    const hashes = sent.map((transfer) => chain.transfer({ ...transfer, amount: BigInt(transfer.amount) }))
    transfersIn.set(chain.produceBlock().height, sent)
    if (final) chain.acceptOnL1()
    await load('invoices/starknet/follow').followStarknet({ source, store, settings: settings.invoices.starknet, log })
    return hashes.map((hash) => `${hash}-0`)
  }
  const asked = (name) => invoices[name].starknetAmount
  const dollars = (count) => String(count * DOLLAR)

  /** Produces blocks until the processor has had its say on every payment so far, and has sent what it can. */
  async function comeToRest({ sends = true } = {}) {
    const last = seller.chain.height + 1
    await advance(async () => {
      if (seller.chain.finalizedHeight < last + 2) return 'the payments are not final'
      const busy = await store.select(
        sends ? 'wake_at = 0' : `wake_at = 0 AND (state->'judged'->'height')::int < ${last}`,
      )
      return busy[0] && `${busy[0].metadata.orderId} is not at rest`
    })
  }
  const allHeard = () =>
    until(async () => (await store.db.query('SELECT FROM invoices.delivery WHERE due_at IS NOT NULL')).length === 0)

  async function trade() {
    await api.json('POST', '/api/v1/stores/shop/webhooks', { url: receiver.url, secret: WEBHOOK_SECRET })
    await starknetBlock([])
    for (const name of LASTING) await make(name, 120)
    for (const name of EXPIRING) await make(name, 1)
    // Its time runs out after the stop, and before the next start.
    await make('expired-meanwhile', 22)
    const unaddressed = /^(starknet-.*|both-chains|excess|short|unasked|invalid|refund-unaddressed|unpaid)$/
    for (const name of Object.keys(invoices).filter((each) => !unaddressed.test(each))) await nameAddress(name)

    pay({
      'part-paid': '12 USDT',
      settled: '20 USDT',
      'settled-in-dot': '5 DOT',
      excess: '25 USDT',
      'excess-returned': '6 DOT',
      'excess-too-small': '20.5 USDC',
      unasked: '20 USDC',
      frozen: '8 USDC',
      short: '8 USDT',
      'short-returned': '8 USDT',
      'expired-meanwhile': '8 USDT',
      marked: '19 USDT',
      invalid: '8 USDT',
      'invalid-returned': '2 DOT',
      'refund-asked': '20 USDT',
      'refund-sent': '20 USDT',
      'refund-in-flight': '20 USDT',
      'refund-unfunded': '5 DOT',
      'refund-unaddressed': '20 USDT',
      'both-chains': '12 USDT',
    })
    // The 3 dollars match no invoice, and stay so.
    const [excess, short, invalid, rest] = await starknetBlock([
      ...[25n, 7n, 9n, 8n, 3n].map(dollars),
      asked('starknet-settled'),
    ])
    await comeToRest()
    const assigned = {
      'starknet-excess': excess,
      'starknet-short': short,
      'starknet-invalid': invalid,
      'both-chains': rest,
    }
    for (const [name, transfer] of Object.entries(assigned))
      await command('assign', transfer, invoices[name].id, '--yes')
    await refund('starknet-excess', '--starknet-to', starknetAddress('buyer'))
    await refund('starknet-excess', '--repaid', '2', '--token', 'USDC', '--hash', starknetAddress('repayment'))

    for (const name of ['marked', 'marked-unswept']) await mark(name, 'Settled')
    for (const name of ['invalid', 'invalid-returned', 'invalid-unsent', 'starknet-invalid'])
      await mark(name, 'Invalid')
    seller.submit(accounts.issuer.id, calls.freeze(ASSETS.USDC, invoices.frozen.address))
    pay({ frozen: '3 DOT' })
    clock.skip(90_000)
    await starknetBlock([])
    await comeToRest()

    pay({ late: '5 DOT' })
    await starknetBlock([asked('starknet-late')])
    for (const name of Object.keys(invoices).filter((each) => each.startsWith('refund-'))) await ask(name)
    await comeToRest()
    await allHeard()

    // No block comes between these two, so the backup has a refund that is approved, and is sent after it.
    await refund('refund-sent')
    const file = join(tempFolder(), 'backup.gz')
    await command('backup', file)
    backup = gunzipSync(readFileSync(file))

    pay({ 'settled-since-backup': '20 USDT' })
    await refund('refund-unfunded')
    await refund('refund-unaddressed')
    await comeToRest()
    await allHeard()
  }

  /** For when no block takes the payer's transactions any more. */
  async function leaveUnsent() {
    receiver.down = true
    await refund('refund-in-flight')
    await until(() => seller.history().inFlight)
    pay({
      'settled-unswept': '20 USDC',
      'late-unswept': '5 DOT',
      'marked-unswept': '19 USDT',
      'excess-unsent': '25 USDT',
      'short-unsent': '2 DOT',
      'invalid-unsent': '8 USDT',
      'unasked-unsent': '20 USDC',
    })
    await comeToRest({ sends: false })
  }

  async function payLast() {
    pay({ processing: '20 USDT' })
    await starknetBlock([asked('starknet-processing')], { final: false })
  }
  const sawLast = () => until(async () => (await store.get(invoices.processing.id)).status === 'Processing')

  async function stop() {
    await sender.stop()
    source.close()
    server.close().closeAllConnections()
    for (const invoice of Object.values(invoices)) {
      const { status, additionalStatus, holds } = await store.get(invoice.id)
      invoice.standing = [status, additionalStatus, ...new Set(holds.map(({ reason }) => reason))].join(' ')
    }
    const queued = await store.db.query(
      'SELECT id, event FROM invoices.delivery WHERE due_at IS NOT NULL ORDER BY invoice_id, position',
    )
    await Promise.all([receiver.stop(), starknet.stop()])
    const { blocks, l1Height } = starknet.chain
    return {
      invoices,
      shopWebhook: {
        url: receiver.url,
        secret: WEBHOOK_SECRET,
        taken: receiver.taken.map(({ event }) => `${event.metadata.orderId} ${event.type}`),
        queued: queued.map(({ id, event }) => ({ deliveryId: id, ...JSON.parse(event) })),
      },
      backup,
      starknet: {
        l1Height,
        blocks: blocks.map(({ height, timestamp, hash }) => ({ timestamp, hash, sent: transfersIn.get(height) ?? [] })),
      },
    }
  }

  return { trade, leaveUnsent, payLast, sawLast, stop }
}

module.exports = { prepareInvoices, stageInvoices }

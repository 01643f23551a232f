const { PassThrough } = require('node:stream')
const { text } = require('node:stream/consumers')
const { withRefund } = require('../../../lib/invoices/actions')
const { accountsOf } = require('../../../lib/invoices/books')
const { exportInvoices } = require('../../../lib/invoices/reports/export')
const { proposeRefund } = require('../../../lib/invoices/reports/refund')
const { formatAccount } = require('../../../lib/support/account')
const { UsageError } = require('../../../lib/support/errors')
const { openInvoiceShop } = require('../../support/invoices')
const { accountNamed, UNIT, USDT } = require('../../support/shop')
const { until } = require('../../support/wait')
const { donate, paymentWhere } = require('../../orders/reports/support')
const { operatorOf } = require('../../support/operator')

const [BUYER, OTHER] = [accountNamed('buyer'), accountNamed('other')]
const HOSTILE = '=cmd|"/c calc"!A1\u001b[2J'
const ss58 = (account) => formatAccount(account, 0)
const isHeld = (reason) => (invoice) => invoice.holds.some((hold) => hold.reason === reason)

describe('with no host', () => {
  let shop, operator, over, sold, unpaid, gift

  const listed = async (args, options) =>
    JSON.parse(await operator.call('orders', args, { json: true, ...options })).map(({ id }) => id)
  const ask = (invoice, ref, planck) =>
    shop.store.change(invoice.id, (each) => withRefund(each, { planck }, { ref, now: Date.now() }))
  const refunded = (invoice, planck) => shop.invoiceReaches(invoice, (now) => accountsOf(now)[0].refunded === planck)

  async function exported(filter, format = 'jsonl') {
    const output = new PassThrough()
    const [all] = await Promise.all([
      text(output),
      exportInvoices(shop.store, filter, format, output).then(() => output.end()),
    ])
    return format === 'csv' ? all : all.split('\n').filter(Boolean).map(JSON.parse)
  }

  beforeAll(async () => {
    shop = await openInvoiceShop()
    operator = operatorOf(shop)
    over = await shop.invoice({ metadata: { orderId: HOSTILE } })
    sold = await shop.invoice({ metadata: { orderId: 17 } })
    unpaid = await shop.invoice({ metadata: { orderId: '17' } })
    shop.pay(over, { asset: USDT, amount: 12_000_000n })
    shop.pay(sold, { from: shop.accounts.dave.id })
    donate(shop, shop.accounts.eve, 3n * UNIT)
    await Promise.all([shop.swept(over), shop.swept(sold), shop.invoiceReaches(over, isHeld('NoRefundAddress'))])
    gift = await paymentWhere(shop, 'true')
  })
  afterAll(() => shop.close())

  test('orders finds an invoice by id, order id, address, sender or extrinsic hash', async () => {
    const { payments, outflows } = await shop.store.get(sold.id)
    const searches = [sold.id, ss58(sold.address), shop.accounts.dave.address, payments[0].extrinsicHash]
    for (const search of searches) expect(await listed([search])).toEqual([sold.id])
    expect(await listed([outflows[0].extrinsicHash])).toContain(sold.id)
    expect(await listed(['17'])).toEqual([unpaid.id, sold.id])
    await expect(listed(["' OR true --"])).rejects.toThrow(/No payment or invoice matches/)
  })

  test('filters apply to invoices, and a list of payments in JSON has none of them', async () => {
    expect(await listed([])).toEqual([gift.id])
    expect(await listed([shop.accounts.eve.address])).toEqual([gift.id])
    expect(await listed([], { invoices: true, held: true })).toEqual([over.id])
    expect(await listed([], { invoices: true, state: 'open' })).toEqual([unpaid.id])
    expect(await listed([], { invoices: true, state: 'settled', limit: '1' })).toEqual([sold.id])
    expect(await listed([], { invoices: true, to: '2020-01-01' })).toEqual([])
    expect(await operator.call('orders', [], { held: true })).toMatch(/^INVOICE.*\n.*held: NoRefundAddress.*$/)
    expect(await operator.call('orders', [])).toMatch(/^PAYMENT.*\n.*Unclaimed.*\n\nINVOICE/)
    await expect(listed([], { invoices: true, state: 'Declined' })).rejects.toThrow(/one of New, Processing/)
    await expect(listed([], { product: 'domain' })).rejects.toThrow(/only for orders on a host chain/)
  })

  test('the story of a held invoice says where the money is and what to do, and obeys no shop’s text', async () => {
    const { code, stdout } = await operator.run('orders', over.id)
    expect(code).toBe(0)
    expect(stdout).toContain('Settled (PaidOver), held: NoRefundAddress')
    expect(stdout).toContain('12 USDT: 2 is owed to the buyer, 10 went to the shop')
    expect(stdout).toContain(`Received 12 USDT from ${ss58(shop.accounts.bob.id)}`)
    expect(stdout).toContain(`Sent 10 USDT to ${ss58(shop.accounts.treasury.id)} (the sale)`)
    expect(stdout).toContain(`seller-squid refund ${ss58(over.address)} --to ADDRESS`)
    expect(stdout).not.toContain('\u001b')
  })

  test('a store that is down does not hide a payment, and a lost index does not hide an invoice', async () => {
    const gone = (url) => `${url}_gone`
    const { code, stdout, stderr } = await operatorOf(shop, { INVOICES_DB: gone(shop.storeUrl) }).run('orders', gift.id)
    expect([code, stdout, stderr]).toEqual([
      1,
      expect.stringContaining('Paid 3 DOT'),
      expect.stringContaining('invoice store'),
    ])
    const alone = operatorOf(shop, { DB_URL: gone(shop.url) })
    expect((await alone.run('orders', sold.id, '--invoices')).stdout).toContain(
      'Nothing: all that came has reached its owner',
    )
  })

  test('refund --to refuses an invoice’s address, where the money would count for nothing', async () => {
    const options = { to: ss58(unpaid.address), yes: true }
    await expect(operator.call('refund', [over.id], options)).rejects.toThrow(/an invoice’s address/)
    await expect(operator.call('refund', [gift.id], { ...options, payment: true })).rejects.toThrow(
      /an invoice’s address/,
    )
  })

  test('refund --to shows what is owed, does nothing without a yes, and then sends it once', async () => {
    const args = ['refund', ss58(over.address), '--to', ss58(BUYER)]
    const refused = await operator.run(...args)
    expect(refused.code).toBe(1)
    expect(refused.stderr).toContain(`To be sent to ${ss58(BUYER)}:\n  2 USDT that is owed`)
    expect((await shop.store.get(over.id)).refundAddress).toBeUndefined()

    expect((await operator.answering('yes\n', ...args)).code).toBe(0)
    await shop.invoiceReaches(over, (now) => accountsOf(now)[0].sentToBuyer > 0n)
    expect(shop.sentFrom(over, BUYER, USDT)).toEqual([2_000_000n])
  })

  test('the shop’s refunds are declined or approved, and the operator makes one, up to what was paid', async () => {
    const refund = (options) => operator.call('refund', [sold.id], { yes: true, ...options })
    await ask(sold, '00000000000000a1', UNIT)
    await ask(sold, '00000000000000a2', UNIT / 2n)
    await refund({ to: ss58(OTHER) })
    await shop.invoiceReaches(sold, isHeld('AwaitingApproval'))
    expect((await shop.store.get(sold.id)).refunds.map(({ approvedAt }) => approvedAt)).toEqual([undefined, undefined])

    await refund({ decline: true, ref: '00000000000000a2' })
    await refund()
    await refunded(sold, UNIT)
    await expect(refund()).rejects.toThrow(/No refund of this invoice awaits approval/)
    await expect(refund({ amount: '1.5000000001' })).rejects.toThrow('At most 1.5 DOT')
    await refund({ amount: '0.25', token: 'dot' })
    await refunded(sold, UNIT + UNIT / 4n)
    expect(shop.refundsTo(OTHER)).toEqual([UNIT, UNIT / 4n])
  })

  test.each([
    ['an order id that two invoices have', () => '17', {}, /More than one invoice/],
    ['an unpaid invoice', () => unpaid.id, { amount: '1' }, /has not been paid/],
    ['a negative amount', () => sold.id, { amount: '-1' }, /above zero/],
    ['an amount that is too precise', () => sold.id, { amount: '0.00000000001' }, /at most 10 places/],
    ['a token that was not paid', () => sold.id, { amount: '1', token: 'USDT' }, /one that was paid: DOT/],
    ['the invoice’s own address', () => sold.id, () => ({ to: ss58(sold.address) }), /cannot take a refund/],
    ['flags of both kinds', () => sold.id, { amount: '1', force: true }, /is for a payment/],
    ['a new refund that is declined', () => sold.id, { amount: '1', decline: true }, /does not go with/],
    ['an unknown id', () => 'nothing', {}, /No payment or invoice/],
  ])('refund refuses %s, and changes nothing', async (_name, id, options, message) => {
    const refunds = async () =>
      (await shop.store.select('true ORDER BY seq')).map((each) => [each.refunds, each.refundAddress])
    const before = await refunds()
    const flags = typeof options === 'function' ? options() : options
    await expect(operator.call('refund', [id()], { yes: true, ...flags })).rejects.toThrow(message)
    expect(await refunds()).toEqual(before)
  })

  test('an approval does not hold for an address that was named after it was shown', async () => {
    const invoice = await shop.invoice()
    shop.pay(invoice)
    await shop.swept(invoice)
    const proposal = proposeRefund(
      await ask(invoice, '00000000000000b1', UNIT),
      {},
      await shop.store.till(),
      Date.now(),
    )
    await shop.nameRefundAddress(invoice, OTHER)
    await expect(proposal.carryOut(shop.store)).rejects.toThrow(/has changed meanwhile/)
    expect((await shop.store.get(invoice.id)).refunds[0].approvedAt).toBeUndefined()
  })

  test('an order id that copies a payment’s id refunds neither, and the payment needs no host', async () => {
    await shop.invoice({ metadata: { orderId: gift.id } })
    await expect(operator.call('refund', [gift.id])).rejects.toThrow(/Both a payment and an invoice/)
    const told = await operator.call('refund', [gift.id], { payment: true })
    await paymentWhere(shop, `p.state = 'Refunded'`)
    expect(told + (await operator.call('orders', [gift.id]))).not.toMatch(/host|reject/i)
    expect(shop.refundsTo(shop.accounts.eve.id)).toEqual([3n * UNIT])
  })

  test('export lists each final payment, sweep and refund in chain order, safe for a spreadsheet', async () => {
    const rows = await exported({})
    const of = ({ id }) => rows.filter(({ invoiceId }) => id.startsWith(invoiceId))
    const brief = (row) => [row.kind, row.reason, row.amountTokens, row.token, row.value, row.to]
    const treasury = ss58(shop.accounts.treasury.id)
    expect(of(over).map(brief)).toEqual([
      ['payment', null, '12', 'USDT', '12', ss58(over.address)],
      ['sweep', 'sale', '10', 'USDT', '10', treasury],
      ['refund', 'excess', '2', 'USDT', '2', ss58(BUYER)],
    ])
    expect(of(sold).map(brief).slice(1)).toEqual([
      ['sweep', 'sale', '2.5', 'DOT', '10', treasury],
      ['refund', 'refund', '1', 'DOT', '4', ss58(OTHER)],
      ['refund', 'refund', '0.25', 'DOT', '1', ss58(OTHER)],
    ])
    expect(rows.map(({ block }) => block)).toEqual(rows.map(({ block }) => block).sort((a, b) => a - b))
    const last = new Date(rows.at(-1).time)
    const [early, late] = [await exported({ before: last }), await exported({ from: last })]
    expect([early.length > 0, [...early, ...late]]).toEqual([true, rows])

    const { code, stdout } = await operator.run('export', '--invoices')
    expect([code, stdout.trim().split('\r\n').length]).toEqual([0, rows.length + 1])
    expect(stdout).not.toContain(over.id)
    expect(stdout).toContain(`,"'=cmd|""/c calc""!A1\\u001b[2J",`)
  })

  test('export leaves out a payment that is not final', async () => {
    shop.seller.stallFinality()
    shop.pay(unpaid)
    await shop.invoiceReaches(unpaid, { status: 'Processing' })
    expect(await exported({ id: unpaid.id })).toEqual([])
    shop.seller.stallFinality(false)
    await until(async () => (await exported({ id: unpaid.id })).length === 2)
  })

  test('the command, like the API, makes no invoice while the seller is paused', async () => {
    await expect(operatorOf(shop, { SELLER_PAUSED: 'true' }).call('invoice', ['10', 'USD'])).rejects.toThrow('paused')
  })

  test('no invoice is made for a retired key that the store still takes for the payer', async () => {
    const retired = operatorOf(shop, { SELLER_PREVIOUS_PAYERS: `${shop.accounts.payer.address}@5` })
    expect(await retired.run('invoice', '10', 'USD')).toEqual({
      code: 1,
      stdout: '',
      stderr: expect.stringContaining('payer key has been changed or retired'),
    })
  })

  test('invoice prints a link to an invoice that can be paid', async () => {
    const made = await operator.run(
      'invoice',
      '12.50',
      'usd',
      '--order-id',
      'A-1',
      '--description',
      'Tea',
      '--minutes',
      '5',
    )
    expect(made).toEqual({
      code: 0,
      stdout: expect.stringMatching(/^https:\/\/shop.example\/pay\/i\/\w+\n$/),
      stderr: '',
    })
    const invoice = await shop.store.get(made.stdout.trim().split('/').at(-1))
    expect(invoice.metadata).toEqual({ orderId: 'A-1', itemDesc: 'Tea' })
    expect(invoice.terms.expiresAt - invoice.terms.createdAt).toBe(300_000)
    expect(shop.pay(invoice)).toBe(31_250_000_000n)
    await shop.invoiceReaches(invoice, { status: 'Settled' })
  })

  test('invoice rounds its price and amounts, and with a month to pay takes DOT only if it is named', async () => {
    const asks = async (options) => {
      const made = await operator.call('invoice', ['19.990000000000002', 'USD'], {
        json: true,
        minutes: '43200',
        ...options,
      })
      return JSON.parse(made).prices.map(({ amount, token }) => `${amount} ${token}`)
    }
    expect(await asks()).toEqual(['19.99 USDT', '19.99 USDC'])
    expect(await asks({ methods: 'dot, USDC' })).toEqual(['4.998 DOT', '19.99 USDC'])
  })

  test.each([
    [['0', 'USD'], {}, /above zero/],
    [['1,50', 'USD'], {}, /above zero/],
    [['0.0000001', 'USDT'], {}, /at least 0.000001/],
    [['1', 'XYZ'], {}, /No payment method has a rate in XYZ/],
    [['1', 'USD'], { minutes: 'soon' }, /--minutes must be a number/],
    [['1', 'USD'], { minutes: '0' }, /above zero/],
    [['1', 'USD'], { minutes: '1.440' }, /separator of thousands/],
    [['1', 'USD'], { methods: 'BTC' }, /--methods: .* one of DOT-CHAIN/],
    [['1', 'USD'], { description: 'x'.repeat(1001) }, /1000 characters/],
  ])('invoice refuses %j as wrong usage (%#), and stores nothing', async (args, options, message) => {
    const before = (await shop.store.select('true')).length
    const error = await operator.call('invoice', args, options).catch((thrown) => thrown)
    expect([error instanceof UsageError, error.message]).toEqual([true, expect.stringMatching(message)])
    expect(await shop.store.select('true')).toHaveLength(before)
  })
})

test('beside a host, orders and invoices are found together, and the export of payments is as without invoices', async () => {
  const shop = await openInvoiceShop({ host: {} })
  try {
    const operator = operatorOf(shop, { HOST_EXPLORER_URL: 'off' })
    const made = JSON.parse(await operator.call('invoice', ['2', 'DOT'], { json: true, orderId: 'both' }))
    expect(made).toMatchObject({ checkoutLink: expect.stringContaining(made.id), status: 'New' })
    expect(made.prices[0]).toEqual({ token: 'DOT', amount: '2' })
    const invoice = await shop.store.get(made.id)
    shop.pay(invoice)
    await Promise.all([shop.swept(invoice), shop.ended(shop.buy({ opId: 'both' }).opId)])

    expect(await operator.call('orders', ['both'])).toMatch(/^Payment \S+: Completed[^]*\nInvoice \w+: Settled/)
    expect(await operator.call('orders', [], { product: 'domain' })).not.toContain('INVOICE')
    const [now, before] = await Promise.all(
      [operator, operatorOf(shop, { MERCHANT_KEYS: '' })].map((each) => each.run('export')),
    )
    expect([now.stdout, now.stdout.trim().split('\r\n').length]).toEqual([before.stdout, 2])
    expect([now.stderr, before.stderr]).toEqual([expect.stringContaining('add --invoices'), ''])
  } finally {
    await shop.close()
  }
})

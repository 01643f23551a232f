const { join } = require('node:path')
const { PassThrough } = require('node:stream')
const { text } = require('node:stream/consumers')
const { followStarknet } = require('../../../lib/invoices/starknet/follow')
const { withStarknetRefund } = require('../../../lib/invoices/starknet/refunds')
const { selectTransfers } = require('../../../lib/invoices/starknet/transfers')
const { priceOf } = require('../../../lib/invoices/terms')
const { backUp } = require('../../../lib/invoices/store/backup/backup')
const { restore } = require('../../../lib/invoices/store/backup/restore')
const { exportInvoices } = require('../../../lib/invoices/reports/export')
const { silentLog } = require('../../../lib/support/log')
const { ETH, felt, MERCHANT, SENDER, stagedStarknet, USDC } = require('./staged')
const { jumpingClock } = require('../../support/clock')
const { freshStore, openInvoiceShop } = require('../../support/invoices')
const { operatorOf } = require('../../support/operator')

const [BUYER, HASH] = [felt('6a'), felt('7b')]
let shop, operator, starknet, exact, wrong, sent

const priceIn = ({ terms }) => terms.starknet.methods[0].planck
const json = async (command, args, options) =>
  JSON.parse(await operator.call(command, args, { json: true, yes: true, ...options }))
const states = async (options) =>
  (await json('orders', [], { starknet: true, ...options })).map(({ id, state }) => [id, state])

async function send(token, planck, chain = starknet) {
  const transfer = chain.transfer(token, planck)
  chain.block(transfer)
  await chain.follow()
  return transfer
}

async function exported(filter = {}) {
  const output = new PassThrough()
  const [all] = await Promise.all([
    text(output),
    exportInvoices(shop.store, filter, 'jsonl', output).then(() => output.end()),
  ])
  return all.split('\n').filter(Boolean).map(JSON.parse)
}

beforeAll(async () => {
  shop = await openInvoiceShop()
  operator = operatorOf(shop, {
    RATES: 'DOT/USD:4,ETH/USD:2000',
    STARKNET_ADDRESS: MERCHANT,
    STARKNET_TOKENS: `USDC:${USDC.contract}:6`,
    STARKNET_RPC_URL: 'http://127.0.0.1:1',
    STARKNET_START_BLOCK: '0',
  })
  starknet = stagedStarknet(shop.store)
  await starknet.follow()
  ;[exact, wrong] = [await shop.invoice(), await shop.invoice({ metadata: { orderId: 'rounded' } })]
  sent = { exact: await send(USDC, priceIn(exact)), wrong: await send(USDC, 12_000_000n) }
  starknet.acceptOnL1()
  await starknet.follow()
})
afterAll(() => shop.close())

test('invoice prices a token that only Starknet has', async () => {
  const made = await json('invoice', ['20', 'USD'])
  expect(made.starknet.prices).toEqual([
    { token: 'USDC', amount: expect.stringMatching(/^20\.00\d+$/) },
    { token: 'ETH', amount: expect.stringMatching(/^0\.01000\d+$/) },
  ])
})

test('orders finds an invoice by its Starknet hash, and lists a transfer that matched none', async () => {
  const unpadded = `0x${BigInt(sent.exact.transactionHash).toString(16)}`
  const story = await operator.call('orders', [unpadded])
  expect(story).toMatch(
    new RegExp(`^Invoice ${exact.id}: Settled[^]*Starknet block 1 +Received 10.00\\d+ USDC from ${SENDER}\n`),
  )
  expect(await states()).toEqual([
    [sent.wrong.id, 'Unmatched'],
    [sent.exact.id, 'Matched'],
  ])
  expect(await operator.call('orders', [], { held: true })).toMatch(
    /^STARKNET TRANSFER.*\n\S+ .* 12 USDC +Unmatched +-$/,
  )
  expect(await operator.call('orders', [sent.wrong.transactionHash])).toContain(
    `seller-squid assign ${sent.wrong.id} INVOICE`,
  )
  expect(await states({ to: '2020-01-01' })).toEqual([])
})

test('assign shows what will follow, and counts a transfer once', async () => {
  const args = ['assign', sent.wrong.id, 'rounded']
  const refused = await operator.answering('no\n', ...args)
  expect([refused.code, refused.stderr]).toEqual([
    1,
    expect.stringMatching(/will be Settled \(PaidOver\)\.\nOwed on Starknet: 2 USDC/),
  ])
  expect((await shop.store.get(wrong.id)).status).toBe('New')

  expect(await json('assign', args.slice(1))).toMatchObject({
    status: 'Settled',
    starknet: { accounts: [{ owedToBuyer: '2' }] },
  })
  await expect(json('assign', [sent.wrong.id, exact.id])).rejects.toThrow(/already belongs/)
  await expect(json('assign', ['0x1-0', exact.id])).rejects.toThrow(/No Starknet transfer/)
  expect(await states({ held: true })).toEqual([[sent.wrong.id, 'Owed']])
})

test.each([
  [{ to: BUYER }, /use --starknet-to/],
  [{ starknetTo: `0x${'ab'.repeat(20)}` }, /must be a Starknet address/],
  [{ starknetTo: MERCHANT }, /cannot take a refund/],
  [{ repaid: '2.000001' }, /Only 2 USDC is owed/],
  [{ repaid: '1', hash: 'soon' }, /--hash must be/],
  [{ repaid: '1', decline: true }, /a command of their own/],
  [{ amount: '10.000001' }, /At most 10 USDC/],
])('refund refuses %j, and changes nothing', async (options, message) => {
  await expect(json('refund', [wrong.id], options)).rejects.toThrow(message)
  const { refundAddress, refunds, starknet: facts } = await shop.store.get(wrong.id)
  expect([refundAddress, refunds, facts.refundAddress, facts.repayments]).toEqual([undefined, [], undefined, undefined])
})

test('refund sets the Starknet address, and notes each repayment once', async () => {
  expect((await json('refund', [wrong.id], { starknetTo: BUYER })).starknet.advice).toContain(`Send it to ${BUYER}`)
  await json('refund', [wrong.id], { repaid: '0.5', hash: HASH })
  await expect(json('refund', [wrong.id], { repaid: '0.5', hash: HASH })).rejects.toThrow(/noted already/)
  await json('refund', [wrong.id], { repaid: '1.5', token: 'usdc' })
  expect(await operator.call('orders', ['rounded'])).toContain('10 is the shop’s, 0 is owed to the buyer, 2 was repaid')
  expect(await states({ held: true })).toEqual([])
})

test('a transfer that a reorg took after it settled an invoice is listed, and export has every transfer', async () => {
  const [stray, invoice] = [await send(ETH, 5n), await shop.invoice()]
  starknet.acceptOnL1()
  await starknet.follow()
  starknet.settings.finality = 'l2'
  const taken = await send(USDC, priceIn(invoice))
  starknet.settings.finality = 'l1'
  starknet.reorg()
  starknet.block()
  const pending = await send(USDC, 7n)
  expect(await states({ held: true })).toEqual([
    [pending.id, 'Unmatched'],
    [taken.id, 'Reorged'],
    [stray.id, 'Unmatched'],
  ])

  const rows = await exported()
  expect(
    rows.map(({ chain, kind, reason, amountPlanck, invoiceId }) => [
      chain,
      kind,
      reason,
      BigInt(amountPlanck),
      invoiceId,
    ]),
  ).toEqual([
    ['starknet', 'payment', null, priceIn(exact), exact.id.slice(0, 8)],
    ['starknet', 'payment', 'assigned', 12_000_000n, wrong.id.slice(0, 8)],
    ['starknet', 'unmatched', null, 5n, null],
    ['starknet', 'reorged', null, priceIn(invoice), invoice.id.slice(0, 8)],
    ['starknet', 'pending', null, 7n, null],
    ['starknet', 'refund', 'repaid', 500_000n, wrong.id.slice(0, 8)],
    ['starknet', 'refund', 'repaid', 1_500_000n, wrong.id.slice(0, 8)],
  ])
  expect(rows[1]).toMatchObject({
    amountTokens: '12',
    token: 'USDC',
    value: '12',
    from: SENDER,
    to: MERCHANT,
    orderId: 'rounded',
  })
  expect([await exported({ id: exact.id }), await exported({ before: new Date(0) })]).toEqual([[rows[0]], []])
})

test('a restore carries Starknet’s transfers, and gives no new invoice the amount of one that it discards', async () => {
  const clock = jumpingClock()
  const quickly = { clock, sleep: async (ms) => clock.jump(ms) }
  const [{ store, close }, file] = [await freshStore({ ...quickly, random: () => 0 }), join(operator.cwd, 'backup.gz')]
  try {
    await backUp(shop.store.db, file)
    await restore(store.db, file, quickly)
    const transfers = ({ db }) => selectTransfers(db, 'true ORDER BY id')
    expect(await transfers(store)).toEqual(await transfers(shop.store))
    expect((await store.get(wrong.id)).starknet).toEqual((await shop.store.get(wrong.id)).starknet)

    const asked = { amount: '33', currency: 'USD', minutes: 60, tolerance: '0' }
    async function make() {
      // No processor runs on this store to claim its key.
      await store.db.query('DELETE FROM invoices.claim')
      return store.create({ price: await priceOf(asked, await store.till(), shop.rates), metadata: {}, checkout: {} })
    }
    const discarded = await make()
    await restore(store.db, file, { discard: true, ...quickly })
    expect(priceIn(await make())).not.toBe(priceIn(discarded))

    const paid = starknet.transfer(USDC, priceIn(discarded))
    starknet.block(paid)
    await followStarknet({ source: starknet.source, store, settings: starknet.settings, log: silentLog })
    expect(await selectTransfers(store.db, 'id = $1', [paid.id])).toMatchObject([{ invoiceId: undefined }])
  } finally {
    await close()
  }
})

async function paidExactly() {
  const invoice = await shop.invoice()
  const transfer = await send(USDC, priceIn(invoice))
  starknet.acceptOnL1()
  await starknet.follow()
  return { invoice, transfer }
}

test('refund --amount makes a debt on Starknet, which is listed and exported until it has been repaid', async () => {
  const { invoice, transfer } = await paidExactly()
  const story = await json('refund', [invoice.id], { amount: '4' })
  expect(story.starknet).toMatchObject({ accounts: [{ owedToBuyer: '4' }], refunds: [{ amount: '4', approved: true }] })
  await expect(json('refund', [invoice.id], { amount: '7', token: 'usdc-starknet' })).rejects.toThrow(/At most 6\.00/)
  expect(await states({ held: true })).toContainEqual([transfer.id, 'Owed'])

  await json('refund', [invoice.id], { repaid: '4' })
  expect(await states({ held: true })).not.toContainEqual([transfer.id, 'Owed'])
  expect((await exported({ id: invoice.id })).slice(1)).toMatchObject([
    { kind: 'owed', reason: 'refund', amountTokens: '4', value: '4', chainId: 'SN_SEPOLIA' },
    { kind: 'refund', reason: 'repaid', amountTokens: '4' },
  ])
})

test('refund --decline turns down what the shop has asked for on Starknet, but not what has begun to be paid', async () => {
  const { invoice } = await paidExactly()
  for (const [ref, planck] of [
    ['a', 2_000_000n],
    ['b', 3_000_000n],
  ]) {
    await shop.store.change(invoice.id, (each) =>
      withStarknetRefund(each, { ref, contract: USDC.contract, planck, requestedAt: 1 }),
    )
  }
  await json('refund', [invoice.id], { repaid: '0.5' })
  expect((await json('refund', [invoice.id], { decline: true })).starknet).toMatchObject({
    accounts: [{ owedToBuyer: '1.5' }],
    refunds: [{ ref: 'a', approved: true }],
  })
})

test('unassign takes a wrong match from its invoice, and assign gives it to the right one', async () => {
  const [{ invoice, transfer }, right] = [await paidExactly(), await shop.invoice()]
  expect(await json('unassign', [transfer.id])).toMatchObject({ id: invoice.id, status: 'Invalid' })
  await expect(json('unassign', [transfer.id])).rejects.toThrow('belongs to no invoice')
  expect(await json('assign', [transfer.id, right.id])).toMatchObject({ status: 'Settled' })
})

const { join } = require('node:path')
const { withRefundAddress } = require('../../../lib/invoices/actions')
const { accountsOf } = require('../../../lib/invoices/books')
const { COMMAND } = require('../../../lib/invoices/decisions/log')
const { ONE } = require('../../../lib/invoices/fraction')
const { withLateDecision } = require('../../../lib/invoices/late')
const { withRepayment } = require('../../../lib/invoices/starknet/books')
const { assignTransfer, selectTransfers, unassignTransfer } = require('../../../lib/invoices/starknet/transfers')
const { backUp } = require('../../../lib/invoices/store/backup/backup')
const { restore } = require('../../../lib/invoices/store/backup/restore')
const { findTransfers } = require('../../../lib/invoices/starknet/reports/transfers')
const { tempFolder } = require('../../support/folders')
const { BUYER, usdt } = require('../staged')
const { asked, TILL, useShop } = require('./shop')
const { ETH, USDC } = require('./staged')

const [MINUTE, DAY] = [60_000, 86_400_000]

// Each invoice gets the least free amount, so what may happen by chance always does.
const shop = useShop({ random: () => 0 })
beforeEach(() => shop.read())

const undo = (transfer, invoice) => unassignTransfer(shop.store, transfer.id, invoice.id, COMMAND)
const deposit = (dollars) => ({ id: 'a', height: 20, time: shop.now, amount: usdt(dollars) })

describe('an exchange takes its fee out of the amount', () => {
  test.each([
    ['1 USDC', USDC, '21', 1_000_000n],
    ['0.35 USDC', USDC, '20.35', 350_000n],
    ['0.0004 ETH', ETH, '21', 4n * 10n ** 14n],
  ])('a fee of %s pays no cheaper invoice, whichever was made first', async (_name, token, amount, fee) => {
    const [earlier, dearer, later] = [await shop.make(), await shop.make({ amount }), await shop.make()]
    await shop.settle(asked(dearer, token) - fee, token)
    expect([await shop.statusOf(earlier), await shop.statusOf(later)]).toEqual(['New None', 'New None'])
  })

  test('a price keeps all its amounts beside one that is far off, or whose invoices ended a day ago', async () => {
    await shop.make({ amount: '21' })
    expect(asked(await shop.make({ amount: '50' }))).toBe(50_000_001n)
    expect(asked(await shop.make())).toBe(20_000_002n)
    shop.now += DAY + 61 * MINUTE
    await shop.settle(1n)
    expect(asked(await shop.make())).toBe(20_000_001n)
  })
})

test('an amount in ETH fits an exchange’s form of 8 places, until a busy price runs short of those', async () => {
  expect(asked(await shop.make(), ETH)).toBe(8_000_010_000_000_000n)
  const made = await Promise.all(Array.from({ length: 300 }, () => shop.make({ starknetTokens: ['ETH'] })))
  const longer = made.map((each) => asked(each, ETH)).filter((planck) => planck % 10n ** 10n > 0n)
  expect(longer).toEqual([8_000_000_100_000_000n])
})

test('an exact amount that comes late is only proposed for its invoice', async () => {
  const invoice = await shop.make()
  shop.now += 61 * MINUTE
  await shop.onSellerChain(invoice)
  const { id } = await shop.settle(asked(invoice))
  expect(await shop.statusOf(invoice)).toBe('Expired None')
  expect(await findTransfers(shop.store, { held: true }, 9)).toMatchObject([
    { id, state: 'Unmatched', proposedInvoiceId: invoice.id, next: expect.stringContaining(`${id} ${invoice.id}`) },
  ])
})

test('money that was never weighed does not keep an invoice paid late, once the transfer that did is undone', async () => {
  const invoice = await shop.make()
  shop.now += 61 * MINUTE
  await shop.onSellerChain(invoice)
  const [wrong, excess] = [await shop.settle(20_000_000n), await shop.settle(1_000_000n)]
  for (const { id } of [wrong, excess]) await assignTransfer(shop.store, id, invoice.id)
  await shop.store.change(invoice.id, (each) => withLateDecision(each, new Map([['USDC', ONE]])))
  shop.now += 2 * DAY
  await assignTransfer(shop.store, (await shop.settle(20_000_000n)).id, invoice.id)
  expect((await undo(excess, invoice)).additionalStatus).toBe('PaidLate')
  expect((await undo(wrong, invoice)).status).toBe('Invalid')
})

describe('a wrong match is undone', () => {
  let invoice, wrong
  beforeEach(async () => {
    invoice = await shop.make()
    wrong = await shop.settle(asked(invoice))
    shop.now += MINUTE
    shop.told = []
  })

  test('the shop hears that the invoice is not paid, and the transfer can pay another', async () => {
    expect(await undo(wrong, invoice)).toMatchObject({ status: 'Invalid', starknet: { payments: [] } })
    expect(shop.told).toMatchObject([{ type: 'InvoiceInvalid' }])
    await expect(undo(wrong, invoice)).rejects.toThrow('does not belong')
    expect((await assignTransfer(shop.store, wrong.id, (await shop.make()).id)).status).toBe('Settled')
  })

  test('an invoice that its own buyer has paid too stays Settled, by that money', async () => {
    await shop.onSellerChain(invoice, [deposit(20)])
    const after = await undo(wrong, invoice)
    expect([after.status, after.additionalStatus]).toEqual(['Settled', 'None'])
    expect(accountsOf(after)).toMatchObject([{ dueToShop: 20_000_000n, owedToBuyer: 0n }])
  })

  test('but not once that money may be going back as an excess', async () => {
    await shop.onSellerChain(invoice, [deposit(20)])
    await shop.store.change(invoice.id, (each) => withRefundAddress(each, BUYER, 'buyer', TILL))
    await expect(undo(wrong, invoice)).rejects.toThrow('has been sent or is being sent')
    expect(await selectTransfers(shop.store.db, 'true')).toMatchObject([{ invoiceId: invoice.id }])
  })

  test('nor once it has made a part payment the shop’s, or some of it has been repaid', async () => {
    const [part, over] = [await shop.make(), await shop.make()]
    await shop.onSellerChain(part, [deposit(1)])
    const [rest, much] = [await shop.settle(19_000_000n), await shop.settle(25_000_000n)]
    await assignTransfer(shop.store, rest.id, part.id)
    await assignTransfer(shop.store, much.id, over.id)
    await shop.store.change(over.id, (each) => withRepayment(each, { contract: USDC.contract, planck: 1n, at: 1 }))
    await expect(undo(rest, part)).rejects.toThrow('has been sent or is being sent')
    await expect(undo(much, over)).rejects.toThrow('has a refund on Starknet')
  })

  test('a reorg that reads the transfer again does not match it again', async () => {
    const open = await shop.make()
    const pending = shop.chain.transfer(USDC, asked(open))
    shop.chain.block(pending)
    await shop.chain.follow()
    expect((await undo(pending, open)).status).toBe('New')
    shop.chain.reorg()
    shop.chain.block()
    shop.chain.block(pending)
    await shop.chain.follow()
    expect(await shop.statusOf(open)).toBe('New None')
    await shop.settle(asked(open))
    expect(await shop.statusOf(open)).toBe('Settled None')
  })

  test('nor does a restore from before bring it back', async () => {
    const [file, right] = [join(tempFolder(), 'backup.gz'), await shop.make()]
    await backUp(shop.store.db, file)
    await undo(wrong, invoice)
    await assignTransfer(shop.store, wrong.id, right.id, COMMAND)
    await restore(shop.store.db, file, { clock: shop.clock, sleep: shop.sleep })
    expect([await shop.statusOf(invoice), await shop.statusOf(right)]).toEqual(['Invalid Marked', 'Settled PaidOver'])
    expect((await shop.store.get(invoice.id)).starknet.payments).toEqual([])
  })
})

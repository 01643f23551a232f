// A restore keeps the copy of an invoice that has seen more of the seller chain, which may have seen less of Starknet.
const { join } = require('node:path')
const { marked } = require('../../../lib/invoices/actions')
const { COMMAND } = require('../../../lib/invoices/decisions/log')
const { withLateDecision } = require('../../../lib/invoices/late')
const { assignTransfer, selectTransfers } = require('../../../lib/invoices/starknet/transfers')
const { backUp } = require('../../../lib/invoices/store/backup/backup')
const { restore } = require('../../../lib/invoices/store/backup/restore')
const { findTransfers } = require('../../../lib/invoices/starknet/reports/transfers')
const { tempFolder } = require('../../support/folders')
const { asked, useShop } = require('./shop')
const { USDC } = require('./staged')

const MINUTE = 60_000

const shop = useShop()
beforeEach(() => shop.read())

async function backup() {
  const file = join(tempFolder(), 'backup.gz')
  await backUp(shop.store.db, file)
  return file
}

const restoreFrom = (file, options) =>
  restore(shop.store.db, file, { clock: shop.clock, sleep: shop.sleep, ...options })

describe('too old a backup was restored, and a newer one follows', () => {
  test('a sale stands that the store had not yet read again', async () => {
    const invoice = await shop.make()
    const older = await backup()
    const { id } = await shop.settle(asked(invoice))
    const newer = await backup()
    await restoreFrom(older, { discard: true })
    shop.now += 61 * MINUTE
    await shop.onSellerChain(invoice)

    await restoreFrom(newer)
    shop.chain.block()
    await shop.chain.follow()
    expect(await shop.statusOf(invoice)).toBe('Settled None')
    expect(await selectTransfers(shop.store.db, 'true')).toMatchObject([{ id, invoiceId: invoice.id }])
  })

  test('an invoice whose payment the store had read does not expire while those blocks are read again', async () => {
    const invoice = await shop.make()
    const older = await backup()
    await shop.make()
    const newer = await backup()
    await restoreFrom(older, { discard: true })
    for (let i = 0; i < 3; i++) shop.chain.block()
    shop.chain.block(shop.chain.transfer(USDC, asked(invoice)))
    shop.now += 61 * MINUTE
    shop.chain.block()
    await shop.chain.follow()
    await shop.onSellerChain(invoice)

    shop.told = []
    await restoreFrom(newer)
    await shop.chain.follow()
    expect([await shop.statusOf(invoice), shop.told]).toEqual(['Processing None', []])
  })
})

test('a late transfer that a restored store cannot judge is listed as waiting for the owner, until the mark', async () => {
  const invoice = await shop.make()
  shop.now += 61 * MINUTE
  await shop.onSellerChain(invoice)
  const { id } = await shop.settle(asked(invoice))
  await assignTransfer(shop.store, id, invoice.id, COMMAND)
  await restoreFrom(await backup(), { discard: true })
  await shop.store.change(invoice.id, (each) => withLateDecision(each, new Map()))

  const held = () => findTransfers(shop.store, { held: true }, 9)
  expect(await held()).toMatchObject([{ id, next: expect.stringContaining('Mark the invoice Settled') }])
  await shop.store.change(invoice.id, (each) => marked(each, 'Settled'))
  expect(await held()).toEqual([])
})

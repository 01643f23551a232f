const { PassThrough } = require('node:stream')
const { text } = require('node:stream/consumers')
const { accountsOf } = require('../../../lib/invoices/books')
const { assignTransfer } = require('../../../lib/invoices/starknet/transfers')
const { STARKNET_NETWORKS } = require('../../../lib/invoices/starknet/networks-migration')
const { exportInvoices } = require('../../../lib/invoices/reports/export')
const { adviceOnOwed } = require('../../../lib/invoices/starknet/reports/story')
const { findTransfers } = require('../../../lib/invoices/starknet/reports/transfers')
const { readStarknetStatus } = require('../../../lib/invoices/starknet/reports/figures')
const { createSellerChain } = require('../../../lib/sandbox')
const { readTakings } = require('../../../lib/web/desk/takings')
const { USDT, usdt } = require('../staged')
const { asked, useShop } = require('./shop')
const { ETH, starknetSettings, USDC } = require('./staged')

const shop = useShop()

async function exported() {
  const output = new PassThrough()
  const ended = exportInvoices(shop.store, {}, 'jsonl', output).then(() => output.end())
  const [all] = await Promise.all([text(output), ended])
  return all.split('\n').filter(Boolean).map(JSON.parse)
}

test.each([
  ['SN_SEPOLIA', false, /SN_SEPOLIA has test money and the seller chain has real money/],
  ['SN_MAIN', true, /SN_MAIN has real money and the seller chain has test money/],
])('%s beside the other kind of money is read and exported, and not offered', async (chainId, testnet, why) => {
  await shop.setTill({ testnet })
  await shop.read({ chainId })
  expect((await shop.make()).terms).toMatchObject({ starknet: undefined, methods: [{ name: 'USDT' }] })
  await shop.settle(5n, ETH)
  expect(await exported()).toMatchObject([{ kind: 'unmatched', token: 'ETH', chainId }])
  expect(await readStarknetStatus(shop.store, shop.now)).toMatchObject({
    offered: false,
    whyNotOffered: expect.stringMatching(why),
  })
})

test('a store goes from the testnet to the main net, keeps what it has, and does not go back', async () => {
  await shop.setTill({ testnet: true })
  await shop.read({ settings: starknetSettings({ tokens: [ETH, USDC] }) })
  const [paid, pending, open] = [await shop.make(), await shop.make(), await shop.make()]
  await shop.settle(asked(paid, ETH), ETH)
  await shop.settle(7n)
  const testnet = shop.chain
  testnet.block(testnet.transfer(ETH, asked(pending, ETH)))
  await testnet.follow()

  await shop.read({ chainId: 'SN_MAIN', settings: starknetSettings({ tokens: [ETH] }) })
  const real = await shop.settle(asked(open, ETH), ETH)
  for (let i = 0; i < 3; i++) await shop.settle(1n)
  expect(await Promise.all([paid, pending, open].map(shop.statusOf))).toEqual(['Settled None', 'New None', 'New None'])
  expect((await exported()).map(({ chainId, kind, token }) => `${chainId} ${kind} ${token}`).sort()).toEqual([
    'SN_MAIN unmatched ETH',
    'SN_SEPOLIA payment ETH',
    'SN_SEPOLIA pending ETH',
    'SN_SEPOLIA unmatched USDC',
  ])
  await expect(assignTransfer(shop.store, real.id, open.id)).rejects.toThrow('the invoice is on SN_SEPOLIA')
  await expect(testnet.follow()).rejects.toThrow('has read SN_MAIN')
})

describe('invoices that release 0.2.0 made with both kinds of money', () => {
  /** Takes away what that release did not store, and migrates. */
  const upgrade = () =>
    shop.store.db.query(`
      ALTER TABLE invoices.starknet_transfer DROP chain_id, DROP undone;
      ALTER TABLE invoices.starknet_amount DROP expires;
      ${STARKNET_NETWORKS}`)

  test('test ETH settles none of them any more, and what it has settled is not taken for real money', async () => {
    await shop.read()
    const [paid, pending, open] = [await shop.make(), await shop.make(), await shop.make()]
    await assignTransfer(shop.store, (await shop.settle(25_000_000n)).id, paid.id)
    shop.chain.block(shop.chain.transfer(ETH, asked(pending, ETH)))
    await shop.chain.follow()

    await upgrade()
    const free = await shop.settle(asked(open, ETH), ETH)
    await shop.onSellerChain(pending)
    const statuses = await Promise.all([paid, pending, open].map(shop.statusOf))
    expect(statuses).toEqual(['Settled PaidOver', 'New None', 'New None'])
    await expect(assignTransfer(shop.store, free.id, open.id)).rejects.toThrow('is test money')
    expect(await findTransfers(shop.store, { held: true }, 9)).toEqual([])
    const real = { id: 'a', height: 20, time: shop.now, amount: usdt(20) }
    expect((await shop.onSellerChain(open, [real])).status).toBe('Settled')

    await shop.read({ chainId: 'SN_MAIN' })
    const next = await shop.make()
    await shop.settle(asked(next))
    expect(await shop.statusOf(next)).toBe('Settled None')
    expect(adviceOnOwed(await shop.store.get(paid.id), await shop.store.till())).toMatch(/^Owed on Starknet’s testnet/)
    const { totals } = await readTakings(shop.store, {})
    expect(totals.map(({ token }) => token).sort()).toEqual(['USDC on Starknet', 'USDC on Starknet’s testnet'])
  })

  test('nor does a test seller chain’s money, where the other is real', async () => {
    await shop.setTill({ tokens: [{ name: 'PAS', decimals: 10, minimum: 1n }, USDT] })
    await shop.read({ chainId: 'SN_MAIN' })
    const invoice = await shop.make()
    await upgrade()
    const after = await shop.onSellerChain(invoice, [{ id: 'a', height: 20, time: shop.now, amount: usdt(20) }])
    expect([after.status, accountsOf(after)[0].owedToBuyer]).toEqual(['New', 20_000_000n])
    await shop.settle(asked(invoice))
    expect(await shop.statusOf(invoice)).toBe('Settled None')
  })

  test('the sandbox, where neither is real, is left as it was', async () => {
    const { genesisHash } = await createSellerChain({ network: 'asset-hub' })
    await shop.store.db.query('DELETE FROM invoices.till')
    await shop.setTill({ genesisHash })
    await shop.read({ chainId: 'SN_SANDBOX' })
    const invoice = await shop.make()
    await upgrade()
    await shop.settle(asked(invoice))
    expect([await shop.statusOf(invoice), asked(await shop.make()) > 0n]).toEqual(['Settled None', true])
  })
})

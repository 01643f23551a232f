const { tokensToWeigh } = require('../../../lib/invoices/late')
const { followStarknet } = require('../../../lib/invoices/starknet/follow')
const { selectTransfers } = require('../../../lib/invoices/starknet/transfers')
const { starknetAddress, transferEvent } = require('../../../lib/sandbox/starknet')
const { connectStarknet } = require('../../../lib/starknet')
const { silentLog } = require('../../../lib/support/log')
const { ETH, MERCHANT, pay, startStarknet, STRANGER, STRK, USDC } = require('../../starknet/staged')
const { asked, useShop } = require('./shop')

const NEW_ADDRESS = starknetAddress('new account')

const shop = useShop()
let starknet, invoice

/** A process with these settings reads all that is new. */
async function follow({ address = MERCHANT, tokens = [USDC, ETH] } = {}) {
  const settings = { address, tokens, rpcUrls: [starknet.url], startBlock: 0, finality: 'l1' }
  const source = connectStarknet({ settings, log: silentLog })
  try {
    while (await followStarknet({ source, store: shop.store, settings, log: silentLog }));
  } finally {
    source.close()
  }
}

async function settle(settings, amount, transfer) {
  if (amount) pay(starknet.chain, amount, transfer)
  starknet.chain.produceBlock()
  starknet.chain.acceptOnL1()
  await follow(settings)
}

const listed = async () => (await selectTransfers(shop.store.db, 'true ORDER BY height')).map(({ planck }) => planck)

beforeEach(async () => {
  starknet = await startStarknet({ clock: shop.clock })
  await settle()
  invoice = await shop.make()
})

test('a twin that does not take ETH reads the block in which an invoice is paid with it', async () => {
  await settle({ tokens: [USDC] })
  await settle({ tokens: [USDC] }, asked(invoice, ETH), { contract: ETH.contract })
  expect(await shop.statusOf(invoice)).toBe('Settled None')
})

test('a late payment in a token that is offered no more still gets a rate, also with Starknet turned off', async () => {
  await settle({ tokens: [USDC] })
  expect(tokensToWeigh(await shop.store.till(), undefined)).toEqual(['USDT', 'USDC', 'ETH'])
})

test('the address changes while an invoice is open: both are watched, until the last amount’s week is over', async () => {
  const moved = { address: NEW_ADDRESS }
  await settle(moved)
  const next = await shop.make()
  await settle(moved, asked(invoice))
  await settle(moved, asked(next), { to: NEW_ADDRESS })
  expect([await shop.statusOf(invoice), await shop.statusOf(next)]).toEqual(['Settled None', 'Settled None'])

  await settle(moved, 5n, { from: MERCHANT, to: NEW_ADDRESS })
  shop.now += 8 * 86_400_000
  await settle(moved)
  await settle(moved, 6n)
  expect(await listed()).toEqual([asked(invoice), asked(next)])
})

test('a reorg does not lose a payment whose token is no longer offered by anyone', async () => {
  pay(starknet.chain, asked(invoice, ETH), { contract: ETH.contract })
  starknet.chain.produceBlock()
  await follow()
  shop.now += 8 * 86_400_000
  starknet.chain.produceBlock()
  await follow({ tokens: [USDC] })
  starknet.chain.reorg(1)
  starknet.chain.produceBlock()
  await settle({ tokens: [USDC] })
  expect(await shop.statusOf(invoice)).toBe('Settled None')
})

test('a transfer has the same id whichever tokens its reader watches', async () => {
  const event = ({ contract }, amount) => transferEvent({ contract, amount, from: STRANGER, to: MERCHANT })
  const hash = starknet.chain.submit([event(STRK, 1n), event(USDC, 2n)])
  await settle()
  expect(await selectTransfers(shop.store.db, 'true')).toMatchObject([{ id: `${hash}-1`, planck: 2n }])
})

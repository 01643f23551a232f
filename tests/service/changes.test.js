const { readHeartbeat } = require('../../lib/db/heartbeat')
const { calls, devAccount } = require('../../lib/sandbox')
const { UsageError } = require('../../lib/support/errors')
const { accountNamed, shopTest, UNIT } = require('../support/shop')
const { until } = require('../support/wait')
const { ENERGY, expectOneOfEach, LIFETIME, nonces, stopBeforeReceipts } = require('../support/interruptions')

function newKeys({ seller, host, accounts }) {
  const [payer, registrar] = ['//Alice//payer//2', '//Alice//registrar//2'].map(devAccount)
  seller.submit(accounts.alice.id, calls.transfer(payer.id, 1000n * UNIT))
  host.submit(accounts.alice.id, calls.transfer(registrar.id, 1000n * UNIT))
  return {
    payer,
    registrar,
    payers: [accounts.payer.id, payer.id],
    keys: { payerSuri: payer.suri, registrarSuri: registrar.suri },
    listed: { seller: { previousPayers: [accounts.payer.id] }, host: { previousRegistrars: [accounts.registrar.id] } },
  }
}

const waitsFor = ({ db }, text, times = 1) =>
  until(
    async () => {
      const { problems } = await readHeartbeat(db)
      return problems.filter(({ code, message }) => code === 'KeyChange' && message.includes(text)).length === times
    },
    { what: text },
  )

describe('when both keys change between a verdict and its receipt', () => {
  shopTest('a new database reads the old keys’ history', {}, async (shop) => {
    const purchases = await stopBeforeReceipts(shop)
    const { payers, keys, listed } = newKeys(shop)
    await expectOneOfEach(shop, await shop.twin({ keys, ...listed }), purchases, payers)
  })

  shopTest('the old database wants the old keys listed, and waits out their last transaction', {}, async (shop) => {
    const purchases = await stopBeforeReceipts(shop)
    const { payers, keys, listed } = newKeys(shop)
    const [{ bytes }] = await shop.db.query("SELECT bytes FROM settlement.outbox WHERE chain = 'seller'")
    // Blocks are made by hand from here, so that the old transaction cannot expire before it is released.
    shop.seller.stopProducing()
    shop.seller.produceBlocks(3)
    shop.host.produceBlocks(LIFETIME + 3)

    await expect(shop.start({ keys })).rejects.toThrow('List it in SELLER_PREVIOUS_PAYERS')
    await shop.start({ keys, seller: listed.seller })
    await waitsFor(shop, 'List it in HOST_PREVIOUS_REGISTRARS')
    await shop.restart({ keys, ...listed })
    await waitsFor(shop, 'was in use lately')
    expect(shop.seller.pending()).toEqual([])

    shop.seller.submitSigned(bytes)
    shop.seller.startProducing(60)
    await expectOneOfEach(shop, shop, purchases, payers)
  })
})

shopTest('new keys send nothing while a deployment with the old ones is at work', {}, async (shop) => {
  const { payer, registrar, keys, listed } = newKeys(shop)
  await shop.ended(shop.buy().opId)
  // The chains must not run a mortality period ahead of a slow machine.
  for (const chain of [shop.seller, shop.host]) chain.startProducing(250)
  const next = await shop.twin({ keys, ...listed })
  await waitsFor(next, 'was in use lately', 2)
  await next.ended(shop.buy(ENERGY).opId)

  expect(shop.host.energy(shop.accounts.bob.id)).toBe(UNIT)
  expect([shop.host.nonce(registrar.id), shop.seller.nonce(payer.id)]).toEqual([0, 0])
})

describe('a payer that finds open orders from days before its first use', () => {
  const clock = { behind: 0, now: () => Date.now() - clock.behind }
  beforeEach(() => (clock.behind = 2 * 24 * 60 * 60_000))

  shopTest('does not replay what unlisted keys have settled, however cheap', { network: { clock } }, async (shop) => {
    const { payer, registrar, keys } = newKeys(shop)
    expect((await shop.ended(shop.buy({ ...ENERGY, amount: UNIT / 100n }).opId)).status).toBe('Successful')
    await shop.stop()
    clock.behind = 0
    await until(() => shop.seller.block('finalized').timestamp > Date.now() - 60_000)
    const next = await shop.twin({ keys })
    await waitsFor(next, 'SELLER_KEYS_CHECKED_TO')
    await next.outlast()
    expect([shop.host.nonce(registrar.id), shop.seller.nonce(payer.id)]).toEqual([0, 0])
  })

  shopTest('does not replay them after it has made a sale either', { network: { clock } }, async (shop) => {
    const { payer, keys, listed } = newKeys(shop)
    await shop.ended(shop.buy(ENERGY).opId)
    await shop.stop()
    clock.behind = 0
    for (const chain of [shop.seller, shop.host]) chain.produceBlocks(LIFETIME + 3)
    await shop.start({ keys, ...listed })
    await shop.ended(shop.buy().opId)
    await shop.stop()
    const next = await shop.twin({ keys })
    await waitsFor(next, 'SELLER_KEYS_CHECKED_TO')
    await next.outlast()
    expect([shop.host.energy(shop.accounts.bob.id), shop.seller.nonce(payer.id)]).toEqual([UNIT, 1])
  })
})

shopTest('settings that do not fit the indexed blocks are refused, all at once', {}, async (shop) => {
  const { alice } = shop.accounts
  shop.seller.submit(alice.id, calls.remark('used'))
  await shop.ended(shop.buy().opId)
  await shop.stop()
  const sent = nonces(shop)

  const seller = { startBlock: 1000, treasury: accountNamed('another'), previousPayers: [alice.id] }
  const error = await shop
    .start({ seller, protocol: { protName: 'other', destination: '3' } })
    .catch((thrown) => thrown)
  expect(error).toBeInstanceOf(UsageError)
  for (const text of ['SELLER_START_BLOCK was 0', 'SELLER_TREASURY', 'REMARK_PROT_NAME', 'HOST_CHAIN', alice.address]) {
    expect(error.message).toContain(text)
  }

  await shop.start({})
  await shop.operational()
  expect(nonces(shop)).toEqual(sent)
})

shopTest('the service is not operational before its start block', { seller: { startBlock: 1000 } }, async (shop) => {
  await until(async () => String(await shop.problems()) === 'StartBlockAhead')
  shop.seller.produceBlocks(1000, { interval: 1 })
  await shop.operational()
  expect((await shop.ended(shop.buy().opId)).status).toBe('Successful')
})

shopTest('a new database is not bound to a host with no Domains pallet', {}, async (shop) => {
  await expect(shop.twin({ host: { rpcUrls: [shop.network.sellerUrl] } })).rejects.toThrow(/^HOST_RPC_URL .* Domains/)
})

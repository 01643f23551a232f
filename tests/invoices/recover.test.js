const { writeFileSync } = require('node:fs')
const { join } = require('node:path')
const { hexToU8a } = require('@polkadot/util')
const { createChain } = require('../../lib/chain/chain')
const { deriveAccount } = require('../../lib/chain/derivative')
const { RpcRefusal } = require('../../lib/chain/rpc')
const { createSigner } = require('../../lib/chain/signer')
const { addressNumber, pathOf, SLOT_MS, slotAt } = require('../../lib/invoices/addresses')
const { accountsOf } = require('../../lib/invoices/books')
const { createMover, findAddresses, moveMoney, survey } = require('../../lib/invoices/recover')
const { readHolders } = require('../../lib/invoices/recover/holders')
const { calls, devAccount, startNetwork } = require('../../lib/sandbox')
const { formatAccount } = require('../../lib/support/account')
const { invoiceShopTest } = require('../support/invoices')
const { accountNamed, UNIT, USDC, USDT } = require('../support/shop')
const { until } = require('../support/wait')
const { operatorOf } = require('../support/operator')

const MIDNIGHT = Date.parse('2026-03-02T00:00Z')
const COLD = accountNamed('cold')
const ASSET_IDS = [USDT.assetId, USDC.assetId]
const ss58 = (account) => formatAccount(account, 0)

describe('on a chain whose blocks come on command', () => {
  let network, seller, signer, chain, intercept

  beforeEach(async () => {
    network = await startNetwork({ blockTime: 0, finalityLag: 0 })
    ;({ seller } = network)
    signer = await createSigner(network.accounts.payer.suri)
    intercept = undefined
    const call = async (method, params = []) =>
      (await intercept?.(method, params)) ??
      seller.request(method, params).catch((error) => {
        throw new RpcRefusal(error.code, error.message, error.data)
      })
    chain = createChain({ call, onFinalized: (listener) => seller.onHead('finalized', listener) })
  })
  afterEach(() => network.stop())

  /** Pays the address that an invoice made at `time` would have. */
  function pay(time, counter, { asset, amount = UNIT } = {}) {
    const path = pathOf(addressNumber(slotAt(time), counter))
    const address = deriveAccount(signer.account, path)
    const call = asset ? calls.assetTransfer(asset.assetId, address, amount) : calls.transfer(address, amount)
    seller.submit(network.accounts.bob.id, call)
    seller.produceBlock()
    return { address, path, madeAt: time }
  }

  const termsFor = (found, transfers = []) => ({
    chain,
    signer,
    found,
    assetIds: ASSET_IDS,
    to: COLD,
    onTransfer: (transfer) => transfers.push(transfer),
  })

  async function finish(mover) {
    for (let block = 0; block < 30; block++, seller.produceBlock()) {
      const stays = await mover.step()
      if (stays) return stays
    }
    throw new Error('It did not end')
  }

  test('the search has the first and last address of its range, across midnight, and none outside', async () => {
    const range = { key: signer.account, from: MIDNIGHT - 4000, before: MIDNIGHT + 4000, perSecond: 150 }
    const inside = [pay(range.from, 0), pay(MIDNIGHT, 256, { asset: USDT }), pay(range.before - SLOT_MS, 299)]
    for (const [time, counter] of [
      [range.from - SLOT_MS, 0],
      [range.before, 0],
      [MIDNIGHT, 300],
    ])
      pay(time, counter)
    const onTried = jest.fn()
    expect(await findAddresses(chain, range, { assetIds: ASSET_IDS, onTried })).toEqual(inside)
    expect(onTried).toHaveBeenLastCalledWith(1216, 1216)
  })

  test('holders are all read from a node that gives short pages, and prunes the block meanwhile', async () => {
    let pages = 0
    intercept = (method, params) => {
      if (method !== 'state_getKeysPaged') return
      params[1] = 3
      if (++pages !== 2) return
      seller.produceBlocks(2)
      seller.prune()
    }
    const holders = await readHolders(chain, { assetIds: [] })
    const has = (account) => holders.mayHave(hexToU8a(account))
    expect([Object.values(network.accounts).every(({ id }) => has(id)), has(COLD)]).toEqual([true, false])
  })

  test('it signs again when another transaction takes its nonce, or the pool loses its own', async () => {
    const [found, transfers] = [[pay(MIDNIGHT, 0), pay(MIDNIGHT, 1, { asset: USDT, amount: 5_000_000n })], []]
    const mover = createMover(termsFor(found, transfers))
    await mover.step()
    seller.dropPool()
    seller.submit(signer.account, calls.remark('the processor’s'))
    seller.produceBlock()
    await mover.step()
    expect(seller.pending()).toHaveLength(1)
    seller.dropPool()
    seller.produceBlock()

    expect(await finish(mover)).toEqual([])
    expect(transfers.map(({ planck, failure }) => [planck, failure])).toEqual([
      [UNIT, undefined],
      [5_000_000n, undefined],
    ])
    expect([seller.balance(COLD), seller.assetBalance(USDT.assetId, COLD), seller.nonce(signer.account)]).toEqual([
      UNIT,
      5_000_000n,
      2,
    ])
  })

  test('two at once move the money once', async () => {
    const [found, transfers] = [[pay(MIDNIGHT, 0)], []]
    const movers = [0, 1].map(() => createMover(termsFor(found, transfers)))
    await Promise.all(movers.map((mover) => mover.step()))
    seller.produceBlock()
    for (const mover of movers) await finish(mover)
    expect([transfers.length, seller.balance(COLD), seller.nonce(signer.account)]).toEqual([1, UNIT, 1])
  })

  test('frozen and locked money stays with its reason, and holds up nothing else', async () => {
    const found = [pay(MIDNIGHT, 0, { asset: USDT }), pay(MIDNIGHT, 1, { amount: 3n * UNIT })]
    seller.setAssetAccountStatus(USDT.assetId, found[0].address, 'Frozen')
    seller.setLocks(found[1].address, { frozen: UNIT })
    seller.produceBlock()
    const stays = await finish(createMover(termsFor(found)))
    expect(stays.map(({ balance, left }) => [balance, left])).toEqual([
      [UNIT, 'AssetFrozen'],
      [UNIT, 'NotTransferable'],
    ])
    expect(seller.balance(COLD)).toBe(2n * UNIT)
  })

  test('a transfer that the chain refuses is reported with its error, and not tried for ever', async () => {
    const [found, transfers] = [[pay(MIDNIGHT, 0)], []]
    seller.filterCalls(['Balances.transfer_allow_death'])
    expect(await finish(createMover(termsFor(found, transfers)))).toMatchObject([{ planck: UNIT }])
    expect(transfers.map(({ failure }) => failure)).toEqual(['System.CallFiltered', 'System.CallFiltered'])
  })

  test('it ends with the cause when the node refuses, the chain stalls, or the key has no money', async () => {
    const terms = termsFor([pay(MIDNIGHT, 0)])
    intercept = (method) =>
      method === 'author_submitExtrinsic' ? Promise.reject(new RpcRefusal(1010, 'Invalid Transaction')) : undefined
    await expect(finish(createMover(terms))).rejects.toThrow(/The node refuses them: Invalid Transaction/)
    await expect(moveMoney({ ...terms, stallMs: 10 })).rejects.toThrow(/stopped finalizing/)
    seller.setBalance(signer.account, seller.existentialDeposit)
    seller.produceBlock()
    await expect(moveMoney({ ...terms, stallMs: 60_000 })).rejects.toThrow(/cannot pay the fee/)
  })
})

invoiceShopTest('beside the processor it takes only the money of invoices that the store lacks', {}, async (shop) => {
  const { accounts, seller } = shop
  const operator = operatorOf(shop, { SELLER_PAYER_SURI: accounts.payer.suri })
  const [lost, open, over] = [await shop.invoice(), await shop.invoice(), await shop.invoice()]
  await shop.store.db.query('DELETE FROM invoices.invoice WHERE id = $1', [lost.id])
  const paid = [shop.pay(lost), shop.pay(lost, { asset: USDT })]
  shop.pay(open, { amount: UNIT })
  shop.pay(over, { amount: 4n * UNIT })
  await shop.swept(over)

  const listing = JSON.parse(await operator.call('recover', [], { json: true }))
  expect(listing.found.map(({ address, movablePlanck, left }) => [address, BigInt(movablePlanck), left])).toEqual([
    [ss58(lost.address), paid[1], null],
    [ss58(lost.address), paid[0], null],
    [ss58(open.address), 0n, 'Open'],
    [ss58(over.address), 0n, 'OwedToBuyer'],
  ])
  const declined = await operator.answering('no\n', 'recover', '--move')
  expect([declined.code, seller.balance(lost.address)]).toEqual([1, paid[0]])

  const down = operatorOf(shop, { SELLER_PAYER_SURI: accounts.payer.suri, INVOICES_DB: `${shop.storeUrl}_gone` })
  const refused = await down.run('recover', '--move', '--yes')
  expect([refused.code, refused.stderr]).toEqual([
    1,
    expect.stringMatching(/Cannot open the invoice store[^]*--ignore-store/),
  ])

  const moved = await operator.run('recover', '--move', '--yes')
  expect([moved.code, moved.stdout]).toEqual([0, expect.stringContaining('In all, moved 10 USDT and 2.5 DOT')])
  await shop.outlast()
  const treasury = accounts.treasury.id
  expect([shop.sentFrom(lost, treasury), shop.sentFrom(lost, treasury, USDT)]).toEqual(paid.map((amount) => [amount]))
  expect([open, over].map(({ address }) => seller.balance(address))).toEqual([UNIT, UNIT + UNIT / 2n])
  expect(await shop.db.query('SELECT FROM payment')).toEqual([])
})

invoiceShopTest(
  'an earlier key moves the shop’s share once, and then, with no store, the rest',
  { paused: true },
  async (shop) => {
    const { accounts, seller } = shop
    const invoice = await shop.invoice()
    shop.pay(invoice, { amount: 6n * UNIT })
    const settled = await shop.invoiceReaches(invoice, { status: 'Settled' })
    const chain = createChain({ call: (method, params) => seller.request(method, params) })
    async function look(store = shop.store) {
      const state = await chain.stateAt(await chain.finalized())
      return survey(state, [invoice], { assetIds: [], to: COLD, store })
    }
    expect(await look()).toMatchObject([{ planck: 0n, left: 'ProcessorSweeps' }])

    const next = devAccount('//Alice//next')
    seller.setBalance(next.id, 100n * UNIT)
    const retiredAt = { [accounts.payer.id]: seller.height }
    await shop.restart({
      paused: false,
      keys: { payerSuri: next.suri },
      seller: { assets: [USDT, USDC], previousPayers: [accounts.payer.id], retiredAt },
    })
    await shop.invoiceReaches(invoice, ({ holds }) => holds.some(({ reason }) => reason === 'EarlierKey'))

    const settings = {
      PAYOUT_ADDRESS: ss58(COLD),
      SELLER_PREVIOUS_PAYERS: `${accounts.payer.address}@${retiredAt[accounts.payer.id]}`,
    }
    const operator = operatorOf(shop, settings)
    const keyFile = join(operator.cwd, 'old.key')
    writeFileSync(keyFile, `${accounts.payer.suri}\n`)
    await operator.call('recover', [], { keyFile, move: true, yes: true })
    const booked = await shop.swept(invoice)
    expect([booked.outflows[0].reason, accountsOf(booked)[0].owedToBuyer]).toEqual(['recovered', 3n * UNIT + UNIT / 2n])

    const behind = { db: shop.store.db, select: async () => [settled] }
    expect([await look(), await look(behind)]).toMatchObject([
      [{ planck: 0n, left: 'OwedToBuyer' }],
      [{ planck: 0n, left: 'NotInBooks' }],
    ])

    const alone = operatorOf(shop, { ...settings, DB_URL: `${shop.url}_gone`, INVOICES_DB: `${shop.storeUrl}_gone` })
    const { code, stdout, stderr } = await alone.run(
      'recover',
      '--key-file',
      keyFile,
      '--ignore-store',
      '--move',
      '--yes',
      '--json',
    )
    expect([code, stderr]).toEqual([0, expect.stringContaining('No store says whose this money is')])
    expect(JSON.parse(stdout).transfers).toMatchObject([{ token: 'DOT', failure: null }])
    await until(() => seller.balance(invoice.address) === 0n)
    expect(shop.sentFrom(invoice, COLD)).toEqual([2n * UNIT + UNIT / 2n, 3n * UNIT + UNIT / 2n])

    const words = 'bottom drive obey lake curtain smoke basket hold race lonely fit'
    writeFileSync(keyFile, words)
    for (const given of [keyFile, words]) {
      const { message } = await operator.call('recover', [], { keyFile: given }).catch((error) => error)
      expect([message.includes('--key-file'), message.includes('bottom')]).toEqual([true, false])
    }
    await expect(operator.call('recover', [], { perSecond: '0' })).rejects.toThrow(/--per-second must be/)
  },
)

invoiceShopTest(
  'a store that has not seen the shop’s share go does not cost the buyer a second payment',
  {},
  async (shop) => {
    const { accounts, seller, store } = shop
    const invoice = await shop.invoice()
    const next = devAccount('//Alice//next')
    seller.setBalance(next.id, 100n * UNIT)
    await shop.restart({ keys: { payerSuri: next.suri }, seller: { previousPayers: [accounts.payer.id] } })
    const price = shop.pay(invoice)
    const held = await shop.invoiceReaches(invoice, ({ holds }) => holds[0]?.reason === 'EarlierKey')

    const call = (method, params) => seller.request(method, params)
    const chain = createChain({ call, onFinalized: (listener) => seller.onHead('finalized', listener) })
    const signer = await createSigner(accounts.payer.suri)
    const terms = { chain, signer, found: [invoice], assetIds: [], to: COLD, store, stallMs: 60_000 }
    await moveMoney(terms)
    await shop.stop()
    // As a backup has it, or a processor that stopped a moment sooner.
    await store.change(invoice.id, () => ({ ...held, wakeAt: undefined }))
    shop.pay(invoice)
    await until(() => seller.balance(invoice.address, seller.finalizedHeight) === price)

    const mover = createMover({ ...terms, stallMs: 10 })
    const ended = await until(() => mover.step().catch((error) => error))
    expect([shop.sentFrom(invoice, COLD), ended.message]).toEqual([
      [price],
      expect.stringMatching(/Start the processor/),
    ])

    await shop.start()
    expect(await moveMoney(terms)).toMatchObject([{ balance: price, left: 'OwedToBuyer' }])
    expect(shop.sentFrom(invoice, COLD)).toEqual([price])
  },
)

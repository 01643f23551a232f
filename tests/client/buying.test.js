const { execFile } = require('node:child_process')
const { join } = require('node:path')
const { run: runBuy } = require('../../lib/cli/buy')
const { buildPurchase, createSellerClient } = require('../../lib/client')
const { devAccount } = require('../../lib/sandbox')
const { systemClock } = require('../../lib/support/clock')
const { FatalError, UsageError } = require('../../lib/support/errors')
const { createShutdown } = require('../../lib/support/shutdown')
const { deadServer, onHost, startTestApi } = require('../api/graphql/fixture')
const { connectBuyer } = require('../support/buyer')
const { tempFolder } = require('../support/folders')
const { accountNamed, CENT, configure, openShop, UNIT, USDT, withAssets } = require('../support/shop')
const { until } = require('../support/wait')

const ROOT = join(__dirname, '..', '..')

let shop, api, seller, buyer

beforeAll(async () => {
  shop = await openShop({ network: { blockTime: 100, seller: { network: 'asset-hub' } }, ...withAssets() })
  api = await startTestApi({ db: shop.db, settings: shop.settings, clock: systemClock })
  seller = createSellerClient({ url: api.url })
  buyer = await connectBuyer(shop.network.sellerUrl)
  await until(async () => (await seller.config()).isServiceOperational)
})

afterAll(async () => {
  await buyer?.close()
  await api?.stop()
  await shop?.close()
})

function node(script, args, env) {
  const options = { cwd: tempFolder(), env: { ...process.env, ...env }, timeout: 100_000 }
  return new Promise((resolve) =>
    execFile(process.execPath, [join(ROOT, script), ...args], options, (error, stdout, stderr) =>
      resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    ),
  )
}

const buy = (args, env) =>
  node('bin/seller-squid.js', ['buy', '--graphql', api.url, '--rpc', shop.network.sellerUrl, ...args], env)

/** Runs the command in this process, which saves a second, and expects it to refuse. */
async function expectRefusal(kind, message, { name, suri, ...options }) {
  const shutdown = createShutdown(() => {})
  const config = { buyer: () => ({ suri, graphqlUrl: api.url, rpcUrl: shop.network.sellerUrl }) }
  const stop = new AbortController()
  const before = takings()
  const error = await runBuy({ config, shutdown, signal: stop.signal, print() {} }, [name], options).catch(
    (each) => each,
  )
  stop.abort()
  await shutdown.run()
  expect(error).toBeInstanceOf(kind)
  expect(error.message).toMatch(message)
  expect(takings()).toBe(before)
}

const takings = () => shop.seller.balance(shop.accounts.treasury.id)

test.each([
  ['SELLER_TREASURY', { seller: { treasury: accountNamed('another') } }],
  ['REMARK_PROT_NAME', { protocol: { protName: 'renamed' } }],
  ['PRICE_FACTOR', { terms: { priceFactor: '0.001' } }],
  ['ENERGY_MIN', { terms: { energy: { min: UNIT } } }],
])('an API with another %s than the processor takes no orders', async (name, changed) => {
  const { settings } = configure(shop.network, changed)
  const other = await startTestApi({ db: shop.db, settings, clock: systemClock })
  const { isServiceOperational, serviceProblems } = await createSellerClient({ url: other.url })
    .config()
    .finally(other.stop)
  expect(isServiceOperational).toBe(false)
  expect(serviceProblems).toContainEqual({
    code: 'SettingsDiffer',
    message: `The API and the processor differ in ${name}.`,
  })
})

describe('the client', () => {
  test('the guide’s example buys a name', async () => {
    const run = await node('docs/examples/buy-name.js', [api.url, shop.network.sellerUrl, 'from-the-guide.sub'])
    const lines = ['paid', 'finalized', 'validated', 'delivered', 'confirmed', 'from-the-guide.sub: delivered', '']
    expect(run).toMatchObject({ code: 0, stdout: lines.join('\n') })
    expect(shop.host.domainOwner('from-the-guide.sub')).toBe(shop.accounts.alice.id)
  })

  test('a payment one planck short is followed to its refund, and a repeat of its opId is unclaimed', async () => {
    const wanted = { domain: 'one-planck-short.sub', target: shop.accounts.dave.address }
    const amount = (await seller.quote(wanted)).price - 1n
    const config = await seller.config()
    const { tx, opId } = buildPurchase(buyer.api, config, { ...wanted, amount })
    const paid = await buyer.send('//Dave', tx)

    const { outcome, order } = await seller.follow({ opId, extrinsicHash: paid.hash })
    expect([outcome, order.error.status]).toEqual(['refunded', 'ErrorRegPaymentAmountInsufficient'])
    expect(order.steps.map(({ name }) => name)).toEqual(['paid', 'finalized', 'validated', 'rejected', 'refunded'])
    expect(order.steps.filter(({ block, time }) => !block || !time)).toEqual([])
    expect(order.steps[0].block).toBe(paid.height)
    expect(shop.refundsTo(shop.accounts.dave.id)).toEqual([amount])

    const repeated = await buyer.send('//Dave', buildPurchase(buyer.api, config, { ...wanted, amount, opId }).tx)
    const ending = await seller.follow({ opId, extrinsicHash: repeated.hash }, { pollMs: 100 })
    expect(ending).toMatchObject({ outcome: 'unclaimed', payment: { reason: 'DuplicateOpId' } })
  })

  test('a quote takes what was pasted with white space, and tells a name with no ending so', async () => {
    const target = ` ${shop.accounts.bob.address} `
    const { name, energy } = await api.data(
      `query ($target: String, $amount: BigInt!) {
        name: domainQuote(domain: " My-Name1.sub ", target: $target) { domain available }
        energy: energyQuote(amount: $amount, target: $target) { available }
        literal: energyQuote(amount: " 1 ") { amount }
      }`,
      { target, amount: ` ${200n * UNIT} ` },
    )
    expect([name, energy]).toEqual([{ domain: 'my-name1.sub', available: true }, { available: true }])
    expect((await seller.quote({ domain: 'my-name1' })).error).toEqual({
      status: 'ErrorRegForbiddenTld',
      reason: 'The name has no ending. Add one, such as ".sub".',
    })
    expect((await seller.quote({ domain: 'my-name1.com' })).error.reason).toMatch(/this ending are not sold/)
  })

  test('no call is built for a node of another chain', async () => {
    const elsewhere = await connectBuyer(shop.network.hostUrl)
    const purchase = seller.purchase(elsewhere.api, { domain: 'wrong-chain.sub', target: shop.accounts.bob.id })
    await expect(purchase).rejects.toMatchObject({ code: 'WRONG_CHAIN' }).finally(elsewhere.close)
  })
})

describe('buy', () => {
  test('a name is bought once, and the second attempt pays nothing', async () => {
    const before = takings()
    const first = await buy([' Alice-In-Chains.sub '])
    expect(first).toMatchObject({ code: 0, stderr: '' })
    expect(first.stdout).toMatch(
      /^This is the sandbox.*\nPaying 1 DOT for[^]*Delivered \(subsocial #\d+\)[^]*Successful/,
    )
    expect(shop.host.domainOwner('alice-in-chains.sub')).toBe(shop.accounts.alice.id)

    await expectRefusal(FatalError, /is taken.*Nothing was paid/, { name: 'alice-in-chains.sub' })
    expect(takings()).toBe(before + UNIT)
  })

  test('energy goes to the target, paid by BUYER_SURI, and --json prints the order alone', async () => {
    const { eve, charlie } = shop.accounts
    const amount = 200n * UNIT
    const run = await buy(['--energy', ` ${amount} `, '--target', ` ${eve.address} `, '--json'], {
      BUYER_SURI: '//Charlie',
    })
    expect(run.code).toBe(0)
    expect(JSON.parse(run.stdout)).toMatchObject({
      status: 'Successful',
      energy: String(amount),
      paid: String(2n * UNIT),
      payer: onHost(charlie.id),
      target: onHost(eve.id),
    })
    expect(shop.host.energy(eve.id)).toBe(amount)
  })

  test('--token pays in USDT, and so does the fee of a buyer who holds nothing else', async () => {
    const { id, suri } = devAccount('//Dollars')
    const wanted = { name: 'paid-in-dollars.sub', suri }
    await expectRefusal(FatalError, /does not take USDC. It takes DOT, USDT. Nothing/, { ...wanted, token: 'USDC' })
    shop.seller.setAssetBalance(USDT.assetId, id, 600n * CENT)
    await shop.outlast(1)

    const run = await buy([wanted.name, '--token', 'USDT'], { BUYER_SURI: suri })
    expect(run).toMatchObject({ code: 0, stderr: '' })
    const [, fee] = /Paying 5 USDT for .*\nThe fee is about ([\d.]+) USDT\.[^]*Successful/.exec(run.stdout)
    expect(shop.seller.assetBalance(USDT.assetId, id)).toBe(100n * CENT - BigInt(Math.round(fee * 1e6)))
    expect(shop.host.domainOwner(wanted.name)).toBe(id)
  })

  test('a node that hangs up does not get the key in its URL printed', async () => {
    const dead = await deadServer()
    const args = ['buy', 'some-name.sub', '--graphql', api.url, '--rpc', `ws://${dead.address}/v2/PROVIDER-KEY`]
    const { code, stdout, stderr } = await node('bin/seller-squid.js', args).finally(dead.close)
    expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringContaining('Cannot reach the seller chain') })
    expect(stdout + stderr).not.toContain('PROVIDER-KEY')
  })

  test('a buyer who is short, or whose funds are locked, is told so before anything is signed', async () => {
    const { ferdie } = shop.accounts
    const wanted = { name: 'too-dear.sub', suri: '//Ferdie' }
    await expectRefusal(FatalError, /needs [\d.]+ DOT more.*Nothing was paid/, { ...wanted, suri: '//Penniless' })
    shop.seller.setBalance(ferdie.id, 50n * UNIT)
    shop.seller.setLocks(ferdie.id, { frozen: (99n * UNIT) / 2n })
    await shop.outlast(1)
    await expectRefusal(FatalError, /49.5 DOT of its balance is locked.*Nothing was paid/, wanted)
    expect(shop.seller.nonce(ferdie.id)).toBe(0)
  })

  test.each([
    ['the price', UNIT / 2n, /The payment failed.*balance/],
    ['the fee', 0n, /The payment failed.*fees/],
  ])('a buyer who no longer has %s when the payment is sent is told so', async (_, left, message) => {
    const { eve } = shop.accounts
    shop.seller.setBalance(eve.id, 50n * UNIT)
    await shop.outlast(1)
    shop.seller.intercept(({ method }, answer) => {
      if (method === 'author_submitAndWatchExtrinsic') {
        shop.seller.setBalance(eve.id, left)
        shop.seller.produceBlock()
      }
      return answer()
    })
    const quiet = jest.spyOn(workerGlobal.console, 'error').mockImplementation()
    await expectRefusal(FatalError, message, { name: 'too-dear.sub', suri: '//Eve' })
    quiet.mockRestore()
    shop.seller.intercept()
  })

  test.each([
    ['neither a name nor energy', {}, /either a name or --energy/],
    ['both a name and energy', { name: 'some-name.sub', energy: '1' }, /either a name or --energy/],
    ['a fraction of a planck', { energy: '1.5' }, /whole number/],
    ['a bad target', { name: 'some-name.sub', target: 'bob' }, /--target/],
    ['a bad URL', { name: 'some-name.sub', graphql: 'graphql' }, /--graphql/],
    [
      'a bad key',
      { name: 'some-name.sub', suri: 'these twelve words are not in the list of any real mnemonic' },
      /BUYER_SURI must be/,
    ],
  ])('%s is wrong usage', (_, options, message) => expectRefusal(UsageError, message, options))

  test('the dev key is not used through an address that is not loopback', async () => {
    // This address still leads to the sandbox, so the refusal can only be for the address.
    const rpc = shop.network.sellerUrl.replace('127.0.0.1', '0.0.0.0')
    await expectRefusal(UsageError, /Set BUYER_SURI/, { name: 'far-away.sub', rpc })
  })

  test('the dev key is not used on a local node that is not the sandbox', async () => {
    shop.seller.intercept(({ method }, answer) => (method === 'system_name' ? 'Parity Polkadot' : answer()))
    await expectRefusal(UsageError, /Set BUYER_SURI/, { name: 'tunnelled.sub' })
  })

  test('nothing is paid while the seller is paused', async () => {
    await shop.restart({ paused: true })
    await until(async () => (await seller.config()).serviceProblems.some(({ code }) => code === 'Paused'))
    await expectRefusal(FatalError, /not taking orders.*Nothing was paid/, { name: 'while-paused.sub', suri: '//Bob' })
    expect([shop.seller.nonce(shop.accounts.bob.id), shop.seller.pending()]).toEqual([0, []])
  })
})

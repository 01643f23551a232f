const { Keyring } = require('@polkadot/api')
const { parseInvoiceRecord } = require('../../lib/remark/invoice-record')
const { devAccount } = require('../../lib/sandbox')
const { formatAccount, parseAccount } = require('../../lib/support/account')
const { SELLER_SPEC } = require('../support/chopsticks')
const { startRealAssetHub } = require('../support/chopsticks-asset-hub')
const { createShell } = require('../support/cli')
const { freshDatabase } = require('../support/database')
const { accountNamed, CENT } = require('../support/shop')
const { until } = require('../support/wait')
const { FUNDS, LOCAL_CHAIN, USDT } = require('./network')

const KSM = 10n ** 12n
const DOLLAR = 100n * CENT
const STRANGERS = 777
const KEY = 'merchant-key-'.repeat(3)
const [TREASURY, NAMED] = ['takings', 'named on the page'].map(accountNamed)
const LONG = 1_200_000

const withSellerSpec = SELLER_SPEC ? describe : describe.skip

withSellerSpec('a shop with no host on SELLER_SPEC, killed between payment and sweep', () => {
  let seller, shell, buyer, payer, deposit, made, twin, nonces

  const step = () => seller.produceBlock({ time: Math.max(Date.now(), seller.head.timestamp + seller.slot) })
  const advance = (what, condition) => until(() => step().then(condition), { what, interval: 1500, timeout: 600_000 })
  const balancesOf = async (account) => [await seller.balance(account), await seller.assetBalance(USDT, account)]

  async function start(env) {
    const own = { ...env, DB_URL: (await freshDatabase()).url }
    const process = shell.start(['run'], { env: own })
    const [, web] = await process.says(/"web":"(.*?)"/)
    async function ask(path, body) {
      const headers = { Authorization: `token ${KEY}`, 'Content-Type': 'application/json' }
      const response = await fetch(web + path, { headers, ...(body && { method: 'POST', body: JSON.stringify(body) }) })
      if (!response.ok) throw new Error(`${path}: ${response.status} ${await response.text()}`)
      return response.json()
    }
    return { process, env: own, ask, invoices: (path, body) => ask(`/api/v1/stores/shop/invoices${path}`, body) }
  }

  async function pay(...calls) {
    const nonce = await seller.api.rpc.system.accountNextIndex(buyer.address)
    const batch = seller.api.tx.utility.batchAll(calls)
    await batch.signAsync(new Keyring({ type: 'sr25519' }).createFromUri(buyer.suri), { nonce, era: 0 })
    await seller.submitSigned(batch.toHex())
  }

  /** The invoice records in the chain's extrinsics, whether or not their items succeeded. */
  async function records(from) {
    const found = []
    for (let height = from; height <= seller.head.height; height++) {
      const { block } = await seller.api.rpc.chain.getBlock.raw(await seller.api.rpc.chain.getBlockHash(height))
      const text = block.extrinsics.map((hex) => Buffer.from(hex.slice(2), 'hex').toString('latin1')).join()
      const pattern = /squid\/1 invoice address=\w+ reason=\w+ amount=\d+ to=0x[0-9a-f]{64}(?: asset=1984)?/g
      found.push(...(text.match(pattern) ?? []).map(parseInvoiceRecord))
    }
    return found
  }

  beforeAll(async () => {
    await require('@polkadot/util-crypto').cryptoWaitReady()
    ;[buyer, payer] = ['//Bob', '//Alice//payer'].map(devAccount)
    seller = await startRealAssetHub(SELLER_SPEC, { balances: { [buyer.id]: FUNDS, [payer.id]: FUNDS } })
    deposit = seller.api.consts.balances.existentialDeposit.toBigInt()
    await seller.createAsset(USDT, { symbol: 'USDT' })
    await seller.createAsset(STRANGERS, { sufficient: false, minBalance: 1n })
    for (const asset of [USDT, STRANGERS]) await seller.setAssetBalance(asset, buyer.id, 1000n * DOLLAR)
    await step()
    shell = createShell()
    const env = {
      SELLER_CHAIN: LOCAL_CHAIN,
      SELLER_RPC_URL: seller.url,
      SELLER_ASSETS: `USDT:${USDT}`,
      SELLER_PORTAL_URL: 'off',
      SELLER_GATEWAY_URL: 'off',
      SELLER_START_BLOCK: String(seller.head.height),
      SELLER_TREASURY: formatAccount(TREASURY),
      SELLER_PAYER_SURI: payer.suri,
      HOST_CHAIN: 'off',
      MERCHANT_KEYS: KEY,
      RATES: 'KSM/USD:20',
      INVOICES_DB: (await freshDatabase({ migrated: false })).url,
      LISTEN_HOST: '127.0.0.1',
      GQL_PORT: '0',
      WEB_PORT: '0',
    }

    const first = await start(env)
    const make = async () => {
      const { id } = await first.invoices('', { amount: '40', currency: 'USD' })
      return { id, address: parseAccount((await first.invoices(`/${id}/payment-methods`))[0].destination) }
    }
    made = { native: await advance('the shop to open', make) }
    for (const name of ['asset', 'overInAsset', 'mixed', 'dusty', 'pinned', 'byXcm']) made[name] = await make()
    for (const { id } of [made.overInAsset, made.mixed]) {
      await first.ask(`/i/${id}/refund-address`, { address: formatAccount(NAMED, 2) })
    }

    const { balances, assets } = seller.api.tx
    const ksm = ({ address }, amount) => balances.transferKeepAlive(address, amount)
    const usdt = ({ address }, amount) => assets.transferKeepAlive(USDT, address, amount)
    await seller.depositByXcm(made.byXcm.address, 40n * DOLLAR, { asset: USDT })
    await pay(
      ksm(made.native, 2n * KSM),
      usdt(made.asset, 40n * DOLLAR),
      usdt(made.overInAsset, 43n * DOLLAR),
      ...[usdt(made.mixed, 20n * DOLLAR), ksm(made.mixed, 2n * KSM)],
      usdt(made.dusty, 40n * DOLLAR + 1n),
      ...[ksm(made.pinned, 2n * KSM), assets.transferKeepAlive(STRANGERS, made.pinned.address, 5n)],
    )
    const paidAt = (await step()).height
    // No block is made meanwhile, so whatever the process has signed by now is still in the pool.
    await until(async () => (await first.invoices(`/${made.native.id}`)).status === 'Settled', { timeout: 120_000 })
    await first.process.stop('SIGKILL')
    expect(await balancesOf(TREASURY)).toEqual([0n, 0n])

    ;[twin] = await Promise.all([start(env), start(env)])
    await advance('the sweeps', async () => (await seller.assetBalance(USDT, TREASURY)) > 180n * DOLLAR)
    const operational = async () => (await twin.ask('/status')).problems.length === 0
    await advance('the twin to catch up', operational)
    const since = seller.head.height
    await advance('a few more blocks', () => seller.head.height > since + 4)
    made.records = await records(paidAt)
    nonces = (await seller.api.rpc.system.accountNextIndex(payer.address)).toNumber()
  }, LONG)

  afterAll(async () => {
    await shell?.stopAll()
    await seller?.stop()
  })

  test('the treasury gets the takings once, in both tokens', async () => {
    expect(await balancesOf(TREASURY)).toEqual([5n * KSM - deposit, 180n * DOLLAR + 1n])
  })

  test('each excess goes back once, in its own token, to the address named on the page', async () => {
    expect(await balancesOf(NAMED)).toEqual([KSM, 3n * DOLLAR])
  })

  test('nothing is tried twice, and one transaction after the store’s claim carries it all', () => {
    const reasons = made.records.map(({ reason }) => reason).sort()
    expect([reasons, nonces]).toEqual([[...Array(2).fill('excess'), ...Array(8).fill('sale')], 2])
  })

  test('the addresses are empty, but for the deposit that a stranger’s token pins', async () => {
    for (const name of ['native', 'asset', 'overInAsset', 'mixed', 'dusty', 'byXcm']) {
      expect([name, await balancesOf(made[name].address)]).toEqual([name, [0n, 0n]])
    }
    expect(await balancesOf(made.pinned.address)).toEqual([deposit, 0n])
  })

  test('the twin shows each status', async () => {
    const shown = async (name) => twin.invoices(`/${made[name].id}`).then((each) => each.status + each.additionalStatus)
    const statuses = await Promise.all(
      ['native', 'asset', 'pinned', 'byXcm', 'overInAsset', 'mixed', 'dusty'].map(shown),
    )
    expect(statuses).toEqual([...Array(4).fill('SettledNone'), ...Array(3).fill('SettledPaidOver')])
  })

  test(
    '`reconcile` accounts for every unit',
    async () => {
      expect(await shell.run(['reconcile'], { env: twin.env })).toMatchObject({ code: 0 })
    },
    LONG,
  )
})

const { readStarknetTill, writeTill } = require('../../lib/invoices/store/till')
const { checkStarknet } = require('../../lib/invoices/starknet/checks')
const { checkStarknetOff } = require('../../lib/invoices/starknet/checks/off')
const { starknetStatusFor } = require('../../lib/invoices/starknet/reports/figures')
const { STARKNET_TOKENS, starknetAddress, startStarknet } = require('../../lib/sandbox')
const { startStarknet: startReading } = require('../../lib/service/starknet')
const { silentLog } = require('../../lib/support/log')
const { TILL } = require('../invoices/starknet/shop')
const { jumpingClock } = require('../support/clock')
const { freshStore, openInvoiceShop } = require('../support/invoices')
const { until } = require('../support/wait')

const { USDC, ETH, STRK } = STARKNET_TOKENS
let starknet, settings

beforeEach(async () => {
  starknet = await startStarknet()
  starknet.chain.acceptOnL1()
  settings = {
    address: starknetAddress('shop'),
    rpcUrls: [starknet.url],
    startBlock: 0,
    tokens: [USDC],
    finality: 'l1',
  }
})
afterEach(() => starknet.stop())

test('while Starknet is down the seller chain is served, and a payment made meanwhile counts afterwards', async () => {
  const shop = await openInvoiceShop({ invoices: { starknet: settings } })
  const reading = startReading(settings, shop.store, silentLog)
  try {
    await until(() => readStarknetTill(shop.store.db))
    const [here, there] = [await shop.invoice(), await shop.invoice()]
    const [{ contract, planck }] = there.terms.starknet.methods
    starknet.node.down = true
    starknet.chain.transfer({ contract, to: settings.address, amount: planck })
    starknet.chain.produceBlock()
    shop.pay(here)
    await shop.swept(here)
    expect([(await shop.store.get(there.id)).status, await shop.problems()]).toEqual(['New', []])

    starknet.node.down = false
    await shop.invoiceReaches(there, { status: 'Processing' })
    starknet.chain.acceptOnL1()
    await shop.invoiceReaches(there, { status: 'Settled', additionalStatus: 'None' })
  } finally {
    await reading.stop()
    await shop.close()
  }
})

test('with Starknet turned off, an invoice that was paid there does not expire, and a node alone settles it', async () => {
  const clock = jumpingClock()
  const shop = await openInvoiceShop({ network: { clock } })
  let reading = startReading(settings, shop.store, silentLog)
  try {
    await until(() => readStarknetTill(shop.store.db)).finally(reading.stop)
    const [paid, other] = [await shop.invoice({ minutes: 1 }), await shop.invoice({ minutes: 1, tokens: ['DOT'] })]
    const [{ contract, planck }] = paid.terms.starknet.methods
    starknet.chain.transfer({ contract, to: settings.address, amount: planck })
    starknet.chain.acceptOnL1(starknet.chain.produceBlock().height)
    clock.jump(120_000)
    await shop.invoiceReaches(other, { status: 'Expired' })
    expect((await shop.store.get(paid.id)).status).toBe('New')
    const advice = expect.stringContaining('Set STARKNET_RPC_URL again')
    expect(await checkStarknetOff(async () => shop.store)).toMatchObject([{ status: 'fail', fix: advice }])
    expect(await starknetStatusFor({}, shop.store, clock.now())).toMatchObject({
      offered: false,
      whyNotOffered: advice,
    })

    reading = startReading({ rpcUrls: settings.rpcUrls }, shop.store, silentLog)
    await shop.invoiceReaches(paid, { status: 'Settled' })
    expect(await checkStarknetOff(async () => shop.store)).toEqual([])
  } finally {
    await reading.stop()
    await shop.close()
  }
})

test('beside a real seller chain, doctor says why a testnet is not offered, and a restart takes up the main net', async () => {
  const [{ store, close }, main] = [await freshStore(), await startStarknet({ chainId: 'SN_MAIN' })]
  async function readsAs(chainId, given) {
    const reading = startReading(given, store, silentLog)
    await until(async () => (await readStarknetTill(store.db))?.chainId === chainId).finally(reading.stop)
  }
  const faultsOf = async (given) =>
    (await checkStarknet(given, async () => store, Date.now())).filter(({ status }) => status !== 'ok')
  try {
    await writeTill(store.db, { ...TILL, testnet: false })
    await readsAs('SN_SANDBOX', settings)
    expect(await faultsOf(settings)).toContainEqual(
      expect.objectContaining({ message: expect.stringContaining('so no invoice offers Starknet') }),
    )
    main.chain.acceptOnL1()
    const switched = { ...settings, rpcUrls: [main.url] }
    expect((await faultsOf(switched)).filter(({ status }) => status === 'fail')).toEqual([])
    await readsAs('SN_MAIN', switched)
  } finally {
    await Promise.all([close(), main.stop()])
  }
})

describe('with settings that are wrong', () => {
  let fresh
  beforeAll(async () => void (fresh = await freshStore()))
  afterAll(() => fresh.close())

  test('too few decimals keep Starknet off all invoices, which would ask for next to nothing', async () => {
    const warn = jest.fn()
    const reading = startReading({ ...settings, tokens: [{ ...ETH, decimals: 6 }] }, fresh.store, {
      ...silentLog,
      warn,
    })
    await until(() => warn.mock.calls.length > 0).finally(reading.stop)
    expect(warn.mock.calls[0][0].error).toMatch('ETH has 18 decimals there, not 6')
    expect(await readStarknetTill(fresh.store.db)).toBeUndefined()
  })

  test.each([
    [{ ...STRK, name: 'ETH' }, 'that of STRK'],
    [{ ...ETH, name: 'STRK' }, 'that of ETH'],
  ])('so does the contract of another token with the same decimals', async (token, message) => {
    const [warn, wrong] = [jest.fn(), { ...settings, tokens: [token] }]
    const [finding] = (await checkStarknet(wrong, async () => fresh.store, Date.now())).filter(
      ({ status }) => status === 'fail',
    )
    expect(finding?.message).toMatch(message)
    const reading = startReading(wrong, fresh.store, { ...silentLog, warn })
    await until(() => warn.mock.calls.length > 0).finally(reading.stop)
    expect([warn.mock.calls[0][0].error, await readStarknetTill(fresh.store.db)]).toEqual([
      expect.stringContaining(message),
      undefined,
    ])
  })

  test('doctor names each fault', async () => {
    const testnet = await startStarknet({ chainId: 'SN_SEPOLIA' })
    const wrong = {
      ...settings,
      address: starknetAddress('typo'),
      startBlock: 99,
      rpcUrls: [starknet.url, testnet.url],
      tokens: [
        { ...ETH, decimals: 6 },
        { ...USDC, contract: starknetAddress('nothing') },
      ],
      gatewayUrl: starknet.url,
    }
    const findings = await checkStarknet(wrong, async () => fresh.store, Date.now()).finally(testnet.stop)
    expect(
      findings.filter(({ status }) => status !== 'ok').map(({ status, message }) => `${status} ${message}`),
    ).toEqual(
      [
        /^fail STARKNET_START_BLOCK is beyond block 0/,
        /^warn SN_SANDBOX is not the main network/,
        /^fail Its contract has 18 decimals, not 6/,
        /^fail There is no contract/,
        /^warn No account has been deployed/,
        /^fail .*serves SN_SEPOLIA, not SN_SANDBOX/,
        /^warn .*RPC is used instead/,
      ].map((pattern) => expect.stringMatching(pattern)),
    )
    const [stale] = await checkStarknet(settings, async () => fresh.store, Date.now() + 600_000)
    expect(stale).toMatchObject({ status: 'fail', message: expect.stringContaining('10 minutes old') })
  })
})

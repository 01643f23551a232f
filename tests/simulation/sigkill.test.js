const { LOST, startNetwork } = require('../../lib/sandbox')
const { createShell, envFor } = require('../support/cli')
const { freshDatabase } = require('../support/database')
const { testSettings } = require('../support/settings')
const { until } = require('../support/wait')
const { BUYERS, FUNDS, RIVAL, TREASURY } = require('./accounts')
const { audit, describeShop, readView, watchSubmissions } = require('./auditor')
const { createBuyers } = require('./buyers')
const { createRandom } = require('./random')
const { isIdle } = require('./rest')
const { serve } = require('./stage')

const PAYMENTS_PER_LIFE = 30
const ROUNDS = 2

const shell = createShell()
let network, api

afterAll(async () => {
  await shell.stopAll()
  await api?.stop()
  await network?.stop()
})

test('killed again and again under load, the process settles every payment once', async () => {
  network = await startNetwork({
    blockTime: 100,
    seller: { balances: Object.fromEntries([TREASURY, ...BUYERS].map((id) => [id, 1000n * FUNDS])) },
    host: { balances: { [RIVAL]: FUNDS } },
  })
  const { seller, host, accounts } = network
  const { db, url } = await freshDatabase()
  const env = { ...envFor(network), SELLER_TREASURY: TREASURY, DB_URL: url }
  const random = createRandom('sigkill')
  const { pay } = createBuyers({ seller, host, treasury: TREASURY, random })

  const sendsTo = (chain) => (request) =>
    request.method === 'author_submitExtrinsic' && request.port === Number(new URL(chain.url).port)
  const afterCalls = (left) => () => left-- === 0
  const moments = () => [
    { at: sendsTo(host), taken: false },
    { at: sendsTo(host), taken: true },
    { at: sendsTo(seller), taken: false },
    { at: sendsTo(seller), taken: true },
    { at: afterCalls(random.int(20, 300)), taken: true },
    { at: afterCalls(random.int(300, 900)), taken: true },
  ]

  let life
  const submissions = watchSubmissions(network, (request, answer) => {
    if (random.chance(0.02)) request.repeatReply()
    if (!life?.at(request)) return answer()
    const { process, taken } = life
    life = undefined
    process.stop('SIGKILL')
    if (taken) answer()
    return LOST
  })

  for (const moment of Array.from({ length: ROUNDS }, moments).flat()) {
    for (let i = 0; i < PAYMENTS_PER_LIFE; i++) pay()
    const process = shell.start(['process'], { env })
    life = { ...moment, process }
    // No exit code means that a signal ended it.
    expect(await process.ended).toMatchObject({ code: null })
  }

  const process = shell.start(['process'], { env })
  const { height } = seller.produceBlock()
  await until(() => isIdle(db, height), { what: 'every order to end' })
  await process.stop('SIGKILL')
  // Whatever it left in the pools still counts.
  for (const chain of [seller, host]) {
    chain.stopProducing()
    chain.produceBlock()
    chain.finalize()
  }

  const settings = testSettings({ seller: { treasury: TREASURY }, host: { rpcUrls: [network.hostUrl] } })
  api = await serve(db, settings)
  const shop = describeShop(settings, { payers: [accounts.payer.id], registrars: [accounts.registrar.id] })
  const { violations, outcomes } = audit({ seller, host, shop, submissions, views: [await readView(api.url)] })
  expect(violations).toEqual([])
  expect(outcomes.delivered).toBeGreaterThan(100)
  expect(outcomes.refunded).toBeGreaterThan(50)
}, 600_000)

const { once } = require('node:events')
const { existsSync, readFileSync, statSync } = require('node:fs')
const { createServer } = require('node:net')
const { join } = require('node:path')
const { Keyring } = require('@polkadot/keyring')
const { apiClientId } = require('../../lib/client')
const { loadConfig } = require('../../lib/config')
const { writeDeployment } = require('../../lib/db/deployment')
const { examine } = require('../../lib/ops/doctor')
const { devAccount, startNetwork } = require('../../lib/sandbox')
const { freePort } = require('../../lib/support/ports')
const { createShutdown } = require('../../lib/support/shutdown')
const { createShell, envFor, operational } = require('../support/cli')
const { freshDatabase } = require('../support/database')
const { descendantsOf, survivors } = require('../support/processes')

const UNIT = 10n ** 10n
let network

beforeAll(async () => (network = await startNetwork({ blockTime: 200 })))
afterAll(() => network.stop())

describe('wrong usage', () => {
  test.each([[['sell']], [['run', '--fast']], [['sandbox', '--block-time', '1s']]])('%j exits with 2', async (args) => {
    expect(await createShell().run(args)).toMatchObject({ code: 2, stdout: '' })
  })

  test('wrong settings are all named, with no stack trace, no secret and no database started', async () => {
    const shell = createShell()
    const env = { ...envFor(network), PRICE_FACTOR: '0,01', SELLER_PAYER_SURI: 'tiger lily', HOST_CHAIN: '' }
    const { code, stderr } = await shell.run(['run'], { env })
    expect(code).toBe(2)
    expect(stderr.match(/(?<=^ {2}- )\w+/gm)).toEqual(['HOST_CHAIN', 'PRICE_FACTOR', 'SELLER_PAYER_SURI'])
    expect(stderr).not.toMatch(/tiger|\bat .*:\d+/)
    expect(existsSync(join(shell.cwd, 'data'))).toBe(false)
  })

  test('a port in use is named, with its setting', async () => {
    const squatter = createServer().listen(0, '127.0.0.1')
    await once(squatter, 'listening')
    const { port } = squatter.address()
    const { code, stderr } = await createShell().run(['serve'], { env: { ...envFor(network), WEB_PORT: port } })
    squatter.close()
    expect(code).toBe(1)
    expect(stderr).toContain(`Port ${port} is in use. Stop what is using it, or set WEB_PORT`)
  })

  test('a database that is down is reported without its password', async () => {
    const env = { DB_URL: `postgres://seller:hunter2@127.0.0.1:${await freePort()}/shop` }
    const { code, stderr } = await createShell().run(['migrate'], { env })
    expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringMatching(/^Cannot open the database: .*\n$/) })
    expect(stderr).not.toContain('hunter2')
  })
})

test('migrate migrates the invoice store, and one that is down fails it only where no orders would stop', async () => {
  const [index, store] = [await freshDatabase(), await freshDatabase({ migrated: false })]
  const env = { ...envFor(network), DB_URL: index.url, MERCHANT_KEYS: 'k'.repeat(32) }
  const down = `postgres://127.0.0.1:${await freePort()}/shop`
  const migrate = (more) => createShell().run(['migrate'], { env: { ...env, ...more } })
  expect(await migrate({ INVOICES_DB: store.url })).toMatchObject({ code: 0 })
  expect(await store.db.query('SELECT FROM invoices.invoice')).toEqual([])
  expect(await migrate({ INVOICES_DB: down })).toMatchObject({ code: 0, stderr: expect.stringMatching('not migrated') })
  expect(await migrate({ INVOICES_DB: down, HOST_CHAIN: 'off' })).toMatchObject({ code: 1 })
})

describe('from nothing to a sale', () => {
  const shell = createShell()
  const envFile = join(shell.cwd, '.env')
  const env = {
    SELLER_GATEWAY_URL: 'off',
    HOST_EXPLORER_URL: 'off',
    LISTEN_HOST: '127.0.0.1',
    GQL_PORT: 0,
    WEB_PORT: 0,
  }
  let made
  afterAll(shell.stopAll)

  test('init writes private files, with new keys and the current block', async () => {
    const before = network.seller.finalizedHeight
    const nodes = ['--seller-rpc', network.sellerUrl, '--host-rpc', network.hostUrl]
    made = JSON.parse((await shell.run(['init', '--json', '--seller-chain', 'polkadot', ...nodes])).stdout)
    const { startBlock } = loadConfig({ env: {}, envFile }).settings().seller
    expect(startBlock).toBeGreaterThanOrEqual(before)
    expect(startBlock).toBeLessThanOrEqual(network.seller.finalizedHeight)

    const treasuryKeyFile = join(shell.cwd, made.treasuryKeyFile)
    const treasuryKey = readFileSync(treasuryKeyFile, 'utf8').trim()
    expect(new Keyring({ type: 'sr25519', ss58Format: 0 }).createFromUri(treasuryKey).address).toBe(made.treasury)
    expect(readFileSync(envFile, 'utf8')).not.toContain(treasuryKey)
    expect([envFile, treasuryKeyFile].map((file) => statSync(file).mode & 0o777)).toEqual([0o600, 0o600])
  })

  test('a second init changes nothing, and --add-client only the list of clients', async () => {
    const before = readFileSync(envFile, 'utf8')
    expect((await shell.run(['init'])).code).toBe(2)
    const add = async () => JSON.parse((await shell.run(['init', '--add-client', '--json'])).stdout).apiClient.mnemonic
    const ids = [await add(), await add()].map(apiClientId)
    expect(readFileSync(envFile, 'utf8')).toBe(before.replace('# API_CLIENTS=', `API_CLIENTS=${ids}`))
  })

  test('doctor names the three accounts to fund, and how much', async () => {
    const { code, stdout } = await shell.run(['doctor'], { env })
    expect(code).toBe(1)
    expect(
      [...stdout.matchAll(/^FAIL +(\w+) +(\w+) .*\n +→ .*[Ss]end it .*\d/gm)].map((match) => match.slice(1)),
    ).toEqual(['registrar', 'treasury', 'payer'].map((account) => [account, made[account]]))
  })

  test('once they are funded, run sells a name from its own folder and stops cleanly', async () => {
    network.seller.setBalance(made.treasury, UNIT)
    network.seller.setBalance(made.payer, 100n * UNIT)
    network.host.setBalance(made.registrar, 1000n * UNIT)
    const seller = shell.start(['run'], { env })
    const [, graphql] = await seller.says(/"graphql":"(.*?)"/)
    await operational(graphql)

    const [bought, doctor, changed] = await Promise.all([
      shell.run(['buy', 'from-nothing.sub', '--graphql', graphql]),
      shell.run(['doctor'], { env }),
      shell.run(['doctor'], { env: { ...env, REMARK_PROT_NAME: 'renamed' } }),
    ])
    expect(bought).toMatchObject({ code: 0 })
    expect(network.host.domainOwner('from-nothing.sub')).toBe(network.accounts.alice.id)
    expect(doctor).toMatchObject({ code: 0, stdout: expect.stringContaining('is up to date') })
    expect(doctor.stdout).toContain('Set BROWSER_RPC_URL')
    expect(changed).toMatchObject({ code: 1, stdout: expect.stringContaining('REMARK_PROT_NAME was seller_squid') })

    const family = descendantsOf(seller.pid)
    const { code, stderr } = await seller.stop('SIGTERM')
    expect(code).toBe(0)
    expect(survivors(family)).toEqual([])
    expect(stderr).toContain('moved its balances to Asset Hub')
    expect(stderr).not.toContain(loadConfig({ env: {}, envFile }).keys().payerSuri)
    expect(existsSync(join(shell.cwd, 'data', 'postgres', 'cluster'))).toBe(true)
  })

  test('doctor notices a registrar that was replaced and not listed', async () => {
    const { stdout } = await shell.run(['doctor'], { env: { ...env, HOST_REGISTRAR_SURI: '//Bob' } })
    expect(stdout).toMatch(/^FAIL +database .*\n.*List it in HOST_PREVIOUS_REGISTRARS/m)
  })

  test('run ends with a clear error when its embedded Postgres dies', async () => {
    const seller = shell.start(['run'], { env })
    await operational((await seller.says(/"graphql":"(.*?)"/))[1])
    process.kill(parseInt(readFileSync(join(shell.cwd, 'data/postgres/cluster/postmaster.pid'), 'utf8')), 'SIGKILL')
    expect(await seller.ended).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Embedded Postgres has stopped'),
    })
  })
})

describe('doctor', () => {
  let db
  beforeAll(async () => ({ db } = await freshDatabase()))

  /** What is not ok, apart from the warnings that every sandbox earns. */
  async function complaints(env, { on = network, now = Date.now, database = db } = {}) {
    const config = loadConfig({ env: { ...envFor(on), ENERGY_MIN: String(100n * UNIT), ...env }, envFile: false })
    const shutdown = createShutdown(console.error)
    const findings = await examine({
      settings: config.settings(),
      keys: config.keys(),
      apiSettings: config.api(),
      openDatabase: async () => database,
      clock: { now },
      shutdown,
    }).finally(shutdown.run)
    return findings
      .filter(({ check, status }) => check !== 'settings' && status !== 'ok')
      .map(({ status, check, message, fix }) => `${status} ${check}: ${message} ${fix}`)
  }

  const dead = async (scheme) => `${scheme}://127.0.0.1:${await freePort()}/KEY`

  test.each([
    ['a price below the fees', () => ({ PRICE_FACTOR: '0.0000001', ENERGY_ENABLED: 'false' }), /^fail price.*PRICE_F/],
    ["another chain's token", () => ({ SELLER_TOKEN: 'KSM' }), /^fail token: SELLER_TOKEN is KSM.* says DOT/],
    ['a start block in the future', () => ({ SELLER_START_BLOCK: '99999999' }), /^fail start block/],
    ['a host with no Domains', () => ({ HOST_RPC_URL: network.sellerUrl }), /^fail host pallets.*register_domain/],
    ['the only node down', async () => ({ SELLER_RPC_URL: await dead('ws') }), /^fail seller node.*SELLER_RPC_URL/],
    [
      'one of two nodes down',
      async () => ({ HOST_RPC_URL: `${network.hostUrl},${await dead('ws')}` }),
      /^warn host node/,
    ],
    ['a gateway that is down', async () => ({ SELLER_GATEWAY_URL: await dead('http') }), /^warn gateway/],
    ['a Portal that is down', async () => ({ SELLER_PORTAL_URL: await dead('http') }), /^warn portal/],
    ['payouts by a payer apart', () => ({ PAYOUT_ADDRESS: network.accounts.eve.address }), /^fail payout.*treasury/],
    ['earnings left on the payer', () => ({ SELLER_PAYER_SURI: '//Alice//treasury' }), /^warn payout.*PAYOUT_ADDRESS/],
    ['an explorer that is down', async () => ({ HOST_EXPLORER_URL: await dead('http') }), /^warn explorer/],
  ])('%s', async (_, env, complaint) => {
    expect(await complaints(await env())).toEqual([expect.stringMatching(complaint)])
  })

  test('energy that sells for less than its receipt costs, until the minimum is as advised', async () => {
    const found = await complaints({ ENERGY_MIN: '' })
    expect(found).toEqual([expect.stringMatching(/^warn price: The least energy.* sells for 0\.0001 DOT/)])
    const advised = BigInt(found[0].match(/ENERGY_MIN=(\d+)/)[1])
    expect(await complaints({ ENERGY_MIN: String(advised) })).toEqual([])
    expect(await complaints({ ENERGY_MIN: String(advised / 3n) })).toHaveLength(1)
  })

  test('init --payout makes the payer the treasury, with an ENERGY_MIN that covers the fees', async () => {
    const shell = createShell()
    const cold = network.accounts.eve
    const made = await shell.run(['init', '--json', '--seller-rpc', network.sellerUrl, '--payout', cold.address])
    const { treasury, payer, treasuryKeyFile } = JSON.parse(made.stdout)
    const { payout, terms } = loadConfig({ env: {}, envFile: join(shell.cwd, '.env') }).settings()
    expect([treasury, treasuryKeyFile, payout.address]).toEqual([payer, undefined, cold.id])
    expect(await complaints({ ENERGY_MIN: String(terms.energy.min) })).toEqual([])
    expect(await createShell().run(['init', '--payout', cold.address, '--treasury', treasury])).toMatchObject({
      code: 2,
    })
  })

  test('a payer that could not refund a sale and keep its reserve', async () => {
    network.seller.setBalance(devAccount('//Alice//poor').id, UNIT)
    network.seller.finalize()
    expect(await complaints({ SELLER_PAYER_SURI: '//Alice//poor' })).toEqual([
      expect.stringMatching(/^warn payer.*reserve/),
    ])
  })

  test('chains that have stalled', async () => {
    expect(await complaints({}, { now: () => Date.now() + 3_600_000 })).toEqual([
      expect.stringMatching(/^fail host finality/),
      expect.stringMatching(/^fail seller finality/),
    ])
  })

  test('a database built from another chain', async () => {
    const { db: database } = await freshDatabase()
    await writeDeployment(database, { sellerGenesis: `0x${'11'.repeat(32)}` })
    expect(await complaints({}, { database })).toEqual([expect.stringMatching(/^fail seller node/)])
  })

  test('a registrar with no authority, and a sale at a loss in the same token', async () => {
    const on = await startNetwork({ blockTime: 0, host: { generation: 'old', properties: { tokenSymbol: 'DOT' } } })
    expect(await complaints({ HOST_REGISTRAR_SURI: '//Bob' }, { on }).finally(on.stop)).toEqual([
      expect.stringMatching(/^fail domain: .*sudo key.* as a proxy/),
      expect.stringMatching(/^fail price: .*sells for 10 DOT and costs the registrar 1000 DOT: a loss/),
    ])
  })
})

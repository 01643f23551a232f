const { readdirSync, writeFileSync } = require('node:fs')
const { join } = require('node:path')
const { ApiPromise, WsProvider } = require('@polkadot/api')
const { createSellerClient } = require('../../lib/client')
const { BIN, createShell } = require('../support/cli')
const { descendantsOf, survivors } = require('../support/processes')
const { until } = require('../support/wait')

const ALICE = '5GrwvaEF5zXb26Fz9rcQpDWS57CtERHpNehXCPcNoHGKutQY'
const SANDBOX = ['sandbox', '--free-ports', '--block-time', '200']

const shell = createShell()
afterAll(shell.stopAll)

async function onChain(url, read) {
  const api = await ApiPromise.create({ provider: new WsProvider(url), noInitWarn: true })
  return read(api).finally(() => api.disconnect())
}

describe('a sandbox, in a folder whose .env is broken', () => {
  let sandbox, ready
  const aliceAccount = () => onChain(ready.sellerRpc, async (api) => (await api.query.system.account(ALICE)).toHex())

  beforeAll(async () => {
    writeFileSync(join(shell.cwd, '.env'), 'not a setting')
    // In a group of its own, which is what a terminal sends Ctrl-C to.
    sandbox = shell.start([...SANDBOX, '--json', '--demo'], { detached: true })
    ready = JSON.parse((await sandbox.says(/^\{"graphql".*\n/))[0])
  })

  test('is open for business as soon as it says so', async () => {
    expect(Object.keys(ready)).toEqual([
      'graphql',
      'web',
      'sellerRpc',
      'hostRpc',
      'envFile',
      'apiClientMnemonic',
      'merchantKey',
    ])
    expect((await fetch(`${ready.web}/health`)).status).toBe(200)
    const client = createSellerClient({ url: ready.graphql, apiClientMnemonic: ready.apiClientMnemonic })
    expect((await client.config()).isServiceOperational).toBe(true)
  })

  // Here, because under Jest an error from node:assert is no instance of Error.
  test('takes no filter that is set to null for a fault of its own', async () => {
    const ask = async (query) => (await fetch(`${ready.graphql}?${new URLSearchParams({ query })}`)).json()
    const { data } = await ask('{ __type(name: "DomainRegistrationOrderWhereInput") { inputFields { name } } }')
    const messages = new Set()
    for (const { name } of data.__type.inputFields) {
      messages.add((await ask(`{ domainRegistrationOrders(where: { ${name}: null }) { id } }`)).errors?.[0].message)
    }
    expect(messages).toEqual(new Set([undefined, 'An _isNull filter must be true or false.']))
  })

  test('buy finds it with no options, and the name is then owned on the host chain', async () => {
    const { code, stdout } = await shell.run(['buy', 'alice-in-chains.sub'])
    expect({ code, stdout }).toEqual({ code: 0, stdout: expect.stringContaining('Successful') })
    const domain = await onChain(ready.hostRpc, (api) => api.query.domains.registeredDomains('alice-in-chains.sub'))
    expect(domain.unwrap().owner.eq(ALICE)).toBe(true)
  })

  test('it sells in both stablecoins', async () => {
    const seller = createSellerClient({ url: ready.graphql })
    for (const token of ['USDT', 'USDC'])
      expect(await seller.quote({ domain: 'paid-in-dollars.sub', token })).toMatchObject({
        available: true,
        price: 4_000_000n,
      })
  })

  test('buying it again says that it is taken, and pays nothing', async () => {
    const before = await aliceAccount()
    const { code, stderr } = await shell.run(['buy', 'alice-in-chains.sub'])
    expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringMatching(/taken.*Nothing was paid/) })
    expect(await aliceAccount()).toBe(before)
  })

  test('buy does not use its node for another API, and says which option is missing', async () => {
    const { code, stderr } = await createShell().run(['buy', 'some-name.sub', '--graphql', ready.graphql], {
      env: { TMPDIR: shell.tmp },
    })
    expect({ code, stderr }).toEqual({ code: 2, stderr: 'With --graphql, pass --rpc too, or set SELLER_RPC_URL.\n' })
  })

  test('the demo shows a sale and then a refund', async () => {
    await sandbox.says(/Bob pays 1 DOT[^]*is registered[^]*receipt[^]*Charlie pays[^]*rejected[^]*returned in full/)
  })

  test('and then an invoice that is paid and swept', async () => {
    await sandbox.says(/returned in full[^]*Dave sends 10 USDT[^]*is Settled\n.*10 USDT is swept to the treasury/)
  })

  test('an invoice is paid by hand, in parts and in two tokens', async () => {
    const elsewhere = (args) => createShell().run(args, { env: { TMPDIR: shell.tmp } })
    const made = await elsewhere(['invoice', '10', 'USD'])
    expect(made).toMatchObject({ code: 0, stderr: expect.stringContaining('about the running sandbox') })
    const link = made.stdout.trim()
    expect((await fetch(link)).status).toBe(200)
    expect((await shell.run(['pay', link, '1.5'])).stdout).toContain(
      'New (PaidPartial).\nStill due: 1 DOT or 4 USDT or 4 USDC.',
    )
    expect((await shell.run(['pay', link, '--token', 'usdc'])).stdout).toMatch(/pays 4 USDC[^]*is Settled\.\n$/)
    expect(await elsewhere(['backup', 'shop.backup'])).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('Invoices in it: 2.'),
    })

    const headers = { authorization: `token ${ready.merchantKey}` }
    const asShop = await fetch(link.replace('/i/', '/api/v1/stores/shop/invoices/'), { headers })
    expect(await asShop.json()).toMatchObject({ status: 'Settled', checkoutLink: link })
  })

  test('its settings file serves the other commands', async () => {
    const { code, stdout } = await shell.run(['doctor', '--json', '--env', ready.envFile])
    const { findings } = JSON.parse(stdout)
    expect(findings.filter(({ check, status }) => check !== 'settings' && status !== 'ok')).toEqual([
      expect.objectContaining({ status: 'warn', fix: expect.stringContaining('ENERGY_MIN') }),
    ])
    expect(findings).toContainEqual(
      expect.objectContaining({ check: 'portal', message: expect.stringContaining('has reached block') }),
    )
    expect(code).toBe(0)
  })

  test('Ctrl-C leaves no process and no file, and only one line was ever printed', async () => {
    const family = descendantsOf(sandbox.pid)
    expect(family.some(({ command }) => command.includes('bin/postgres'))).toBe(true)
    process.kill(-sandbox.pid, 'SIGINT')
    const { code, stdout, stderr } = await sandbox.ended
    expect(survivors(family)).toEqual([])
    expect([...readdirSync(shell.tmp), ...readdirSync(shell.cwd)]).toEqual(['.env'])
    expect({ code, stdout }).toEqual({ code: 0, stdout: `${JSON.stringify(ready)}\n` })
    expect(stderr).not.toMatch(/"level":"(error|fatal)"|Asset Hub/)
    expect(stderr).not.toContain(ready.merchantKey)
  })
})

test('POSTGRES_BIN picks its Postgres, and a folder with none is named', async () => {
  const { code, stderr } = await createShell().run(SANDBOX, { env: { POSTGRES_BIN: shell.cwd } })
  expect(stderr).toContain('POSTGRES_BIN')
  expect(code).not.toBe(0)
})

describe('a signal during start-up leaves nothing behind', () => {
  const startingPostgres = (pid) =>
    until(() => {
      const family = descendantsOf(pid)
      return family.some(({ command }) => /bin\/(initdb|postgres -D)/.test(command)) && family
    })

  test('SIGHUP', async () => {
    const sandbox = shell.start(SANDBOX)
    const family = await startingPostgres(sandbox.pid)
    expect((await sandbox.stop('SIGHUP')).code).toBe(0)
    expect(survivors(family)).toEqual([])
    expect(readdirSync(shell.tmp)).toEqual([])
  })

  test.each(['SIGTERM', 'SIGHUP'])('%s, sent to npm alone', async (signal) => {
    const project = createShell()
    const { start } = require('../../package.json').scripts
    const scripts = { start: start.replace('bin/seller-squid.js', JSON.stringify(BIN)) }
    writeFileSync(join(project.cwd, 'package.json'), JSON.stringify({ scripts }))
    const env = { HOME: project.cwd, npm_config_update_notifier: 'false' }
    const npm = project.startProgram('npm', ['start', '--', '--free-ports'], { env })
    const family = await startingPostgres(npm.pid)
    await npm.stop(signal)
    await until(() => survivors(family).length === 0)
    expect(readdirSync(project.tmp).filter((name) => name.startsWith('seller-squid'))).toEqual([])
  })
})

const { readFileSync } = require('node:fs')
const { join } = require('node:path')
const { Manifest } = require('@subsquid/manifest')
const YAML = require('yaml')
const { loadConfig } = require('../../lib/config')
const { NAMES } = require('../../lib/config/table')
const { calls, startNetwork } = require('../../lib/sandbox')
const { freePort, probePort } = require('../../lib/support/ports')
const { createShell, envFor, operational, ROOT } = require('../support/cli')
const { administer, freshDatabase } = require('../support/database')
const { MERCHANT_KEY } = require('../support/invoices')
const { until } = require('../support/wait')

const SIGNING_KEYS = ['SELLER_PAYER_SURI', 'HOST_REGISTRAR_SURI']
const read = (file) => readFileSync(join(ROOT, file), 'utf8')

let network
beforeAll(async () => (network = await startNetwork({ blockTime: 200 })))
afterAll(() => network.stop())

/** Runs a deployment's three commands, each alone in an empty folder with only its own environment. */
async function sellThrough({ migrate, processor, api }, name, afterSale) {
  const { hostname, port, pathname, username, password } = new URL((await freshDatabase({ migrated: false })).url)
  const database = {
    DB_HOST: hostname,
    DB_PORT: port,
    DB_NAME: pathname.slice(1),
    DB_USER: username,
    DB_PASS: password,
  }
  // What a container's own network and disk would see to.
  const isolation = { GQL_PORT: '0', WEB_PORT: '0', DATA_DIR: 'data', BACKUP_DIR: 'backups' }
  const start = ({ command: [program, ...args], env }) => {
    expect(program).toBe('seller-squid')
    return createShell().start(args, { env: { ...env, ...database, ...isolation } })
  }

  expect(await start(migrate).ended).toMatchObject({ code: 0 })
  const metricsPort = await freePort()
  const services = [
    start(api),
    start({ ...processor, env: { ...processor.env, PROCESSOR_PROMETHEUS_PORT: metricsPort } }),
  ]
  try {
    const [, graphql, web] = await services[0].says(/"graphql":"(.*?)","web":"(.*?)"/)
    await operational(graphql)
    const bought = await createShell().run(['buy', name, '--graphql', graphql, '--rpc', network.sellerUrl])
    expect(bought).toMatchObject({ code: 0 })
    expect(network.host.domainOwner(name)).toBe(network.accounts.alice.id)
    expect(await (await fetch(`http://127.0.0.1:${metricsPort}/metrics`)).text()).toMatch(
      /^sqd_processor_last_block \d/m,
    )
    // With no LISTEN_HOST, no port is open on another address of this machine.
    for (const taken of [new URL(graphql).port, new URL(web).port, metricsPort]) {
      if (process.platform === 'linux') await probePort(Number(taken), '127.0.0.2')
    }
    await afterSale(web)
  } finally {
    await Promise.all(services.map((service) => service.stop('SIGTERM')))
  }
  for (const service of services) expect(await service.ended).toMatchObject({ code: 0, stdout: '' })
}

describe('docker-compose.yml', () => {
  const { services } = YAML.parse(read('docker-compose.yml'), { merge: true })

  test('the API is given no signing key, and the processor no token manager', () => {
    expect(Object.values(services).filter((service) => service.env_file)).toEqual([])
    for (const key of SIGNING_KEYS) expect(services.api.environment).not.toHaveProperty(key)
    expect(services.processor.environment).not.toHaveProperty('API_TOKEN_MANAGER_MNEMONIC')
  })

  test('no setting in .env is silently left behind', () => {
    const ownedByCompose = /^(DB_|DATA_DIR|POSTGRES_BIN|LISTEN_HOST|BUYER_SURI)|_PORT$/
    const passed = { ...services.api.environment, ...services.processor.environment }
    expect(NAMES.filter((name) => !ownedByCompose.test(name) && !(name in passed))).toEqual([])
    expect(Object.keys(passed).filter((name) => !NAMES.includes(name))).toEqual([])
  })

  test('plain HTTP is published on loopback alone, and only Caddy, when asked for, faces the network', () => {
    const open = ({ ports = [] }) => ports.some((port) => !port.startsWith('${LISTEN_HOST:-127.0.0.1}:'))
    expect(Object.keys(services).filter((name) => open(services[name]))).toEqual(['caddy'])
    expect(services.caddy.profiles).toEqual(['https'])
    // Within its container the API must hear Docker's own forwarding.
    expect(services.api.environment).not.toHaveProperty('LISTEN_HOST')
    expect(read('Dockerfile')).toMatch(/^ENV .*LISTEN_HOST=0\.0\.0\.0/m)
  })

  test('the invoice store has a server and a volume of its own, and nothing waits for it', () => {
    const { db, invoices, migrate, processor, api } = services
    expect([db.volumes, invoices.volumes].map(([volume]) => volume.split(':')[0])).toEqual(['postgres', 'invoices'])
    for (const { environment } of [processor, api]) expect(environment.INVOICES_DB).toContain('@invoices/seller')
    for (const { environment, volumes } of [processor, api]) {
      expect(volumes).toContain(`\${BACKUP_DIR:-backups}:${environment.BACKUP_DIR}`)
    }
    expect([migrate, processor, api].flatMap((each) => Object.keys(each.depends_on))).not.toContain('invoices')
  })

  test('its commands, as separate processes, sell a name with the invoice store down, and use it once it is up', async () => {
    const { url } = await freshDatabase({ migrated: false })
    const INVOICES_DB = `${url}_late`
    const dotEnv = { ...envFor(network), MERCHANT_KEYS: MERCHANT_KEY, INVOICES_DB }
    const resolved = ({ command, environment }) => ({
      command,
      env: Object.fromEntries(
        Object.entries(environment).map(([name, value]) => [
          name,
          dotEnv[name] ?? (name.endsWith('_PROXY') ? '' : value) ?? undefined,
        ]),
      ),
    })
    const { migrate, processor, api } = services
    await sellThrough(
      { migrate: resolved(migrate), processor: resolved(processor), api: resolved(api) },
      'composed.sub',
      async (web) => {
        const headers = { authorization: `token ${MERCHANT_KEY}`, 'content-type': 'application/json' }
        const invoices = `${web}/api/v1/stores/shop/invoices`
        const create = () => fetch(invoices, { method: 'POST', headers, body: '{"amount":"2","currency":"DOT"}' })
        const status = async () => (await fetch(`${web}/status`, { headers })).json()
        expect(await status()).toMatchObject({
          ready: true,
          problems: [{ code: 'InvoiceStoreUnreachable' }],
          invoices: null,
        })
        expect((await create()).status).toBe(503)

        await administer(url, `CREATE DATABASE ${new URL(INVOICES_DB).pathname.slice(1)}`)
        await until(async () => (await status()).operational)
        const { id } = await (await create()).json()
        const [{ destination }] = await (await fetch(`${invoices}/${id}/payment-methods`, { headers })).json()
        network.seller.submit(network.accounts.bob.id, calls.transfer(destination, 2n * 10n ** 10n))
        await until(async () => (await status()).invoices.money.DOT.sentToShop === '20000000000')
      },
    )
  })
})

describe('squid.yaml', () => {
  const { value: manifest, error } = Manifest.parse(read('squid.yaml'))

  function deployment() {
    const secrets = { ...envFor(network), API_CLIENTS: network.accounts.bob.id }
    const { env, init, processor, api } = manifest.eval({ secrets }).deploy
    return Object.fromEntries(
      Object.entries({ init, processor: processor[0], api }).map(([name, part]) => [
        name,
        { command: part.cmd, env: { ...env, ...part.env } },
      ]),
    )
  }

  test('is a valid manifest', () => {
    expect(error).toBeUndefined()
  })

  test('gives each part all that it needs, and the API no signing key', () => {
    const { processor, api } = deployment()
    expect(loadConfig({ env: processor.env, envFile: false }).problems(['settings', 'keys'])).toEqual([])
    expect(loadConfig({ env: api.env, envFile: false }).problems(['settings', 'api'])).toEqual([])
    for (const { env } of [processor, api]) expect(env.LISTEN_HOST).toBe('0.0.0.0')
    for (const key of SIGNING_KEYS) expect(api.env).not.toHaveProperty(key)
  })

  test('with the lines that the docs give for invoices, each part has what it needs, on the Cloud’s port', () => {
    const [, lines] = /## SQD Cloud[^]*?```yaml\n([^]*?)```/.exec(read('docs/deployment.md'))
    const { value } = Manifest.parse(YAML.stringify({ ...YAML.parse(read('squid.yaml')), ...YAML.parse(lines) }))
    const secrets = { ...envFor(network), MERCHANT_KEYS: MERCHANT_KEY, INVOICES_DB: 'postgres://elsewhere/invoices' }
    const { env, processor, api } = value.eval({ secrets }).deploy
    const cloud = { DB_HOST: 'db', GRAPHQL_SERVER_PORT: '4000' }
    const config = (part) => loadConfig({ env: { ...env, ...part.env, ...cloud }, envFile: false })
    expect(config(processor[0]).problems(['settings', 'keys'])).toEqual([])
    expect(config(api).problems(['settings', 'api'])).toEqual([])
    expect(config(api).settings()).toMatchObject({
      listenHost: '0.0.0.0',
      webPort: 4000,
      invoices: { db: { url: secrets.INVOICES_DB } },
    })
    expect(api.env).not.toHaveProperty('SELLER_PAYER_SURI')
  })

  test('runs what `sqd migration:apply`, `sqd process` and `sqd serve` run', () => {
    const { commands } = JSON.parse(read('commands.json'))
    expect(Object.values(deployment()).map(({ command }) => command)).toEqual(
      ['migration:apply', 'process', 'serve'].map((name) => commands[name].cmd),
    )
  })

  test.each(['init', 'processor', 'api'])('the command of %s is there to run', async (name) => {
    const [, script, ...args] = deployment()[name].command
    const { stdout } = await createShell().startProgram(process.execPath, [join(ROOT, script), ...args, '--help']).ended
    expect(stdout).toContain(`Usage: seller-squid ${{ init: 'migrate', processor: 'process', api: 'serve' }[name]}`)
  })
})

test('the lock file names no registry', () => {
  expect(read('package-lock.json')).not.toContain('"resolved"')
})

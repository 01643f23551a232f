const { readFileSync } = require('node:fs')
const { join } = require('node:path')
const { Manifest } = require('@subsquid/manifest')
const YAML = require('yaml')
const { loadConfig } = require('../../lib/config')
const { NAMES } = require('../../lib/config/table')
const { startNetwork } = require('../../lib/sandbox')
const { freePort } = require('../../lib/support/ports')
const { createShell, envFor, operational, ROOT } = require('../support/cli')
const { freshDatabase } = require('../support/database')

const SIGNING_KEYS = ['SELLER_PAYER_SURI', 'HOST_REGISTRAR_SURI']
const read = (file) => readFileSync(join(ROOT, file), 'utf8')

let network
beforeAll(async () => (network = await startNetwork({ blockTime: 200 })))
afterAll(() => network.stop())

/** Runs a deployment's three commands, each alone in an empty folder with only its own environment. */
async function sellThrough({ migrate, processor, api }, name) {
  const { hostname, port, pathname, username, password } = new URL((await freshDatabase({ migrated: false })).url)
  const database = {
    DB_HOST: hostname,
    DB_PORT: port,
    DB_NAME: pathname.slice(1),
    DB_USER: username,
    DB_PASS: password,
  }
  // What a container's own network and disk would see to.
  const isolation = { LISTEN_HOST: '127.0.0.1', GQL_PORT: '0', WEB_PORT: '0', DATA_DIR: 'data' }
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
    const [, graphql] = await services[0].says(/"graphql":"(.*?)"/)
    await operational(graphql)
    const bought = await createShell().run(['buy', name, '--graphql', graphql, '--rpc', network.sellerUrl])
    expect(bought).toMatchObject({ code: 0 })
    expect(network.host.domainOwner(name)).toBe(network.accounts.alice.id)
    expect(await (await fetch(`http://127.0.0.1:${metricsPort}/metrics`)).text()).toMatch(
      /^sqd_processor_last_block \d/m,
    )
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

  test('its commands, as separate processes on an outside Postgres, sell a name', async () => {
    const dotEnv = envFor(network)
    const resolved = ({ command, environment }) => ({
      command,
      env: Object.fromEntries(Object.entries(environment).map(([name, value]) => [name, value ?? dotEnv[name]])),
    })
    const { migrate, processor, api } = services
    await sellThrough(
      { migrate: resolved(migrate), processor: resolved(processor), api: resolved(api) },
      'composed.sub',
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
    for (const key of SIGNING_KEYS) expect(api.env).not.toHaveProperty(key)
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

// Follows the Dockerfile that SQD documents for its Cloud and for self-hosting, with links in place of each `npm ci`.
const { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync } = require('node:fs')
const { delimiter, dirname, join } = require('node:path')
const YAML = require('yaml')
const { startNetwork } = require('../../lib/sandbox')
const { createShell, envFor, operational, ROOT } = require('../support/cli')
const { freshDatabase } = require('../support/database')

const read = (file) => readFileSync(join(ROOT, file), 'utf8')
const { deploy } = YAML.parse(read('squid.yaml'))
const [builder, image] = [createShell(), createShell()]
let network, env

function copy(from, shell, names) {
  for (const name of names.filter((each) => existsSync(join(from, each)))) {
    cpSync(join(from, name), join(shell.cwd, name), { recursive: true })
  }
}

async function npm(shell, ...args) {
  const options = { env: { HOME: shell.tmp, npm_config_update_notifier: 'false' } }
  const { code, stdout, stderr } = await shell.startProgram('npm', args, options).ended
  if (code !== 0) throw new Error(`npm ${args.join(' ')} failed:\n${stdout}${stderr}`)
}

/** What `npm ci --production` would install, less the optional packages. */
function linkProductionPackages(shell) {
  for (const [path, { dev, optional, devOptional }] of Object.entries(JSON.parse(read('package-lock.json')).packages)) {
    if (path.lastIndexOf('node_modules/') !== 0 || dev || optional || devOptional) continue
    mkdirSync(dirname(join(shell.cwd, path)), { recursive: true })
    symlinkSync(join(ROOT, path), join(shell.cwd, path), 'junction')
  }
}

beforeAll(async () => {
  copy(ROOT, builder, ['package.json', 'package-lock.json', 'commands.json', 'tsconfig.json', 'src', 'db', 'assets'])
  symlinkSync(join(ROOT, 'node_modules'), join(builder.cwd, 'node_modules'), 'junction')
  await npm(builder, 'run', 'prepare')
  await npm(builder, 'run', 'build')

  copy(ROOT, image, ['package.json', 'package-lock.json'])
  linkProductionPackages(image)
  await npm(image, 'run', 'prepare')
  copy(builder.cwd, image, ['lib', 'assets', 'db'])
  copy(ROOT, image, ['schema.graphql', 'commands.json'])

  network = await startNetwork({ blockTime: 200 })
  const { GQL_PORT, ...settings } = envFor(network)
  env = { ...settings, GRAPHQL_SERVER_PORT: GQL_PORT, DB_URL: (await freshDatabase({ migrated: false })).url }
}, 600_000)

afterAll(() => Promise.all([image.stopAll(), network?.stop()]))

describe('an image made from only the files that SQD Cloud takes', () => {
  const start = ({ cmd: [program, ...args] }) => image.startProgram(program, args, { env })

  test('sells a name and serves the pages, with the commands of squid.yaml', async () => {
    expect(await start(deploy.init).ended).toMatchObject({ code: 0 })
    start(deploy.processor)
    const [, graphql, web] = await start(deploy.api).says(/"graphql":"(.*?)","web":"(.*?)"/)
    await operational(graphql)

    const buy = [
      'node',
      'lib/cli/main.js',
      'buy',
      'from-the-cloud.sub',
      '--graphql',
      graphql,
      '--rpc',
      network.sellerUrl,
    ]
    expect(await start({ cmd: buy }).ended).toMatchObject({ code: 0 })
    expect(network.host.domainOwner('from-the-cloud.sub')).toBe(network.accounts.alice.id)
    const [, script] = /<script[^>]* src="(.*?)"/.exec(await (await fetch(web)).text())
    expect((await fetch(new URL(script, web))).status).toBe(200)
  })

  test('runs `sqd` commands, though it has no sources to build', async () => {
    const PATH = [join(ROOT, 'node_modules', '.bin'), process.env.PATH].join(delimiter)
    const options = { env: { ...env, PATH, HOME: image.tmp, npm_config_update_notifier: 'false' } }
    expect(await image.startProgram('squid-commands', ['migration:apply'], options).ended).toMatchObject({ code: 0 })
  })
})

// Installs each package as a user would, into an empty folder, and buys a name with it. Each install takes minutes, so
// this is not part of `npm test`. It tests the last commit. Name `pack`, `git` or `client` to test only that.
const assert = require('node:assert/strict')
const { execFileSync } = require('node:child_process')
const { existsSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } = require('node:fs')
const { createRequire } = require('node:module')
const { join } = require('node:path')
const { pathToFileURL } = require('node:url')
const { withSettings } = require('../lib/config/env-file')
const { USES } = require('../tests/client/dapp')
const { createShell, operational, ROOT } = require('../tests/support/cli')
const { tempFolder } = require('../tests/support/folders')

const run = (cwd, program, ...args) => execFileSync(program, args, { cwd, stdio: ['ignore', 'ignore', 'inherit'] })

const MOST_CLIENT_PACKAGES = 100

/** Runs an npm command that packs, in a clone that has not been built. Returns the file. */
function packed(...command) {
  const [clone, destination] = [tempFolder(), tempFolder()]
  run(ROOT, 'git', 'clone', '--quiet', '.', clone)
  symlinkSync(join(ROOT, 'node_modules'), join(clone, 'node_modules'), 'junction')
  run(clone, 'npm', ...command, '--loglevel=error', '--pack-destination', destination)
  return join(destination, readdirSync(destination)[0])
}

function install(cwd, source) {
  writeFileSync(join(cwd, 'package.json'), '{}')
  run(cwd, 'npm', 'install', '--no-audit', '--no-fund', '--loglevel=error', source)
}

async function checkClient(shell, source) {
  const { cwd } = shell
  install(cwd, source)
  const lock = JSON.parse(readFileSync(join(cwd, 'node_modules/.package-lock.json'), 'utf8'))
  const packages = Object.keys(lock.packages)
  assert.ok(packages.length <= MOST_CLIENT_PACKAGES, `The client needs ${packages.length} packages.`)
  assert.deepEqual(
    packages.filter((path) => lock.packages[path].hasInstallScript),
    [],
  )
  const files = readdirSync(join(cwd, 'node_modules'), { recursive: true }).map((file) =>
    statSync(join(cwd, 'node_modules', file)),
  )
  const bytes = files.reduce((sum, file) => sum + (file.isFile() ? file.size : 0), 0)
  for (const use of Object.values(USES)) await use(cwd)

  const [, example] = /```js\n([^]*?)```/.exec(readFileSync(join(ROOT, 'docs/dapps.md'), 'utf8'))
  writeFileSync(join(cwd, 'buy-name.js'), example)
  const start = (...args) => shell.startProgram(process.execPath, args, {})
  const sandbox = start(join(ROOT, 'bin/seller-squid.js'), 'sandbox', '--json', '--free-ports')
  const { graphql, sellerRpc } = JSON.parse((await sandbox.says(/^\{"graphql".*\n/))[0])
  const { stdout, stderr } = await start('buy-name.js', graphql, sellerRpc, 'from-the-guide.sub').ended
  assert.match(stdout + stderr, /from-the-guide\.sub: delivered/)
  return `${packages.length} packages and ${Math.round(bytes / 1e6)} MB, with no install script. The guide’s example buys a name.`
}

async function checkSeller(shell, source) {
  install(shell.cwd, source)
  const start = (args, env) => shell.startProgram(join(shell.cwd, 'node_modules/.bin/seller-squid'), args, { env })
  async function buy(...args) {
    const { stdout, stderr } = await start(['buy', ...args]).ended
    assert.match(stdout + stderr, /Successful/)
  }

  const sandbox = start(['sandbox', '--json', '--free-ports'])
  const { envFile, sellerRpc, web } = JSON.parse((await sandbox.says(/^\{"graphql".*\n/))[0])
  await buy('alice-in-chains.sub')
  assert.equal((await fetch(`${web}/health`)).status, 200)
  assert.ok(createRequire(join(shell.cwd, 'index.js'))('seller-squid/client').createSellerClient)

  // A second seller on the sandbox's chains, with the default storage.
  const defaults = { DB_URL: '', DATA_DIR: '', GQL_PORT: '0', WEB_PORT: '0' }
  writeFileSync(join(shell.cwd, '.env'), withSettings(readFileSync(envFile), defaults))
  const [, graphql] = await start(['run']).says(/"graphql":"(.*?)"/)
  await operational(graphql)
  await buy('installed-twin.sub', '--graphql', graphql, '--rpc', sellerRpc)
  assert.ok(existsSync(join(shell.cwd, 'data/postgres/cluster')), '`run` keeps its data in the working folder')
  assert.ok(!existsSync(join(shell.cwd, 'node_modules/seller-squid/data')), 'and none in the package')
  return 'sandbox, buy, the client and run all work.'
}

const CHECKS = {
  pack: (shell) => checkSeller(shell, packed('pack')),
  git: (shell) => checkSeller(shell, `git+${pathToFileURL(ROOT)}`),
  client: (shell) => checkClient(shell, packed('run', 'pack:client', '--')),
}

async function main() {
  const asked = process.argv.slice(2)
  for (const name of asked.length > 0 ? asked : Object.keys(CHECKS)) {
    const shell = createShell()
    console.log(`Installed from ${name}: ${await CHECKS[name](shell).finally(shell.stopAll)}`)
  }
}

main()

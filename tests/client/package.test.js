// `npm run test:package` installs the same file from the registry's packages, and counts them.
const { execFileSync } = require('node:child_process')
const { mkdirSync, readFileSync, symlinkSync } = require('node:fs')
const { dirname, join } = require('node:path')
const { packClient } = require('../../scripts/pack-client')
const { tempFolder } = require('../support/folders')
const { USES } = require('./dapp')

const OUR_MODULES = join(__dirname, '..', '..', 'node_modules')

let dapp, manifest

beforeAll(() => {
  dapp = tempFolder()
  const installed = join(dapp, 'node_modules', 'seller-squid-client')
  mkdirSync(installed, { recursive: true })
  mkdirSync(join(dapp, 'packed here'))
  const flags = ['--pack-destination', 'packed here', '--json', '--offline', '--no-update-notifier']
  const [{ filename }] = JSON.parse(packClient(flags, { cwd: dapp, stdio: 'pipe' }).stdout)
  execFileSync('tar', ['-xzf', join(dapp, 'packed here', filename), '-C', installed, '--strip-components=1'])
  manifest = JSON.parse(readFileSync(join(installed, 'package.json'), 'utf8'))
  // Only what it declares is within its reach.
  for (const name of Object.keys(manifest.dependencies)) {
    const link = join(dapp, 'node_modules', name)
    mkdirSync(dirname(link), { recursive: true })
    symlinkSync(join(OUR_MODULES, name), link, 'junction')
  }
})

test.each(Object.keys(USES))('the packed client %s', (use) => USES[use](dapp))

test('it brings none of the server’s packages, and runs no script', () => {
  expect(Object.keys(manifest.dependencies).filter((name) => !name.startsWith('@polkadot/'))).toEqual([
    'tweetnacl',
    'ws',
  ])
  expect(manifest.scripts).toBeUndefined()
})

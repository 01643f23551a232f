const { execFile } = require('node:child_process')
const { symlink } = require('node:fs/promises')
const { join } = require('node:path')
const { promisify } = require('node:util')
const { PACKAGE_ROOT } = require('../../lib/support/package-root')
const { tempFolder } = require('../../tests/support/folders')

const RELEASE = { name: '0.1.0', commit: 'c81e104' }

const run = promisify(execFile)

/** Compiles the first release from git's history, with today's dependencies. Undefined where there is no such history. */
async function buildRelease() {
  const cwd = tempFolder()
  const archive = join(cwd, 'release.tar')
  const archived = await run('git', ['archive', '-o', archive, RELEASE.commit], { cwd: PACKAGE_ROOT }).catch(() => {})
  if (!archived) return undefined
  await run('tar', ['-xf', archive], { cwd })
  await symlink(join(PACKAGE_ROOT, 'node_modules'), join(cwd, 'node_modules'), 'junction')
  await run(process.execPath, [require.resolve('typescript/bin/tsc'), '--noCheck', '--declaration', 'false'], { cwd })
  return cwd
}

module.exports = { buildRelease, RELEASE }

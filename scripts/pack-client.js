// Packs `seller-squid-client`. The flags, the standard output and the exit code are those of `npm pack`.
const { spawnSync } = require('node:child_process')
const { mkdtempSync, rmSync } = require('node:fs')
const { tmpdir } = require('node:os')
const { join } = require('node:path')
const { ready } = require('./ready')

/** Relative paths in the flags, and the file itself unless they say otherwise, are in `cwd`. */
function packClient(flags, { cwd, stdio = 'inherit' }) {
  // A fresh clone has no dependencies until `ready` has run.
  const { writeClientPackage } = require('./client-package')
  const folder = mkdtempSync(join(tmpdir(), 'seller-squid-client-'))
  try {
    writeClientPackage(folder)
    const shell = process.platform === 'win32'
    const args = ['pack', folder, ...flags].map((arg) => (shell ? `"${arg}"` : arg))
    const result = spawnSync('npm', args, { cwd, stdio, shell })
    if (result.error) throw result.error
    return result
  } finally {
    rmSync(folder, { recursive: true, force: true })
  }
}

module.exports = { packClient }
if (require.main === module) {
  ready()
  // npm runs a script in the project's root, and names here the folder in which it was called.
  process.exitCode = packClient(process.argv.slice(2), { cwd: process.env.INIT_CWD }).status ?? 1
}

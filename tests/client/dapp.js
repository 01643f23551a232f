// Uses `seller-squid-client` in each way that a dapp may, from a folder in which it is installed.
const assert = require('node:assert/strict')
const { spawnSync } = require('node:child_process')
const { webcrypto } = require('node:crypto')
const { writeFileSync } = require('node:fs')
const { join } = require('node:path')
const { runInNewContext } = require('node:vm')
const { build } = require('esbuild')

const EXPORTS = Object.keys(require('../../lib/client')).sort()
const MNEMONIC = 'bottom drive obey lake curtain smoke basket hold race lonely fit walk'

/** It must say nothing on standard error, where Polkadot's packages complain of being loaded twice. */
function node(cwd, ...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8' })
  assert.deepEqual({ status, stderr }, { status: 0, stderr: '' }, stdout + stderr)
  return stdout
}

function loads(cwd, type, imports) {
  const program = `${imports}
    console.log(JSON.stringify([Object.keys(client).sort(), apiClientId('${MNEMONIC}')]))`
  const expected = [EXPORTS, require('../../lib/client').apiClientId(MNEMONIC)]
  assert.equal(node(cwd, `--input-type=${type}`, '-e', program).trim(), JSON.stringify(expected))
}

const TYPED = `
  import type { ApiPromise } from '@polkadot/api'
  import { createSellerClient, type Quote } from 'seller-squid-client'
  declare const api: ApiPromise
  const seller = createSellerClient({ url: '' })
  export const quote: Promise<Quote> = seller.quote({ domain: 'a.sub' })
  export const purchase = seller.purchase(api, { energy: 1n, target: '' })
  // @ts-expect-error Energy is a bigint.
  seller.quote({ energy: 1 })
  // @ts-expect-error This is no ApiPromise.
  seller.purchase({}, { energy: 1n, target: '' })`

const USES = {
  'loads by require': (cwd) =>
    loads(
      cwd,
      'commonjs',
      "require('@polkadot/util'); const client = require('seller-squid-client'), { apiClientId } = client",
    ),

  'loads by import': (cwd) =>
    loads(cwd, 'module', "import '@polkadot/util'; import client, { apiClientId } from 'seller-squid-client'"),

  'has types for both'(cwd) {
    const files = ['dapp.cts', 'dapp.mts']
    for (const file of files) writeFileSync(join(cwd, file), TYPED)
    const flags = '--noEmit --strict --skipLibCheck --module node16 --target es2022'.split(' ')
    node(cwd, require.resolve('typescript/bin/tsc'), ...flags, ...files)
  },

  async 'bundles for a browser'(cwd) {
    const stdin = { contents: "export * from 'seller-squid-client'", resolveDir: cwd }
    const { outputFiles } = await build({
      stdin,
      bundle: true,
      platform: 'browser',
      globalName: 'client',
      write: false,
    })
    const page = { document: {}, crypto: webcrypto, TextDecoder, TextEncoder, console }
    const client = runInNewContext(`self = globalThis; ${outputFiles[0].text}; client`, page)
    assert.deepEqual(Object.keys(client).sort(), EXPORTS)
  },
}

module.exports = { USES }

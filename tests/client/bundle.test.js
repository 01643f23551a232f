const { webcrypto } = require('node:crypto')
const { join } = require('node:path')
const { runInNewContext } = require('node:vm')
const { build } = require('esbuild')

let bundle

beforeAll(async () => {
  bundle = await build({
    stdin: { contents: "export * from 'seller-squid/client'", resolveDir: __dirname },
    absWorkingDir: join(__dirname, '..', '..'),
    bundle: true,
    platform: 'browser',
    globalName: 'client',
    metafile: true,
    write: false,
  })
})

test('the client bundles for a browser, with no server code', () => {
  const files = Object.keys(bundle.metafile.inputs)
  const ours = files.filter((file) => file.startsWith('lib/'))
  expect(ours).toContain('lib/client/index.js')
  expect(
    ours.filter((file) => !/^lib\/(client\/|remark\/|support\/(account|amount|transaction-extensions))/.test(file)),
  ).toEqual([])
  expect(
    files.filter((file) => /node_modules\/(@subsquid|@polkadot\/api|graphql|typeorm|pg|ws\/lib)\//.test(file)),
  ).toEqual([])
})

test('the bundle runs in a page, where it refuses to make tokens', () => {
  const page = { document: {}, crypto: webcrypto, TextDecoder, TextEncoder, console }
  const client = runInNewContext(`self = globalThis; ${bundle.outputFiles[0].text}; client`, page)
  const config = { remarkProtName: 'p', remarkProtVersion: '0.1', remarkDestination: '1', sellerToken: { name: 'DOT' } }
  const { remark } = client.purchaseRemark(config, { domain: 'in-a-page.sub', target: `0x${'11'.repeat(32)}` })
  expect(remark).toMatch(/^p::0\.1::1::DMN_REG::[0-9a-f]{32}::\w+::in-a-page\.sub::DOT$/)
  expect(() => client.createTokenMaker('any words', `0x${'11'.repeat(32)}`)).toThrow(/on a server/)
})

// Each test shows a limit of the SDK that src/indexer/sdk works around. When one fails, that workaround can go.
const { execFile } = require('node:child_process')
const { readFileSync } = require('node:fs')
const { promisify } = require('node:util')
const { parseBlock } = require('@subsquid/substrate-data/lib/parsing/block')
const { SubstrateBatchProcessor } = require('@subsquid/substrate-processor')
const { Store, TypeormDatabase } = require('@subsquid/typeorm-store')
const { REGISTRY_URL } = require('../../lib/indexer/sdk/registry')
const { calls, startGateway } = require('../../lib/sandbox')
const { freshDatabase } = require('../support/database')
const { ALICE, buy, pay, sellerChain } = require('./rig')
const { allowSdkHttp } = require('./sdk-http')

allowSdkHttp()

const sourceOf = (file) => readFileSync(require.resolve(file), 'utf8')

async function parseNextBlock(chain) {
  const { hash, height } = chain.produceBlock()
  const runtime = chain.codec()
  const events = await chain.request('state_getStorage', [runtime.encodeStorageKey('System.Events'), hash])
  const block = await chain.request('chain_getBlock', [hash])
  const raw = { hash, height, block, events, runtime, runtimeOfPrevBlock: runtime, runtimeVersion: runtime }
  return parseBlock(raw, { events: true, extrinsics: {} })
}

describe('decode.ts and block.ts', () => {
  test('one general extrinsic costs the SDK the whole block', async () => {
    const chain = await sellerChain()
    chain.includeRaw(chain.generalExtrinsic(calls.remark('hello')))
    await expect(parseNextBlock(chain)).rejects.toThrow('unsupported extrinsic version')
  })

  test("the SDK's parser does not look into a failed batch", async () => {
    const chain = await sellerChain()
    chain.submit(ALICE, calls.forceBatch([buy('failed', 10n ** 30n), pay()]))
    const names = (await parseNextBlock(chain)).calls.map(({ name }) => name)
    expect(names).toContain('Utility.batch_all')
    expect(names).not.toContain('System.remark')
  })
})

test('processor.ts: run() ends the process', async () => {
  const script = `
    new (require('@subsquid/substrate-processor').SubstrateBatchProcessor)().run({}, () => {})
    process.on('beforeExit', () => console.log('left to end by itself'))`
  const exit = await promisify(execFile)(process.execPath, ['-e', script], { cwd: __dirname }).catch((error) => error)
  expect(exit).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringContaining('RPC endpoint is always required'),
  })
})

test('metrics.ts: the runner always starts a server, and keeps no handle to close it', () => {
  const runner = sourceOf('@subsquid/util-internal-processor-tools/lib/runner')
  expect(runner).toMatch(/let prometheusServer = await this\.config\.prometheus\.serve\(\);/)
  expect(runner).not.toMatch(/prometheusServer\.close/)
})

test('database.ts: TypeormDatabase cannot be given a connection', async () => {
  const { db, url } = await freshDatabase()
  const database = new TypeormDatabase({ dataSource: db, url, projectDir: __dirname })
  await expect(database.connect()).rejects.toThrow(/Failed to resolve model/)
})

test('insert.ts: the store has no way to insert a row unless it exists', () => {
  const writers = Object.getOwnPropertyNames(Store.prototype).filter(
    (name) => !/^(constructor|find|count|get)/.test(name),
  )
  expect(writers.sort()).toEqual(['insert', 'remove', 'save', 'saveMany', 'upsert', 'upsertMany'])
})

test('gateway-client.ts: the processor cannot be given a key', async () => {
  const key = 'the-key'
  const gateway = await startGateway(await sellerChain(), { key })
  const processor = new SubstrateBatchProcessor()
    .setRpcEndpoint('http://127.0.0.1:1')
    .setGateway({ url: gateway.url, apiKey: key, headers: { token: key, authorization: `Bearer ${key}` } })
  const query = processor.getArchiveDataSource().client.query({ type: 'substrate', fromBlock: 0 })
  await expect(query.finally(gateway.stop)).rejects.toThrow('Got 403')
})

test('registry.ts: the package fetches the same list, and blocks while it does', () => {
  expect(sourceOf('@subsquid/archive-registry/lib/registry')).toContain(`sync_fetch_1.default)('${REGISTRY_URL}')`)
})

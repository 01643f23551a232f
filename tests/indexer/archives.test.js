// What holds for a Portal and a gateway alike.
const { createServer } = require('node:http')
const { createChain } = require('../../lib/chain/chain')
const { sellerPreset } = require('../../lib/config/presets')
const { checkArchive } = require('../../lib/ops/doctor/archive')
const { chooseArchive } = require('../../lib/indexer/source/archive-choice')
const { chainSource, startGateway, startPortal } = require('../../lib/sandbox')
const { closeServer, listenLocally } = require('../../lib/sandbox/http')
const { silentLog } = require('../../lib/support/log')
const { testSettings } = require('../support/settings')
const { createHistory } = require('./history')
const rig = require('./rig')

const { ALICE, BOB, DOT, TREASURY, buy, index, tablesOf } = rig

const PORTAL = {
  name: 'Portal',
  key: 'sqd_prt_0123456789',
  start: (source, options) => startPortal(source, { blocksPerChunk: 10, chunksPerStream: 1, ...options }),
  setting: 'portalUrl',
}
const GATEWAY = {
  name: 'gateway',
  key: 'sqd_data_0123456789',
  start: (source, options) => startGateway(source, { blocksPerWorker: 10, ...options }),
  setting: 'gatewayUrl',
}

let chain, expected, heightsOf, other, long
const servers = []

async function listen(handle) {
  const server = createServer(handle)
  servers.push({ stop: () => closeServer(server) })
  return { server, url: `http://127.0.0.1:${await listenLocally(server)}` }
}

beforeAll(async () => {
  ;({ chain, tables: expected, heightsOf } = await createHistory())
  other = await rig.sellerChain({ name: 'Other' })
  other.submit(ALICE, buy('foreign'))
  other.produceBlocks(60)
  long = await rig.sellerChain()
  long.produceBlocks(5100)
  rig.purchase(long, 'recent')
})
afterEach(async () => {
  chain.intercept()
  await rig.stopIndexers()
  await Promise.all(servers.splice(0).map((server) => server.stop()))
})

test('catching up over RPC gives the tables that following the head gave', async () => {
  const indexer = await index(chain)
  await indexer.level()
  expect(await tablesOf(indexer.db)).toEqual(expected)
})

describe.each([PORTAL, GATEWAY])('a $name', ({ name, key, start, setting }) => {
  async function serve(source = chain, options) {
    const archive = await start(source, { key, ...options })
    servers.push(archive)
    return archive
  }

  async function indexThrough({ url }, { gatewayKey = key, of = chain } = {}) {
    const indexer = await index(of, { seller: { [setting]: url, gatewayKey } })
    await indexer.level()
    return indexer
  }

  test('gives the same tables, and the node is asked only for the blocks that it could not parse', async () => {
    const bodies = []
    chain.intercept(({ method, params }, answer) => {
      if (method === 'chain_getBlock') bodies.push(chain.block(params[0]).height)
      return answer()
    })
    const archive = await serve()
    const indexer = await indexThrough(archive)
    expect(await tablesOf(indexer.db)).toEqual(expected)
    expect(indexer.warnings()).toEqual([])
    expect(archive.queries).toBe(Math.floor(chain.finalizedHeight / 10) + 1)
    expect(bodies).toEqual(heightsOf(/can parse/))
  })

  describe('costs one warning, and RPC takes over, when it', () => {
    async function expectTakeover(archive, warning, gatewayKey) {
      const indexer = await indexThrough(archive, { gatewayKey })
      expect(indexer.warnings()).toEqual([expect.stringMatching(`^The ${name} at .*${warning.source}`)])
      expect(await tablesOf(indexer.db)).toEqual(expected)
      return indexer
    }

    test('dies halfway', async () => {
      await expectTakeover(Object.assign(await serve(), { diesAfter: 2 }), /does not answer.*from block 20\.$/)
    })

    test('is gone', async () => {
      await expectTakeover(Object.assign(await serve(), { diesAfter: 0 }), /does not answer.*from block 0\.$/)
    })

    test('refuses the key, which is not logged', async () => {
      const { logged } = await expectTakeover(await serve(), /refused SQD_API_KEY/, `${key}-expired`)
      expect(JSON.stringify(logged)).not.toContain(key)
    })

    test("wants a key, and ours is the other service's, which it is not sent", async () => {
      const foreign = (name === 'Portal' ? GATEWAY : PORTAL).key
      const seen = []
      const archive = await serve(chain, { onRequest: (...args) => seen.push(args.at(-1).headers) })
      await expectTakeover(archive, /wants a key: set SQD_API_KEY/, foreign)
      expect(JSON.stringify(seen)).not.toContain(foreign)
    })

    test('serves another chain', async () => {
      await expectTakeover(await serve(other), /serves another chain.*from block 0\.$/)
    })

    test('repeats an earlier block', async () => {
      const source = chainSource(chain)
      const block = (height) => source.block(height === 19 ? 3 : height)
      await expectTakeover(await serve({ ...source, block }), /sent other blocks than were asked.*from block 10\.$/)
    })

    test('sends something else than blocks', async () => {
      const answers = { '/height': '30', '/finalized-head': '{"number":30}' }
      const { url } = await listen((request, response) =>
        response.end(request.method === 'POST' ? '{}' : (answers[request.url] ?? url)),
      )
      await expectTakeover({ url }, /sent an unreadable answer/)
    })

    test('lags far behind', async () => {
      const indexer = await indexThrough(Object.assign(await serve(long), { lag: 5090 }), { of: long })
      expect(indexer.warnings()).toEqual([expect.stringMatching(/lags: it ends at block 11.*from block 12\.$/)])
      expect(await indexer.payments()).toEqual(['recent 1'])
    })
  })

  test('a little behind the head is no cause for a warning', async () => {
    const indexer = await indexThrough(Object.assign(await serve(), { lag: 15 }))
    expect(indexer.warnings()).toEqual([])
    expect(await tablesOf(indexer.db)).toEqual(expected)
  })

  test('makes a pruned node enough, within its runtime', async () => {
    const pruned = await rig.sellerChain()
    pruned.submit(ALICE, buy('old'))
    pruned.produceBlocks(20)
    pruned.prune({ keep: 2 })
    expect(await (await indexThrough(await serve(pruned), { of: pruned })).payments()).toEqual(['old 1'])
  })

  test('has a transfer outside any extrinsic, which is a payment', async () => {
    const source = chainSource(chain)
    const args = { from: BOB, to: TREASURY, amount: `${9n * DOT}` }
    const scheduled = { index: 99, name: 'Balances.Transfer', args }
    const [at] = heightsOf(/between strangers/)
    const block = (height) => ({ ...source.block(height), ...(height === at && { events: [scheduled] }) })
    const indexer = await indexThrough(await serve({ ...source, block }))
    expect(await indexer.payments(at)).toEqual(['NoRemark 9'])
    expect((await indexer.rows('transfer')).find((row) => row.event_index === 99).extrinsic_hash).toBeNull()
  })

  test('that another origin redirects to is used, and is not sent the key', async () => {
    const seen = []
    const archive = await serve(chain, { key: undefined, onRequest: (...args) => seen.push(args.at(-1).headers) })
    const moved = await listen(({ url }, response) => response.writeHead(307, { location: archive.url + url }).end())
    expect((await indexThrough(moved)).warnings()).toEqual([])
    expect(archive.queries).toBeGreaterThan(0)
    expect(JSON.stringify(seen)).not.toContain(key)
  })

  test('that hangs does not delay a stop', async () => {
    const { server, url } = await listen(() => {})
    const asked = new Promise((resolve) => server.on('request', resolve))
    const indexer = await index(chain, { seller: { [setting]: url } })
    const { socket } = await asked
    const closed = new Promise((resolve) => socket.on('close', resolve))
    await indexer.stop()
    await closed
    expect(indexer.warnings()).toEqual([])
  })

  describe('is queried by doctor, which', () => {
    const check = name.toLowerCase()
    async function examine({ url }, { node = chain, timeoutMs, ...seller } = {}) {
      const settings = testSettings({ seller: { [setting]: url, gatewayKey: key, ...seller } })
      const findings = await checkArchive(settings.seller, node ? createChain(rig.rpcOf(node)) : undefined, timeoutMs)
      expect(findings.map((finding) => finding.check)).toEqual([...new Set([check, 'gateway'])])
      return `${findings[0].status}: ${findings[0].message}`
    }

    test('compares the blocks from the start block on with the node', async () => {
      expect(await examine(await serve(), { startBlock: 20 })).toMatch(/^ok: .*its block 29 is the node’s/)
    })

    test('says so when there is no node to compare with', async () => {
      expect(await examine(await serve(), { node: null })).toMatch(/^ok: .*no node to compare/)
    })

    test('warns of a wrong key, though the height needs none', async () => {
      expect(await examine(await serve(), { gatewayKey: `${key}-expired` })).toMatch(/^warn: .*refused SQD_API_KEY/)
    })

    test('warns of another chain', async () => {
      expect(await examine(await serve(other))).toMatch(/^warn: .*serves another chain/)
    })

    test('warns of a long lag', async () => {
      const archive = Object.assign(await serve(long), { lag: 5090 })
      expect(await examine(archive, { node: long })).toMatch(/^warn: .*lags: it ends at block 11/)
    })

    test('does not wait for ever', async () => {
      expect(await examine(await listen(() => {}), { timeoutMs: 50 })).toMatch(/^warn: .*does not answer in 0.05 s/)
    })
  })
})

describe('a gateway', () => {
  const { key } = GATEWAY

  test('gets the key at its router alone, whose x-sqd headers go on to the worker', async () => {
    const seen = { router: [], worker: [] }
    const gateway = await GATEWAY.start(chain, { key, onRequest: (to, { headers }) => seen[to].push(headers) })
    servers.push(gateway)
    const indexer = await index(chain, { seller: { gatewayUrl: gateway.url, gatewayKey: key } })
    await indexer.level()
    expect(indexer.warnings()).toEqual([])
    for (const headers of seen.router) expect(headers).toMatchObject({ authorization: `Bearer ${key}`, token: key })
    expect(seen.worker).not.toEqual([])
    for (const headers of seen.worker) expect(headers).toMatchObject({ 'x-sqd-user-id': 'sandbox' })
    expect(JSON.stringify(seen.worker)).not.toContain(key)
  })

  test.each([
    [400, /does not answer \(HTTP 400: \*\*\* is/],
    [200, /sent an unreadable answer\./],
  ])("whose worker quotes the router's token with status %i does not get it into the log", async (status, warning) => {
    const token = 'TOKEN-0123456789'
    const { url } = await listen((request, response) => {
      if (request.method === 'POST') return response.writeHead(status).end(`${request.headers['x-sqd-auth']} is bad`)
      response.writeHead(200, { 'x-sqd-auth': token }).end(request.url === '/height' ? '30' : url)
    })
    const indexer = await index(chain, { seller: { gatewayUrl: url } })
    await indexer.level()
    expect(indexer.warnings()).toEqual([expect.stringMatching(warning)])
    expect(JSON.stringify(indexer.logged)).not.toContain('TOKEN')
  })
})

describe('a Portal', () => {
  async function expectSameTables(options, faults, warning) {
    const portal = Object.assign(await startPortal(chain, options), { faults })
    servers.push(portal)
    const indexer = await index(chain, { seller: { portalUrl: options.url?.(portal.url) ?? portal.url } })
    await indexer.level()
    expect(indexer.warnings()).toEqual(warning ? [expect.stringMatching(warning)] : [])
    expect(await tablesOf(indexer.db)).toEqual(expected)
    expect(portal.faults).toEqual([])
    return { portal, indexer }
  }
  const after = (afterLines, then) => ({ afterLines, then })

  test('whose streams end early, are empty, are cut in mid-line or break is asked again from where they did', async () => {
    const faults = [after(2, 'end'), after(0, 'end'), after(3, 'cut'), after(1, 'end')]
    faults.push(after(4, 'hang up'), { status: 503 }, after(0, 'cut'))
    expect((await expectSameTables({}, faults)).portal.queries).toBe(7)
  })

  test('that is overloaded is asked again, no sooner than it says', async () => {
    const times = []
    const faults = [{ status: 529, retryAfter: 1 }, ...Array(5).fill({ status: 429 })]
    await expectSameTables({ onRequest: () => times.push(performance.now()) }, faults)
    expect(times[2] - times[1]).toBeGreaterThan(990)
  })

  test('that ends before the height it gave hands the rest to RPC', async () => {
    const { indexer } = await expectSameTables({ blocksPerChunk: 10 }, [after(1, 'end'), { status: 204 }])
    expect(indexer.logged.map(({ msg }) => msg)).toContain('The Portal ends at block 0. RPC takes over from there.')
  })

  test.each([
    ['sends only empty streams', {}, Array(4).fill(after(0, 'end')), /its stream was empty.*from block 0\.$/],
    ['keeps cutting its streams', {}, Array(4).fill(after(2, 'cut')), /cut short.*from block [1-9]\d*\.$/],
    ['asks for an hour', {}, [{ status: 529, retryAfter: 3600 }], /is too busy \(HTTP 529\)/],
    ['reports a fork', {}, [{ status: 409 }], /serves another chain/],
    ['begins after the start block', { firstBlock: 5 }, [], /refused the query.*begins at block 5.*from block 0\.$/],
    ['lacks the dataset', { url: (url) => `${url}-typo` }, [], /has no such dataset: correct SELLER_PORTAL_URL/],
    ['knows no head', { firstBlock: 1000 }, [], /knows no head yet/],
  ])('that %s costs one warning, and RPC takes over', (_name, options, faults, warning) =>
    expectSameTables(options, faults, warning),
  )
})

describe('the archive that is used', () => {
  const [OWN_PORTAL, OWN_GATEWAY, LISTED] = ['portal', 'gateway', 'listed'].map((path) => `http://127.0.0.1:1/${path}`)
  const providers = [{ release: 'ArrowSquid', dataSourceUrl: LISTED }]
  const archives = ['kusama', 'theirs'].map((network) => ({ network, providers }))
  const listing = (_request, response) => response.end(JSON.stringify({ archives }))

  // It only chooses. Nothing connects to what it chose.
  async function choose(seller, { registry = listing, distance = 1_000_000 } = {}) {
    const { url: registryUrl } = await listen(registry)
    const { signal } = new AbortController()
    return (await chooseArchive({ seller, distance, registryUrl, signal, log: silentLog }))?.url
  }

  test.each([
    [OWN_PORTAL, OWN_GATEWAY, OWN_PORTAL],
    [OWN_PORTAL, 'off', OWN_PORTAL],
    [OWN_PORTAL, undefined, OWN_PORTAL],
    [undefined, OWN_GATEWAY, OWN_GATEWAY],
    ['off', OWN_GATEWAY, OWN_GATEWAY],
    [undefined, 'off', undefined],
    ['off', 'off', undefined],
    [undefined, undefined, 'https://portal.sqd.dev/datasets/kusama'],
    ['off', undefined, LISTED],
  ])('with the Portal %s and the gateway %s is %s', async (portalUrl, gatewayUrl, url) => {
    expect(await choose({ name: 'kusama', portalUrl, gatewayUrl })).toBe(url)
  })

  test("is the preset's gateway when the Portal is off, and the registry lists none or hangs", async () => {
    const { gatewayUrl } = sellerPreset('polkadot')
    expect(await choose({ name: 'polkadot', portalUrl: 'off' })).toBe(gatewayUrl)
    expect(await choose({ name: 'polkadot', portalUrl: 'off' }, { registry: () => {} })).toBe(gatewayUrl)
  })

  test("is the registry's gateway for a chain with no preset, or none", async () => {
    expect([await choose({ name: 'theirs' }), await choose({ name: 'mine' })]).toEqual([LISTED, undefined])
  })

  test('is no public one for a short way', async () => {
    expect(await choose({ name: 'kusama' }, { distance: 999 })).toBeUndefined()
    expect(await choose({ name: 'kusama', portalUrl: OWN_PORTAL }, { distance: 1 })).toBe(OWN_PORTAL)
  })
})

const { execFileSync } = require('node:child_process')
const { once } = require('node:events')
const { readFileSync } = require('node:fs')
const https = require('node:https')
const { join } = require('node:path')
const { WebSocketServer } = require('ws')
const { readSource } = require('../../lib/config/source')
const { startPriceService } = require('../invoices/rates/service')
const { createShell, ROOT } = require('../support/cli')
const { startHttpProxy } = require('../support/http-proxy')
const { describeWith } = require('../support/installed')

const shell = createShell()
let proxy, env
beforeEach(async () => {
  proxy = await startHttpProxy()
  env = { https_proxy: proxy.url, HTTP_PROXY: proxy.url, no_proxy: '<-loopback>' }
})
afterEach(() => proxy.stop())
afterAll(shell.stopAll)

const routes = () => ({ carried: [...proxy.carried].sort(), bypassed: [...proxy.bypassed] })

describe('a seller that reaches nothing but through a proxy', () => {
  let sandbox, prices
  const setting = (name) => readSource({ env: {}, envFile: sandbox.envFile }).find(name).text

  beforeAll(async () => {
    const started = shell.start(['sandbox', '--starknet', '--free-ports', '--json', '--block-time', '200'])
    sandbox = JSON.parse((await started.says(/^\{"graphql".*$/m))[0])
    prices = await startPriceService(Date, 'key')
  })
  afterAll(() => prices?.stop())

  test('asks its nodes, Portal, explorer, Starknet and price service there', async () => {
    const urls = {
      HOST_EXPLORER_URL: setting('HOST_EXPLORER_URL'),
      HOST_RPC_URL: sandbox.hostRpc.replace('ws:', 'http:'),
      RATES_URL: prices.url,
      // Any answer will do.
      SELLER_PORTAL_URL: prices.url,
      SELLER_RPC_URL: sandbox.sellerRpc,
      STARKNET_RPC_URL: setting('STARKNET_RPC_URL'),
    }
    for (const [name, url] of Object.entries(urls)) env[name] = await proxy.hide(name, url)
    const { stdout, stderr } = await shell.run(['doctor', '--env', sandbox.envFile], {
      env: { ...env, RATES: 'KSM/USD:1' },
    })

    expect(routes()).toEqual({ carried: Object.keys(urls), bypassed: [] })
    expect(stdout).toMatch(/^ok +registrar[^]*^ok +treasury[^]*^ok +Starknet/m)
    expect(stdout + stderr).not.toContain('sesame')
  })

  test.each(['ws', 'http'])('is bought from there, over %s', async (scheme) => {
    const graphql = await proxy.hide('graphql', sandbox.graphql)
    const rpc = await proxy.hide('rpc', sandbox.sellerRpc.replace('ws', scheme))
    const { code } = await shell.run(['buy', `proxied-${scheme}.sub`, '--graphql', graphql, '--rpc', rpc], { env })
    expect({ code, ...routes() }).toEqual({ code: 0, carried: ['graphql', 'rpc'], bypassed: [] })
  })
})

/** Posts a webhook to, and asks as a node, each URL. Returns the status of each post and how each call ended. */
async function reach(urls, more) {
  const script = `
    const { postJson } = require('./lib/webhooks/post')
    const { openLink } = require('./lib/chain/rpc-pool/endpoint')
    const options = { connectTimeoutMs: +process.env.WAIT_MS, requestTimeoutMs: +process.env.WAIT_MS, largestReply: 999, onLost() {} }
    const post = (url) => postJson({ url, body: '{}', timeoutMs: +process.env.WAIT_MS, stopping: new AbortController().signal })
    const ask = (url) => openLink({ url, ...options }).ask([['any', []]]).then(([{ result }]) => result, ({ message }) => message)
    require('./lib/chain/proxy').useProxies(require('./lib/config').loadConfig({ envFile: false }).proxy())
      .then(() => Promise.all(process.argv.slice(1).flatMap((url) => [post(url), ask(url), ask(url.replace('http', 'ws'))])))
      .then((results) => process.stdout.write(JSON.stringify(results), () => process.exit()))`
  const options = { cwd: ROOT, env: { ...env, WAIT_MS: 20_000, ...more } }
  return JSON.parse((await shell.startProgram(process.execPath, ['-e', script, ...urls], options).ended).stdout)
}

test('a webhook goes through the proxy, but not to loopback unasked, nor to what NO_PROXY lists', async () => {
  const receiver = await startPriceService(Date, 'key')
  receiver.answer = (response) => response.end()
  try {
    expect((await reach([await proxy.hide('shop', receiver.url)]))[0]).toEqual({ status: 200 })
    for (const no_proxy of ['', `<-loopback>,${new URL(receiver.url).host}`]) {
      expect((await reach([receiver.url], { no_proxy }))[0]).toEqual({ status: 200 })
    }
    expect(routes()).toEqual({ carried: ['shop'], bypassed: [] })
  } finally {
    receiver.stop()
  }
})

test('a proxy that opens no tunnel holds up no request beyond its time, and is not passed over', async () => {
  proxy.isSilent = true
  expect(await reach([await proxy.hide('node', 'https://127.0.0.1:1/')], { WAIT_MS: 200 })).toEqual([
    { error: 'no answer in 0.2 s' },
    'did not answer in 200 ms',
    expect.stringContaining('in 200 ms'),
  ])
  expect(routes().bypassed).toEqual([])
})

describeWith('openssl', 'over TLS', () => {
  test('requests are tunnelled, and the server’s certificate is still checked', async () => {
    const [key, cert] = ['key', 'cert'].map((name) => join(shell.cwd, name))
    const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost'
    const names = ['-addext', 'subjectAltName=DNS:localhost,IP:127.0.0.1']
    execFileSync('openssl', [...request.split(' '), ...names, '-keyout', key, '-out', cert], { stdio: 'ignore' })
    const reply = '{"id":1,"result":"answered"}'
    const server = https.createServer({ key: readFileSync(key), cert: readFileSync(cert) }, (_, out) => out.end(reply))
    new WebSocketServer({ server }).on('connection', (socket) => socket.on('message', () => socket.send(reply)))
    await once(server.listen(0, '127.0.0.1'), 'listening')
    try {
      const url = await proxy.hide('node', `https://127.0.0.1:${server.address().port}/`)
      const trusting = { NODE_EXTRA_CA_CERTS: cert, HTTP_PROXY: '' }
      expect(await reach([url], trusting)).toEqual([{ status: 200 }, 'answered', 'answered'])
      const distrusted = expect.stringMatching(/self.signed/i)
      expect(await reach([url])).toEqual([{ error: distrusted }, distrusted, distrusted])
      expect(routes()).toEqual({ carried: ['node'], bypassed: [] })
    } finally {
      server.close().closeAllConnections()
    }
  })
})

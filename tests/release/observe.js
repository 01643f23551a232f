// Uses a built package as its users do, on the stored shop, and lists what it offers as short facts.
// A release's list is its contract: today's must hold every line of it, and may hold more.
const { createHmac } = require('node:crypto')
const { once } = require('node:events')
const { readFileSync } = require('node:fs')
const { join } = require('node:path')
const { buildClientSchema, getIntrospectionQuery, lexicographicSortSchema, printSchema } = require('graphql')
const WebSocket = require('ws')
const { calls } = require('../../lib/sandbox')
const { freePort } = require('../../lib/support/ports')
const { until } = require('../support/wait')
const {
  jsonLines,
  readFixture,
  remarksIn,
  restoreSqlite,
  restoreWorld,
  settled,
  signedSinceStop,
} = require('./history')
const { ENDINGS, untilEnded } = require('./invoice-endings')
const { invoiceApi, invoiceCommands, invoiceEvents, invoiceRecords } = require('./observe-invoices')
const { observeSettings } = require('./observe-settings')
const { shapeOf, tidy } = require('./shapes')

const PATHS = [
  '/live',
  '/health',
  '/ready',
  '/status',
  '/metrics',
  '/overview.json',
  '/',
  '/order',
  '/orders',
  '/overview',
]
const RANGES = ['hour', 'day', 'month'].map((range) => `/overview.json?range=${range}`)
const NO_SETTINGS = { env: {} }

const post = (url, query) =>
  fetch(url, { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify({ query }) })

async function commands({ output }) {
  const help = async (...args) => (await output([...args, '--help'], NO_SETTINGS)).replace(/\n {8,}/g, ' ')
  const names = [...(await help()).split('Commands:')[1].matchAll(/^ {2}(?!help)([\w-]+)/gm)].map(([, name]) => name)
  const facts = []
  for (const name of names) {
    const text = await help(name)
    const [usage] = text.replace('[options]', '').split('\n')
    facts.push(`${name} needs ${usage.match(/</g)?.length ?? 0} arguments`)
    if (/[<[]/.test(usage)) facts.push(`${name} takes an argument`)
    for (const [, short, flag, value, about] of text.matchAll(/^ {2}(?:(-\w), )?(--[\w-]+)( <.*?>)?(.*)/gm)) {
      const fallback = /\(default: (".*")\)/.exec(about)?.[1]
      facts.push(`${name} ${flag}${value ? ' VALUE' : ''}`, short && `${name} ${short}`)
      if (fallback) facts.push(`${name} ${flag} defaults to ${fallback}`)
    }
  }
  return facts
}

async function routes({ graphql, web, api }) {
  const facts = []
  for (const path of [...PATHS, ...RANGES]) {
    const response = await fetch(web + path)
    const [type] = response.headers.get('content-type').split(';')
    const origin = response.headers.get('access-control-allow-origin')
    facts.push(`GET ${path} is ${response.status} ${type}`, origin && `GET ${path} allows the origin ${origin}`)
    if (type === 'application/json') facts.push(...shapeOf(await response.json(), `GET ${path.split('?')[0]} `))
  }
  facts.push(...shapeOf(await api.json('GET', '/status'), 'GET /status with a key '))
  for (const [port, url] of Object.entries({ GQL_PORT: graphql, WEB_PORT: `${web}/graphql` })) {
    const where = `${new URL(url).pathname} on ${port}`
    const { status, headers } = await post(url, '{ __typename }')
    facts.push(`POST ${where} is ${status}`)
    if (headers.get('access-control-allow-origin') === '*') facts.push(`POST ${where} allows any origin`)
    const socket = new WebSocket(url.replace('http', 'ws'), 'graphql-transport-ws')
    facts.push(await once(socket, 'open').then(() => `${where} speaks ${socket.protocol}`, String))
    socket.terminate()
  }
  const page = await fetch(graphql, { headers: { accept: 'text/html' } })
  return [...facts, `GET /graphql on GQL_PORT is ${page.status} ${page.headers.get('content-type').split(';')[0]}`]
}

async function metrics(answer, prefix) {
  const lines = (await (await answer).text()).split('\n')
  return lines
    .filter((line) => line.replace('# TYPE ', '').startsWith(prefix))
    .map((line) => line.replace(/ [^a-z]\S*$/, ''))
}

function webhooks(taken, secret) {
  return taken.flatMap(({ method, headers, body, event }) => {
    const signed = `${event.id}.${headers['webhook-timestamp']}.${body}`
    const signature = `v1,${createHmac('sha256', secret).update(signed).digest('base64')}`
    return [
      ...shapeOf(event, `${event.type} `),
      `${event.type} has an id like ${event.id.replace(event.data.id, 'PAYMENT').replace(/\d{13}/, 'TIME')}`,
      `${method} of ${headers['content-type']}, as ${headers['user-agent']}`,
      `webhook-id is the event's: ${headers['webhook-id'] === event.id}`,
      `webhook-timestamp is in seconds: ${/^\d{10}$/.test(headers['webhook-timestamp'])}`,
      `webhook-signature is an HMAC of the id, the timestamp and the body: ${headers['webhook-signature'] === signature}`,
    ]
  })
}

/** The calls and remarks of the transactions that were signed since the stop. A record may gain fields at its end. */
function onChain(world, fixture) {
  const names = new Map(Object.entries(fixture.payments).map(([name, { id }]) => [id, name]))
  const nameOf = ({ __kind, value }) => `${__kind}.${value.__kind}`
  const mask = (field) => field.replace(/^(mapped|head|host)=\d+,\d+/, '$1=BLOCK,TIME').replace(/0x\w{64}/, 'HASH')
  return ['seller', 'host'].flatMap((side) => {
    return signedSinceStop(world, fixture, side).flatMap(({ call: batch }) =>
      (batch.value.calls ?? []).flatMap((item) => {
        const remarks = remarksIn(item)
        const [tag, id, ...fields] = remarks.at(-1)?.split(' ') ?? []
        const subject = `${names.get(id)} on the ${side} chain`
        if (!names.has(id)) return []
        return [
          `${subject} is ${nameOf(batch)} of ${nameOf(item)} of ${(item.value.calls ?? []).map(nameOf).join(', ')}`,
          ...remarks.slice(0, -1).map((receipt) => `${subject} has the receipt ${receipt}`),
          ...fields.map((field, index) => `${subject} has a ${tag} record with ${mask(field)} as field ${index + 1}`),
        ]
      }),
    )
  })
}

async function client(root, url, fixture) {
  const manifest = require(join(root, 'package.json'))
  const entry = manifest.exports['./client']
  const exported = require(join(root, entry.default))
  const seller = exported.createSellerClient({ url })
  const declared = readFileSync(join(root, entry.types), 'utf8')
  const types = [...declared.matchAll(/^export (?:(?:type )?\{(.*?)\}|(?:interface|type) (\w+))/gms)]
    .flatMap(([, list, name]) => name ?? list.match(/\w+/g))
    .filter((name) => name !== 'type')
  const config = await seller.config()
  const { account: target } = fixture.payments['sold-name']
  const refusal = await seller.release('any.sub').catch((error) => error)
  const mnemonic = fixture.env.API_TOKEN_MANAGER_MNEMONIC
  const answers = {
    config,
    quote: await Promise.all(
      [{ domain: 'a-free-name.sub' }, { domain: 'sold-name.sub' }, { energy: 10n ** 10n }].map(seller.quote),
    ),
    findOrders: await seller.findOrders({ address: target }),
    follow: await Promise.all(['sold-energy', 'refunded-name'].map((opId) => seller.follow({ opId }))),
    reservations: await seller.reservations(['reserved-gift.sub']),
    token: exported.createTokenMaker(mnemonic, fixture.env.API_CLIENTS)(),
  }
  return [
    ...Object.keys(manifest.exports).map((path) => `the package exports ${path}`),
    ...Object.keys(manifest.bin).map((name) => `the package installs the command ${name}`),
    ...Object.entries(exported).map(([name, value]) => `export ${name}: ${typeof value}`),
    ...types.map((name) => `declares ${name}`),
    ...shapeOf(seller, 'client'),
    ...shapeOf(answers, 'answers'),
    `a refusal is a ${refusal.name} with the code ${refusal.code}, and transient is ${refusal.transient}`,
    `apiClientId gives ${exported.apiClientId(mnemonic)}`,
    ...[{ domain: 'a-name.sub' }, { energy: 5n }].map(
      (item) => `purchaseRemark gives ${exported.purchaseRemark(config, { ...item, target, opId: 'op' }).remark}`,
    ),
  ]
}

async function outputs(world, { graphql }, fixture) {
  const { output, start } = world
  const facts = []
  /** What it prints is known by the `command`'s name and its options, and not by the `rest`. */
  async function note(command, rest = [], options) {
    const name = command.filter((word, index) => index === 0 || word.startsWith('--')).join(' ')
    // `reconcile` and `doctor` exit with 1 for a finding.
    const { stdout, stderr } = await start([...command, ...rest, '--json'], options).ended
    if (!stdout) throw new Error(`${name} printed nothing:\n${stderr}`)
    facts.push(...jsonLines(stdout).flatMap((value) => shapeOf(value, `${name} `)))
    return jsonLines(stdout)[0]
  }
  async function columns(...command) {
    const [header] = (await output(command)).split(/\r?\n/)
    facts.push(...header.split(',').map((column, index) => `${command.join(' ')} has ${column} as column ${index + 1}`))
  }
  async function exitOf(...args) {
    facts.push(`${args.join(' ')} exits with ${(await start(args).ended).code}`)
  }
  const [{ findings }] = await Promise.all([note(['doctor']), note(['orders']), note(['export']), note(['reconcile'])])
  facts.push(...findings.map(({ check }) => `doctor checks ${check}`))
  const buyer = { env: { ...world.env, BUYER_SURI: '//Bob' } }
  await Promise.all([
    note(['buy'], ['bought-today.sub', '--graphql', graphql, '--rpc', world.seller.url], buyer),
    note(['refund'], [fixture.payments['too-large-energy'].id]),
    note(['init'], ['--env', 'new.env', '--start-block', '0', '--add-client'], NO_SETTINGS),
    columns('export'),
    columns('export', '--invoices'),
    exitOf('orders', 'no-such-order'),
    exitOf('invoice', '1', 'XYZ'),
  ])
  await invoiceCommands(note, world, fixture)
  await note(['backup'], ['today.gz'])
  await note(['restore'], ['today.gz'])
  return facts
}

async function sandboxOutput({ start }) {
  const sandbox = start(['sandbox', '--json', '--free-ports'], NO_SETTINGS)
  const [line] = await sandbox.says(/^\{"graphql".*\n/)
  await sandbox.stop()
  return shapeOf(JSON.parse(line), 'sandbox ')
}

/** Returns the GraphQL schema of the package at `root`, and its facts by subject. */
async function observe(root, version) {
  const fixture = readFixture(version)
  const env = { PROCESSOR_PROMETHEUS_PORT: String(await freePort()) }
  const world = await restoreWorld(fixture, { root, env })
  const hears = (pattern) =>
    until(() => world.receiver.taken.some(({ event }) => pattern.test(event.id)), { what: pattern })
  try {
    restoreSqlite(fixture, join(world.cwd, 'data'))
    await world.useOutsidePostgres()
    world.resumeChains()
    for (const name of ['unpaid', 'expired']) world.payInvoice(fixture.invoices[name])
    const service = await world.serve('run')
    const ownFacts = Promise.all([commands(world), sandboxOutput(world)])
    ownFacts.catch(() => 'It is awaited below.')
    await settled(service)
    await untilEnded(world, service, fixture, {
      ...ENDINGS,
      'starknet-unpaid': 'New',
      expired: 'Expired PaidLate; 20 USDT to the shop',
    })
    await until(async () => (await service.api.json('GET', '/status')).invoices.webhooks.pending === 0)
    const facts = { 'records and receipts': onChain(world, fixture), settings: observeSettings(root) }
    facts['records of invoices'] = invoiceRecords(world, fixture)

    // A new hold, so that there is a webhook for one. The refund of a single planck is too small to send.
    const { account } = fixture.payments['sold-name']
    const remark = `social_t_0::0.1::1::DMN_REG::dust::${fixture.env.SELLER_TREASURY}::only-dust.sub::DOT`
    world.seller.submit(account, calls.purchase(fixture.env.SELLER_TREASURY, 1n, remark))
    await hears(/^held_.*_RefundTooSmall$/)

    const { data } = await (await post(service.graphql, getIntrospectionQuery({ descriptions: false }))).json()
    facts.routes = await routes(service)
    facts.metrics = [
      ...(await metrics(fetch(`${service.web}/metrics`), 'seller_squid_')),
      ...(await metrics(service.api.request('GET', '/metrics'), 'seller_squid_')).map((line) => `with a key, ${line}`),
      ...(await metrics(fetch(`http://127.0.0.1:${env.PROCESSOR_PROMETHEUS_PORT}/metrics`), 'sqd_processor_')),
    ]
    facts.client = await client(root, service.graphql, fixture)
    facts['invoice API'] = await invoiceApi(service, fixture)
    facts['webhooks of invoices'] = await invoiceEvents(world, fixture)
    facts.outputs = await outputs(world, service, fixture)

    await hears(/^operational_/)
    world.host.setBalance(fixture.signers.host, world.host.existentialDeposit)
    const [options, sandbox] = await ownFacts
    facts.commands = options
    facts.outputs.push(...sandbox)
    await hears(/^not-operational_\d+_RegistrarUnderfunded$/)
    const written = world.receiver.taken.filter(({ body }) => !fixture.webhooks.queued.includes(body))
    // Which holds an order passes through on its way depends on the timing.
    const steady = written.filter(({ event }) => event.type !== 'payment.held' || event.data.opId === 'dust')
    facts.webhooks = webhooks(steady, fixture.env.WEBHOOK_SECRET)

    return {
      schema: printSchema(lexicographicSortSchema(buildClientSchema(data))),
      facts: Object.fromEntries(Object.entries(facts).map(([subject, lines]) => [subject, tidy(lines)])),
    }
  } finally {
    await world.stop()
  }
}

module.exports = { observe }

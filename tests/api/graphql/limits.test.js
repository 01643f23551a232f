const { getIntrospectionQuery } = require('graphql')
const { Query, Resolver } = require('type-graphql')
const { freshDatabase } = require('../../support/database')
const { until } = require('../../support/wait')
const { beat, codeOf, expectRefusal, startTestApi, storeOrder } = require('./fixture')

let db, api

beforeAll(async () => {
  ;({ db } = await freshDatabase())
  await storeOrder(db, { domain: 'stored.sub' })
  api = await startTestApi({ db, limits: { subscriptionsPerConnection: 3, subscriptions: 4 } })
})
afterAll(() => api?.stop())

const repeat = (count, make) => Array.from({ length: count }, (_, i) => make(i)).join(' ')
const doubling = repeat(30, (i) => `fragment f${i} on Order { ...f${i + 1} ...f${i + 1} }`)

describe('nesting', () => {
  const nest = (depth, open, core, close) => open.repeat(depth) + core + close.repeat(depth)
  const filter = (depth) => nest(depth, '{"AND":', '{"id_eq":"x"}', '}')
  const FILTERED = '($where: OrderWhereInput) { orders(where: $where) { id } }'
  const link = (i) => `fragment f${i} on Transfer { from { id } ... on Transfer { ...f${i + 1} } }`
  const TOO_DEEP = /nested 64 levels deep/

  test.each([
    ['fields', nest(3000, '{ a ', '', '}')],
    ['a filter', `{ orders(where: ${nest(3000, '{AND:', '{}', '}')}) { id } }`],
    ['lists', `{ orders(where: { id_in: ${nest(20_000, '[', '', ']')} }) { id } }`],
    ['a variable’s type', `($a: ${nest(20_000, '[', 'Int', ']')}) { orders { id } }`],
    ['fragments', `{ transfers { ...f0 } } ${repeat(40, link)} fragment f40 on Transfer { id }`],
  ])('too deep in %s is refused with the limit, in a query and a subscription', async (_, text) => {
    expectRefusal(await api.ask(`query ${text}`), 'BAD_USER_INPUT', TOO_DEEP)
    const { results } = api.socket().open(`subscription ${text}`)
    await until(() => results.length)
    expectRefusal(results[0], 'BAD_USER_INPUT', TOO_DEEP)
  })

  test('too deep in a variable is refused, by POST, GET and WebSocket', async () => {
    const body = `{"query":"query ${FILTERED}","variables":{"where":${filter(7000)}}}`
    expectRefusal(await api.post(body), 'BAD_USER_INPUT', TOO_DEEP)

    const search = new URLSearchParams({ query: `query ${FILTERED}`, variables: `{"where":${filter(100)}}` })
    expectRefusal(await (await fetch(`${api.url}?${search}`)).json(), 'BAD_USER_INPUT', TOO_DEEP)

    const { results } = api.socket().open(`subscription ${FILTERED}`, { where: JSON.parse(filter(1000)) })
    await until(() => results.length)
    expectRefusal(results[0], 'BAD_USER_INPUT', TOO_DEEP)
  })

  test('a variable at the limit is answered, and brackets in a string or a comment do not count', async () => {
    expect(await api.data(`query ${FILTERED}`, { where: JSON.parse(filter(63)) })).toEqual({ orders: [] })
    expectRefusal(await api.ask(`query ${FILTERED}`, { where: JSON.parse(filter(64)) }), 'BAD_USER_INPUT', TOO_DEEP)
    const brackets = '{['.repeat(100)
    expect(await api.data(`{ orders(where: { id_eq: "${brackets}" }) { id } } # ${brackets}`)).toEqual({ orders: [] })
  })
})

test.each([
  ['a large response', '{ orders(limit: 200000) { id } }', /more than 200000 values/],
  ['a large limit in a variable’s default', 'query ($n: Int = 200000) { orders(limit: $n) { id } }', /200000 values/],
  ['a large connection', '{ ordersConnection(orderBy: id_ASC, first: 200000) { edges { cursor } } }', /200000 values/],
  ['aliases that repeat a field', '{ orders(limit: 100000) { a: id b: id } }', /more than 200000 values/],
  ['root fields that add up', '{ a: orders(limit: 100000) { id } b: orders(limit: 100000) { id } }', /200000 values/],
  [
    'a large list in a fragment',
    '{ domains(limit: 500) { ...f } } fragment f on Domain { domainRegistrationOrders(limit: 500) { id } }',
    /more than 200000 values/,
  ],
  [
    'a negative limit that would pay for a large one',
    '{ accountById(id: "x") { domains(limit: -2000000000) { id } } payments(limit: 2000000) { id } }',
    /"limit"/,
  ],
  [
    'a large list in an empty page',
    '{ accountsConnection(orderBy: id_ASC, first: 0) { edges { node { domains(limit: 200000) { id } } } } }',
    /more than 200000 values/,
  ],
  [
    'a large list under one id or any other',
    '{ accounts(limit: 9, where: { id_eq: "x", OR: { id_gt: "" } }) { domains(limit: 100000) { id } } }',
    /more than 200000 values/,
  ],
  [
    'a large list under an id that is not given',
    'query ($constructor: String) { accounts(limit: 9, where: { id_eq: $constructor }) { domains(limit: 100000) { id } } }',
    /more than 200000 values/,
  ],
  ['many aliases', `{ orders(limit: 1) { ${repeat(51, (i) => `a${i}: id`)} } }`, /50 aliases/],
  ['a long alias', `{ orders(limit: 1) { ${'a'.repeat(65)}: id } }`, /64 characters/],
  ['a subscription over HTTP', 'subscription { orders { id } }', /needs a WebSocket/],
  ['a negative limit', '{ orders(limit: -1) { id } }', /"limit"/],
  ['a negative offset', '{ orders(offset: -1) { id } }', /out of range/],
  ['a zero byte', '{ orders(where: { id_eq: "\\u0000" }) { id } }', /zero byte/],
  ['many root fields', `{ ${repeat(21, (i) => `a${i}: __typename`)} }`, /20 root fields/],
  ['many fields', `{ orders { ${repeat(500, () => 'id')} } }`, /500 fields/],
  ['fragments that double', `{ orders { ...f0 } } ${doubling} fragment f30 on Order { id }`, /500 fields/],
  [
    'a cycle of fragments',
    '{ ...f } fragment f on Query { orders { ...g } } fragment g on Order { ...g }',
    /64 levels/,
  ],
  ['deep introspection', '{ __schema { types { fields { type { fields { name } } } } } }', /may not nest/],
  [
    'many ids',
    `{ getPendingOrdersByIds(ids: [${repeat(101, (i) => `"n${i}.sub"`)}]) { orders { id } } }`,
    /at most 100/,
  ],
  ['an unknown field', '{ nothing }', /Cannot query field/],
])('%s is refused', async (_, query, message) => {
  expectRefusal(await api.ask(query), 'BAD_USER_INPUT', message)
})

test('a response of just the largest size is served', async () => {
  expect((await api.data('{ orders(limit: 199999) { id } }')).orders).toHaveLength(1)
})

test.each(['id_eq: "stored.sub"', 'id_in: ["stored.sub", "other.sub"]'])(
  'a list with %s counts as that short',
  async (ids) => {
    const { domains } = await api.data(
      `{ domains(where: { ${ids} }) { domainRegistrationOrders(limit: 90000) { id } } }`,
    )
    expect(domains[0].domainRegistrationOrders).toHaveLength(1)
  },
)

test('nested lists without limits are served, and share the rows that fit', async () => {
  const query = '{ domains { id domainRegistrationOrders { id status target { domains { id } } } } }'
  expect((await api.data(query)).domains[0].domainRegistrationOrders[0].status).toBe('Processing')

  const { db: crowded } = await freshDatabase()
  for (let i = 0; i < 3; i++) await storeOrder(crowded, { domain: 'wanted.sub' })
  const small = await startTestApi({ db: crowded, limits: { rows: 8, nestedRows: 4, responseValues: 50 } })
  try {
    const nested = (fields) => small.ask(`{ domains { domainRegistrationOrders(limit: null) { ${fields} } } }`)
    expect((await nested('id')).data.domains[0].domainRegistrationOrders).toHaveLength(3)
    expectRefusal(await nested('id status'), 'BAD_USER_INPUT', /more than 2 rows/)
  } finally {
    await small.stop()
  }
})

test.each([
  ['selects nothing', 'subscription { orders @skip(if: true) { id } }', /one field/],
  ['could be too large', 'subscription { orders(limit: 200000) { id } }', /200000 values/],
])('a subscription that %s is refused, and its connection lives on', async (_, query, message) => {
  const socket = api.socket()
  const [kept, refused] = [socket.open('subscription { accounts { id } }'), socket.open(query)]
  expectRefusal(await until(() => refused.results[0]), 'BAD_USER_INPUT', message)
  await db.query('INSERT INTO account (id) VALUES ($1)', [query])
  await until(() => kept.results.at(-1).data.accounts.some(({ id }) => id === query))
  kept.end()
})

test('queries that hold every connection do not make the shop look closed', async () => {
  await beat(db)
  const busy = await startTestApi({ db, limits: { statementMs: 100_000 } })
  const blocker = db.createQueryRunner()
  const waiting = "SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"
  let slow = []
  try {
    await blocker.query('BEGIN; LOCK TABLE energy_order')
    slow = Array.from({ length: 6 }, () => busy.ask('{ energyOrders { id } }'))
    await until(async () => (await db.query(waiting)).length >= 5)
    const { sellerConfigInfo } = await busy.data('{ sellerConfigInfo { isServiceOperational } }')
    expect([sellerConfigInfo.isServiceOperational, (await db.query(waiting)).length]).toEqual([true, 5])
  } finally {
    await blocker.query('ROLLBACK')
    await blocker.release()
    await Promise.all(slow)
    await busy.stop()
  }
})

test('a large or broken body is refused in JSON', async () => {
  const large = await api.post({ query: `{ __typename } #${'x'.repeat(64 * 1024)}` })
  expect(large.status).toBe(413)
  expectRefusal(large, 'BAD_USER_INPUT', /65536 bytes/)
  expectRefusal(await api.post('{"query":'), 'BAD_USER_INPUT', /valid JSON/)
})

test('a large WebSocket message closes its connection', async () => {
  const { results } = api.socket().open(`{ __typename } #${'x'.repeat(64 * 1024)}`)
  expect((await until(() => results[0])).errors.code).toBe(1009)
})

test('a filter nested thousands deep is refused without a stack', async () => {
  const literal = `{ orders(where: ${'{AND:'.repeat(5000)}{}${'}'.repeat(5000)}) { id } }`
  const where = `${'{"AND":'.repeat(7000)}{}${'}'.repeat(7000)}`
  const variable = `{"query":"query ($w: OrderWhereInput) { orders(where: $w) { id } }","variables":{"w":${where}}}`
  for (const answer of [await api.ask(literal), await api.post(variable)]) {
    expect(answer.errors).toHaveLength(1)
    expect(JSON.stringify(answer)).not.toMatch(/stacktrace|node_modules/)
  }
})

test('tools can introspect, and a browser gets the console', async () => {
  expect((await api.data(getIntrospectionQuery())).__schema.mutationType.name).toBe('Mutation')
  expect(await (await fetch(api.url, { headers: { Accept: 'text/html' } })).text()).toContain('<div id="root">')
  const preflight = await fetch(api.url, { method: 'OPTIONS', headers: { Origin: 'http://localhost:3000' } })
  expect(preflight.headers.get('access-control-allow-origin')).toBe('*')
})

test('subscriptions are limited for a connection and for the server, and an ended one frees its place', async () => {
  const query = 'subscription { orders(limit: 1) { id } }'
  async function open(socket) {
    const subscription = socket.open(query)
    return { ...subscription, first: await until(() => subscription.results[0]) }
  }
  const [one, other] = [api.socket(), api.socket()]
  const held = [await open(one), await open(one), await open(one)]
  expect(codeOf((await open(one)).first)).toBe('FORBIDDEN')
  expect((await open(other)).first.data.orders).toHaveLength(1)
  expect(codeOf((await open(other)).first)).toBe('SERVICE_UNAVAILABLE')
  held[0].end()
  await until(async () => (await open(other)).first.data)
})

test('a slow statement is stopped, and a resolver declared elsewhere is served beside ours', async () => {
  class Idle {
    idle() {
      return true
    }
  }
  Query(() => Boolean)(Idle.prototype, 'idle')
  Resolver()(Idle)
  const hasty = await startTestApi({ db, limits: { statementMs: 1000 } })
  const blocker = db.createQueryRunner()
  try {
    await blocker.query('BEGIN; LOCK TABLE energy_order')
    await until(async () => {
      expectRefusal(await hasty.ask('{ energyOrders { id } }'), 'SERVICE_UNAVAILABLE', /more than 1000 ms/)
      return true
    })
    expect(await hasty.data('{ idle }')).toEqual({ idle: true })
  } finally {
    await blocker.query('ROLLBACK')
    await blocker.release()
    await hasty.stop()
  }
})

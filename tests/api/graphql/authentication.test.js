const { join } = require('node:path')
const Sqlite = require('better-sqlite3')
const { createTokenMaker } = require('../../../lib/client')
const { systemClock } = require('../../../lib/support/clock')
const { freshDatabase } = require('../../support/database')
const { tempFolder } = require('../../support/folders')
const { until } = require('../../support/wait')
const { beat, CLASSIC_NONCE, codeOf, keys, randomAccount, startTestApi } = require('./fixture')

const create = (name = 'intruder.sub') => `createPendingOrder(domain: "${name}", account: "${randomAccount()}")`
const MUTATIONS = {
  createPendingOrder: create(),
  deletePendingOrderById: 'deletePendingOrderById(id: "guarded.sub")',
  updatePendingOrderPurchaseStatus: 'updatePendingOrderPurchaseStatus(id: "guarded.sub", txStarted: true)',
  updatePendingOrderPurchaseStatusById: 'updatePendingOrderPurchaseStatusById(id: "guarded.sub", interrupted: true)',
}
const ALL = Object.values(MUTATIONS).join(' ')

let db, api, file, untouched

const stored = async () =>
  (
    await api.data(`{ list: getPendingOrdersByIds(ids: ["guarded.sub", "intruder.sub"]) {
      orders { id purchaseInterrupted purchaseTxStarted }
    } }`)
  ).list.orders

beforeAll(async () => {
  ;({ db } = await freshDatabase())
  await beat(db)
  file = join(tempFolder(), 'pending.sqlite')
  api = await startTestApi({ db, apiSettings: { pendingOrdersDb: file, pendingOrderTtlMs: 86_400_000 } })
  await api.mutate(`mutation { ${create('guarded.sub')} }`)
  untouched = [{ id: 'guarded.sub', purchaseInterrupted: false, purchaseTxStarted: false }]
})
afterAll(() => api?.stop())
afterEach(async () => expect(await stored()).toEqual(untouched))

let names = 0
const accepts = async (headers, on = api) =>
  (await on.ask(`mutation { made: ${create(`name${++names}.sub`)} }`, {}, headers)).data.made === true

function expectAllRefused({ data, errors }, message = /./) {
  expect(Object.values(data)).toEqual([null, null, null, null])
  for (const error of errors) {
    expect(error.extensions).toEqual({ code: 'UNAUTHENTICATED' })
    expect(error.message).toMatch(message)
    expect(error.message).not.toMatch(/[0-9a-f]{32}/)
  }
}

test('these tests name every mutation', async () => {
  const { __type } = await api.data('{ __type(name: "Mutation") { fields { name } } }')
  expect(__type.fields.map(({ name }) => name).sort()).toEqual(Object.keys(MUTATIONS))
})

describe.each([
  ['single-use', false],
  ['classic', true],
])('a %s token', (_, classic) => {
  const made = (how, client = keys.dapp) => api.headers(client, { classic, ...how })
  const edited = (edit) => ({ ...made(), Authorization: edit(made().Authorization) })

  test.each([
    ['is missing', () => ({ 'Client-Id': keys.dapp.id }), /needs the headers/],
    ['has no client', () => ({ Authorization: made().Authorization }), /needs the headers/],
    ['has no scheme', () => edited((text) => text.replace('Bearer ', '')), /must be "Bearer "/],
    ['is not hex', () => edited((text) => `${text}zz`), /must be "Bearer "/],
    ['is empty', () => edited(() => 'Bearer 0x'), /must be "Bearer "/],
    ['is cut short', () => edited((text) => text.slice(0, -2)), /not sealed/],
    ['is altered', () => edited((text) => text.slice(0, -1) + (text.endsWith('0') ? '1' : '0')), /not sealed/],
    ['holds no time', () => made({ time: 'NaN' }), /epoch milliseconds/],
    ['holds more than a time', () => made({ time: `${api.clock.now()}x` }), /epoch milliseconds/],
    ['has expired', () => made({ time: api.clock.now() - 10_001 }), /expired/],
    ['is dated in the future', () => made({ time: api.clock.now() + 2001 }), /future/],
    ['is sealed to another seller', () => made({ to: keys.stranger }), /not sealed/],
    ['is another client’s', () => ({ ...made({}, keys.rival), 'Client-Id': keys.dapp.id }), /not sealed/],
    ['is an unlisted client’s', () => made({}, keys.stranger), /not a listed client/],
    ['names no account', () => ({ ...made(), 'Client-Id': 'dapp' }), /not a listed client/],
  ])('that %s is refused', async (_, headers, message) => {
    expectAllRefused(await api.ask(`mutation { ${ALL} }`, {}, headers()), message)
  })

  test('is good at both ends of its life', async () => {
    expect(await accepts(made({ time: api.clock.now() - 10_000 }))).toBe(true)
    expect(await accepts(made({ time: api.clock.now() + 2000 }))).toBe(true)
  })
})

test('a classic token may be used again, and a single-use one may not, however it is spelt', async () => {
  const classic = api.headers(keys.dapp, { classic: true })
  expect([await accepts(classic), await accepts(classic)]).toEqual([true, true])

  const once = api.headers()
  expect(await accepts(once)).toBe(true)
  const respelt = { 'Client-Id': keys.dapp.id, Authorization: once.Authorization.replace('0x', '').toUpperCase() }
  for (const headers of [once, respelt])
    expectAllRefused(await api.ask(`mutation { ${ALL} }`, {}, headers), /been used/)
})

test('one single-use token covers all the mutations of its request', async () => {
  const { data } = await api.mutate(`mutation { a: ${create('pair-a.sub')} b: ${create('pair-b.sub')} }`)
  expect(data).toEqual({ a: true, b: true })
})

test('with classic tokens off, one is refused even in the single-use form, and our client’s are taken', async () => {
  const apiSettings = { classicTokens: false, tokenTtlMs: 600_000 }
  const strict = await startTestApi({ db, apiSettings, clock: systemClock })
  try {
    const classic = strict.headers(keys.dapp, { classic: true })
    const nonce = Buffer.from(CLASSIC_NONCE).toString('hex')
    const disguised = { ...classic, Authorization: classic.Authorization.replace('0x', nonce) }
    for (const headers of [classic, disguised]) {
      expectAllRefused(await strict.ask(`mutation { ${ALL} }`, {}, headers), /no classic tokens/)
    }
    expect(await accepts(createTokenMaker(keys.dapp.mnemonic, keys.manager.id)(), strict)).toBe(true)
  } finally {
    await strict.stop()
  }
})

describe('without a token, a mutation does not run', () => {
  const aliased = Object.values(MUTATIONS).map((call, i) => `sellerConfigInfo${i}: ${call}`)

  test.each([
    ['behind aliases', { query: `mutation { ${aliased.join(' ')} }` }],
    ['in an inline fragment', { query: `mutation { ... on Mutation { ... { ${ALL} } } }` }],
    ['in a named fragment', { query: `mutation { ...f } fragment f on Mutation { ${ALL} }` }],
    ['beside a query', { query: `query a { __typename } mutation b { ${ALL} }`, operationName: 'b' }],
  ])('%s', async (_, body) => {
    expectAllRefused(await api.post(body))
  })

  test('in a batch', async () => {
    expect((await api.post([{ query: '{ __typename }' }, { query: `mutation { ${ALL} }` }])).status).toBe(400)
  })

  test('over GET, where it does not run with one either', async () => {
    const url = `${api.url}?${new URLSearchParams({ query: `mutation { ${ALL} }` })}`
    expect((await fetch(url)).status).toBe(405)
    expect((await fetch(url, { headers: api.headers() })).status).toBe(405)
  })

  test('over WebSocket', async () => {
    for (const parameters of [undefined, { Authorization: {}, 'Client-Id': 1 }]) {
      const { results } = api.socket(parameters).open(`mutation { ${ALL} }`)
      expectAllRefused(await until(() => results[0]))
    }
  })
})

test.each([
  ['is spent', false, () => {}, /been used/],
  ['expires', true, () => api.clock.advance(10_001), /expired/],
])('a WebSocket is trusted only until its token %s', async (_, classic, wait, message) => {
  const socket = api.socket(api.headers(keys.dapp, { classic }))
  const first = socket.open(`mutation { made: ${create(`name${++names}.sub`)} }`).results
  expect(await until(() => first[0])).toEqual({ data: { made: true } })
  wait()
  const second = socket.open(`mutation { ${ALL} }`).results
  expectAllRefused(await until(() => second[0]), message)
})

describe('the list of spent tokens', () => {
  let direct
  beforeAll(() => void (direct = new Sqlite(file)))
  afterAll(() => direct.close())

  test('refuses every single-use token while it cannot be written', async () => {
    direct.exec('ALTER TABLE spent_token RENAME TO hidden')
    const answer = await api.mutate(`mutation { ${ALL} }`)
    direct.exec('ALTER TABLE hidden RENAME TO spent_token')
    expect(codeOf(answer)).toBe('SERVICE_UNAVAILABLE')
    expect(JSON.stringify(answer)).not.toMatch(/spent_token|INSERT|stack/)
  })

  test('is swept of old tokens alone', async () => {
    api.clock.advance(3_600_000)
    const recent = api.headers()
    expect(await accepts(recent)).toBe(true)
    await until(() => direct.prepare('SELECT count(*) FROM spent_token').pluck().get() === 1)
    expect(await accepts(recent)).toBe(false)
  })
})

const { join } = require('node:path')
const { encodeAddress } = require('@polkadot/util-crypto')
const Sqlite = require('better-sqlite3')
const { migrate, pendingMigrations } = require('../../../lib/db')
const { openPendingDatabase } = require('../../../lib/api/graphql/pending/database')
const { freshDatabase } = require('../../support/database')
const { tempFolder } = require('../../support/folders')
const { until } = require('../../support/wait')
const { beat, codeOf, keys, manualClock, randomAccount, startTestApi, storeOrder, updateOrder } = require('./fixture')

const TTL_MS = 7 * 60_000
const FIELDS = `orders {
  id account clientId timestamp signer createdByAccount target destination purchaseInterrupted purchaseTxStarted
}`
const CREATE = `mutation (
  $domain: String!, $account: String, $signer: String, $createdByAccount: String, $target: String, $destination: String
) {
  createPendingOrder(
    domain: $domain, account: $account, signer: $signer, createdByAccount: $createdByAccount, target: $target,
    destination: $destination
  )
}`
const UPDATE = `mutation ($id: String!, $interrupted: Boolean, $txStarted: Boolean) {
  updatePendingOrderPurchaseStatus(id: $id, interrupted: $interrupted, txStarted: $txStarted)
}`
const DELETE = 'mutation ($id: String!) { deletePendingOrderById(id: $id) }'

describe.each(['SQLite', 'Postgres'])('on %s', (kind) => {
  const clock = manualClock()
  let db, pendingOrdersDb, api, replica

  const limits = { reservationsPerAccount: 3, reservationsPerClient: 60, rows: 4 }
  const start = () => startTestApi({ db, clock, limits, apiSettings: { pendingOrdersDb } })

  beforeAll(async () => {
    const fresh = await freshDatabase()
    db = fresh.db
    // On Postgres the replicas start together, in the squid's own database.
    pendingOrdersDb = kind === 'SQLite' ? join(tempFolder(), 'new-folder', 'pending.sqlite') : fresh.url
    await beat(db)
    ;[api, replica = api] = await Promise.all(kind === 'SQLite' ? [start()] : [start(), start()])
  })
  afterAll(() => Promise.all([api?.stop(), replica?.stop()]))
  // Every earlier test's reservations expire.
  beforeEach(() => clock.advance(TTL_MS))

  const reserve = (domain, rest = { account: randomAccount() }, client) =>
    api.mutate(CREATE, { domain, ...rest }, client)
  const byIds = async (...ids) =>
    (await replica.data(`query ($ids: [String!]!) { list: getPendingOrdersByIds(ids: $ids) { ${FIELDS} } }`, { ids }))
      .list.orders
  const tally = (answers) => answers.map((answer) => codeOf(answer) ?? 'made').reduce(count, {})
  const count = (counts, key) => ({ ...counts, [key]: (counts[key] ?? 0) + 1 })

  async function storedNames() {
    const stored = await openPendingDatabase(pendingOrdersDb)
    const rows = await stored.run(`SELECT id FROM ${stored.prefix}pending_order`, []).finally(stored.close)
    return rows.map(({ id }) => id)
  }

  test('the original seller’s example operations run unchanged, with classic tokens', async () => {
    const account = randomAccount()
    const classic = () => api.headers(keys.dapp, { classic: true })
    const created = await api.ask(
      'mutation CreatePendingOrder($domain: String!, $account: String!) { createPendingOrder(account: $account, domain: $domain) }',
      { domain: 'older.sub', account: encodeAddress(account, 2) },
      classic(),
    )
    expect(created.data).toEqual({ createPendingOrder: true })

    const orders = [
      { id: 'older.sub', account, clientId: keys.dapp.id, timestamp: new Date(clock.now()).toISOString() },
    ]
    const fields = '{ orders { id account clientId timestamp } }'
    const listByIds = `query GetPendingOrdersByIds($ids: [String!]!) { getPendingOrdersByIds(ids: $ids) ${fields} }`
    const listByAccount = `query GetPendingOrdersByAccount($account: String!) { getPendingOrdersByAccount(account: $account) ${fields} }`
    expect(await replica.data(listByIds, { ids: ['older.sub'] })).toEqual({ getPendingOrdersByIds: { orders } })
    expect(await replica.data(listByAccount, { account })).toEqual({ getPendingOrdersByAccount: { orders } })

    const remove = 'mutation DeletePendingOrderById($id: String!) { deletePendingOrderById(id: $id) }'
    expect((await api.ask(remove, { id: 'older.sub' }, classic())).data).toEqual({ deletePendingOrderById: true })
    expect(await byIds('older.sub')).toEqual([])
  })

  test('the newer form is found by each of its accounts, and by no other', async () => {
    const [createdByAccount, signer, target] = [randomAccount(), randomAccount(), randomAccount()]
    const upper = `0x${signer.slice(2).toUpperCase()}`
    await reserve('Newer.SUB', {
      createdByAccount,
      signer: upper,
      target: encodeAddress(target, 0),
      destination: 'SUB',
    })
    await reserve('untargeted.sub', { createdByAccount, target: '' })

    expect(await byIds('NEWER.sub', 'untargeted.sub', 'absent.sub', '\0')).toMatchObject([
      { id: 'newer.sub', account: createdByAccount, createdByAccount, signer, target, destination: 'SUB' },
      { id: 'untargeted.sub', signer: createdByAccount, target: null, destination: 'DOT' },
    ])
    const { a, b, c, d } = await replica.data(`{
      a: getPendingOrdersByCreatedByAccount(createdByAccount: "${createdByAccount}") { orders { id } }
      b: getPendingOrdersBySigner(signer: "${encodeAddress(signer)}") { orders { id } }
      c: getPendingOrdersByTarget(target: "${target}") { orders { id } }
      d: getPendingOrdersByAccount(account: "${signer}") { orders { id } }
    }`)
    const names = [a, b, c, d].map(({ orders }) => orders.map(({ id }) => id))
    expect(names).toEqual([['newer.sub', 'untargeted.sub'], ['newer.sub'], ['newer.sub'], []])
    const own = await replica.data(`{ e: getPendingOrdersBySigner(signer: "${createdByAccount}") { orders { id } } }`)
    expect(own.e.orders).toEqual([{ id: 'untargeted.sub' }])
    expect(await byIds()).toEqual([])
  })

  test('fifty who want one name at once get one success and 49 conflicts', async () => {
    const answers = await Promise.all(
      Array.from({ length: 50 }, (_, i) =>
        [api, replica][i % 2].mutate(
          CREATE,
          { domain: i % 3 ? 'Alice1.SUB' : 'alice1.sub', account: randomAccount() },
          i % 5 ? keys.dapp : keys.rival,
        ),
      ),
    )
    expect(tally(answers)).toEqual({ made: 1, CONFLICT: 49 })
    expect(await byIds('alice1.sub')).toHaveLength(1)
  })

  test('an update sets only the flags that it names', async () => {
    const flags = async () =>
      (await byIds('flags.sub')).map((each) => [each.purchaseInterrupted, each.purchaseTxStarted])
    await reserve('flags.sub')
    expect(await flags()).toEqual([[false, false]])
    await api.mutate(UPDATE, { id: 'Flags.sub', txStarted: true, interrupted: null })
    expect(await flags()).toEqual([[false, true]])
    await api.mutate('mutation { updatePendingOrderPurchaseStatusById(id: "flags.sub", interrupted: true) }')
    expect(await flags()).toEqual([[true, true]])
    await api.mutate(UPDATE, { id: 'flags.sub', txStarted: false })
    expect(await flags()).toEqual([[true, false]])
    expect(codeOf(await api.mutate(UPDATE, { id: 'absent.sub', txStarted: true }))).toBe('NOT_FOUND')
  })

  test('another client can neither update nor delete', async () => {
    await reserve('mine.sub')
    const before = await byIds('mine.sub')
    expect(codeOf(await api.mutate(UPDATE, { id: 'mine.sub', interrupted: true }, keys.rival))).toBe('FORBIDDEN')
    expect(codeOf(await api.mutate(DELETE, { id: 'mine.sub' }, keys.rival))).toBe('FORBIDDEN')
    expect(before).toHaveLength(1)
    expect(await byIds('mine.sub')).toEqual(before)
  })

  test('an expired reservation is gone at once, its name is free, and the sweeper deletes its row', async () => {
    await reserve('expiring.sub')
    await reserve('forgotten.sub')
    await api.mutate(UPDATE, { id: 'expiring.sub', txStarted: true })
    clock.advance(TTL_MS - 1)
    expect(codeOf(await reserve('expiring.sub'))).toBe('CONFLICT')
    clock.advance(1)
    expect(await byIds('expiring.sub')).toEqual([])
    expect(codeOf(await api.mutate(UPDATE, { id: 'expiring.sub', txStarted: true }))).toBe('NOT_FOUND')
    expect((await api.mutate(DELETE, { id: 'expiring.sub' }, keys.rival)).data.deletePendingOrderById).toBe(true)
    await reserve('expiring.sub', undefined, keys.rival)
    expect(await byIds('expiring.sub')).toMatchObject([{ clientId: keys.rival.id, purchaseTxStarted: false }])
    await until(async () => String(await storedNames()) === 'expiring.sub')
  })

  test('a sale or its signer’s later failure ends a reservation, and no other order does', async () => {
    const payer = randomAccount()
    const now = clock.now()
    const orders = {
      'sold.sub': { status: 'InBlock', time: now - 1000 },
      'failed.sub': { status: 'Failed', payer, time: now },
      'failed-earlier.sub': { status: 'Failed', payer, time: now - 1 },
      'failed-for-another.sub': { status: 'Failed', time: now },
      'undecided.sub': { payer, time: now },
      'held-long.sub': { opId: 'held-long', time: now - 10 * TTL_MS },
      'sold-last-year.sub': { status: 'Successful', time: now - 365 * 86_400_000 },
    }
    const names = Object.keys(orders)
    const open = async () => (await byIds(...names)).map(({ id }) => id)
    for (const domain of names) await reserve(domain, { account: randomAccount(), signer: payer })
    for (const domain of names.toReversed()) await storeOrder(db, { domain, ...orders[domain] })

    await until(async () => !(await open()).includes('sold.sub') && !(await open()).includes('failed.sub'))
    expect(await open()).toEqual(names.slice(2).sort())
    await updateOrder(db, 'held-long', { status: 'Successful' })
    await until(async () => !(await open()).includes('held-long.sub'))
    expect(await open()).toHaveLength(4)
  })

  test('a buyer whose order has just failed can reserve again', async () => {
    const account = randomAccount()
    await reserve('again.sub', { account })
    await storeOrder(db, { domain: 'again.sub', status: 'Failed', payer: account, time: clock.now() })
    clock.advance(1)
    await until(async () => (await reserve('again.sub', { account })).data.createPendingOrder)
    expect(codeOf(await reserve('again.sub'))).toBe('CONFLICT')
  })

  test('an account gets no more than its limit, even all at once', async () => {
    const account = randomAccount()
    const attempt = (i) => [api, replica][i % 2].mutate(CREATE, { domain: `greedy${i}.sub`, account })
    const answers = await Promise.all(Array.from({ length: 10 }, (_, i) => attempt(i)))
    expect(tally(answers)).toEqual({ made: 3, FORBIDDEN: 7 })
    expect(answers.find(codeOf).errors[0].message).toMatch(/An account may hold 3/)
    await api.mutate(DELETE, { id: `greedy${answers.findIndex((answer) => !codeOf(answer))}.sub` })
    expect(codeOf(await attempt(10))).toBeUndefined()
  })

  test('a client gets no more than its limit, and other clients are unaffected', async () => {
    const signer = randomAccount()
    const attempt = (i, client) => reserve(`busy${i}.sub`, { account: randomAccount(), signer }, client)
    const answers = await Promise.all(Array.from({ length: 58 }, (_, i) => attempt(i)))
    for (let i = 58; i < 62; i++) answers.push(await attempt(i))
    expect(tally(answers)).toEqual({ made: 60, FORBIDDEN: 2 })
    expect(answers[60].errors[0].message).toMatch(/A client may hold 60/)
    expect(codeOf(await attempt(62, keys.rival))).toBeUndefined()
    await api.mutate(DELETE, { id: 'busy0.sub' })
    expect(codeOf(await attempt(63))).toBeUndefined()

    const tooMany = await api.ask(`{ getPendingOrdersBySigner(signer: "${signer}") { orders { id } } }`)
    expect(tooMany.errors[0].message).toMatch(/More than 4 pending orders/)
  })

  test('a single-use token works once among the replicas, and a restart forgets neither it nor a reservation', async () => {
    const headers = api.headers()
    const attempt = (on, i) => on.ask(CREATE, { domain: `once${i}.sub`, account: randomAccount() }, headers)
    const answers = await Promise.all([api, replica, api, replica].map(attempt))
    expect(tally(answers)).toEqual({ made: 1, UNAUTHENTICATED: 3 })

    await api.stop()
    api = await start()
    if (kind === 'SQLite') replica = api
    expect((await attempt(api, 4)).errors[0].message).toMatch(/has been used/)
    expect(await byIds(...[0, 1, 2, 3, 4].map((i) => `once${i}.sub`))).toHaveLength(1)
  })

  if (kind === 'Postgres') {
    test('the squid’s migrations and tables are undisturbed', async () => {
      expect(await pendingMigrations(db)).toEqual([])
      expect(await migrate(db)).toEqual([])
      expect((await db.driver.createSchemaBuilder().log()).upQueries).toEqual([])
      expect(await db.query("SELECT name FROM migrations WHERE name LIKE 'Pending%'")).toEqual([])
      expect(await db.query('SELECT name FROM pending.migrations')).toHaveLength(1)
    })

    test('the replicas outlive the loss of their connections', async () => {
      await db.query(
        'SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()',
      )
      await until(async () => (await reserve(`after-${randomAccount().slice(2)}.sub`)).data.createPendingOrder)
    })
    return
  }

  test('the file is in WAL mode', () => {
    const file = new Sqlite(pendingOrdersDb, { readonly: true })
    expect(file.pragma('journal_mode', { simple: true })).toBe('wal')
    file.close()
  })

  test.each([
    ['domain', { domain: 'no-ending' }],
    ['domain', { domain: '\u212Aelvin.sub' }],
    ['account', { account: 'alice' }],
    ['account', { createdByAccount: randomAccount() }],
    ['createdByAccount', { account: undefined }],
    ['createdByAccount', { createdByAccount: '0x1234' }],
    ['signer', { signer: `${encodeAddress(randomAccount())}x` }],
    ['target', { target: ' alice ' }],
    ['destination', { destination: 'BTC' }],
  ])('a bad %s is named (%#)', async (argument, bad) => {
    const { errors } = await reserve('fine.sub', { account: randomAccount(), ...bad })
    expect(errors).toMatchObject([{ message: expect.stringContaining(`"${argument}"`) }])
    expect(errors[0].extensions).toEqual({ code: 'BAD_USER_INPUT', argument })
    expect(await byIds('fine.sub')).toEqual([])
  })

  test('a bad address in a query is named', async () => {
    const { errors } = await api.ask('{ getPendingOrdersByTarget(target: "") { orders { id } } }')
    expect(errors[0].extensions).toEqual({ code: 'BAD_USER_INPUT', argument: 'target' })
  })

  test('while the service is not operational a name can be released but not reserved', async () => {
    await reserve('before.sub')
    await beat(db, [{ code: 'Paused', message: 'The seller is paused.' }])
    await until(async () => !(await api.data('{ c: sellerConfigInfo { on: isServiceOperational } }')).c.on)
    const refused = await reserve('during.sub')
    expect(codeOf(refused)).toBe('SERVICE_UNAVAILABLE')
    expect(refused.errors[0].message).toContain('The seller is paused.')
    await api.mutate(DELETE, { id: 'before.sub' })
    expect(await byIds('before.sub', 'during.sub')).toEqual([])
  })
})

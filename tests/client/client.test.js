const { readFileSync } = require('node:fs')
const { join } = require('node:path')
const { buildSchema, parse, validate } = require('graphql')
const { createSellerClient, purchaseRemark } = require('../../lib/client')
const { systemClock } = require('../../lib/support/clock')
const { freePort } = require('../../lib/support/ports')
const fixture = require('../api/graphql/fixture')
const { freshDatabase } = require('../support/database')
const { until } = require('../support/wait')

const { beat, keys, onHost, randomAccount, startTestApi, storeOrder, storeUnclaimed, updateOrder } = fixture
const NEVER_MS = 3_600_000

let db, api, seller, start

beforeAll(async () => {
  ;({ db } = await freshDatabase())
  await beat(db)
  const settings = { gqlPort: await freePort() }
  start = () => startTestApi({ db, settings, clock: systemClock, apiSettings: { tokenTtlMs: 600_000 } })
  api = await start()
  seller = createSellerClient({ url: api.url })
})
afterAll(() => api?.stop())

/** Follows, collecting what is reported. */
function follow(sent, options) {
  const [steps, changes] = [[], []]
  const onStep = ({ name }) => steps.push(name)
  return {
    steps,
    changes,
    ending: seller.follow(sent, { onStep, onChange: (order) => changes.push(order), ...options }),
  }
}

describe('following', () => {
  test('a subscription drives it without polling, through a restart of the seller', async () => {
    const { steps, ending } = follow({ opId: 'restart' }, { pollMs: NEVER_MS })
    await storeOrder(db, { opId: 'restart', domain: 'restart.sub' })
    await until(() => steps.includes('paid'))
    await db.query("UPDATE payment SET finalized_at = now() WHERE op_id = 'restart'")
    await until(() => steps.includes('finalized'))

    await api.stop()
    await db.query(`UPDATE payment SET validated_at_block = 7, decided_at_block = 9, decided_at_time = '2030-01-01Z'
                     WHERE op_id = 'restart'`)
    await updateOrder(db, 'restart', { status: 'Successful' })
    api = await start()

    const { outcome, order } = await ending
    expect(outcome).toBe('delivered')
    expect(steps).toEqual(['paid', 'finalized', 'validated', 'delivered', 'confirmed'])
    expect(order.steps[3]).toEqual({ name: 'delivered', chain: 'host', block: 9, time: '2030-01-01T00:00:00.000Z' })
  })

  test('polling drives it where no WebSocket gets through', async () => {
    workerGlobal.WebSocket = class extends require('ws') {
      constructor(url, protocol) {
        super(url.replace('/graphql', '/blocked'), protocol)
      }
    }
    try {
      const opId = await storeOrder(db, { domain: 'polled.sub' })
      const { steps, ending } = follow({ opId }, { pollMs: 20 })
      await until(() => steps.length)
      await updateOrder(db, opId, { status: 'Failed', refundStatus: 'Fulfilled' })
      expect((await ending).outcome).toBe('refunded')
      expect(steps).toEqual(['paid', 'finalized', 'rejected', 'refunded'])
    } finally {
      delete workerGlobal.WebSocket
    }
  })

  test('it waits through a stalled host, and ends when the refund is held', async () => {
    const opId = await storeOrder(db, { domain: 'held.sub' })
    await updateOrder(db, opId, { holdReason: 'HostStalled' })
    const { changes, ending } = follow({ opId }, { pollMs: 20 })
    await until(() => changes.length)
    await updateOrder(db, opId, { status: 'Failed', refundStatus: 'Waiting', holdReason: 'RefundTooLarge' })
    expect(await ending).toMatchObject({ outcome: 'held', order: { holdReason: 'RefundTooLarge' } })
    expect(changes.map(({ holdReason }) => holdReason)).toEqual(['HostStalled', 'RefundTooLarge'])
  })

  test.each([
    ['NotPermitted', 'Processing', 'None'],
    ['AssetFrozen', 'Failed', 'Waiting'],
    ['ReceiverNotReady', 'Failed', 'Waiting'],
  ])('it does not wait for ever at %s', async (holdReason, status, refundStatus) => {
    const opId = await storeOrder(db, { domain: 'held.sub', status })
    await updateOrder(db, opId, { holdReason, refundStatus })
    const ending = await seller.follow({ opId }, { signal: AbortSignal.timeout(20_000) })
    expect(ending).toMatchObject({ outcome: 'held', order: { holdReason } })
  })

  test('a repeated opId is unclaimed, and the earlier order is not taken for it', async () => {
    const opId = await storeOrder(db, { domain: 'earlier.sub', status: 'Successful' })
    const extrinsicHash = randomAccount()
    const { steps, ending } = follow({ opId, extrinsicHash }, { pollMs: 20 })
    const id = await storeUnclaimed(db, { reason: 'DuplicateOpId', extrinsicHash })
    expect(await ending).toEqual({
      outcome: 'unclaimed',
      payment: { id, reason: 'DuplicateOpId', refundStatus: 'None' },
    })
    expect(steps).toEqual([])
  })

  test('without a hash, an unclaimed payment is found by its remark', async () => {
    await storeUnclaimed(db, { reason: 'InvalidRemark', remark: 'other::0.1::1::DMN_REG::astray::x::y.sub::DOT' })
    expect(await seller.follow({ opId: 'astray' })).toMatchObject({ payment: { reason: 'InvalidRemark' } })
  })

  test('a payment that never comes is unseen, but not while the seller cannot be asked', async () => {
    expect(await seller.follow({ opId: 'never' }, { unseenMs: 0 })).toEqual({ outcome: 'unseen' })

    const stop = new AbortController()
    const asked = jest.spyOn(workerGlobal, 'fetch')
    const dead = await fixture.deadServer()
    const down = createSellerClient({ url: `http://${dead.address}/graphql` })
    const ending = down.follow({ opId: 'never' }, { unseenMs: 0, pollMs: 10, signal: stop.signal })
    await until(() => asked.mock.calls.length > 2)
    asked.mockRestore()
    stop.abort(new Error('The page was closed'))
    await expect(ending).rejects.toThrow('The page was closed')
    await expect(down.config()).rejects.toMatchObject({ code: 'UNREACHABLE' })
    dead.close()
  })
})

test('orders are found by opId, by name, and by the address that paid or received', async () => {
  const [payer, target] = [randomAccount(), randomAccount()]
  await storeOrder(db, { opId: 'gift', domain: 'found.sub', payer, target, time: 1000 })
  await storeOrder(db, { opId: 'own', energy: 5n, payer, target: payer, time: 2000 })
  await storeOrder(db, { opId: 'received', domain: 'found.sub', target: payer, time: 3000 })
  const ids = async (...query) => (await seller.findOrders(...query)).map(({ id }) => id)

  expect(await seller.findOrders({ opId: 'own' })).toMatchObject([
    { product: 'energy', energy: 5n, domain: null, paid: 100n, payer: onHost(payer), target: onHost(payer) },
  ])
  expect(await ids({ domain: 'Found.SUB' })).toEqual(['received', 'gift'])
  expect(await ids({ address: payer })).toEqual(['received', 'own', 'gift'])
  expect(await ids({ address: payer }, { limit: 1, offset: 1 })).toEqual(['own'])
  expect(await ids({ address: onHost(target) })).toEqual(['gift'])
  await expect(seller.findOrders({ address: 'alice' })).rejects.toMatchObject({ code: 'BAD_USER_INPUT' })
})

test('orders in blocks that share a timestamp are in chain order, whatever their opIds', async () => {
  const payer = randomAccount()
  const oldestFirst = ['tie-b', 'tie-d', 'tie-a', 'tie-c']
  for (const opId of oldestFirst) await storeOrder(db, { opId, domain: 'tied.sub', payer, time: 24_000 })
  const newestFirst = oldestFirst.toReversed()
  // An update moves a row, so the table's own order is no longer the chain's.
  await updateOrder(db, 'tie-b', { status: 'Failed' })
  const ids = (orders) => orders.map(({ id }) => id)

  expect(ids(await seller.findOrders({ domain: 'tied.sub' }))).toEqual(newestFirst)
  expect(ids(await seller.findOrders({ address: payer }))).toEqual(newestFirst)
  expect(ids(await seller.findOrders({ address: payer }, { limit: 2, offset: 1 }))).toEqual(newestFirst.slice(1, 3))

  const where = 'where: { id_startsWith: "tie-" }'
  const found = await api.data(
    `query ($by: [DomainRegistrationOrderOrderByInput!]) {
      newest: orders(${where}, orderBy: createdAtTime_DESC) { id }
      oldest: domainRegistrationOrders(${where}, orderBy: $by) { id }
      unordered: orders(${where}) { id }
      chosen: orders(${where}, orderBy: [createdAtTime_DESC, id_ASC]) { id }
      page: ordersConnection(${where}, orderBy: updatedAtTime_DESC) { edges { node { id } } }
      domainById(id: "tied.sub") { nested: domainRegistrationOrders(orderBy: createdAtTime_DESC) { id } }
      payments(where: { opId_startsWith: "tie-" }, orderBy: paidAt_DESC) { id: opId }
    }`,
    { by: ['createdAtTime_ASC'] },
  )
  const newest = [found.newest, found.page.edges.map(({ node }) => node), found.domainById.nested, found.payments]
  expect(newest.map(ids)).toEqual(Array(4).fill(newestFirst))
  expect([found.oldest, found.unordered].map(ids)).toEqual([oldestFirst, oldestFirst])
  expect(ids(found.chosen)).toEqual(oldestFirst.toSorted())
})

test('a pasted opId, name or address finds its order, and so does a name without its ending', async () => {
  const payer = randomAccount()
  await storeOrder(db, { opId: 'pasted', domain: 'my-name1.sub', payer })
  await storeOrder(db, { domain: 'my-name12.sub' })
  const filters = [
    { opId: ' pasted\n' },
    { domain: ' my-name1.sub ' },
    { domain: 'My-Name1' },
    { address: ` ${payer}\t` },
  ]
  for (const filter of filters) expect(await seller.findOrders(filter)).toMatchObject([{ id: 'pasted' }])
})

test('white space around a name or an account reaches neither a remark nor a reservation', async () => {
  const [config, account] = [await seller.config(), randomAccount()]
  const [domain, pasted] = [' padded.sub\n', `\u00a0${onHost(account)} `]
  expect(purchaseRemark(config, { domain, target: pasted }).remark).toContain(`::${onHost(account)}::padded.sub::`)

  const server = createSellerClient({ url: api.url, apiClientMnemonic: keys.dapp.mnemonic })
  await server.reserve({ domain, account: pasted, signer: pasted, target: ' ' })
  await server.updateReservation(domain, { txStarted: true })
  const reservation = { id: 'padded.sub', signer: account, target: null, purchaseTxStarted: true }
  expect(await seller.reservations([domain])).toMatchObject([reservation])
  const bySigner = 'query ($pasted: String!) { found: getPendingOrdersBySigner(signer: $pasted) { orders { id } } }'
  expect((await api.data(bySigner, { pasted })).found.orders).toEqual([{ id: 'padded.sub' }])
  await server.release(domain)
  expect(await seller.reservations(['padded.sub'])).toEqual([])
  await expect(server.reserve({ domain: 'padded', account })).rejects.toThrow(/has no ending/)
})

test('a name is reserved, flagged and released, given a mnemonic', async () => {
  const wanted = { domain: 'Reserved.sub', account: randomAccount() }
  await expect(seller.reserve(wanted)).rejects.toMatchObject({ code: 'UNAUTHENTICATED' })

  const server = createSellerClient({ url: api.url, apiClientMnemonic: keys.dapp.mnemonic })
  await server.reserve(wanted)
  await expect(server.reserve(wanted)).rejects.toMatchObject({ name: 'SellerError', code: 'CONFLICT' })
  await server.updateReservation(wanted.domain, { txStarted: true })
  expect(await seller.reservations([wanted.domain])).toMatchObject([
    { id: 'reserved.sub', signer: wanted.account, clientId: keys.dapp.id, purchaseTxStarted: true },
  ])
  await server.release(wanted.domain)
  expect(await seller.reservations([wanted.domain])).toEqual([])
})

test('a mnemonic may have stray white space, and a wrong one is a SellerError', async () => {
  const release = (apiClientMnemonic) => createSellerClient({ url: api.url, apiClientMnemonic }).release('any-name.sub')
  await expect(release(` ${keys.dapp.mnemonic.replace(' ', '  ')}\r\n`)).resolves.toBeUndefined()
  await expect(release('not a mnemonic')).rejects.toMatchObject({ name: 'SellerError', code: 'BAD_USER_INPUT' })
})

test.each([
  { opId: '' },
  { opId: 'a::b' },
  { opId: 'ends-in:' },
  { opId: 'é' },
  { domain: 'a::b.sub' },
  { domain: 'a'.repeat(1024) },
  { target: 'alice' },
])('a remark that the seller would not read is never built (%#)', async (bad) => {
  const config = await seller.config()
  const wanted = { domain: 'fine-name.sub', target: randomAccount(), opId: 'fine' }
  expect(purchaseRemark(config, wanted).remark).toContain('::fine::')
  expect(() => purchaseRemark(config, { ...wanted, ...bad })).toThrow(
    expect.objectContaining({ code: 'BAD_USER_INPUT' }),
  )
})

test('the docs’ operations are valid, and the guide shows the example that is run', () => {
  const read = (file) => readFileSync(join(__dirname, '..', '..', 'docs', file), 'utf8')
  const schema = buildSchema(read('schema.graphql'))
  const operations = [...read('api.md').matchAll(/```graphql\n([^`]+)```/g)].map(([, text]) => parse(text))
  expect(operations.length).toBeGreaterThan(0)
  expect(operations.flatMap((operation) => validate(schema, operation))).toEqual([])
  expect(read('dapps.md')).toContain(read('examples/buy-name.js').replace('seller-squid/client', 'seller-squid-client'))
})

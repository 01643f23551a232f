const { encodeDerivedAddress } = require('@polkadot/util-crypto')
const { marked } = require('../../lib/invoices/actions')
const { createInvoiceStore, openStoreDatabase } = require('../../lib/invoices/store')
const { writeTill } = require('../../lib/invoices/store/till')
const { formatAccount } = require('../../lib/support/account')
const { freshDatabase } = require('../support/database')
const { DOT, invoice, judged, paid, PAYER, sent, usdt } = require('./staged')

const TILL = { payer: PAYER, ownAccounts: [], genesisHash: '0x01', ss58Prefix: 0, tokens: [DOT], height: 8 }
const { amount, currency, tolerance, methods } = invoice().terms
const DRAFT = { price: { amount, currency, tolerance, methods, lifetimeMs: 3_600_000 }, metadata: {}, checkout: {} }

let db, url, now
const clock = { now: () => now }
const open = (options) => createInvoiceStore({ db, perSecond: 2, clock, sleep: async (ms) => (now += ms), ...options })
const make = (store, count) => Promise.all(Array.from({ length: count }, () => store.create(DRAFT)))
const addressesOf = (invoices) => invoices.map(({ address }) => address)
const lose = () => db.query('TRUNCATE invoices.invoice CASCADE; UPDATE invoices.counter SET seq = 0')

beforeAll(async () => {
  ;({ url } = await freshDatabase({ migrated: false }))
  const opened = await Promise.all([openStoreDatabase({ url }), openStoreDatabase({ url })])
  await opened.pop().destroy()
  ;[db] = opened
})
afterAll(() => db.destroy())
beforeEach(async () => {
  now = invoice().terms.createdAt
  await lose()
  await writeTill(db, TILL)
})

test('an address is the payer’s derivative for the day, the slot and a counter', async () => {
  const [, { path, address }] = await make(open(), 2)
  expect(path).toEqual([20_454, 301, 1])
  expect(formatAccount(address)).toBe(path.reduce((who, index) => encodeDerivedAddress(who, index), PAYER))
})

test('twins never give out one address, and no slot has more than its share', async () => {
  const made = (await Promise.all([make(open(), 7), make(open(), 7)])).flat()
  expect(new Set(addressesOf(made)).size).toBe(14)
  expect(Math.max(...made.map(({ path }) => path[2]))).toBe(3)
})

test('a store that is lost in the very slot of its last invoice gives out no address again', async () => {
  const running = open()
  const made = await make(running, 1)
  await lose()
  made.push(...(await make(running, 1)))
  await lose()
  made.push(...(await make(open(), 2)))
  expect(new Set(addressesOf(made)).size).toBe(4)
})

test('a clock that is set back reuses no address', async () => {
  const [store, start] = [open(), now]
  const made = await make(store, 6)
  now = start
  expect(new Set(addressesOf([...made, ...(await make(store, 6))])).size).toBe(12)
})

test('more requests than twenty seconds can serve are refused, and store nothing', async () => {
  const store = open({ perSecond: 1 })
  const results = await Promise.allSettled(Array.from({ length: 22 }, () => store.create(DRAFT)))
  expect(results.flatMap(({ reason }) => reason?.code ?? [])).toEqual(['Busy', 'Busy'])
  expect(await store.select('true')).toHaveLength(20)
})

test('requests that share a commit are answered singly, and keep their order', async () => {
  const store = open({ perSecond: 50 })
  const withKey = (key, requestHash) => store.create({ ...DRAFT, idempotency: { key, requestHash } })
  const unpayable = () => store.create({ ...DRAFT, price: { ...DRAFT.price, methods: [] } })
  const requests = [
    store.create(DRAFT),
    withKey('k', 'a'),
    unpayable(),
    withKey('j', 'a'),
    withKey('k', 'a'),
    withKey('k', 'b'),
  ]
  const answers = (await Promise.allSettled(requests)).map(({ value, reason }) => value?.id ?? reason.code)
  const [first, second, third, ...others] = (await store.select('true ORDER BY seq')).map(({ id }) => id)
  expect([answers, others]).toEqual([[first, second, 'NoMethod', third, second, 'KeyReused'], []])
  expect(await db.query('SELECT seq FROM invoices.counter')).toEqual([{ seq: '3' }])
})

test('an idempotency key makes one invoice, even across twins, and is refused for another request', async () => {
  const withKey = (requestHash) => open().create({ ...DRAFT, idempotency: { key: 'k', requestHash } })
  const [first, second] = await Promise.all([withKey('a'), withKey('a')])
  expect(second.id).toBe(first.id)
  await expect(withKey('b')).rejects.toMatchObject({ code: 'KeyReused' })
})

test('an invoice comes back as it was stored, and a shop’s fields are not taken for ours', async () => {
  const store = open()
  const { id } = await store.create({ ...DRAFT, metadata: { planck: 'x', over: '1', orderId: "'; --" } })
  const huge = { planck: 2n ** 127n + 1n }
  const changed = await store.change(id, (each) => judged(each, 30, paid(20, huge), sent(25, 'sale', usdt(1))))
  expect(await store.select('order_id = $1', ["'; --"])).toEqual([changed])
  expect(changed.payments[0].amount).toEqual(huge)
  expect(await store.get('\0')).toBeUndefined()
})

test('of two marks at once one wins, and a change whose observer fails is not stored', async () => {
  const { id } = await open().create(DRAFT)
  const mark = (store, status) => store.change(id, (each) => marked(each, status))
  const results = await Promise.allSettled([mark(open(), 'Invalid'), mark(open(), 'Invalid')])
  expect(results.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected'])
  await expect(mark(open({ observers: [() => Promise.reject(new Error('no'))] }), 'Settled')).rejects.toThrow('no')
  expect((await open().get(id)).status).toBe('Invalid')
})

test('the watch list goes on from its cursor, and begins again when the store has gone back in time', async () => {
  const store = open()
  const made = addressesOf(await make(store, 3))
  const read = async (cursor) => {
    const page = await store.watchList.read(cursor, 2)
    return { cursor: page.cursor, seen: [addressesOf(page.watched), page.restarted] }
  }
  const first = await read(undefined)
  const second = await read(first.cursor)
  const third = await read(second.cursor)
  expect([first.seen, second.seen, third.seen]).toEqual([[made.slice(0, 2), true], [[made[2]], false], [[], false]]) // prettier-ignore
  await lose()
  const others = addressesOf(await make(store, 4))
  expect((await read(third.cursor)).seen).toEqual([others.slice(0, 2), true])
})

test('a store refuses another chain, and a twin that is behind does not lower its height', async () => {
  await expect(writeTill(db, { ...TILL, genesisHash: '0x02' })).rejects.toThrow('another chain')
  await writeTill(db, { ...TILL, height: 1 })
  expect(await open().till()).toMatchObject(TILL)
})

test('a store that a later version has used is refused', async () => {
  await db.query('UPDATE invoices.version SET version = version + 1')
  await expect(openStoreDatabase({ url })).rejects.toThrow('Upgrade')
})

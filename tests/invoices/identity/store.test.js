const { once } = require('node:events')
const { existsSync } = require('node:fs')
const { join } = require('node:path')
const { cryptoWaitReady } = require('@polkadot/util-crypto')
const express = require('express')
const invoiceCommand = require('../../../lib/cli/invoice')
const { createInvoicing } = require('../../../lib/service/invoicing')
const { openStore: openForRecovery } = require('../../../lib/cli/recover-setup')
const { createStoreAccess } = require('../../../lib/service/store')
const { loadConfig } = require('../../../lib/config')
const { withPayers } = require('../../../lib/db/known-payers')
const {
  addPayerKeys,
  IDENTITY_TABLES,
  noteHome,
  readClaim,
  readKnownPayers,
} = require('../../../lib/invoices/store/identity')
const { storeVersion } = require('../../../lib/invoices/store/migrations')
const { writeTill } = require('../../../lib/invoices/store/till')
const { backUp } = require('../../../lib/invoices/store/backup/backup')
const { restore } = require('../../../lib/invoices/store/backup/restore')
const { devAccount } = require('../../../lib/sandbox')
const { silentLog } = require('../../../lib/support/log')
const { createShutdown } = require('../../../lib/support/shutdown')
const { makeInvoice, newFile, openStore, quickly, TILL } = require('../backup/stores')
const { freshDatabase } = require('../../support/database')
const { tempFolder } = require('../../support/folders')
const { MERCHANT_KEY } = require('../../support/invoices')
const { accountNamed } = require('../../support/shop')

const [FIRST, SECOND, THIRD, TREASURY, COLD] = ['first', 'second', 'third', 'treasury', 'cold'].map(accountNamed)

beforeAll(cryptoWaitReady)

const hold = ({ db }, payer = TILL.payer) =>
  db.query(`INSERT INTO invoices.claim (standing, payer, closes_at) VALUES ('held', $1, 1e15)`, [payer])

/** What a command is given, in an empty folder. */
async function inContext(settings, work) {
  const env = {
    SELLER_CHAIN: 'asset-hub-polkadot',
    SELLER_START_BLOCK: '1',
    SELLER_TREASURY: TREASURY,
    HOST_CHAIN: 'off',
    MERCHANT_KEYS: MERCHANT_KEY,
    RATES: 'DOT/USD:4',
    PUBLIC_URL: 'https://shop.example',
    DATA_DIR: join(tempFolder(), 'data'),
    ...settings,
  }
  const [config, shutdown] = [loadConfig({ env, envFile: false }), createShutdown(() => {})]
  const parts = { log: silentLog, shutdown }
  const { open } = createStoreAccess({ settings: config.invoices(), storage: config.storage(), ...parts })
  const context = { ...parts, config, settings: config.settings, invoices: ({ make } = {}) => open(make), print() {} }
  return work(context, env).finally(shutdown.run)
}

describe('a store from before claims', () => {
  async function upgrade({ db }) {
    await db.query(`DROP TABLE invoices.claim, invoices.payer_key, invoices.home; ${IDENTITY_TABLES}`)
    return [(await readClaim(db)).standing, (await readKnownPayers(db)).payers.sort()]
  }

  test('learns its keys from its invoices and its till', async () => {
    const store = await openStore()
    await writeTill(store.db, { ...TILL, payer: FIRST })
    await makeInvoice(store)
    await writeTill(store.db, { ...TILL, payer: THIRD, ownAccounts: [TREASURY, THIRD, SECOND, COLD] })
    expect(await upgrade(store)).toEqual(['inherited', [FIRST, SECOND, THIRD].sort()])
  })

  test('is taken for a new one if it has no invoice', async () => {
    const store = await openStore()
    expect(await upgrade(store)).toEqual(['new', [TILL.payer]])
    await expect(makeInvoice(store)).rejects.toThrow('is claiming the payer key')
  })
})

describe('a restore', () => {
  async function backedUp() {
    const [store, file] = [await openStore(), newFile()]
    await hold(store)
    await addPayerKeys(store.db, { [FIRST]: null })
    await makeInvoice(store)
    await backUp(store.db, file)
    return { store, file, claim: await readClaim(store.db) }
  }

  test('over the store that has the key forgets no later key, and goes on selling', async () => {
    const { store, file, claim } = await backedUp()
    await addPayerKeys(store.db, { [FIRST]: 70, [SECOND]: null })
    await restore(store.db, file, { ...quickly, discard: true })
    const { payers, retiredAt } = await readKnownPayers(store.db)
    expect([payers.sort(), retiredAt]).toEqual([[FIRST, SECOND].sort(), { [FIRST]: 70 }])
    expect(await readClaim(store.db)).toEqual(claim)
    await makeInvoice(store)
  })

  test('elsewhere does not pass for the original, which may be running', async () => {
    const { file, claim } = await backedUp()
    const other = await openStore(null)
    await restore(other.db, file, quickly)
    expect((await readClaim(other.db)).id).not.toBe(claim.id)
    expect((await readKnownPayers(other.db)).payers).toEqual([FIRST])
    await expect(makeInvoice(other)).rejects.toThrow('is claiming the payer key')
  })
})

test('nor does a copy of its folder', async () => {
  const store = await openStore()
  await noteHome(store.db, '/srv/shop')
  await hold(store)
  const { id } = await readClaim(store.db)
  await noteHome(store.db, '/srv/shop')
  await makeInvoice(store)
  await noteHome(store.db, '/srv/copy')
  await expect(makeInvoice(store)).rejects.toThrow('is claiming the payer key')
  expect(await readClaim(store.db)).toMatchObject({ standing: 'takingOver', id: expect.not.stringMatching(id) })
})

test('a key stays retired when the settings forget it, unless they name another block', () => {
  const known = { payers: [FIRST, SECOND, THIRD], retiredAt: { [FIRST]: 10, [SECOND]: 20, [THIRD]: 30 } }
  const settings = { invoices: {}, seller: { previousPayers: [SECOND], retiredAt: { [SECOND]: 25 } } }
  expect(withPayers(settings, known, THIRD).seller).toEqual({
    previousPayers: [SECOND, FIRST],
    retiredAt: { [FIRST]: 10, [SECOND]: 25 },
  })
})

describe('a command that is pointed at no store', () => {
  test('makes none in the folder', () =>
    inContext({}, async (context, { DATA_DIR }) => {
      await expect(openForRecovery(context)).rejects.toThrow(/There is no invoice store in [^]*--ignore-store/)
      expect(existsSync(DATA_DIR)).toBe(false)
    }))

  test('makes none in the database, and `recover` does not believe an unused one', async () => {
    const { url, db } = await freshDatabase({ migrated: false })
    await inContext({ INVOICES_DB: url }, (context) => expect(context.invoices()).rejects.toThrow('no invoice store'))
    expect(await storeVersion(db)).toBe(0)
    await inContext({ INVOICES_DB: url }, async (context) => {
      await context.invoices({ make: true })
      await expect(openForRecovery(context)).rejects.toThrow(/never been in use[^]*--ignore-store/)
    })
  })
})

describe('before the processor has the new key', () => {
  const [OLD, NEW] = ['//Alice//payer', '//Alice//next']
  let store
  beforeAll(async () => {
    store = await openStore({ ...TILL, payer: devAccount(OLD).id })
  })

  async function post(context) {
    const { handle } = await createInvoicing(
      { ...context, connectInvoices: async () => store },
      context.settings().invoices,
    )
    const server = express().use(handle).listen(0, '127.0.0.1')
    await once(server, 'listening')
    const response = await fetch(`http://127.0.0.1:${server.address().port}/api/v1/stores/shop/invoices`, {
      method: 'POST',
      headers: { authorization: `token ${MERCHANT_KEY}`, 'content-type': 'application/json', connection: 'close' },
      body: '{"amount":"10","currency":"DOT"}',
    }).finally(() => server.close())
    if (!response.ok) throw new Error(`${response.status} ${(await response.json()).message}`)
  }
  const command = (context) => invoiceCommand.run({ ...context, invoices: async () => store }, ['10', 'DOT'], {})

  describe.each([
    ['the API', post],
    ['the command', command],
  ])('%s', (_name, make) => {
    test('makes no invoice if it has the new key', () =>
      expect(inContext({ SELLER_PAYER_SURI: NEW }, make)).rejects.toThrow('key has been changed'))

    test('makes none if that is the only signing key that a seller of names has given it', () => {
      const hosted = { HOST_CHAIN: 'subsocial', REMARK_PROT_NAME: 'shop', PRICE_FACTOR: '0.01' }
      return expect(inContext({ ...hosted, SELLER_PAYER_SURI: NEW }, make)).rejects.toThrow('key has been changed')
    })

    test('makes none if it has no key, and lists the old one', () =>
      expect(inContext({ SELLER_PREVIOUS_PAYERS: devAccount(OLD).id }, make)).rejects.toThrow('key has been changed'))

    test('makes one if it has the old key', () => inContext({ SELLER_PAYER_SURI: OLD }, make))
  })
})

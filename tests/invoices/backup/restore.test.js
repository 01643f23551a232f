const { readdirSync, writeFileSync } = require('node:fs')
const { join } = require('node:path')
const { approved, declined, marked, withRefund, withRefundAddress } = require('../../../lib/invoices/actions')
const { BUYER, COMMAND, readDecisions } = require('../../../lib/invoices/decisions/log')
const { fromDecimal, ONE } = require('../../../lib/invoices/fraction')
const { judge } = require('../../../lib/invoices/judge')
const { starknetAccountsOf, withRepayment } = require('../../../lib/invoices/starknet/books')
const { followStarknet } = require('../../../lib/invoices/starknet/follow')
const { assignTransfer, selectTransfers, unassignTransfer } = require('../../../lib/invoices/starknet/transfers')
const { priceOf } = require('../../../lib/invoices/terms')
const { createWebhook, deleteWebhook, listWebhooks, updateWebhook } = require('../../../lib/invoices/webhooks')
const { backUp } = require('../../../lib/invoices/store/backup/backup')
const { restore } = require('../../../lib/invoices/store/backup/restore')
const { silentLog } = require('../../../lib/support/log')
const { stagedStarknet, USDC } = require('../starknet/staged')
const { tempFolder } = require('../../support/folders')
const { accountNamed } = require('../../support/shop')
const { backupsOf, clock, makeInvoice, newFile, openStore, quickly, TILL } = require('./stores')

const [WRONG, RIGHT] = ['wrong', 'right'].map(accountNamed)
const [ONE_DOT, SOME] = [{ planck: 10n ** 10n }, { planck: 10n ** 9n }]
const [FIRST, SECOND] = ['1', '2'].map((digit) => digit.repeat(16))

/** What the processor does when it has read the invoice's price at its address. */
function settle(store, { id }) {
  const deposit = { id: '0000000010-1', height: 10, time: clock.now(), amount: ONE_DOT, from: RIGHT }
  const view = { height: 12, top: 12, time: clock.now() }
  return store.change(id, (invoice) => judge(invoice, { deposits: [deposit], outflows: [] }, view))
}

const ask = (ref) => (invoice) => withRefund(invoice, SOME, { ref, now: 1 })
const approve = (ref) => (invoice) => approved(invoice, [ref], 2)
const address = (to) => (invoice) => withRefundAddress(invoice, to, 'operator', TILL)
const invalid = (invoice) => marked(invoice, 'Invalid')

async function backUpNow(store) {
  const file = newFile()
  await backUp(store.db, file)
  return file
}

/** A store and its backup, after which people change their minds. With no `by`, nothing is logged, as in 0.2.0. */
async function reconsidered(by) {
  const store = await openStore()
  const hook = (name) => createWebhook(store.db, { url: `http://127.0.0.1:1/${name}` }, clock.now(), by)
  const [moved, deleted] = [await hook('old'), await hook('deleted')]
  const [open, sold] = [await makeInvoice(store), await settle(store, await makeInvoice(store))]
  await store.change(open.id, address(WRONG), by)
  await store.change(sold.id, (invoice) => ask(SECOND)(ask(FIRST)(invoice)), by)
  const dir = tempFolder()
  const round = backupsOf(store, dir)
  await round()
  const file = await backUpNow(store)

  await store.change(open.id, invalid, by)
  await store.change(open.id, address(RIGHT), by)
  await store.change(sold.id, (invoice) => approve(SECOND)(declined(invoice, [FIRST])), by)
  await updateWebhook(store.db, moved.id, { url: 'http://127.0.0.1:1/new' }, clock.now(), by)
  await deleteWebhook(store.db, deleted.id, by)
  await round()

  /** What has become of all that in a store. */
  async function outcome(where) {
    const [{ status, refundAddress }, { refunds }] = [await where.get(open.id), await where.get(sold.id)]
    const hooks = (await listWebhooks(where.db)).map(({ url }) => url.split('/').at(-1)).sort()
    return { status, refundAddress, refunds: refunds.map(({ ref, approvedAt }) => [ref, approvedAt]), hooks }
  }
  return { store, file, dir, open, sold, outcome }
}

const DECIDED = { status: 'Invalid', refundAddress: RIGHT, refunds: [[SECOND, 2]], hooks: ['new'] }
const TO_APPROVE_AGAIN = { ...DECIDED, refunds: [[SECOND, undefined]] }
const UNDONE = {
  status: 'New',
  refundAddress: WRONG,
  refunds: [FIRST, SECOND].map((ref) => [ref, undefined]),
  hooks: ['deleted', 'old'],
}

test.each([
  ['with a log', COMMAND],
  ['from before there was a log', undefined],
])('a restore undoes no decision of the newer store, %s', async (_name, by) => {
  const { store, file, open, outcome } = await reconsidered(by)
  const log = await readDecisions(store.db, [open.id])
  expect(await restore(store.db, file, quickly)).toMatchObject({ outdated: 0, decisions: by ? 6 : 0 })
  expect(await outcome(store)).toEqual(DECIDED)
  expect(await readDecisions(store.db, [open.id])).toEqual(log)
})

test('only --discard undoes decisions, and the newer backup brings them back', async () => {
  const { store, file, dir, outcome } = await reconsidered(COMMAND)
  const newer = await backUpNow(store)
  await restore(store.db, file, { ...quickly, backupDir: dir, discard: true })
  expect(await outcome(store)).toEqual(UNDONE)
  await restore(store.db, file, { ...quickly, backupDir: dir })
  expect(await outcome(store)).toEqual(UNDONE)
  await restore(store.db, newer, quickly)
  expect(await outcome(store)).toEqual(TO_APPROVE_AGAIN)
})

test('a store that was restored from too old a backup learns a newer one’s marks from before there was a log', async () => {
  const { store, file, open } = await reconsidered(undefined)
  const newer = await backUpNow(store)
  await restore(store.db, file, { ...quickly, discard: true })
  await restore(store.db, newer, quickly)
  expect((await store.get(open.id)).status).toBe('Invalid')
})

test('after a lost disk the log in BACKUP_DIR is merged, and an unsent refund waits to be approved again', async () => {
  const { file, dir, sold, outcome } = await reconsidered(COMMAND)
  const empty = await openStore(null)
  expect(await restore(empty.db, file, { ...quickly, backupDir: dir })).toMatchObject({ decisions: 6, outdated: 2 })
  expect(await outcome(empty)).toEqual(TO_APPROVE_AGAIN)
  expect((await readDecisions(empty.db, [sold.id])).at(-1)).toMatchObject({ who: 'restore', item: SECOND })
})

test('the log beside a backup is merged, and if it is damaged, nothing is restored without it', async () => {
  const { dir, outcome } = await reconsidered(COMMAND)
  const folder = join(dir, readdirSync(dir)[0])
  const [backup, log] = readdirSync(folder).map((name) => join(folder, name))
  const empty = await openStore(null)
  await expect(restore(empty.db, log, quickly)).rejects.toThrow(/holds only decisions/)
  await restore(empty.db, backup, quickly)
  expect(await outcome(empty)).toEqual(TO_APPROVE_AGAIN)

  writeFileSync(log, 'rot')
  await expect(restore((await openStore(null)).db, backup, quickly)).rejects.toThrow(/move it out of its folder/)
})

test('a log that was out of reach at the first restore is merged by the second', async () => {
  const { file, dir, outcome } = await reconsidered(COMMAND)
  const empty = await openStore(null)
  await restore(empty.db, file, quickly)
  await backupsOf(empty, dir)()
  await restore(empty.db, file, { ...quickly, backupDir: dir })
  expect(await outcome(empty)).toEqual(TO_APPROVE_AGAIN)
})

test('a store that has gone back in time, as with a snapshot of its disk, does not write over the log', async () => {
  const { store, file, dir, outcome } = await reconsidered(COMMAND)
  const [{ generation }] = await store.db.query('TABLE invoices.counter')
  const snapshot = await openStore(null)
  await restore(snapshot.db, file, quickly)
  await snapshot.db.query('UPDATE invoices.counter SET generation = $1', [generation])
  const round = backupsOf(snapshot, dir)
  await round().then(round)
  await restore(snapshot.db, file, { ...quickly, backupDir: dir })
  expect(await outcome(snapshot)).toEqual(TO_APPROVE_AGAIN)
})

test('decisions that were discarded do not come back from BACKUP_DIR when the disk is lost later', async () => {
  const { store, file, dir, outcome } = await reconsidered(COMMAND)
  await restore(store.db, file, { ...quickly, discard: true })
  await backupsOf(store, dir)()
  const empty = await openStore(null)
  await restore(empty.db, file, { ...quickly, backupDir: dir })
  expect(await outcome(empty)).toEqual(UNDONE)
})

test('a shop that has heard of a sale hears nothing again after a restore, and what the processor decided stands', async () => {
  const store = await openStore()
  await createWebhook(store.db, { url: 'http://127.0.0.1:1/' }, clock.now(), COMMAND)
  const [sold, late] = [await makeInvoice(store), await makeInvoice(store)]
  const file = await backUpNow(store)
  await settle(store, sold)
  await store.change(late.id, (invoice) => ({ ...invoice, decisions: { late: 'RateFell' } }))
  await store.db.query('UPDATE invoices.delivery SET due_at = NULL')

  await restore(store.db, file, quickly)
  expect((await settle(store, sold)).decisions).toEqual({ owner: 'shop' })
  expect((await store.get(late.id)).decisions).toEqual({ late: 'RateFell' })
  expect(await store.db.query('SELECT type FROM invoices.delivery WHERE due_at IS NOT NULL')).toEqual([])
})

test('--keep joins a backup with the invoices of a store that began empty', async () => {
  const { file, outcome } = await reconsidered(COMMAND)
  clock.jump(5000)
  const second = await openStore()
  const made = await second.change((await makeInvoice(second)).id, address(RIGHT), BUYER)
  await expect(restore(second.db, file, quickly)).rejects.toThrow(/add --keep/)
  expect(await restore(second.db, file, { ...quickly, keep: true })).toMatchObject({ invoices: 2, kept: 1 })
  expect([await second.get(made.id), await outcome(second)]).toEqual([made, UNDONE])
  await makeInvoice(second)
  expect((await second.watchList.read(undefined, 10)).watched).toHaveLength(4)
})

describe.each(['the newer store', 'BACKUP_DIR'])('on Starknet, from %s', (from) => {
  async function starknetShop() {
    const store = await openStore()
    const chain = stagedStarknet(store, { clock })
    await chain.follow()
    const rates = { in: async () => new Map(Object.entries({ DOT: fromDecimal('4'), USDC: ONE })) }
    const price = await priceOf(
      { amount: '20', currency: 'USD', minutes: 60, tolerance: '0' },
      await store.till(),
      rates,
    )
    return {
      store,
      invoice: () => store.create({ price, metadata: {}, checkout: {} }),
      async pay(planck) {
        const transfer = chain.transfer(USDC, planck)
        chain.block(transfer)
        chain.acceptOnL1()
        await chain.follow()
        return transfer
      },
      /** Returns the store that was restored, once it has read Starknet. */
      async restored(file) {
        const [backupDir, target] = [tempFolder(), from === 'BACKUP_DIR' ? await openStore(null) : store]
        await backupsOf(store, backupDir)()
        await restore(target.db, file, { ...quickly, backupDir })
        while (await followStarknet({ ...chain, store: target, log: silentLog }));
        return target
      },
    }
  }

  test('a restore keeps an assignment and its repayment', async () => {
    const { store, invoice, pay, restored } = await starknetShop()
    const { id } = await invoice()
    const file = await backUpNow(store)
    // More than a JavaScript number holds.
    await assignTransfer(store, (await pay(10n ** 20n + 1n)).id, id, COMMAND)
    const repayment = { contract: USDC.contract, planck: 5n, at: 1 }
    const books = starknetAccountsOf(await store.change(id, (each) => withRepayment(each, repayment), COMMAND))

    const target = await restored(file)
    expect(await selectTransfers(target.db, 'true')).toMatchObject([{ invoiceId: id, assigned: true, gone: false }])
    expect(starknetAccountsOf(await target.get(id))).toEqual(books)
  })

  test('a restore does not give a transfer back to the invoice from which it was taken', async () => {
    const { store, invoice, pay, restored } = await starknetShop()
    const [wrong, right] = [await invoice(), await invoice()]
    const transfer = await pay(wrong.terms.starknet.methods[0].planck)
    const file = await backUpNow(store)
    await unassignTransfer(store, transfer.id, wrong.id, COMMAND)
    await assignTransfer(store, transfer.id, right.id, COMMAND)

    const target = await restored(file)
    expect(await target.get(wrong.id)).toMatchObject({ status: 'Invalid', starknet: { payments: [] } })
    expect(await target.get(right.id)).toMatchObject({ status: 'Settled' })
  })
})

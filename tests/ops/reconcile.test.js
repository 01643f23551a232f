const { formatRecord } = require('../../lib/remark/record')
const { requestRefund } = require('../../lib/orders/refund-request')
const { calls, startPortal } = require('../../lib/sandbox')
const { openShop, shopTest, UNIT } = require('../support/shop')
const { donate, operatorOf, paymentWhere, reconciled } = require('../orders/reports/support')

let shop
const ids = {}
const sum = (count, units) => ({ count, amount: String(units * UNIT) })
const summary = ({ differences }) =>
  differences.listed.map(({ table, id, kind, columns }) => [table, id, kind, ...columns.map(({ column }) => column)])

beforeAll(async () => {
  shop = await openShop({ network: { blockTime: 100 }, refunds: { autoMax: 20n * UNIT } })
})
afterAll(() => shop.close())

test('there is no false alarm while orders are under way', async () => {
  const { charlie, dave } = shop.accounts
  await shop.operational()
  shop.buy({ opId: 'sold', item: 'reconciled-name.sub', amount: 2n * UNIT })
  shop.buy({ opId: 'energy', action: 'NRG_GEN', item: String(100n * UNIT) })
  shop.buy({ opId: 'refunded', item: 'wrong-ending.com', amount: 3n * UNIT })
  shop.buy({ opId: 'held', item: 'wrong-ending.com', amount: 30n * UNIT })
  donate(shop, charlie, 5n * UNIT)
  donate(shop, dave, 7n * UNIT)
  ids.kept = (await paymentWhere(shop, 't.amount = $1', String(5n * UNIT))).id
  ids.returned = (await paymentWhere(shop, 't.amount = $1', String(7n * UNIT))).id
  await requestRefund(shop.db, ids.returned)

  // The chains move only between the checks, so that each finds the orders at another step.
  for (const chain of [shop.seller, shop.host]) chain.stopProducing()
  const unsettled =
    "SELECT FROM payment WHERE closed_by_id IS NULL AND hold_reason IS NULL AND id <> '" + ids.kept + "'"
  const open = new Set()
  do {
    for (const chain of [shop.seller, shop.host]) chain.produceBlocks(3)
    const report = await reconciled(shop)
    expect(report).toMatchObject({ ok: true, differences: { listed: [] } })
    open.add(report.totals.chains.open.count)
  } while ((await shop.db.query(unsettled)).length > 0)
  expect(Math.max(...open)).toBeGreaterThan(0)
  for (const opId of ['sold', 'energy', 'refunded', 'held'])
    ids[opId] = (await paymentWhere(shop, 'op_id = $1', opId)).id
})

test('the command totals the money with no signing key, and sends nothing', async () => {
  const { code, stdout } = await operatorOf(shop).run('reconcile', '--json')
  const totals = {
    received: sum(6, 48n),
    earned: sum(2, 3n),
    refunded: sum(2, 10n),
    held: sum(1, 30n),
    unclaimed: sum(1, 5n),
    open: sum(0, 0n),
  }
  expect(JSON.parse(stdout)).toMatchObject({ ok: true, totals: { chains: totals, database: totals } })
  expect(code).toBe(0)
  expect([...shop.seller.pending(), ...shop.host.pending()]).toEqual([])
})

test('other settings than the index was made with are named, and not taken for a difference', async () => {
  const settings = { ...shop.settings, seller: { ...shop.settings.seller, startBlock: 20 } }
  await expect(reconciled({ db: shop.db, settings })).rejects.toThrow('SELLER_START_BLOCK was 0')
})

test('a payment in a block that is not final is left out', async () => {
  shop.buy({ opId: 'hot' })
  shop.seller.produceBlock()
  await paymentWhere(shop, "op_id = 'hot'")
  expect(await reconciled(shop)).toMatchObject({ ok: true, totals: { database: { received: { count: 6 } } } })
})

describe('once the processor is stopped', () => {
  beforeAll(() => shop.stop())

  /** Runs `check` while the database is changed by `sql`. */
  async function tampered(sql, check) {
    const tables = shop.db.entityMetadatas.map(({ tableName }) => tableName)
    const each = (statement) => tables.map(statement).join(';')
    await shop.db.query(`CREATE SCHEMA saved; ${each((t) => `CREATE TABLE saved.${t} AS TABLE ${t}`)}; ${sql}`)
    try {
      return await check()
    } finally {
      await shop.db.query(
        `SET LOCAL session_replication_role = replica; ${each((t) => `DELETE FROM public.${t}`)};
         ${each((t) => `INSERT INTO public.${t} TABLE saved.${t}`)}; DROP SCHEMA saved CASCADE`,
      )
    }
  }

  test('a row changed by hand is caught, in every table and by one planck', async () => {
    const report = await tampered(
      `UPDATE transfer SET amount = amount + 1 WHERE id = '${ids.sold}';
       UPDATE payment SET price = price - 1 WHERE op_id = 'energy';
       UPDATE payment SET hold_reason = 'RefundFailed' WHERE op_id = 'held';
       UPDATE payment SET refund_request = 'Released' WHERE id = '${ids.kept}';
       UPDATE domain_registration_order SET status = 'Successful' WHERE id = 'refunded';
       UPDATE energy_order SET energy_amount = 1;
       UPDATE unclaimed_payment SET refund_status = 'Fulfilled' WHERE id = '${ids.kept}';
       UPDATE domain SET owner_id = NULL`,
      () => reconciled(shop),
    )
    expect(report.ok).toBe(false)
    expect(summary(report)).toEqual(
      expect.arrayContaining([
        ['transfer', ids.sold, 'changed', 'amount'],
        ['payment', ids.energy, 'changed', 'price'],
        ['payment', ids.held, 'changed', 'hold_reason'],
        ['payment', ids.kept, 'changed', 'refund_request'],
        ['domain_registration_order', 'refunded', 'changed', 'status'],
        ['energy_order', 'energy', 'changed', 'energy_amount'],
        ['unclaimed_payment', ids.kept, 'changed', 'refund_status'],
        ['domain', 'reconciled-name.sub', 'changed', 'owner_id'],
      ]),
    )
  })

  test('a verdict that the host chain never gave is caught, though the ledger and the order agree', async () => {
    const report = await tampered(
      `UPDATE payment SET state = 'Delivered', hold_reason = NULL WHERE op_id = 'held';
       UPDATE domain_registration_order SET status = 'InBlock', hold_reason = NULL WHERE id = 'held'`,
      () => reconciled(shop),
    )
    expect(summary(report)).toContainEqual(['payment', ids.held, 'changed', 'state'])
    expect([report.totals.database.earned, report.totals.chains.earned]).toEqual([sum(3, 33n), sum(2, 3n)])
  })

  test('a payment deleted with all its rows, a deleted order and an invented payment each end in exit code 1', async () => {
    const { code, stdout } = await tampered(
      `DELETE FROM unclaimed_payment WHERE id = '${ids.kept}';
       DELETE FROM payment WHERE id = '${ids.kept}';
       DELETE FROM transfer WHERE id = '${ids.kept}';
       DELETE FROM energy_order;
       INSERT INTO payment (id, block_height, paid_at, state, transfer_id)
       VALUES ('invented', 999999, now(), 'Unclaimed', '${ids.energy}')`,
      () => operatorOf(shop).run('reconcile'),
    )
    expect(stdout).toContain('5 differences')
    expect(stdout).toContain(`transfer ${ids.kept} is on the chains, and missing from the database`)
    expect(stdout).toContain('energy_order energy is on the chains, and missing from the database')
    expect(stdout).toContain('payment invented is in the database, and not on the chains')
    expect(stdout).toMatch(/received +6 +48 DOT +the database has 6, for 44 DOT/)
    expect(code).toBe(1)
  })

  test('a lost host node is reported as such, and never as a difference', async () => {
    const lost = { ...shop, settings: { ...shop.settings, host: { ...shop.settings.host } } }
    const node = await shop.host.listen()
    await node.close()
    lost.settings.host.rpcUrls = [node.url]
    await expect(reconciled(lost)).rejects.toThrow(/Cannot read the host chain.*--seller-only/)
    expect(await reconciled(lost, { sellerOnly: true })).toMatchObject({ ok: true, hostBlock: null })
  })
})

test('what is wrong on the chains themselves is caught, though the database agrees with them', async () => {
  const { bob, charlie, payer } = shop.accounts
  const pay = (to, amount, record) =>
    shop.seller.submit(payer.id, calls.batchAll([calls.transfer(to.id, amount), calls.remark(formatRecord(record))]))
  const decided = { height: 1, time: 1, hash: shop.host.block(1).hash }
  pay(bob, 2n * UNIT, { paymentId: ids.sold, outcome: 'refunded' })
  pay(bob, 3n * UNIT, { paymentId: ids.refunded, outcome: 'refunded' })
  shop.seller.submit(payer.id, calls.remark(formatRecord({ paymentId: ids.held, outcome: 'refunded' })))
  pay(charlie, UNIT, { paymentId: ids.kept, outcome: 'refunded', decided })
  for (const chain of [shop.seller, shop.host]) chain.startProducing(100)
  await shop.start()
  await paymentWhere(shop, "p.id = $1 AND state = 'Refunded'", ids.kept)

  const report = await reconciled(shop)
  expect(report).toMatchObject({ ok: false, differences: { listed: [] } })
  expect(report.breaches.listed).toEqual([
    { payment: ids.sold, kind: 'DeliveredAndRefunded' },
    { payment: ids.refunded, kind: 'RefundedTwice' },
    { payment: ids.held, kind: 'WrongRefund' },
    { payment: ids.kept, kind: 'VerdictNotOnHost' },
    { payment: ids.kept, kind: 'WrongRefund' },
  ])
})

test('payments whose host blocks are pruned are counted as unchecked', async () => {
  await shop.ended('hot')
  await shop.outlast(2)
  await shop.stop()
  shop.host.stopProducing()
  shop.host.prune({ below: shop.host.finalizedHeight })
  expect(await reconciled(shop)).toMatchObject({ ok: false, unchecked: 7, differences: { listed: [] } })
})

shopTest('a refund to the payer key itself, which leaves no transfer, is no finding', {}, async (own) => {
  await own.operational()
  const order = await own.ended(own.buy({ from: own.accounts.payer.id, token: 'KSM' }).opId)
  expect(order).toMatchObject({ refundStatus: 'Fulfilled', refundTx: null })
  expect(await reconciled(own)).toMatchObject({ ok: true, breaches: { listed: [] } })
})

shopTest(
  'with a pruned node nothing is proved, and the exit code says so',
  { seller: { startBlock: 3 } },
  async (own) => {
    await own.operational()
    await own.outlast(6)
    await own.stop()
    own.seller.stopProducing()
    own.seller.prune({ below: 5 })
    const portal = await startPortal(own.seller)
    const run = (more) => operatorOf(own, { SELLER_START_BLOCK: '3', ...more }).run('reconcile', '--json')
    const [throughPortal, overRpc] = await Promise.all([run({ SELLER_PORTAL_URL: portal.url }), run()]).finally(() =>
      portal.stop(),
    )
    expect([throughPortal.code, overRpc.code]).toEqual([3, 3])
    expect(JSON.parse(throughPortal.stdout)).toMatchObject({
      ok: false,
      verdict: 'unproved',
      balances: [{ unexplained: null }],
    })
  },
)

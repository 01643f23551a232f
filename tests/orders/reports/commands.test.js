const { once } = require('node:events')
const { existsSync } = require('node:fs')
const { Writable } = require('node:stream')
const { openDesk } = require('../../../lib/orders/reports/desk')
const { exportPayments } = require('../../../lib/orders/reports/export')
const { parsePeriod } = require('../../../lib/support/period')
const { pickPayment } = require('../../../lib/orders/reports/refund')
const { findPayments } = require('../../../lib/orders/reports/search')
const { tellStories } = require('../../../lib/orders/reports/story')
const { parseFilters } = require('../../../lib/cli/filter')
const { requestRefund } = require('../../../lib/orders/refund-request')
const { formatAccount } = require('../../../lib/support/account')
const { formatAmount } = require('../../../lib/support/amount')
const { openShop, UNIT } = require('../../support/shop')
const { until } = require('../../support/wait')
const { donate, operatorOf, paymentWhere, reconciled } = require('./support')

const HOSTILE = { opId: '=HYPERLINK("x");+1', item: ' @SUM(A1)\u001b[2J\u009b\u202e\n,"', target: '-1' }
const ODD_AMOUNT = 21n * UNIT + 1n

let shop, operator, desk
const paid = {}
const find = async (filter) => (await findPayments(desk, filter, 50)).map(({ id }) => id).sort()
const idsOf = (...names) => names.map((name) => paid[name].id).sort()
const refunded = (name) => paymentWhere(shop, "p.id = $1 AND state = 'Refunded'", paid[name].id)
const requests = () => shop.db.query('SELECT * FROM settlement.refund_request')

beforeAll(async () => {
  shop = await openShop({ network: { blockTime: 100 }, refunds: { autoMax: 20n * UNIT } })
  operator = operatorOf(shop)
  const { alice, charlie, dave, eve, ferdie } = shop.accounts
  shop.buy({ opId: 'sold', item: 'Found-By-Name.sub', target: alice.id, amount: 2n * UNIT })
  shop.buy({ opId: 'energy', action: 'NRG_GEN', item: String(100n * UNIT), target: alice.address })
  shop.buy({ opId: 'failed', item: 'wrong-ending.com', amount: 3n * UNIT })
  shop.buy({ ...HOSTILE, amount: ODD_AMOUNT })
  // A stranger copies an opId and lands first. Their own order is held, so either payment could be refunded.
  shop.buy({ opId: 'shared', from: eve.id, item: 'wrong-ending.com', amount: 30n * UNIT })
  await shop.reaches('shared', { holdReason: 'RefundTooLarge' })
  shop.buy({ opId: 'shared', from: charlie.id, amount: 4n * UNIT })
  donate(shop, dave, 5n * UNIT)
  paid.gift = await paymentWhere(shop, 't.amount = $1', String(5n * UNIT))
  await until(() => shop.seller.block().timestamp > paid.gift.paid_at)
  // And an opId can be another payment's id.
  shop.buy({ opId: paid.gift.id, from: ferdie.id, item: 'mimic-of-an-id.sub' })

  for (const opId of ['sold', 'energy', 'failed', paid.gift.id]) await shop.ended(opId)
  await shop.reaches(HOSTILE.opId, { holdReason: 'RefundTooLarge' })
  const opIds = { sold: 'sold', energy: 'energy', failed: 'failed', copy: 'shared', hostile: HOSTILE.opId }
  for (const [name, opId] of Object.entries({ ...opIds, mimic: paid.gift.id })) {
    paid[name] = await paymentWhere(shop, 'op_id = $1', opId)
  }
  paid.duplicate = await paymentWhere(shop, 't.amount = $1', String(4n * UNIT))
  desk = await openDesk(shop.db, shop.settings)
})
afterAll(() => shop.close())

describe('orders', () => {
  test('a payment is found by whatever the buyer can quote', async () => {
    const { alice, dave } = shop.accounts
    const { refundTx } = await shop.order('failed')
    const searches = [
      ['energy', ['energy']],
      [paid.sold.id, ['sold']],
      [' found-by-name.SUB ', ['sold']],
      ['shared', ['copy', 'duplicate']],
      [formatAccount(dave.id, 2), ['gift']],
      [alice.id, ['sold', 'energy']],
      [paid.failed.extrinsic_hash, ['failed']],
      [refundTx.extrinsicHash, expect.arrayContaining(idsOf('failed'))],
      ["%' OR 1=1 --", []],
    ]
    for (const [search, names] of searches) {
      expect([search, await find({ search })]).toEqual([search, Array.isArray(names) ? idsOf(...names) : names])
    }
  })

  test('filters combine, and a wrong one names what is allowed', async () => {
    const filtered = (options) => find(parseFilters(options, desk.settings).payments)
    expect(await filtered({ held: true })).toEqual(idsOf('copy', 'hostile'))
    expect(await filtered({ state: 'open,unclaimed' })).toEqual(idsOf('copy', 'hostile', 'duplicate', 'gift'))
    expect(await filtered({ state: 'Completed', product: 'energy' })).toEqual(idsOf('energy'))
    expect(await filtered({ state: 'Successful', product: 'energy' })).toEqual(idsOf('energy'))
    expect(await filtered({ state: 'failed' })).toEqual(await filtered({ state: 'Rejected,Refunded' }))
    const at = paid.mimic.paid_at.toISOString()
    expect(await filtered({ from: at })).toEqual(idsOf('mimic'))
    expect(await filtered({ to: at })).toHaveLength(7)
    expect(await filtered({ to: at.slice(0, 10) })).toHaveLength(8)
    expect(() => filtered({ state: 'done' })).toThrow(/--state must be one of .*Completed/)
    expect(() => filtered({ product: 'tea' })).toThrow('domain, energy')
    for (const from of ['2026-02-30', '01/02/2026', '2026-01-01T25:00', '']) {
      expect(() => parsePeriod({ from })).toThrow('--from must be a day or a time')
    }
    expect(() => parsePeriod({ from: '2026-02-02', to: '2026-02-01' })).toThrow('--from must be before --to')
  })

  test('a story gives each step with its block', async () => {
    const [story] = await tellStories(desk, await findPayments(desk, { search: 'failed' }, 1))
    const order = await shop.order('failed')
    expect(story).toMatchObject({ paidBy: formatAccount(shop.accounts.bob.id, 0), next: 'Nothing: it was refunded.' })
    expect(story.steps).toMatchObject([
      { chain: 'seller', block: order.createdAtBlock, what: 'Paid 3 DOT' },
      { chain: 'host', block: order.validatedAtBlock },
      { chain: 'host', block: order.payment.decidedAtBlock, what: expect.stringContaining('ErrorRegForbiddenTld') },
      { chain: 'seller', block: order.updatedAtBlock, what: 'Refunded 3 DOT' },
    ])
  })

  test("the command says what to do, and a buyer's text does nothing to the terminal", async () => {
    const [story, list, none] = await Promise.all([
      operator.run('orders', HOSTILE.opId),
      operator.run('orders'),
      operator.run('orders', 'never-paid', '--json'),
    ])
    expect(story.stdout).toContain(
      `above REFUND_AUTO_MAX. To approve it, run \`seller-squid refund ${paid.hostile.id}\``,
    )
    expect(list.stdout.trimEnd().split('\n')).toHaveLength(1 + 8)
    for (const { code, stdout } of [story, list]) {
      expect(code).toBe(0)
      expect(stdout).toContain('@SUM(A1)\\u001b[2J\\u009b\\u202e\\u000a')
      expect(stdout.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\p{Cf}]/u)
    }
    expect(none).toMatchObject({ code: 1, stdout: '[]\n', stderr: expect.stringContaining('from block 0 to block') })
  })
})

describe('export', () => {
  async function exported(filter, format, from = desk) {
    let text = ''
    await exportPayments(from, filter, format, new Writable({ write: (chunk, _, done) => done(null, (text += chunk)) }))
    return text
  }

  test("CSV has exact amounts, and no formula or line break of a buyer's", async () => {
    const { code, stdout } = await operator.run('export', '--from', '2020-01-01')
    const lines = stdout.split('\r\n')
    expect(code).toBe(0)
    expect(lines).toHaveLength(1 + 8 + 1)
    expect(lines[0]).toMatch(/^id,paidAt,block,extrinsicHash,paidBy,amountTokens,token,amountPlanck,/)
    const line = lines.find((each) => each.startsWith(paid.hostile.id))
    expect(line).toContain(',21.0000000001,DOT,210000000001,')
    expect(line).toContain(`,"'=HYPERLINK(""x"");'+1","' @SUM(A1)\\u001b[2J\\u009b\\u202e\\u000a,""",'-1,`)
  })

  test("JSON Lines keep a buyer's text exactly", async () => {
    const text = await exported({ search: HOSTILE.opId }, 'jsonl')
    expect(text).toMatch(/^[\x20-\x7e]+\n$/)
    expect(JSON.parse(text)).toMatchObject({ ...HOSTILE, amountPlanck: String(ODD_AMOUNT) })
  })

  test('what is not final is left out, and an empty export still has its header', async () => {
    expect(await exported({}, 'jsonl', { ...desk, height: paid.mimic.block_height - 1 })).not.toContain('mimic-of')
    expect(await exported(parsePeriod({ to: '2020-01-01' }), 'csv')).toMatch(/^id,[\w,]+\r\n$/)
  })

  test('a closed pipe is no crash', async () => {
    const child = operator.start(['export'])
    let stderr = ''
    child.stderr.on('data', (text) => (stderr += text))
    child.stdout.destroy()
    expect([await once(child, 'close'), stderr]).toEqual([[141, null], ''])
  })

  ;(existsSync('/dev/full') ? test : test.skip)('a full disk is a failure', async () => {
    const { code, stderr } = await operator.into('/dev/full', 'export')
    expect({ code, stderr }).toEqual({
      code: 1,
      stderr: expect.stringMatching(/^Cannot write the output: ENOSPC.*\n$/),
    })
  })

  test.each([
    [2n ** 127n + 1n, 10, '17014118346046923173168730371.5884105729'],
    [5n, 10, '0.0000000005'],
    [100n * UNIT, 10, '100'],
    [0n, 10, '0'],
    [100n, 0, '100'],
  ])('%s planck with %s decimals are %s', (planck, decimals, text) => expect(formatAmount(planck, decimals)).toBe(text))
})

describe('refund', () => {
  test('a delivered order, a refunded one and an unknown one are refused', async () => {
    const runs = await Promise.all(['energy', 'failed', 'found-by-name.sub'].map((id) => operator.run('refund', id)))
    expect(runs).toMatchObject(
      ['was delivered', 'already been refunded', 'No payment has the id or opId'].map((reason) => ({
        code: 1,
        stderr: expect.stringContaining(reason),
      })),
    )
  })

  test('an empty id is not taken for a remark that has no opId', async () => {
    const setRemark = (remark) =>
      shop.db.query('UPDATE unclaimed_payment SET remark = $2 WHERE id = $1', [paid.gift.id, remark])
    await setRemark('thanks')
    const [found, picked] = [await find({ search: ' ' }), await pickPayment(desk, '', false).catch(String)]
    await setRemark(null)
    expect([found, picked]).toEqual([[], expect.stringContaining('No payment has')])
  })

  test("an opId that is shared, or that mimics a payment's id, refunds nobody", async () => {
    const { code, stderr } = await operator.run('refund', 'shared')
    expect(code).toBe(2)
    for (const id of idsOf('copy', 'duplicate')) expect(stderr).toContain(id)
    await expect(pickPayment(desk, paid.gift.id, false)).rejects.toThrow('More than one payment')
    expect(await pickPayment(desk, paid.gift.id, true)).toMatchObject({ id: paid.gift.id })
    await shop.outlast(2)
    expect(await shop.db.query('SELECT FROM payment WHERE refund_request IS NOT NULL')).toEqual([])
  })

  test('a duplicate opId and a held refund are each returned once, and not again after a re-index', async () => {
    const { bob, charlie, eve } = shop.accounts
    const runs = await Promise.all([operator.run('refund', paid.duplicate.id), operator.run('refund', HOSTILE.opId)])
    expect(runs).toMatchObject([{ code: 0, stdout: expect.stringContaining('4 DOT') }, { code: 0 }])
    await Promise.all([refunded('duplicate'), refunded('hostile')])

    await shop.stop()
    const reindexed = await shop.twin()
    await reindexed.operational()
    await reindexed.reaches('shared', { holdReason: 'RefundTooLarge' })
    await reindexed.outlast()
    await expect(requestRefund(reindexed.db, paid.duplicate.id)).rejects.toThrow('already been refunded')
    expect([charlie, bob, eve].map(({ id }) => shop.refundsTo(id))).toEqual([[4n * UNIT], [3n * UNIT, ODD_AMOUNT], []])
    await reindexed.stop()
  })

  test('--force names the risk and asks, and then refunds though the host is dead', async () => {
    const { alice } = shop.accounts
    shop.host.stopProducing()
    await shop.restart({ stallMs: 1000 })
    shop.buy({ opId: 'stuck', from: alice.id })
    await shop.reaches('stuck', { holdReason: 'HostStalled' })

    for (const refusal of await Promise.all(
      ['no\n', ''].map((no) => operator.answering(no, 'refund', 'stuck', '--force')),
    )) {
      expect(refusal).toEqual({ code: 1, stderr: expect.stringMatching(/keeps both the item and the money[^]*--yes/) })
    }
    expect([await requests(), (await shop.order('stuck')).refundStatus]).toEqual([[], 'None'])

    const agreed = await Promise.all([
      operator.answering('yes\n', 'refund', 'stuck', '--force'),
      operator.run('refund', '--payment', paid.gift.id, '--force', '--yes', '--json'),
    ])
    expect(agreed).toMatchObject([{ code: 0 }, { code: 0 }])
    expect(JSON.parse(agreed[1].stdout)).toMatchObject({ id: paid.gift.id, forced: true })
    await Promise.all([shop.ended('stuck'), refunded('gift')])
    expect(shop.refundsTo(alice.id)).toEqual([UNIT])
    expect(await reconciled(shop)).toMatchObject({ ok: true, withoutVerdict: 2 })
  })
})

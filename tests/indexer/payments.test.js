const { u8aToHex } = require('@polkadot/util')
const { createKeyDerived, createKeyMulti } = require('@polkadot/util-crypto')
const { calls } = require('../../lib/sandbox')
const rig = require('./rig')

const { ALICE, BOB, DOT, EVE, SUDO, TREASURY, account, buy, order, pay, remark, ss58 } = rig
const { batch, batchAll, forceBatch } = calls

const TOO_MUCH = 10n ** 9n * DOT
const DERIVED = u8aToHex(createKeyDerived(ALICE, 7))
const JOINT = u8aToHex(createKeyMulti([ALICE, BOB], 1))
const PAIR = u8aToHex(createKeyMulti([ALICE, BOB], 2))
const dots = (n) => pay(BigInt(n) * DOT)

let chain, indexer

beforeAll(async () => {
  const balances = { [DERIVED]: 100n * DOT, [JOINT]: 100n * DOT, [PAIR]: 100n * DOT, [account('c1')]: 50n * DOT }
  chain = await rig.sellerChain({ oldTransfer: true, sudo: SUDO, balances })
  chain.addProxy(BOB, ALICE)
  indexer = await rig.index(chain)
})
afterAll(rig.stopIndexers)

async function nextBlock() {
  const block = chain.produceBlock()
  await indexer.level()
  return block
}

async function outcomeOf(call, signer = ALICE) {
  chain.submit(signer, call)
  return indexer.payments((await nextBlock()).height)
}

const row = async (table, id) => (await indexer.db.query(`SELECT * FROM ${table} WHERE id = $1`, [id]))[0]
const payerOf = async (opId) =>
  (await row('transfer', (await row('domain_registration_order', opId)).payment_id)).from_id
const lastUnclaimed = async () => (await indexer.rows('unclaimed_payment')).at(-1)
const transferEvent = (from, amount) => ({ name: 'Balances.Transfer', args: { from, to: TREASURY, amount } })
const event = (name, args) => ({ name, args })

test('a purchase makes a transfer, a payment and an order', async () => {
  const text = remark('first', { item: 'Mixed-Case.sub', token: 'KSM' })
  const extrinsicHash = chain.submit(ALICE, calls.purchase(TREASURY, 3n * DOT, ` ${text}\n`))
  const block = await nextBlock()
  const eventIndex = block.events.findIndex(({ name }) => name === 'Balances.Transfer')
  const id = `${`${block.height}`.padStart(10, '0')}-${block.hash.slice(2, 7)}-${`${eventIndex}`.padStart(6, '0')}`
  const time = new Date(block.timestamp)

  expect(await row('transfer', id)).toEqual({
    id,
    block_hash: block.hash,
    extrinsic_hash: extrinsicHash,
    event_index: eventIndex,
    amount: `${3n * DOT}`,
    token: 'DOT',
    asset_id: null,
    from_id: ss58(ALICE),
    to_id: ss58(TREASURY),
  })
  expect(await row('payment', id)).toMatchObject({
    transfer_id: id,
    block_height: block.height,
    paid_at: time,
    state: 'Received',
    product: 'domain',
    op_id: 'first',
    remark: text,
  })
  expect(await row('domain_registration_order', 'first')).toMatchObject({
    status: 'Processing',
    refund_status: 'None',
    token: 'DOT',
    target_id: ss58(BOB),
    domain_id: 'mixed-case.sub',
    payment_id: id,
    purchase_tx_id: id,
    block_hash_seller_chain: block.hash,
    created_at_block: block.height,
    created_at_time: time,
    updated_at_block: block.height,
    updated_at_time: time,
    purchase_rmrk: {
      protName: 'social_t_0',
      version: '0.1',
      destination: '1',
      action: 'DMN_REG',
      content: { opId: 'first', target: ss58(BOB), domainName: 'Mixed-Case.sub', token: 'KSM' },
    },
  })
})

test('a second order for a name leaves the rows that settlement updated alone', async () => {
  await outcomeOf(buy('sold', DOT, { item: 'taken.sub' }))
  await indexer.db.query(`UPDATE domain SET owner_id = $1 WHERE id = 'taken.sub'`, [ss58(BOB)])
  expect(await outcomeOf(buy('late', DOT, { item: 'TAKEN.sub' }))).toEqual(['late 1'])
  expect((await row('domain', 'taken.sub')).owner_id).toBe(ss58(BOB))
})

test('an unusable target or name still makes an order, to be refunded', async () => {
  await outcomeOf(buy('unusable', DOT, { target: 'nobody', item: '' }))
  expect(await row('domain_registration_order', 'unusable')).toMatchObject({ target_id: null, domain_id: null })
})

describe('pairing', () => {
  const junk = calls.remark('thanks')
  test.each([
    ['the remark first', batch([order('a'), pay()]), ['a 1']],
    ['remark_with_event', batch([pay(), calls.remarkWithEvent(remark('b'))]), ['b 1']],
    ['the old transfer call', batch([pay(DOT, 'transfer'), order('c')]), ['c 1']],
    ['transfer_allow_death', batch([pay(DOT, 'transfer_allow_death'), order('d')]), ['d 1']],
    ['a transfer that interrupts its batch', batch([order('x'), pay(TOO_MUCH)]), []],
    ['a transfer that fails in a force_batch', forceBatch([pay(TOO_MUCH), order('x')]), []],
    ['a batch_all that fails whole', batchAll([pay(), order('x'), pay(TOO_MUCH)]), []],
    ['a purchase before an interruption', batch([pay(), order('e'), pay(TOO_MUCH), order('x')]), ['e 1']],
    ['a failed transfer before another', forceBatch([pay(TOO_MUCH), order('x'), dots(2)]), ['NoRemark 2']],
    [
      'a failed purchase between two',
      forceBatch([dots(1), order('f'), pay(TOO_MUCH), order('x'), dots(3), order('g')]),
      ['f 1', 'g 3'],
    ],
    ['a transfer of nothing before another', batch([pay(0n), order('nil'), dots(2)]), ['nil 0', 'NoRemark 2']],
    ['one transfer and two remarks', batch([pay(), order('h'), order('x')]), ['h 1']],
    ['a transfer between two remarks', batch([order('i'), pay(), order('x')]), ['i 1']],
    ['two transfers and one remark', batch([dots(1), dots(2), order('j')]), ['NoRemark 1', 'j 2']],
    ['two purchases, remarks first', batch([order('k'), dots(1), order('l'), dots(2)]), ['k 1', 'l 2']],
    ['two purchases in opposite orders', batch([order('m'), dots(1), dots(2), order('n')]), ['m 1', 'n 2']],
    ['a note before two purchases', batch([junk, dots(1), order('o'), dots(2), order('p')]), ['o 1', 'p 2']],
    ['a malformed purchase before a good one', batch([junk, dots(1), order('q'), dots(2)]), ['InvalidRemark 1', 'q 2']],
    ['a tip to someone else beside the remark', batch([calls.transfer(EVE, DOT), order('r'), dots(2)]), ['r 2']],
    ['a call between the two', batch([pay(), calls.transfer(EVE, DOT), order('x')]), ['NoRemark 1']],
    ['a remark in another batch', batch([pay(), batch([order('x')])]), ['NoRemark 1']],
    ['a transfer in a wrapper of its own', batch([calls.proxy(BOB, pay()), order('x')]), ['NoRemark 1']],
    [
      'purchases in nested batches',
      forceBatch([buy('s', DOT), buy('x', TOO_MUCH), batch([buy('t', 2n * DOT)])]),
      ['s 1', 't 2'],
    ],
    ['a transfer alone', pay(), ['NoRemark 1']],
    ['a remark alone', order('x'), []],
    ['a purchase paid to someone else', calls.purchase(EVE, DOT, remark('x')), []],
    ['a receipt for a remark', buy('x', DOT, { action: 'DMN_REG_OK' }), ['InvalidRemark 1']],
  ])('%s', async (_name, call, expected) => expect(await outcomeOf(call)).toEqual(expected))

  test('transfer_all pays what its event says', async () => {
    const call = batch([calls.transferAll(TREASURY, true), order('all')])
    expect(await outcomeOf(call, account('c1'))).toEqual(['all 49'])
  })

  test('a remark that the proxy may not make is no remark', async () => {
    const events = [transferEvent(BOB, DOT), event('Utility.ItemCompleted')]
    events.push(event('Utility.BatchInterrupted', { index: 1, error: { __kind: 'BadOrigin' } }))
    events.push(event('Proxy.ProxyExecuted', { result: { __kind: 'Ok' } }))
    chain.includeRaw(chain.generalExtrinsic(calls.proxy(BOB, batch([pay(), order('x')]))), events)
    expect(await indexer.payments((await nextBlock()).height)).toEqual(['NoRemark 1'])
  })
})

describe('however the batch is dispatched', () => {
  test.each([
    ['proxy', ALICE, (call) => calls.proxy(BOB, call), BOB],
    ['derivative', ALICE, (call) => calls.asDerivative(7, call), DERIVED],
    ['multisig', ALICE, (call) => calls.asMulti([BOB], call), JOINT],
    ['dispatch-as', SUDO, (call) => calls.sudo(calls.dispatchAs(EVE, call)), EVE],
    ['nested', ALICE, (call) => forceBatch([pay(TOO_MUCH), calls.proxy(BOB, batch([call]))]), BOB],
  ])('%s: the order is paid by the account that the money left', async (opId, signer, wrap, payer) => {
    expect(await outcomeOf(wrap(buy(opId)), signer)).toEqual([`${opId} 1`])
    expect(await payerOf(opId)).toBe(ss58(payer))
    expect(await outcomeOf(wrap(buy('x', TOO_MUCH)), signer)).toEqual([])
  })

  test('a multisig counts when its last approval executes it, and not before', async () => {
    const timepoint = { height: 1, index: 1 }
    const about = { approving: ALICE, timepoint, multisig: PAIR, callHash: account('00') }
    const asMulti = (opId) =>
      calls.call('Multisig.as_multi', {
        threshold: 2,
        otherSignatories: [BOB],
        maybeTimepoint: timepoint,
        call: buy(opId),
        maxWeight: { refTime: 1n, proofSize: 1n },
      })
    const done = event('Utility.ItemCompleted')
    chain.includeRaw(chain.generalExtrinsic(batch([asMulti('pair'), asMulti('x')])), [
      ...[transferEvent(PAIR, DOT), done, done, event('Utility.BatchCompleted')],
      ...[event('Multisig.MultisigExecuted', { ...about, result: { __kind: 'Ok' } }), done],
      ...[event('Multisig.MultisigApproval', about), done, event('Utility.BatchCompleted')],
    ])
    expect(await indexer.payments((await nextBlock()).height)).toEqual(['pair 1'])
  })
})

describe("money that is not the buyer's", () => {
  beforeEach(() => chain.seedPayout({ from: BOB, to: TREASURY, amount: 5n * DOT }))
  const payout = calls.claimPayout(TREASURY)

  test('a remark beside a payout to the treasury buys nothing', async () => {
    expect(await outcomeOf(batch([payout, order('x')]), EVE)).toEqual(['NoRemark 5'])
  })

  test('a purchase beside an equal payout is paid by the buyer', async () => {
    expect(await outcomeOf(batch([order('own'), dots(5), payout]), EVE)).toEqual(['own 5', 'NoRemark 5'])
    expect(await payerOf('own')).toBe(ss58(EVE))
  })

  /** Eve's call with the given events, in which the last `payout` stands for a call that dispatches a batch. */
  async function outcomeWith(call, events) {
    chain.submit(EVE, call)
    const [{ bytes }] = chain.pending()
    chain.dropPool()
    chain.includeRaw(bytes, events)
    return indexer.payments((await nextBlock()).height)
  }

  test('a call that hides a batch neither spoils a purchase nor lends it money', async () => {
    const [done, end] = [event('Utility.ItemCompleted'), event('Utility.BatchCompleted')]
    const events = [
      ...[transferEvent(EVE, 2n * DOT), done, done],
      ...[transferEvent(BOB, 5n * DOT), done, done, end],
      ...[done, end],
    ]
    expect(await outcomeWith(batch([dots(2), order('before-hidden'), payout]), events)).toEqual([
      'before-hidden 2',
      'NoRemark 5',
    ])
  })

  test("a hidden batch cannot pass off another's payout as a transfer that failed", async () => {
    const done = event('Utility.ItemCompleted')
    const [source, dest] = [BOB, TREASURY].map((value) => ({ __kind: 'Id', value }))
    const forced = calls.call('Balances.force_transfer', { source, dest, value: 5n * DOT })
    const events = [
      ...[event('Utility.ItemFailed', { error: { __kind: 'BadOrigin' } }), done],
      ...[transferEvent(BOB, 5n * DOT), done],
      ...[done, done, done, event('Utility.BatchCompleted')],
      ...[done, event('Utility.BatchCompletedWithErrors')],
    ]
    expect(await outcomeWith(forceBatch([forced, order('free'), payout, payout]), events)).toEqual(['NoRemark 5'])
  })
})

describe('opIds', () => {
  test('the first to land has it, across products and within a block', async () => {
    chain.submit(EVE, buy('copied', DOT, { action: 'NRG_GEN', item: '25' }))
    chain.submit(EVE, buy('copied', 2n * DOT))
    expect(await indexer.payments((await nextBlock()).height)).toEqual(['copied 1', 'DuplicateOpId 2'])
    expect(await outcomeOf(buy('copied', 3n * DOT))).toEqual(['DuplicateOpId 3'])
    expect(await row('energy_order', 'copied')).toMatchObject({ energy_amount: '25' })
    const unclaimed = await lastUnclaimed()
    expect(unclaimed).toMatchObject({ remark: remark('copied'), refund_status: 'None' })
    expect(await row('payment', unclaimed.id)).toMatchObject({ state: 'Unclaimed', product: null, remark: null })
  })

  test('two payments that share an extrinsic hash are two', async () => {
    const bytes = chain.generalExtrinsic(buy('twice'))
    const done = event('Utility.ItemCompleted')
    const seen = []
    let hash
    for (let i = 0; i < 2; i++) {
      hash = chain.includeRaw(bytes, [transferEvent(ALICE, DOT), done, done, event('Utility.BatchCompleted')])
      seen.push(...(await indexer.payments((await nextBlock()).height)))
    }
    expect(seen).toEqual(['twice 1', 'DuplicateOpId 1'])
    expect((await indexer.rows('transfer')).filter((each) => each.extrinsic_hash === hash)).toHaveLength(2)
  })
})

describe("a stranger's bytes", () => {
  test.each([
    ['not UTF-8', Uint8Array.of(0x61, 0xff, 0x62), 'a\ufffdb'],
    ['empty', '', ''],
    ['100 kB', remark('big', { item: 'a'.repeat(100_000) }), remark('big', { item: 'a'.repeat(1024) }).slice(0, 1024)],
    ['cut within a character', '€'.repeat(400), '€'.repeat(341)],
  ])('a remark that is %s leaves its payment unclaimed', async (_name, bytes, stored) => {
    expect(await outcomeOf(calls.purchase(TREASURY, DOT, bytes))).toEqual(['InvalidRemark 1'])
    expect((await lastUnclaimed()).remark).toBe(stored)
  })

  test.each([0, 1, 2, 3, 4, 5, 6, 7])('a zero byte in field %i leaves its payment unclaimed', async (field) => {
    const text = remark('zero')
      .split('::')
      .map((value, i) => (i === field ? `${value}\0` : value))
      .join('::')
    expect(await outcomeOf(calls.purchase(TREASURY, DOT, text))).toEqual(['InvalidRemark 1'])
    expect((await lastUnclaimed()).remark).toBe(text.replace('\0', '\ufffd'))
  })

  const nested = (depth) =>
    `0x${chain
      .encodeCall(batch([pay()]))
      .slice(2, 8)
      .repeat(depth)}${chain.encodeCall(buy('x')).slice(2)}`
  test.each([
    ['of an unknown version', () => '0x0c7f0102'],
    ['with an unknown call', () => '0x0c04fefe'],
    ['nested 300 deep', () => rig.bareExtrinsic(nested(300))],
    ['nested 50,000 deep', () => rig.bareExtrinsic(nested(50_000))],
    ['whose events do not fit its calls', () => chain.generalExtrinsic(buy('x'))],
  ])('an extrinsic %s costs neither its payment nor the purchase beside it', async (name, bytes) => {
    chain.includeRaw(bytes(), [transferEvent(EVE, 2n * DOT)])
    expect((await outcomeOf(buy(name, DOT, { item: 'beside.sub' }))).sort()).toEqual(['NoRemark 2', `${name} 1`])
  })
})
